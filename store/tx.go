package store

import (
	"context"
	"database/sql"
	"encoding/json"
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
	name  string // for errors
	db    *sql.DB
	conn  *sql.Conn
	start plan.Revision

	format    int         // of the file
	unstamped bool        // the file's header does not say so
	mode      fs.FileMode // of the file

	scratch      string // the directory of a private copy, to remove on closing
	copiedSchema int    // the schema version of the copy's original

	wayBack wayBack
	*learnt // by pointer, so that a Tx is comparable
}

// learnt is what a transaction has found out beside the plan's rows.
type learnt struct {
	unrecorded []string // the tables that had lost triggers
	ownWritten []OwnWrite
	notices    []string

	readers       map[string]*rowReader
	readersSchema int // the schema version that they were made for
}

// View opens a plan for reading. It never writes to the file: an older format, or one that a crashed
// writer left half changed, is put right in a private copy. Writers wait until it is closed.
func View(ctx context.Context, path string) (*Tx, error) { return view(ctx, path, "mode=ro") }

func view(ctx context.Context, path, options string) (*Tx, error) {
	tx, err := open(ctx, path, path, options, "BEGIN")
	if err == nil && tx.outdated() || needsWriting(path, err) {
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
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "pinx")
	if err != nil {
		return nil, fmt.Errorf("%s: make a private copy to read: %w", path, err)
	}
	private := filepath.Join(dir, "plan.db")
	var at mark
	if original == nil {
		err = copyUnlocked(path, private)
	} else if at, err = original.markAt(ctx, original.start); err == nil {
		err = original.copyTo(ctx, private, private)
	}
	if err == nil {
		tx, err = open(ctx, path, private, "mode=rw&_synchronous=OFF", "BEGIN IMMEDIATE")
	}
	if err == nil {
		err = tx.upgrade(ctx)
	}
	if err != nil {
		tx.Close()
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	tx.scratch, tx.copiedSchema, tx.mode = dir, at.schema, info.Mode().Perm()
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

// Edit opens a plan for writing. It migrates an older one, keeping the file as it was beside it as
// PATH.formatN, and puts back any triggers that are missing. Nothing of that is stored until Commit.
func Edit(ctx context.Context, path string) (*Tx, error) {
	// The large cache keeps changes in memory, so readers are not locked out before the commit. What
	// undoes a single statement stays there too, as SQLite settles that when a transaction begins.
	// But a query's interim results go to files, since an endless one would fill the memory.
	tx, err := open(ctx, path, path, "mode=rw&_synchronous=FULL&_cache_size=-262144",
		"PRAGMA temp_store = MEMORY; BEGIN IMMEDIATE; PRAGMA temp_store = FILE")
	if err == nil && tx.outdated() {
		err = tx.draftWayBack(ctx, path)
	}
	if err == nil {
		err = tx.prepare(ctx)
	}
	if err != nil {
		tx.Close()
		return nil, err
	}
	return tx, nil
}

// open begins a transaction on the file as it is, in any format up to the current one.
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
	tx.mode = info.Mode().Perm()
	if _, err = tx.conn.ExecContext(ctx, begin); err == nil {
		err = tx.readFormat(ctx)
	}
	if err == nil {
		tx.start, err = tx.Revision(ctx)
	}
	if err != nil {
		tx.Close()
		return nil, describe(name, err)
	}
	return tx, nil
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
	return &Tx{name: name, db: db, conn: conn, learnt: new(learnt)}, nil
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

// Notices returns what the administrator should know once an edit is committed, beside the edit
// itself: that the plan was migrated, or its triggers put back. Each is whole sentences.
func (tx *Tx) Notices() []string { return tx.notices }

func (tx *Tx) notef(format string, args ...any) {
	tx.notices = append(tx.notices, fmt.Sprintf(format, args...))
}

// Summary is what the history keeps of an edit beside its rows: a row of the table edits.
type Summary struct {
	Note           string
	Tallies, Risks json.RawMessage // either may be nil
}

// Commit stores the changes, and enters them in the history as one edit with a note.
func (tx *Tx) Commit(ctx context.Context, note string) error {
	return tx.CommitWith(ctx, Summary{Note: note})
}

// CommitWith is Commit with more for the history.
func (tx *Tx) CommitWith(ctx context.Context, s Summary) error {
	revision, err := tx.Revision(ctx)
	if err == nil && revision > tx.start {
		_, err = tx.conn.ExecContext(ctx, `INSERT INTO edits (revision, parent, note, tallies, risks) VALUES (?, ?, ?, nullif(?, ''), nullif(?, ''))`,
			revision, tx.start, s.Note, string(s.Tallies), string(s.Risks))
	}
	if err == nil {
		err = tx.wayBack.keep()
	}
	if err == nil {
		_, err = tx.conn.ExecContext(ctx, "COMMIT")
	}
	if err != nil {
		return fmt.Errorf("%s: nothing was changed: %w", tx.name, err)
	}
	return nil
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
	tx.wayBack.discard()
	// Closing rolls back; if even that fails, the journal does so when the file is next opened.
	_ = tx.conn.Close()
	_ = tx.db.Close()
	if tx.scratch != "" {
		_ = os.RemoveAll(tx.scratch)
	}
}
