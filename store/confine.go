package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-sqlite3"
)

// sqliteRecursive is the one action of an authorizer that the driver has no name for.
const sqliteRecursive = 33

// Apply runs a script that may read and write rows, and use temporary tables, and nothing else: it
// cannot end the transaction, reach another file, or change the schema or the history. A BEGIN and
// COMMIT of its own are passed over. After an error, the transaction is fit only to be closed.
func (tx *Tx) Apply(ctx context.Context, script string) error {
	script = strings.TrimPrefix(script, "\ufeff")
	if !utf8.ValidString(script) || strings.ContainsRune(script, 0) { // SQLite would end a statement at a NUL
		return errors.New("it is not text in UTF-8")
	}
	var w warden
	if err := tx.authorizeBy(w.authorize); err != nil {
		return err
	}
	err := w.run(ctx, tx, script)
	if err := errors.Join(err, tx.authorizeBy(nil)); err != nil {
		return err
	}
	// A temporary table would hide one of the plan's that has its name.
	var drops string
	err = tx.conn.QueryRowContext(ctx, `SELECT coalesce(group_concat(format('DROP TABLE temp."%w";', name), ''), '')
		FROM sqlite_temp_master WHERE type = 'table' AND name NOT GLOB 'sqlite_*'`).Scan(&drops)
	if err != nil {
		return err
	}
	return tx.exec(ctx, drops)
}

func (tx *Tx) authorizeBy(authorize func(action int, first, second, database string) int) error {
	return tx.raw(func(conn *sqlite3.SQLiteConn) error {
		conn.RegisterAuthorizer(authorize)
		return nil
	})
}

// warden judges each statement while SQLite compiles it.
type warden struct {
	begun   bool   // the script has had a BEGIN, and no COMMIT since
	writing bool   // the statement has named the table that it writes: any further one is a trigger's
	refusal string // why the statement may not run
}

func (w *warden) run(ctx context.Context, tx *Tx, script string) error {
	for start, statement := range statements(script) {
		w.writing = false
		_, err := tx.conn.ExecContext(ctx, statement)
		if w.refusal != "" {
			err = errors.New("a change may not " + w.refusal)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", 1+strings.Count(script[:start], "\n"), err)
		}
	}
	if w.begun {
		return errors.New("it has a BEGIN but no COMMIT, so it may have been cut short")
	}
	return nil
}

func (w *warden) authorize(action int, name, _, database string) int {
	switch action {
	case sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqliteRecursive, sqlite3.SQLITE_SAVEPOINT,
		sqlite3.SQLITE_CREATE_TEMP_TABLE, sqlite3.SQLITE_CREATE_TEMP_INDEX, sqlite3.SQLITE_DROP_TEMP_TABLE:
		return sqlite3.SQLITE_OK
	case sqlite3.SQLITE_INSERT, sqlite3.SQLITE_UPDATE, sqlite3.SQLITE_DELETE:
		recorded := w.writing && action == sqlite3.SQLITE_INSERT
		switch w.writing = true; {
		case database == "temp" || name == "sqlite_master": // SQLite guards that itself, and asks again about any CREATE or DROP
		case name == "changes" && !recorded || name == "edits" || strings.HasPrefix(name, "sqlite_"):
			return w.refuse("rewrite the history")
		}
		return sqlite3.SQLITE_OK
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

func (w *warden) refuse(what string) int {
	w.refusal = what
	return sqlite3.SQLITE_DENY
}
