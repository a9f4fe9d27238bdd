package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"github.com/mattn/go-sqlite3"

	"pinx/plan"
)

// Tx is a transaction on a plan file: it sees one state of the plan, in the current format.
// It is for one goroutine, and must be closed.
type Tx struct {
	name    string // for errors
	db      *sql.DB
	conn    *sql.Conn
	start   plan.Revision
	scratch string // a directory to remove on closing
}

// View opens a plan for reading. It never writes to the file: an older format, or one that a crashed
// writer left half changed, is put right in a private copy. Writers wait until it is closed.
func View(ctx context.Context, path string) (*Tx, error) { return view(ctx, path, "mode=ro") }

func view(ctx context.Context, path, options string) (*Tx, error) {
	tx, err := open(ctx, path, path, options, "BEGIN")
	if errors.Is(err, errOlder) || needsWriting(path, err) {
		return viewCopy(ctx, path, tx)
	}
	return tx, err
}

// needsWriting reports whether SQLite would have had to write in order to read: to roll back a
// journal, or to make the write-ahead log of a file that has none at the moment.
func needsWriting(path string, err error) bool {
	failure, _ := errors.AsType[sqlite3.Error](err)
	return failure.ExtendedCode == sqlite3.ErrReadonlyRollback ||
		(failure.Code == sqlite3.ErrReadonly || failure.Code == sqlite3.ErrCantOpen) && stampOf(path).log == nil
}

// viewCopy copies an open transaction or, if there is none, the file and its journal.
func viewCopy(ctx context.Context, path string, original *Tx) (tx *Tx, err error) {
	defer original.Close()
	dir, err := os.MkdirTemp("", "pinx")
	if err != nil {
		return nil, err
	}
	private := filepath.Join(dir, "plan.db")
	if original != nil {
		err = original.Copy(ctx, private)
	} else {
		err = copyUnlocked(path, private)
	}
	if err == nil {
		tx, err = edit(ctx, path, private)
	}
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	tx.scratch = dir
	return tx, nil
}

// copyUnlocked copies a file and any journal, and fails if a writer came between. The journal goes
// first: if a writer recovers the file meanwhile, it still undoes the right pages.
func copyUnlocked(from, to string) error {
	before := stampOf(from)
	target, err := filepath.EvalSymlinks(from) // SQLite keeps the journal beside it
	if err != nil {
		return err
	}
	if err := copyFile(target+"-journal", to+"-journal"); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := copyFile(target, to); err != nil {
		return err
	}
	if !stampOf(from).equal(before) {
		return describe(from, sqlite3.Error{Code: sqlite3.ErrBusy})
	}
	return nil
}

func copyFile(from, to string) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return os.WriteFile(to, data, 0o600)
}

// Edit opens a plan for writing, and migrates it if it is older. Nothing is stored, the migration
// included, until Commit.
func Edit(ctx context.Context, path string) (*Tx, error) { return edit(ctx, path, path) }

func edit(ctx context.Context, name, path string) (*Tx, error) {
	// The large cache keeps changes in memory, so readers are not locked out before the commit.
	// What undoes a single statement stays there too, and is not written to a file for each.
	tx, err := open(ctx, name, path, "mode=rw&_synchronous=FULL&_cache_size=-262144", "PRAGMA temp_store = MEMORY; BEGIN IMMEDIATE")
	if errors.Is(err, errOlder) {
		if err = tx.migrate(ctx); err != nil {
			tx.Close()
			return nil, err
		}
	}
	return tx, err
}

// open returns the transaction beside errOlder, and nil beside any other error.
func open(ctx context.Context, name, path, options, begin string) (*Tx, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %w; `planctl init` makes a plan", name, fs.ErrNotExist)
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s: %w", name, ErrNotAPlan)
	}
	tx, err := connect(ctx, name, uri(path, options))
	if err != nil {
		return nil, err
	}
	if _, err = tx.conn.ExecContext(ctx, begin); err == nil {
		err = tx.checkVersion(ctx)
	}
	if err == nil {
		tx.start, err = tx.Revision(ctx)
	}
	if err != nil && !errors.Is(err, errOlder) {
		tx.Close()
		return nil, describe(name, err)
	}
	return tx, err
}

func uri(path, options string) string {
	return "file:" + (&url.URL{Path: filepath.Clean(path)}).EscapedPath() + "?_busy_timeout=5000&_mutex=no&" + options
}

func connect(ctx context.Context, name, dsn string) (*Tx, error) {
	db, err := sql.Open("sqlite3", dsn)
	if err != nil {
		return nil, err
	}
	conn, err := db.Conn(ctx)
	if err != nil {
		return nil, errors.Join(describe(name, err), db.Close())
	}
	return &Tx{name: name, db: db, conn: conn}, nil
}

func describe(name string, err error) error {
	if failure := (sqlite3.Error{}); errors.As(err, &failure) && failure.Code == sqlite3.ErrNotADB {
		err = ErrNotAPlan
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Conn returns the transaction's connection, for statements of the caller's own. They must not end
// the transaction.
func (tx *Tx) Conn() *sql.Conn { return tx.conn }

// Revision returns the plan's revision, with this transaction's changes so far.
func (tx *Tx) Revision(ctx context.Context) (revision plan.Revision, err error) {
	err = tx.conn.QueryRowContext(ctx, `SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'changes'`).Scan(&revision)
	return revision, err
}

// Plan compiles the plan as it stands in the transaction. If it has faults, the error wraps a plan.Faults.
func (tx *Tx) Plan(ctx context.Context) (*plan.Plan, error) { return new(Loader).Plan(ctx, tx) }

// Commit stores the changes, and enters them in the history as one edit with a note.
func (tx *Tx) Commit(ctx context.Context, note string) error {
	revision, err := tx.Revision(ctx)
	if err == nil && revision > tx.start {
		_, err = tx.conn.ExecContext(ctx, `INSERT INTO edits (revision, parent, note) VALUES (?, ?, ?)`, revision, tx.start, note)
	}
	if err == nil {
		_, err = tx.conn.ExecContext(ctx, "COMMIT")
	}
	if err != nil {
		return fmt.Errorf("%s: nothing was changed: %w", tx.name, err)
	}
	return nil
}

// Copy writes the plan that View opened to another file, which it replaces in one step.
func (tx *Tx) Copy(ctx context.Context, path string) error {
	if tx.scratch != "" { // a private copy is in a write transaction, which cannot be backed up
		if _, err := tx.conn.ExecContext(ctx, "COMMIT; BEGIN"); err != nil {
			return err
		}
	}
	return writeBeside(path, os.Rename, func(draft string) error {
		target, err := connect(ctx, path, uri(draft, "mode=rw&_journal_mode=OFF&_synchronous=OFF"))
		if err != nil {
			return err
		}
		defer target.Close()
		err = target.raw(func(to *sqlite3.SQLiteConn) error {
			return tx.raw(func(from *sqlite3.SQLiteConn) error { return backUp(to, from) })
		})
		if err == nil { // the copy must be one file, even of a plan that has a write-ahead log
			_, err = target.conn.ExecContext(ctx, "SELECT count(*) FROM sqlite_master; PRAGMA journal_mode = DELETE")
		}
		if err != nil {
			return fmt.Errorf("copy %s to %s: %w", tx.name, path, err)
		}
		return nil
	})
}

func backUp(to, from *sqlite3.SQLiteConn) error {
	backup, err := to.Backup("main", from, "main")
	if err != nil {
		return err
	}
	done, err := backup.Step(-1)
	if err == nil && !done {
		err = sqlite3.ErrBusy
	}
	return errors.Join(err, backup.Finish())
}

func (tx *Tx) raw(use func(*sqlite3.SQLiteConn) error) error {
	return tx.conn.Raw(func(conn any) error { return use(conn.(*sqlite3.SQLiteConn)) })
}

func (tx *Tx) autocommit() (on bool) {
	_ = tx.raw(func(conn *sqlite3.SQLiteConn) error { // a closed connection is in no transaction either
		on = conn.AutoCommit()
		return nil
	})
	return on
}

// Close ends the transaction, and undoes whatever was not committed. A nil Tx is closed already.
func (tx *Tx) Close() {
	if tx == nil {
		return
	}
	// Closing rolls back; if even that fails, the journal does so when the file is next opened.
	_ = tx.conn.Close()
	_ = tx.db.Close()
	if tx.scratch != "" {
		_ = os.RemoveAll(tx.scratch)
	}
}
