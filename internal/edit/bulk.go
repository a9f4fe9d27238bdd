package edit

import (
	"context"
	"slices"
	"strings"

	"pinx/plan"
	"pinx/store"
)

// longEdit is the number of changes above which a bulk edit is not read whole.
const longEdit = 20_000

// countChanges counts the rows that an edit has changed, in the administrator's own tables too.
func countChanges(ctx context.Context, tx *store.Tx, from, to plan.Revision, bulk bool) ([]Tally, error) {
	if bulk && to-from > longEdit {
		return countEntries(ctx, tx, from, to)
	}
	changes, err := tx.Changes(ctx, from, to)
	tallies := tally(changes)
	for _, own := range tx.OwnWrites() {
		tallies = append(tallies, Tally(own))
	}
	return tallies, err
}

// countEntries tallies an edit that touched no row twice.
func countEntries(ctx context.Context, tx *store.Tx, from, to plan.Revision) (tallies []Tally, err error) {
	var names string
	const within = ` FROM changes WHERE revision > ? AND revision <= ?`
	if err := tx.Conn().QueryRowContext(ctx, `SELECT group_concat(DISTINCT table_name)`+within, from, to).Scan(&names); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(strings.SplitSeq(names, ",")) {
		t := Tally{Table: name}
		err := tx.Conn().QueryRowContext(ctx, `SELECT sum(old_row IS NULL), sum(old_row NOTNULL AND new_row NOTNULL AND old_row <> new_row), sum(new_row IS NULL)`+
			within+` AND table_name = ?`, from, to, name).Scan(&t.Added, &t.Changed, &t.Removed)
		if err != nil {
			return nil, err
		}
		tallies = append(tallies, t)
	}
	return tallies, nil
}
