package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/mattn/go-sqlite3"
)

// Copy writes the plan that View opened to another file, which it replaces in one step. The copy has
// the format and the permissions of the plan's file. For a file that others may be editing, use Replace.
func (tx *Tx) Copy(ctx context.Context, path string) error {
	return tx.asStored(ctx, func() error {
		return writeBeside(path, tx.mode|0o600, renameOver, func(draft string) error { return tx.copyTo(ctx, path, draft) })
	})
}

// asStored calls a function while the transaction sees the file as it is. A private copy holds its
// migration in a transaction that is never committed.
func (tx *Tx) asStored(ctx context.Context, use func() error) error {
	if tx.scratch == "" {
		return use()
	}
	if _, err := tx.conn.ExecContext(ctx, "ROLLBACK; BEGIN"); err != nil {
		return err
	}
	return errors.Join(use(), tx.upgrade(ctx))
}

func (tx *Tx) copyTo(ctx context.Context, name, draft string) error {
	target, err := connect(ctx, name, uri(draft, "mode=rwc&_journal_mode=OFF&_synchronous=OFF"))
	if err != nil {
		return err
	}
	defer target.Close()
	err = target.takeFrom(tx)
	if err == nil { // the copy must be one file, even of a plan that has a write-ahead log
		_, err = target.conn.ExecContext(ctx, "SELECT count(*) FROM sqlite_master; PRAGMA journal_mode = DELETE")
	}
	if err == nil && tx.unstamped {
		err = target.stamp(ctx, tx.format)
	}
	if err != nil {
		return fmt.Errorf("copy %s to %s: %w", tx.name, name, err)
	}
	return nil
}

// takeFrom replaces all that a connection's file holds, in one transaction.
func (tx *Tx) takeFrom(source *Tx) error {
	return tx.raw(func(to *sqlite3.SQLiteConn) error {
		return source.raw(func(from *sqlite3.SQLiteConn) error {
			backup, err := to.Backup("main", from, "main")
			if err != nil {
				return err
			}
			done, err := backup.Step(-1)
			if err == nil && !done {
				err = sqlite3.Error{Code: sqlite3.ErrBusy}
			}
			return errors.Join(err, backup.Finish())
		})
	})
}

// Replace puts the plan in one file, with its history and in its format, in the place of whatever plan
// is at a path. It refuses a plan that does not compile, and a path that holds another kind of database.
//
// A rename is not safe for this: SQLite would play the old file's journal or write-ahead log into the
// new one. So the old file is written over under SQLite's locks, and only one that is past that is removed.
func Replace(ctx context.Context, path, from string) error {
	source, err := View(ctx, from)
	if err != nil {
		return err
	}
	defer source.Close()
	if _, err := source.Plan(ctx); err != nil {
		return err
	}
	place := func(draft, path string) error {
		source.Close() // it may be the very file, and its lock would be in the way
		return overwrite(ctx, draft, path)
	}
	return writeBeside(path, source.mode|0o600, place, func(draft string) error {
		return source.asStored(ctx, func() error { return source.copyTo(ctx, path, draft) })
	})
}

func overwrite(ctx context.Context, draft, path string) error {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.Mode().IsRegular() && info.Size() == 0 {
		return renameOver(draft, path)
	}
	target, err := connect(ctx, path, uri(path, "mode=rw&_synchronous=FULL"))
	if err == nil {
		defer target.Close()
		err = target.readFormat(ctx)
	}
	failure, _ := errors.AsType[sqlite3.Error](err)
	switch {
	case failure.Code == sqlite3.ErrCorrupt:
		target.Close()
		return renameOver(draft, path)
	case failure.Code == sqlite3.ErrNotADB || errors.Is(err, ErrNotAPlan):
		return fmt.Errorf("%s: %w, so it was left as it is: if it is a ruined plan, delete it first", path, ErrNotAPlan)
	case err != nil && !errors.Is(err, ErrNewer):
		return describe(path, err)
	}
	source, err := connect(ctx, path, uri(draft, "mode=ro"))
	if err != nil {
		return err
	}
	defer source.Close()
	if err := target.takeFrom(source); err != nil {
		return fmt.Errorf("%s: nothing was changed: %w", path, err)
	}
	return nil
}

// writeBeside has a draft written in the directory of a path, makes it durable, and puts it in place.
func writeBeside(path string, mode fs.FileMode, place func(draft, path string) error, write func(draft string) error) error {
	f, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	defer os.Remove(f.Name())
	defer f.Close()
	if err := write(f.Name()); err != nil {
		return err
	}
	if err := errors.Join(f.Chmod(mode), f.Sync()); err != nil {
		return err
	}
	if err := place(f.Name(), path); err != nil {
		return err
	}
	return syncDirectory(path)
}

func renameOver(draft, path string) error {
	if err := removeLeftovers(path); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

// linkAnew fails if the path has a file.
func linkAnew(draft, path string) error {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		if err := removeLeftovers(path); err != nil {
			return err
		}
	}
	return os.Link(draft, path)
}

// removeLeftovers removes what SQLite keeps beside a file, and would take for the next file's of that name.
func removeLeftovers(path string) error {
	for _, suffix := range []string{"-journal", "-wal", "-shm"} {
		if err := os.Remove(path + suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func syncDirectory(file string) error {
	d, err := os.Open(filepath.Dir(file))
	if err != nil {
		return err
	}
	defer d.Close()
	return d.Sync()
}
