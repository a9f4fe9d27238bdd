// Package importers fills a plan from the files that administrators have, and writes those files
// from a plan: rate decks, lists of extensions, and FreePBX's dial patterns.
//
// A file is read whole before the plan is opened. Only the rows that differ are written.
package importers

import (
	"cmp"
	"context"
	"fmt"

	"pinx/store"
)

// An Import is a file that has been read.
type Import interface {
	// apply changes a plan to agree with the file, and fills in a report.
	apply(db *database, report *Report) error
}

// Run changes a plan to agree with a file and, unless the report is of a dry run, commits that with a note.
func Run(ctx context.Context, tx *store.Tx, file Import, report *Report, note string) error {
	db := open(ctx, tx)
	if err := cmp.Or(file.apply(db, report), db.close()); err != nil {
		return err
	}
	if _, err := tx.Plan(ctx); err != nil {
		return fmt.Errorf("nothing was imported, since the plan would not compile: %w", err)
	}
	if report.DryRun {
		return nil
	}
	return tx.Commit(ctx, note)
}
