package store

import (
	"context"
	"database/sql"
	"fmt"
	"iter"
	"slices"
	"strings"

	"pinx/plan"
)

// mostPatches is how many changes are told row by row. Beyond it, reading a table whole is as quick.
const mostPatches = 2000

// difference is what may have changed since the prior plan.
type difference struct {
	// keys has the tables that were touched, each with the first cell of its touched rows' keys in
	// order, or with nil if there are too many.
	keys map[string][]string
	// routes has the trunks whose routes were touched, each with the plan and prefix of those in
	// order, or with nil if there are too many.
	routes map[string][][2]string
	// stems says that routes has only the part of each trunk's name before any quote.
	stems bool
}

// differenceSince returns nil if the history since a mark is not whole.
func (tx *Tx) differenceSince(ctx context.Context, then mark, now plan.Revision) (*difference, error) {
	same, err := tx.markAt(ctx, then.revision)
	if err != nil || same != then || then.change == "" || len(tx.unrecorded) > 0 {
		return nil, err
	}
	if tx.scratch == "" { // of a private copy, unrecorded has told
		lost, err := tx.lostTriggers(ctx, len(migrationNames()))
		if err != nil || len(lost) > 0 {
			return nil, err
		}
	}
	// A REPLACE that meets an administrator's unique index may remove a row unrecorded.
	var whole bool
	err = tx.conn.QueryRowContext(ctx, `SELECT (SELECT count(*) FROM changes WHERE revision > ?) = ? AND NOT EXISTS (
		SELECT 1 FROM sqlite_master WHERE sql GLOB 'CREATE UNIQUE INDEX*' AND lower(tbl_name) IN (`+joined(planTables, "'%s'", ", ")+`))`,
		then.revision, now-then.revision).Scan(&whole)
	switch {
	case err != nil || !whole:
		return nil, err
	case now-then.revision > mostPatches:
		return tx.roughDifference(ctx, then.revision)
	}
	return tx.exactDifference(ctx, then.revision)
}

// exactDifference relies on the schema being as it was: the triggers then write pinx's columns first,
// in the format's order. Those of an older format write fewer, but the keys are among them.
func (tx *Tx) exactDifference(ctx context.Context, since plan.Revision) (*difference, error) {
	all, err := formats()
	if err != nil {
		return nil, err
	}
	var entries [][2]string
	err = tx.queryJSON(ctx, &entries, `SELECT json_group_array(json_array(table_name, row)) FROM (
		SELECT table_name, old_row AS row FROM changes WHERE revision > ?1 UNION
		SELECT table_name, new_row FROM changes WHERE revision > ?1) WHERE row NOTNULL AND table_name <> ''`, since)
	if err != nil {
		return nil, fmt.Errorf("read the history: %w", err)
	}
	d := &difference{keys: map[string][]string{}, routes: map[string][][2]string{}}
	for _, entry := range entries {
		t := all[len(all)-1][entry[0]]
		row, ok := parseValues(entry[1])
		if !ok || !slices.Contains(planTables, t.name) || strings.ContainsRune(entry[1], '\ufffd') {
			return nil, nil // damaged, or not in UTF-8
		}
		first := t.value(row, t.unique[0][0])
		if strings.HasPrefix(string(first), "X'") {
			return nil, nil // a blob, which no text would find
		}
		d.keys[t.name] = append(d.keys[t.name], first.Text())
		if t.name == "routes" {
			d.routes[first.Text()] = append(d.routes[first.Text()], [2]string{t.value(row, "plan").Text(), t.value(row, "prefix").Text()})
		}
	}
	for name, keys := range d.keys {
		slices.Sort(keys)
		d.keys[name] = slices.Compact(keys)
	}
	for trunk, keys := range d.routes {
		slices.SortFunc(keys, func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
		d.routes[trunk] = slices.Compact(keys)
	}
	return d, nil
}

// roughDifference finds only the tables and the trunks. Each row of routes starts with its trunk's name.
func (tx *Tx) roughDifference(ctx context.Context, since plan.Revision) (*difference, error) {
	var tables string
	var stems sql.NullString
	err := tx.conn.QueryRowContext(ctx, `SELECT
		(SELECT group_concat(DISTINCT table_name) FROM changes WHERE revision > ?1),
		(SELECT group_concat(substr(row, 2, instr(substr(row, 2), '''') - 1), '''') FROM (
			SELECT substr(old_row, 1, instr(old_row, ''',''')) AS row FROM changes WHERE revision > ?1 AND table_name = 'routes'
			UNION
			SELECT substr(new_row, 1, instr(new_row, ''',''')) FROM changes WHERE revision > ?1 AND table_name = 'routes'))`,
		since).Scan(&tables, &stems)
	if err != nil {
		return nil, fmt.Errorf("read the history: %w", err)
	}
	d := &difference{keys: map[string][]string{}, routes: map[string][][2]string{}, stems: true}
	for name := range strings.SplitSeq(tables, ",") {
		d.keys[name] = nil
	}
	if stems.Valid {
		for stem := range strings.SplitSeq(stems.String, "'") {
			d.routes[stem] = nil
		}
	}
	return d, nil
}

// touches reports whether a trunk's routes may have changed.
func (d *difference) touches(trunk string) bool {
	if d == nil {
		return true
	}
	if d.stems {
		trunk, _, _ = strings.Cut(trunk, "'")
	}
	_, touched := d.routes[trunk]
	return touched
}

// Changed returns the first cell of the key of each row of a table that may have been added, changed or
// removed since the prior plan. If that is not known, any row may have been.
func (s *source) Changed(table string) (keys []string, known bool) {
	if s.since == nil {
		return nil, false
	}
	keys, touched := s.since.keys[table]
	return keys, keys != nil || !touched
}

// ChangedRoutes yields, in the order of their key, each plan and prefix of a trunk whose routes may have
// changed since the prior plan, with all the routes that it has now. If that is not known, any may have.
func (s *source) ChangedRoutes(trunk string) (changed iter.Seq2[plan.Route, []plan.Route], known bool) {
	if s.since == nil || s.since.stems && s.since.touches(trunk) {
		return nil, false
	}
	return func(yield func(plan.Route, []plan.Route) bool) {
		for _, key := range s.since.routes[trunk] {
			routes := slices.Collect(s.parseRoutes(trunk, s.text("routes", routesQuery+" AND plan = ? AND prefix = ?", trunk, key[0], key[1])))
			routePlan, valid := plan.ParseRoutePlan(key[0]) // if not, parseRoutes has found the fault
			if valid && !yield(plan.Route{Plan: routePlan, Prefix: key[1]}, routes) {
				return
			}
		}
	}, true
}
