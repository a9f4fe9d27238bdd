package store

import (
	"context"
	"database/sql"
	"fmt"
	"iter"
	"strconv"
	"strings"
	"sync"

	"pinx/plan"
)

// source reads a transaction's tables for plan.Compile.
//
// Every cell that is fetched on its own costs a call into C and an allocation, which at a million
// routes is most of a load. So SQLite joins each table into one string, and it is cut up here.
type source struct {
	ctx      context.Context
	conn     *sql.Conn
	revision plan.Revision
	since    *difference // nil if anything may have changed
	faults   plan.Faults
	err      error
}

// The ASCII separators, which no plan has a use for.
const (
	cellEnd = "\x1f"
	rowEnd  = "\x1e"
)

func (s *source) Revision() plan.Revision { return s.revision }

// text returns the one value that a query gives, or "" once anything has failed.
func (s *source) text(table, query string, args ...any) string {
	var text sql.NullString
	if s.err == nil {
		if err := s.conn.QueryRowContext(s.ctx, query, args...).Scan(&text); err != nil {
			s.err = fmt.Errorf("read %s: %w", table, err)
		}
	}
	return text.String
}

func (s *source) Rows(table string, key, others []string) iter.Seq[[]string] {
	return s.rowsWhere(table, key, others, "true")
}

// RowsOf is Rows for the rows whose key starts with one cell.
func (s *source) RowsOf(table string, key, others []string, first string) iter.Seq[[]string] {
	return s.rowsWhere(table, key, others, key[0]+" = ?", first)
}

func (s *source) rowsWhere(table string, key, others []string, condition string, args ...any) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		columns := strings.Join(append(key[:len(key):len(key)], others...), ", ")
		cells := make([]string, len(key)+len(others))
		text := s.text(table, fmt.Sprintf(`SELECT group_concat(format('%s', %s), '%s') FROM (SELECT %[2]s FROM %[4]s WHERE %s ORDER BY %s)`,
			strings.Repeat("%s"+cellEnd, len(cells)), columns, rowEnd, table, condition, strings.Join(key, ", ")), args...)
		for row := range rows(text) {
			whole := true
			for i := range cells {
				cells[i], row, whole = strings.Cut(row, cellEnd)
			}
			if !whole || row != "" {
				s.err = fmt.Errorf("%s: the row at or before %.40q holds the control character 0x1e or 0x1f: take it out", table, cells[0])
			}
			if s.err != nil || !yield(cells) {
				return
			}
		}
	}
}

func rows(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for text != "" {
			var row string
			if row, text, _ = strings.Cut(text, rowEnd); !yield(row) {
				return
			}
		}
	}
}

func (s *source) Routes() iter.Seq2[string, iter.Seq[plan.Route]] {
	return func(yield func(string, iter.Seq[plan.Route]) bool) {
		// The recursion leaps from trunk to trunk in the index, where DISTINCT would read every route.
		trunks := s.text("routes", `WITH RECURSIVE next(trunk) AS (
				SELECT min(trunk) FROM routes
				UNION ALL SELECT (SELECT min(trunk) FROM routes WHERE trunk > next.trunk) FROM next WHERE trunk IS NOT NULL)
			SELECT group_concat(trunk, ?) FROM next`, rowEnd)
		// SQLite takes about as long to read a trunk's routes as the compiler does to build them, so it
		// reads the next meanwhile. Only the reader uses the connection and s.err until it has ended.
		type fetched struct{ trunk, text string }
		ahead, done := make(chan fetched), make(chan struct{})
		var reader sync.WaitGroup
		defer reader.Wait()
		defer close(done)
		reader.Go(func() {
			defer close(ahead)
			for trunk := range rows(trunks) {
				next := fetched{trunk: trunk}
				if s.since.touches(trunk) {
					next.text = s.text("routes", routesQuery, trunk)
				}
				select {
				case ahead <- next:
				case <-done:
					return
				}
			}
		})
		for next := range ahead {
			var routes iter.Seq[plan.Route]
			if s.since.touches(next.trunk) {
				routes = s.parseRoutes(next.trunk, next.text)
			}
			if !yield(next.trunk, routes) {
				return
			}
		}
	}
}

// routesQuery writes a route of a rate deck, which is what large plans are full of, as
// "prefix|cost|priority". Any other goes on with "|weight|valid_from|valid_to|plan|schedule".
const routesQuery = `SELECT group_concat(
		prefix || '|' || CAST(cost * 100000000 + 0.5 AS INTEGER) || '|' || priority ||
		CASE WHEN plan = 'e164' AND weight = 0 AND valid_from = '' AND valid_to = '' AND schedule = 'always' THEN ''
		ELSE '|' || weight || '|' || valid_from || '|' || valid_to || '|' || plan || '|' || schedule END,
	'` + rowEnd + `') FROM routes WHERE trunk = ?`

// parseRoutes reads what routesQuery wrote.
func (s *source) parseRoutes(trunk, text string) iter.Seq[plan.Route] {
	return func(yield func(plan.Route) bool) {
		for row := range rows(text) {
			r, ok := parseRoute(row)
			if !ok {
				s.faults = append(s.faults, plan.Fault{
					Table: "routes", Key: fmt.Sprintf("trunk = '%s' AND prefix = '%s'", trunk, r.Prefix),
					Problem: "it breaks a constraint of the table", Mend: "run PRAGMA integrity_check, and correct or delete the row",
				})
			} else if !yield(r) {
				return
			}
		}
	}
}

func parseRoute(row string) (r plan.Route, ok bool) {
	ok = true
	next := func() (cell string) {
		cell, row, _ = strings.Cut(row, "|")
		return cell
	}
	integer := func(bits int) uint64 {
		n, err := strconv.ParseUint(next(), 10, bits)
		ok = ok && err == nil
		return n
	}
	date := func() plan.Date {
		d, err := plan.ParseDate(next())
		ok = ok && err == nil
		return d
	}
	r = plan.Route{Prefix: next(), Cost: plan.Cost(integer(63)), Priority: uint16(integer(16)), Schedule: plan.Always}
	if row == "" {
		return r, ok
	}
	r.Weight, r.ValidFrom, r.ValidTo = uint16(integer(16)), date(), date()
	var known bool
	r.Plan, known = plan.ParseRoutePlan(next())
	r.Schedule = row
	return r, ok && known
}
