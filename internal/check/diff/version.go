package diff

import (
	"context"
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pinx/plan"
	"pinx/store"
)

// Version is one of the two plans that are compared.
type Version struct {
	plan *plan.Plan
	rows map[string][]row // of the settings tables
}

// row maps a column to its text. NULL is "".
type row map[string]string

// settings lists the tables whose rows are read as they are stored, with the columns that decide no
// call. The other tables can be very long, so their compiled form is compared: numbers, accesses,
// assignments, aliases, routes, forwards and members.
var settings = map[string][]string{
	"regions": nil, "dial_rules": nil, "exchanges": nil, "ddi_ranges": nil, "classes": nil, "class_rules": nil,
	"trunks": nil, "trunk_ranges": nil, "trunk_callers": nil, "failover_causes": nil, "mappings": nil,
	"schedule_windows": nil, "holidays": {"name"}, "ported_numbers": nil, "blocked_callers": {"note"},
	"switches": nil, "contacts": nil, "pins": nil,
}

// Read returns the version that a transaction now holds, of which p is the compiled form.
func Read(ctx context.Context, tx *store.Tx, p *plan.Plan) (Version, error) {
	v := Version{p, map[string][]row{}}
	for table, remarks := range settings {
		rows, err := readRows(ctx, tx.Conn(), table, remarks)
		if err != nil {
			return Version{}, fmt.Errorf("read %s: %w", table, err)
		}
		v.rows[table] = rows
	}
	return v, nil
}

func readRows(ctx context.Context, conn *sql.Conn, table string, remarks []string) ([]row, error) {
	rows, err := conn.QueryContext(ctx, "SELECT * FROM main."+table)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	values, cells := make([]sql.NullString, len(columns)), make([]any, len(columns))
	for i := range values {
		cells[i] = &values[i]
	}
	var all []row
	for rows.Next() {
		if err := rows.Scan(cells...); err != nil {
			return nil, err
		}
		r := make(row, len(columns))
		for i, column := range columns {
			if !slices.Contains(remarks, column) {
				r[column] = values[i].String
			}
		}
		all = append(all, r)
	}
	return all, rows.Err()
}

// both holds something of the old plan and of the new one, in that order.
type both[T any] [2]T

const (
	before = 0
	after  = 1
)

// rows returns a settings table's rows in both plans.
func (c *comparer) rows(table string) []row {
	return slices.Concat(c.versions[before].rows[table], c.versions[after].rows[table])
}

// column returns the digits in one column of rows, without any +.
func (c *comparer) column(table, column string) []string {
	var all []string
	for _, r := range c.rows(table) {
		all = append(all, strings.TrimPrefix(r[column], "+"))
	}
	return all
}

// changedRows returns, for each settings table that has any, the rows that only one plan has.
func changedRows(versions both[Version]) map[string][]row {
	changed := map[string][]row{}
	for table := range settings {
		if slices.EqualFunc(versions[before].rows[table], versions[after].rows[table], maps.Equal) {
			continue
		}
		count := map[string]int{}
		all := slices.Concat(versions[before].rows[table], versions[after].rows[table])
		texts := make([]string, len(all))
		for i, r := range all {
			texts[i] = fmt.Sprintf("%q", r)
			count[texts[i]]++
		}
		for i, r := range all {
			if count[texts[i]] == 1 {
				changed[table] = append(changed[table], r)
			}
		}
	}
	return changed
}
