package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"pinx/migrations"
)

// Format is the number of the format that this release writes. It reads every earlier one too.
const Format = 2

// applicationID marks a SQLite file as a plan: it spells "pinx".
const applicationID = 0x70696e78

// The files that are refused, and left as they are.
var (
	ErrNotAPlan = errors.New("not a pinx plan")
	ErrNewer    = errors.New("made by a newer release of pinx")
)

// schema is a variable so that tests can add migrations that no release has.
var schema fs.FS = migrations.FS

func migrationNames() []string {
	names, _ := fs.Glob(schema, "*.sql") // fails only for a malformed pattern
	return names
}

// Format returns the format that the plan's file has. The transaction sees the current one regardless.
func (tx *Tx) Format() int { return tx.format }

func (tx *Tx) outdated() bool { return tx.format < len(migrationNames()) }

// readFormat refuses a file that this release cannot read.
//
// SQLite's .dump leaves out the header's application ID and version. What is restored from it is known
// by its tables, and from format 2 on by the view plan_format.
func (tx *Tx) readFormat(ctx context.Context) error {
	var id int
	err := tx.conn.QueryRowContext(ctx, `SELECT * FROM pragma_application_id, pragma_user_version`).Scan(&id, &tx.format)
	if err != nil {
		return err
	}
	if tx.unstamped = id == 0 && tx.format == 0; tx.unstamped {
		var stated bool
		err = tx.conn.QueryRowContext(ctx, `SELECT
			(SELECT count(*) = 5 FROM sqlite_master WHERE name IN ('exchanges', 'dial_rules', 'ddi_ranges', 'changes', 'edits')),
			EXISTS (SELECT 1 FROM sqlite_master WHERE name = 'plan_format')`).Scan(&tx.format, &stated)
		if err == nil && stated {
			err = tx.conn.QueryRowContext(ctx, `SELECT format FROM plan_format`).Scan(&tx.format)
		}
	}
	switch {
	case err != nil:
		return err
	case tx.format < 1 || id != applicationID && !tx.unstamped:
		return ErrNotAPlan
	}
	return checkFormat(tx.format)
}

func checkFormat(format int) error {
	if latest := len(migrationNames()); format > latest {
		return fmt.Errorf("%w: its format is %d, and this release reads up to %d", ErrNewer, format, latest)
	}
	return nil
}

func (tx *Tx) stamp(ctx context.Context, format int) error {
	_, err := tx.conn.ExecContext(ctx, fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d", applicationID, format))
	return err
}

// upgrade gives the plan the current format. Migrating takes the triggers off, which a reader can do without.
func (tx *Tx) upgrade(ctx context.Context) (err error) {
	if tx.unrecorded, err = tx.lostTriggers(ctx, tx.format); err != nil {
		return describe(tx.name, err)
	}
	switch {
	case tx.outdated():
		err = tx.migrate(ctx)
	case tx.unstamped:
		err = tx.stamp(ctx, tx.format)
	}
	return err
}

// prepare makes the plan fit to be edited: it has the current format, and the triggers that go with its tables.
func (tx *Tx) prepare(ctx context.Context) error {
	if err := tx.upgrade(ctx); err != nil {
		return err
	}
	if err := tx.installTriggers(ctx, true); err != nil {
		return err
	}
	for _, name := range tx.unrecorded {
		tx.notef("The table %s had lost pinx's triggers, and has them again. What was changed in it meanwhile is not in the history.", name)
	}
	return tx.noteGaps(ctx)
}

// migrate takes the triggers off, since a change of format is no edit of the plan.
func (tx *Tx) migrate(ctx context.Context) error {
	all, err := formats()
	if err != nil {
		return err
	}
	if err := tx.dropTriggers(ctx); err != nil {
		return describe(tx.name, err)
	}
	if err := tx.makeRoom(ctx, all[tx.format], all[len(all)-1]); err != nil {
		return describe(tx.name, err)
	}
	if err := tx.applyMigrations(ctx, tx.format); err != nil {
		return err
	}
	if tx.format == 1 {
		return tx.noteFirstLayouts(ctx, all[1])
	}
	return nil
}

func (tx *Tx) applyMigrations(ctx context.Context, done int) error {
	names := migrationNames()
	for _, name := range names[done:] {
		if err := tx.runMigration(ctx, name); err != nil {
			return err
		}
	}
	return tx.stamp(ctx, len(names))
}

func (tx *Tx) runMigration(ctx context.Context, name string) error {
	statements, err := fs.ReadFile(schema, name)
	if err == nil {
		// Adding a column checks every row, but a bad one that a client has let in must not lock the plan out.
		_, err = tx.conn.ExecContext(ctx, "PRAGMA ignore_check_constraints = ON;"+string(statements)+"\n;PRAGMA ignore_check_constraints = OFF")
	}
	if err != nil {
		return fmt.Errorf("%s: migration %s: %w", tx.name, name, err)
	}
	return nil
}

// wayBack is a copy of a plan from before its migration. It is a draft until the migration is committed.
type wayBack struct{ draft, path string }

// draftWayBack reads through a connection of its own, since one that writes cannot be copied. The
// write lock is held, so nobody else changes the plan or uses the draft's name.
func (tx *Tx) draftWayBack(ctx context.Context, path string) error {
	original, err := open(ctx, tx.name, path, "mode=ro", "BEGIN")
	if err != nil {
		return err
	}
	defer original.Close()
	path = fmt.Sprintf("%s.format%d", path, tx.format)
	tx.wayBack = wayBack{filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".draft"), path}
	tx.notef("The plan is now in format %d, which older releases of pinx cannot read. %s is the plan as it was, in format %d.",
		len(migrationNames()), path, tx.format)
	return original.Copy(ctx, tx.wayBack.draft)
}

func (w *wayBack) keep() error {
	if w.draft == "" {
		return nil
	}
	if err := renameOver(w.draft, w.path); err != nil {
		return err
	}
	w.draft = ""
	return syncDirectory(w.path)
}

func (w *wayBack) discard() {
	if w.draft != "" {
		_ = os.Remove(w.draft) // or the next migration replaces it
		w.draft = ""
	}
}
