package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/mattn/go-sqlite3"
)

// StatementLimit is how long Apply lets one statement run.
const StatementLimit = 30 * time.Second

// ErrTooSlow says that a statement was stopped at its time limit.
var ErrTooSlow = errors.New("the statement was stopped")

const (
	// sqliteRecursive is the one action of an authorizer that the driver has no name for.
	sqliteRecursive = 33
	// longestValue bounds the one thing that a statement cannot move out of memory, in bytes.
	longestValue = 64 << 20
)

// Apply is ApplyWithin with the usual limit.
func (tx *Tx) Apply(ctx context.Context, script string) error {
	return tx.ApplyWithin(ctx, script, StatementLimit)
}

// ApplyWithin runs a script that may read and write rows, and use temporary tables, and nothing else: it
// cannot end the transaction, reach another file, or change the schema or the history. A BEGIN and
// COMMIT of its own are passed over, and each statement must end within the limit. After an error, the
// transaction is fit only to be closed.
func (tx *Tx) ApplyWithin(ctx context.Context, script string, limit time.Duration) error {
	script = strings.TrimPrefix(script, "\ufeff")
	if !utf8.ValidString(script) || strings.ContainsRune(script, 0) { // SQLite would end a statement at a NUL
		return errors.New("it is not text in UTF-8")
	}
	script, err := tidy(script)
	if err != nil {
		return err
	}
	w := warden{tx: tx, limit: limit}
	if err := tx.raw(func(conn *sqlite3.SQLiteConn) error { return w.run(ctx, conn, script) }); err != nil {
		return err
	}
	// A temporary table would hide one of the plan's that has its name.
	var drops string
	err = tx.conn.QueryRowContext(ctx, `SELECT coalesce(group_concat(format('DROP TABLE temp."%w";', name), ''), '')
		FROM sqlite_temp_master WHERE type = 'table' AND name NOT GLOB 'sqlite_*'`).Scan(&drops)
	if err != nil {
		return err
	}
	if err := tx.exec(ctx, drops); err != nil || len(tx.ownWritten) == 0 {
		return err
	}
	// The edit needs a revision, though the history holds none of those rows.
	_, err = tx.conn.ExecContext(ctx, `INSERT INTO changes (at, table_name) VALUES (`+nowMilliseconds+`, '')`)
	return err
}

// OwnWrite counts the rows that scripts have written in a table that the administrator has added. Rows
// that a trigger wrote cannot be counted, so all three may be 0.
type OwnWrite struct {
	Table                   string
	Added, Changed, Removed int
}

// OwnWrites returns what Apply has done outside the plan's tables. Changes knows nothing of that.
func (tx *Tx) OwnWrites() []OwnWrite { return tx.ownWritten }

// warden judges each statement while SQLite compiles it.
type warden struct {
	tx    *Tx
	limit time.Duration

	begun   bool    // the script has had a BEGIN, and no COMMIT since
	writes  []write // of this statement: its own, and then those of triggers
	refusal string  // why the statement may not run
}

type write struct {
	action int
	table  string
	own    bool // the table is the administrator's
}

func (w *warden) run(ctx context.Context, conn *sqlite3.SQLiteConn, script string) error {
	conn.RegisterAuthorizer(w.authorize)
	defer conn.RegisterAuthorizer(nil)
	defer conn.SetLimit(sqlite3.SQLITE_LIMIT_LENGTH, conn.SetLimit(sqlite3.SQLITE_LIMIT_LENGTH, longestValue))
	for start, statement := range statements(script) {
		if err := w.runOne(ctx, conn, statement); err != nil {
			return errorAt(script, start, err)
		}
	}
	if w.begun {
		return errors.New("it has a BEGIN but no COMMIT, so it may have been cut short")
	}
	return nil
}

func (w *warden) runOne(ctx context.Context, conn *sqlite3.SQLiteConn, statement string) error {
	limited, cancel := context.WithTimeout(ctx, w.limit)
	defer cancel()
	w.writes = w.writes[:0]
	_, err := conn.ExecContext(limited, statement, nil)
	switch {
	case w.refusal != "":
		return errors.New("a change may not " + w.refusal)
	case err != nil && limited.Err() != nil && ctx.Err() == nil:
		return fmt.Errorf("%w after %v", ErrTooSlow, w.limit)
	case err != nil:
		return err
	case !slices.ContainsFunc(w.writes, func(wr write) bool { return wr.own }):
		return nil
	}
	// The driver takes its count at a statement's first row, which is too early for one with RETURNING.
	result, err := conn.ExecContext(ctx, "SELECT 0", nil)
	if err != nil {
		return err
	}
	rows, err := result.RowsAffected()
	w.countOwn(int(rows))
	return err
}

// countOwn takes the rows that a statement has written itself. SQLite counts none for a view, whose
// triggers do the writing.
func (w *warden) countOwn(rows int) {
	throughView := len(w.writes) > 1 && w.writes[0].own
	if rows == 0 && !throughView {
		return
	}
	for n, wr := range w.writes {
		if !wr.own || n == 0 && rows == 0 {
			continue
		}
		i := slices.IndexFunc(w.tx.ownWritten, func(o OwnWrite) bool { return o.Table == wr.table })
		if i < 0 {
			i, w.tx.ownWritten = len(w.tx.ownWritten), append(w.tx.ownWritten, OwnWrite{Table: wr.table})
		}
		switch o := &w.tx.ownWritten[i]; {
		case n > 0:
		case wr.action == sqlite3.SQLITE_INSERT:
			o.Added += rows
		case wr.action == sqlite3.SQLITE_UPDATE:
			o.Changed += rows
		default:
			o.Removed += rows
		}
	}
}

func (w *warden) authorize(action int, name, _, database string) int {
	switch action {
	case sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqliteRecursive, sqlite3.SQLITE_SAVEPOINT,
		sqlite3.SQLITE_CREATE_TEMP_TABLE, sqlite3.SQLITE_CREATE_TEMP_INDEX, sqlite3.SQLITE_DROP_TEMP_TABLE:
		return sqlite3.SQLITE_OK
	case sqlite3.SQLITE_INSERT, sqlite3.SQLITE_UPDATE, sqlite3.SQLITE_DELETE:
		return w.authorizeWrite(write{action: action, table: name}, database)
	case sqlite3.SQLITE_TRANSACTION:
		if name == "ROLLBACK" {
			return w.refuse("roll back; --dry-run tries one out")
		}
		w.begun = name == "BEGIN"
		return sqlite3.SQLITE_IGNORE
	case sqlite3.SQLITE_PRAGMA:
		if strings.EqualFold(name, "foreign_keys") { // the triggers keep them either way
			return sqlite3.SQLITE_IGNORE
		}
		return w.refuse("use PRAGMA")
	case sqlite3.SQLITE_ATTACH, sqlite3.SQLITE_DETACH:
		return w.refuse("attach another file")
	}
	return w.refuse("alter the schema; it may make temporary tables")
}

func (w *warden) authorizeWrite(wr write, database string) int {
	switch name := strings.ToLower(wr.table); {
	case database == "temp" || name == "sqlite_master": // SQLite guards that itself, and asks again about any CREATE or DROP
	case name == "changes" && len(w.writes) > 0 && wr.action == sqlite3.SQLITE_INSERT: // by a trigger
	case name == "changes" || name == "edits" || name == "change_columns" || strings.HasPrefix(name, "sqlite_"):
		return w.refuse("rewrite the history")
	default:
		wr.own = !slices.Contains(planTables, name)
	}
	if !slices.Contains(w.writes, wr) { // SQLite asks once for each column
		w.writes = append(w.writes, wr)
	}
	return sqlite3.SQLITE_OK
}

func (w *warden) refuse(what string) int {
	w.refusal = what
	return sqlite3.SQLITE_DENY
}
