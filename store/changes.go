package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pinx/plan"
)

// ErrForgotten says that a part of the history has been deleted, or was never written.
var ErrForgotten = errors.New("the history no longer holds every change")

// Change is what has become of the row with one primary key. A row that got another key is two changes.
// It holds PINs as they are stored: whoever shows a change must hide them.
type Change struct {
	Table   string
	Key     string   // a condition in SQL
	Columns []string // the table's, with the administrator's own last; a row from before those were recorded is shorter
	Before  []Value  // nil if the row was added
	After   []Value  // nil if it was removed
}

// Changes returns how the plan at one revision differs from that at an earlier one, whichever
// clients have edited it. A row that ended as it began is left out.
func (tx *Tx) Changes(ctx context.Context, from, to plan.Revision) ([]Change, error) {
	readers, err := tx.rowReaders(ctx)
	if err != nil {
		return nil, err
	}
	rows, err := tx.conn.QueryContext(ctx, `SELECT revision, table_name, old_row, new_row FROM changes
		WHERE revision > ? AND revision <= ? ORDER BY revision`, from, to)
	if err != nil {
		return nil, describe(tx.name, err)
	}
	defer rows.Close()
	sum, missing := newLedger(), to-from
	for ; rows.Next(); missing-- {
		var revision plan.Revision
		var name string
		var before, after sql.NullString
		if err := rows.Scan(&revision, &name, &before, &after); err != nil {
			return nil, describe(tx.name, err)
		}
		if name == "" { // a revision that changed no row of the plan
			continue
		}
		if !sum.enter(readers[name], revision, before, after) {
			return nil, fmt.Errorf("%s: the history is damaged: changes (revision = %d) holds no row of the plan", tx.name, revision)
		}
	}
	if err := rows.Err(); err != nil {
		return nil, describe(tx.name, err)
	}
	if missing > 0 {
		return nil, fmt.Errorf("%s: %w after revision %d", tx.name, ErrForgotten, from)
	}
	return slices.DeleteFunc(sum.changes, func(c Change) bool { return slices.Equal(c.Before, c.After) }), nil
}

type rowID struct{ table, key string }

// ledger sums up the history's entries by row.
type ledger struct {
	changes []Change
	index   map[rowID]int
	names   map[*table][]string
	// inTheWay has the rows that the triggers wrote down in case their table's next one replaces them.
	inTheWay map[*table][]int
	// updatedFrom has what a row was before its latest entry, if that was an update in place.
	updatedFrom map[int][]Value
}

func newLedger() *ledger {
	return &ledger{index: map[rowID]int{}, names: map[*table][]string{}, inTheWay: map[*table][]int{}, updatedFrom: map[int][]Value{}}
}

// enter reports whether it could read the entry.
func (l *ledger) enter(r *rowReader, revision plan.Revision, beforeText, afterText sql.NullString) bool {
	if r == nil {
		return false
	}
	before, okBefore := r.read(revision, beforeText)
	after, okAfter := r.read(revision, afterText)
	if !okBefore || !okAfter || before == nil && after == nil {
		return false
	}
	t, from, to := r.table, l.find(r.table, before, before), l.find(r.table, after, nil)
	if beforeText == afterText {
		l.inTheWay[t] = append(l.inTheWay[t], from)
		delete(l.updatedFrom, from)
		return true
	}
	for _, i := range l.inTheWay[t] {
		if c := &l.changes[i]; t.clash(c.After, after) {
			c.After = nil
		}
	}
	delete(l.inTheWay, t)
	l.move(from, to, before, after)
	return true
}

// move enters that the row of one change became that of another, or of the same. No row is -1.
func (l *ledger) move(from, to int, before, after []Value) {
	// An administrator's trigger that updates the row just written, to stamp it with the time, may
	// run before pinx's. The write that set it off is then entered second, and ends where it began.
	late := after != nil && slices.Equal(after, l.updatedFrom[to]) && !slices.Equal(before, l.changes[to].After)
	if late {
		c := &l.changes[to]
		if first := slices.Equal(c.Before, after); first && from == to {
			c.Before = before
		} else if first {
			c.Before = nil
		}
		after = c.After
	}
	delete(l.updatedFrom, from)
	delete(l.updatedFrom, to)
	if before != nil {
		c := &l.changes[from]
		if c.Before != nil && len(c.Before) < len(before) { // the earliest that is known of the further columns
			c.Before = slices.Concat(c.Before, before[len(c.Before):])
		}
		c.After = nil
	}
	if after != nil {
		l.changes[to].After = after
	}
	if from == to {
		l.updatedFrom[to] = before
	}
}

// find returns the index of the change for a row's key, or -1 for no row. If the change is new, the
// key held first until now.
func (l *ledger) find(t *table, row, first []Value) int {
	if row == nil {
		return -1
	}
	var key strings.Builder
	for i, column := range t.unique[0] {
		if i > 0 {
			key.WriteString(" AND ")
		}
		key.WriteString(column + " = " + string(t.value(row, column)))
	}
	id := rowID{t.name, key.String()}
	i, ok := l.index[id]
	if !ok {
		if l.names[t] == nil {
			l.names[t] = t.names()
		}
		i = len(l.changes)
		l.index[id], l.changes = i, append(l.changes, Change{t.name, id.key, l.names[t], first, first})
	}
	return i
}

func (t *table) value(row []Value, column string) Value {
	if i := t.index(column); i < len(row) {
		return row[i]
	}
	return "NULL"
}

// clash reports whether the table cannot hold both of two rows.
func (t *table) clash(a, b []Value) bool {
	differ := func(column string) bool {
		return t.value(a, column) == "NULL" || t.value(a, column) != t.value(b, column)
	}
	return slices.ContainsFunc(t.unique, func(key []string) bool { return !slices.ContainsFunc(key, differ) })
}
