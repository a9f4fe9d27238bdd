package edit

import (
	"context"

	"pinx/plan"
	"pinx/store"
)

// stretches is how many parts of a bulk edit's history are read.
const stretches = 20

// readChanges counts what an edit has changed, and returns the changes: of a long bulk edit, only as
// many as a sample has room for.
func readChanges(ctx context.Context, tx *store.Tx, from, to plan.Revision, bulk bool) (changes []store.Change, tallies []Tally, err error) {
	if !bulk || to-from <= stretches*mostRows {
		changes, err = tx.Changes(ctx, from, to)
		return changes, tally(changes), err
	}
	for i := range plan.Revision(stretches) {
		start := from + (to-from)*i/stretches
		some, err := tx.Changes(ctx, start, start+mostRows/stretches-1)
		if err != nil {
			return nil, nil, err
		}
		changes = append(changes, some...)
	}
	for _, t := range tally(changes) {
		err := tx.Conn().QueryRowContext(ctx, `SELECT sum(old_row IS NULL), sum(old_row NOTNULL AND new_row NOTNULL), sum(new_row IS NULL)
			FROM changes WHERE revision > ? AND revision <= ? AND table_name = ?`, from, to, t.Table).Scan(&t.Added, &t.Changed, &t.Removed)
		if err != nil {
			return nil, nil, err
		}
		tallies = append(tallies, t)
	}
	return changes, tallies, nil
}
