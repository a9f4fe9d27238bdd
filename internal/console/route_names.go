package console

import (
	"context"
	"database/sql"
	"errors"
	"iter"
	"slices"

	"pinx/plan"
	"pinx/store"
)

// routeNames reads the names of routes from the plan's file, for one request. The compiled plan leaves
// them out, since no call needs them. After a failure, and for the built-in example, it finds none.
//
// The file may be ahead of the plan in force, so it only ever names routes that the plan has.
type routeNames struct {
	ctx context.Context
	tx  *store.Tx
	err error // the first
}

func openRouteNames(ctx context.Context, file string) *routeNames {
	n := &routeNames{ctx: ctx}
	if file != "" {
		n.tx, n.err = store.View(ctx, file)
	}
	return n
}

func (n *routeNames) close() { n.tx.Close() }

func (n *routeNames) usable() bool { return n.tx != nil && n.err == nil }

func (n *routeNames) fill(rows []routeRow) {
	for i := 0; i < len(rows) && n.usable(); i++ {
		r := &rows[i]
		err := n.tx.Conn().QueryRowContext(n.ctx, `SELECT coalesce(name, '') FROM routes
			WHERE trunk = ? AND plan = ? AND prefix = ? AND valid_from = ? AND schedule = ?`,
			r.Line.Name, r.Plan.String(), r.Prefix, r.ValidFrom.String(), r.Schedule).Scan(&r.Name)
		if !errors.Is(err, sql.ErrNoRows) {
			n.err = err
		}
	}
}

// SQLite folds the case of ASCII only, so it narrows a search by one word, and hands over every name
// that has other letters. A word's own % and _ only let more through. No prefix has a g.
const searchNames = `SELECT prefix, valid_from, schedule, name FROM routes
	WHERE trunk = ?1 AND plan = ?2 AND prefix >= ?3 AND prefix < ?4 || 'g'
		AND (name LIKE ?5 OR length(name) < length(CAST(name AS BLOB)))
	ORDER BY prefix`

// search yields a trunk's routes under a prefix whose names hold some folded words, from the prefix first on.
func (n *routeNames) search(l *plan.Line, sort plan.RoutePlan, first, under string, words []string) iter.Seq[plan.Route] {
	return func(yield func(plan.Route) bool) {
		if !n.usable() || len(words) == 0 {
			return
		}
		longest := slices.MaxFunc(words, func(a, b string) int { return len(a) - len(b) })
		rows, err := n.tx.Conn().QueryContext(n.ctx, searchNames, l.Name, sort.String(), first, under, "%"+longest+"%")
		if n.err = err; err != nil {
			return
		}
		defer rows.Close()
		var prefix, from, schedule, name, last string
		for matches := false; rows.Next(); last = name {
			if n.err = rows.Scan(&prefix, &from, &schedule, &name); n.err != nil {
				return
			}
			if name != last { // a rate deck gives one name to many prefixes in a row
				matches = holdsAll(fold(name), words)
			}
			if !matches {
				continue
			}
			for r := range l.Trunk.Matches(sort, prefix) {
				if r.Prefix == prefix && r.ValidFrom.String() == from && r.Schedule == schedule && !yield(r) {
					return
				}
			}
		}
		n.err = rows.Err()
	}
}
