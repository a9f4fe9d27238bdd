package store

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// table is what the schema says of one of the plan's tables.
type table struct {
	name       string
	columns    []string
	defaults   []string   // of the columns, in SQL
	unique     [][]string // the primary key first
	references []reference
}

// reference is a column that holds the primary key of another table's row.
type reference struct{ column, parent string }

// planTables lists the tables that hold the plan, each after those that it refers to. The history's
// tables are not among them, nor any that an administrator has added.
var planTables = []string{
	"regions", "dial_plans", "dial_rules", "exchanges", "numbers", "ddi_ranges", "aliases", "classes", "class_rules",
	"accesses", "assignments", "trunks", "trunk_ranges", "failover_causes", "mappings", "schedules", "schedule_windows",
	"holidays", "routes", "ported_numbers", "blocked_callers", "switches", "forwards", "members", "contacts",
	"trunk_callers", "pins", "test_calls",
}

// tables reads the schema, in the order of planTables.
func (tx *Tx) tables(ctx context.Context) ([]table, error) {
	var tables []table
	for _, name := range planTables {
		var columns, defaults, unique, references string
		err := tx.conn.QueryRowContext(ctx, `SELECT
			(SELECT group_concat(name, ' ' ORDER BY cid) FROM pragma_table_info(?1)),
			(SELECT group_concat(coalesce(dflt_value, 'NULL'), char(31) ORDER BY cid) FROM pragma_table_info(?1)),
			(SELECT group_concat(name, ' ' ORDER BY pk) FROM pragma_table_info(?1) WHERE pk > 0) ||
			(SELECT coalesce(group_concat(',' || (SELECT group_concat(name, ' ' ORDER BY seqno) FROM pragma_index_info(i.name)), ''), '')
				FROM pragma_index_list(?1) i WHERE origin = 'u'),
			(SELECT coalesce(group_concat("from" || ' ' || "table", ' '), '') FROM pragma_foreign_key_list(?1))`,
			name).Scan(&columns, &defaults, &unique, &references)
		if err != nil {
			return nil, fmt.Errorf("%s: read the schema of %s: %w", tx.name, name, err)
		}
		t := table{name: name, columns: strings.Fields(columns), defaults: strings.Split(defaults, cellEnd)}
		for key := range strings.SplitSeq(unique, ",") {
			t.unique = append(t.unique, strings.Fields(key))
		}
		for pair := range slices.Chunk(strings.Fields(references), 2) {
			t.references = append(t.references, reference{pair[0], pair[1]})
		}
		tables = append(tables, t)
	}
	return tables, nil
}

// joined formats each name, which the format may use more than once as %[1]s, and joins the results.
func joined(names []string, format, separator string) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = fmt.Sprintf(format, name)
	}
	return strings.Join(parts, separator)
}

// literal returns SQL that writes a row as SQL values. The row is NEW, OLD or the table's name.
func (t table) literal(row string) string { return joined(t.columns, "quote("+row+".%s)", "||','||") }
