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

// ErrForgotten says that a part of the history has been deleted.
var ErrForgotten = errors.New("the history no longer holds every change")

// Change is what has become of the row with one primary key. A row that got another key is two changes.
type Change struct {
	Table   string
	Key     string   // a condition in SQL
	Columns []string // the table's; a row from before the last were added is shorter
	Before  []Value  // nil if the row was added
	After   []Value  // nil if it was removed
}

// Changes returns how the plan at one revision differs from that at an earlier one, whichever
// clients have edited it. A row that ended as it began is left out.
func (tx *Tx) Changes(ctx context.Context, from, to plan.Revision) ([]Change, error) {
	tables, err := tx.tables(ctx)
	if err != nil {
		return nil, err
	}
	rows, err := tx.conn.QueryContext(ctx, `SELECT revision, table_name, old_row, new_row FROM changes
		WHERE revision > ? AND revision <= ? ORDER BY revision`, from, to)
	if err != nil {
		return nil, describe(tx.name, err)
	}
	defer rows.Close()
	sum, missing := ledger{index: map[rowID]int{}, inTheWay: map[*table][]int{}}, to-from
	for ; rows.Next(); missing-- {
		var revision plan.Revision
		var name string
		var before, after sql.NullString
		if err := rows.Scan(&revision, &name, &before, &after); err != nil {
			return nil, describe(tx.name, err)
		}
		if i := slices.Index(planTables, name); name != "" && (i < 0 || !sum.enter(&tables[i], before, after)) {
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
	// inTheWay has the rows that the triggers wrote down in case their table's next one replaces them.
	inTheWay map[*table][]int
}

// enter reports whether it could read the entry.
func (l *ledger) enter(t *table, beforeText, afterText sql.NullString) bool {
	before, okBefore := t.parse(beforeText)
	after, okAfter := t.parse(afterText)
	if !okBefore || !okAfter || before == nil && after == nil {
		return false
	}
	if beforeText == afterText {
		l.inTheWay[t] = append(l.inTheWay[t], l.find(t, before, before))
		return true
	}
	for _, i := range l.inTheWay[t] {
		if c := &l.changes[i]; t.clash(c.After, after) {
			c.After = nil
		}
	}
	delete(l.inTheWay, t)
	if before != nil {
		i := l.find(t, before, before)
		l.changes[i].After = nil
	}
	if after != nil {
		i := l.find(t, after, nil)
		l.changes[i].After = after
	}
	return true
}

// find returns the index of the change for a row's key. If that is new, the key held first until now.
func (l *ledger) find(t *table, row, first []Value) int {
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
		i = len(l.changes)
		l.index[id], l.changes = i, append(l.changes, Change{t.name, id.key, t.columns, first, first})
	}
	return i
}

func (t table) parse(text sql.NullString) ([]Value, bool) {
	if !text.Valid {
		return nil, true
	}
	row, ok := parseValues(text.String)
	keyless := slices.ContainsFunc(t.unique[0], func(column string) bool { return t.value(row, column) == "NULL" })
	return row, ok && !keyless && len(row) <= len(t.columns)
}

func (t table) value(row []Value, column string) Value {
	if i := slices.Index(t.columns, column); i < len(row) {
		return row[i]
	}
	return "NULL"
}

// clash reports whether the table cannot hold both of two rows.
func (t table) clash(a, b []Value) bool {
	differ := func(column string) bool {
		return t.value(a, column) == "NULL" || t.value(a, column) != t.value(b, column)
	}
	return slices.ContainsFunc(t.unique, func(key []string) bool { return !slices.ContainsFunc(key, differ) })
}
