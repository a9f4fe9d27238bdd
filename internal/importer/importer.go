// Package importer fills a plan from the files that administrators have, and writes those files
// from a plan: rate decks, lists of extensions, and FreePBX's dial patterns.
//
// A file is read whole before the plan is opened. Only the rows that differ are written.
package importer

import (
	"cmp"
	"context"
	"path/filepath"

	"pinx/internal/edit"
	"pinx/store"
)

// An Import is a file that has been read.
type Import interface {
	// apply changes a plan to agree with the file, and fills in a report.
	apply(db *database, report *Report) error
}

// Run changes the plan at a path to agree with a file, and proves and commits that like any other
// edit. The report's Edit says whether it was refused.
func Run(ctx context.Context, path string, file Import, o edit.Options, report *Report) (err error) {
	_, o.Bulk = file.(*Deck)
	report.Edit, err = edit.Make(ctx, path, o, func(tx *store.Tx) (string, error) {
		db := open(ctx, tx)
		err := cmp.Or(file.apply(db, report), db.close())
		return "import " + filepath.Base(report.File), err
	})
	report.Risks = report.Edit.Risks
	return err
}
