package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"pinx/migrations"
)

// applicationID marks a SQLite file as a plan: it spells "pinx".
const applicationID = 0x70696e78

// The files that are refused, and left as they are.
var (
	ErrNotAPlan = errors.New("not a pinx plan")
	ErrNewer    = errors.New("made by a newer release of pinx")
)

var errOlder = errors.New("made by an older release of pinx")

// schema is a variable so that tests can add migrations that no release has.
var schema fs.FS = migrations.FS

func migrationNames() []string {
	names, _ := fs.Glob(schema, "*.sql") // fails only for a malformed pattern
	return names
}

func (tx *Tx) version(ctx context.Context) (version int, err error) {
	var id int
	err = tx.conn.QueryRowContext(ctx, `SELECT * FROM pragma_application_id, pragma_user_version`).Scan(&id, &version)
	if err == nil && (id != applicationID || version < 1) {
		err = ErrNotAPlan
	}
	return version, err
}

func (tx *Tx) checkVersion(ctx context.Context) error {
	version, err := tx.version(ctx)
	switch latest := len(migrationNames()); {
	case err != nil:
		return err
	case version > latest:
		return fmt.Errorf("%w: its format is %d, and this release reads up to %d", ErrNewer, version, latest)
	case version < latest:
		return errOlder
	}
	return nil
}

// migrate takes the triggers off meanwhile: they are made from the schema, and a change of format
// is no edit of the plan.
func (tx *Tx) migrate(ctx context.Context) error {
	version, err := tx.version(ctx)
	if err == nil {
		err = tx.dropTriggers(ctx)
	}
	if err == nil {
		err = tx.applyMigrations(ctx, version)
	}
	if err == nil {
		err = tx.installTriggers(ctx, true)
	}
	if err == nil {
		tx.start, err = tx.Revision(ctx)
	}
	return err
}

func (tx *Tx) applyMigrations(ctx context.Context, done int) error {
	names := migrationNames()
	for _, name := range names[done:] {
		statements, err := fs.ReadFile(schema, name)
		if err == nil {
			_, err = tx.conn.ExecContext(ctx, string(statements))
		}
		if err != nil {
			return fmt.Errorf("%s: migration %s: %w", tx.name, name, err)
		}
	}
	_, err := tx.conn.ExecContext(ctx, fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d", applicationID, len(names)))
	return err
}
