// Package store keeps a plan in a SQLite file: it creates, migrates, loads, watches and edits it.
package store

import (
	"context"
	_ "embed" // for the example
	"fmt"
	"io/fs"
	"os"

	"pinx/plan"
)

// ExampleSQL fills an empty plan with a network of four sites.
//
//go:embed example.sql
var ExampleSQL string

// Load compiles the plan in a file, and never writes to it. If the plan has faults, the error wraps
// a plan.Faults.
func Load(ctx context.Context, path string) (*plan.Plan, error) {
	tx, err := View(ctx, path)
	if err != nil {
		return nil, err
	}
	defer tx.Close()
	return tx.Plan(ctx)
}

// Compile returns the plan that some SQL statements make of an empty one. It needs no file.
func Compile(ctx context.Context, statements string) (*plan.Plan, error) {
	tx, err := connect(ctx, "the plan", ":memory:")
	if err != nil {
		return nil, err
	}
	defer tx.Close()
	if err := tx.fill(ctx, statements); err != nil {
		return nil, err
	}
	return tx.Plan(ctx)
}

// Create makes a new plan file and fills it with some SQL statements, which may be none. The file
// appears only once it is whole and compiles, and never in place of another.
func Create(ctx context.Context, path, statements string) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s: %w", path, fs.ErrExist)
	}
	return writeBeside(path, 0o644, linkAnew, func(draft string) error {
		tx, err := connect(ctx, path, uri(draft, "mode=rw&_journal_mode=MEMORY&_synchronous=OFF"))
		if err != nil {
			return err
		}
		defer tx.Close()
		if err := tx.fill(ctx, statements); err != nil {
			return err
		}
		if _, err := tx.Plan(ctx); err != nil {
			return err
		}
		return tx.startHistory(ctx)
	})
}

// fill has no triggers yet, so rows may come in any order and leave no history.
func (tx *Tx) fill(ctx context.Context, statements string) error {
	if err := tx.applyMigrations(ctx, 0); err != nil {
		return err
	}
	if err := tx.runDump(ctx, statements); err != nil {
		return fmt.Errorf("%s: %w", tx.name, err)
	}
	if !tx.autocommit() {
		return fmt.Errorf("%s: the SQL has a BEGIN but no COMMIT, so it may have been cut short", tx.name)
	}
	return nil
}

// startHistory makes revision 1. Its random text tells this plan's history from any other's.
func (tx *Tx) startHistory(ctx context.Context) error {
	if err := tx.installTriggers(ctx, true); err != nil {
		return err
	}
	_, err := tx.conn.ExecContext(ctx, `
		INSERT INTO changes (at, table_name, new_row) VALUES (`+nowMilliseconds+`, '', quote(randomblob(16)));
		INSERT INTO edits (revision, parent, note) VALUES (last_insert_rowid(), 0, 'init')`)
	return err
}
