package store

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// planTables lists the tables that hold the plan, each after those that it refers to. The history's
// tables are not among them, nor any that an administrator has added.
var planTables = []string{
	"regions", "dial_plans", "dial_rules", "exchanges", "numbers", "ddi_ranges", "aliases", "classes", "class_rules",
	"accesses", "assignments", "trunks", "trunk_ranges", "failover_causes", "mappings", "schedules", "schedule_windows",
	"holidays", "routes", "ported_numbers", "blocked_callers", "switches", "forwards", "members", "contacts",
	"trunk_callers", "pins", "test_calls",
}

// table is what a schema says of a table.
type table struct {
	name string
	// columns has pinx's in the order of the migrations, and then the administrator's own. That holds
	// whatever their order in the file, so a rebuilt table has the same history and the same dump.
	columns    []column
	unique     [][]string // the primary key first
	references []reference
}

type column struct {
	Name, Type string
	Default    string // an expression in SQL; of pinx's columns, always a literal
	own        bool   // the administrator has added it
}

// reference is a column that holds the primary key of another table's row.
type reference struct{ Column, Parent string }

// format is the schema as the migrations up to one of them make it: each table, index and view by
// name. Only a table has columns.
type format map[string]table

// formats returns every format, by number. Format 0 is empty.
var formats = sync.OnceValues(readFormats)

func readFormats() ([]format, error) {
	ctx := context.Background()
	tx, err := connect(ctx, "the schema", ":memory:")
	if err != nil {
		return nil, err
	}
	defer tx.Close()
	all := []format{{}}
	for _, migration := range migrationNames() {
		if err := tx.runMigration(ctx, migration); err != nil {
			return nil, err
		}
		var names []string
		if err := tx.queryJSON(ctx, &names, `SELECT json_group_array(name) FROM sqlite_master WHERE name NOT GLOB 'sqlite_*'`); err != nil {
			return nil, err
		}
		f := format{}
		for _, name := range names {
			if f[name], err = tx.readTable(ctx, name); err != nil {
				return nil, err
			}
		}
		all = append(all, f)
	}
	return all, nil
}

// queryJSON decodes the one value that a query gives.
func (tx *Tx) queryJSON(ctx context.Context, into any, query string, args ...any) error {
	var text []byte
	if err := tx.conn.QueryRowContext(ctx, query, args...).Scan(&text); err != nil {
		return err
	}
	return json.Unmarshal(text, into)
}

// readTable returns a table as the file has it. Partial indexes and those on expressions are left out.
func (tx *Tx) readTable(ctx context.Context, name string) (table, error) {
	t := table{name: name}
	var key []string
	err := tx.queryJSON(ctx, &[]any{&t.columns, &key, &t.unique, &t.references}, `SELECT json_array(
		json((SELECT json_group_array(json_object('Name', name, 'Type', type, 'Default', coalesce(dflt_value, 'NULL')) ORDER BY cid)
			FROM pragma_table_info(?1))),
		json((SELECT json_group_array(name ORDER BY pk) FROM pragma_table_info(?1) WHERE pk > 0)),
		json((SELECT json_group_array(json((SELECT json_group_array(name ORDER BY seqno) FROM pragma_index_info(i.name))) ORDER BY i.name)
			FROM pragma_index_list(?1) i WHERE i."unique" AND NOT partial AND origin <> 'pk')),
		json((SELECT json_group_array(json_object('Column', "from", 'Parent', "table")) FROM pragma_foreign_key_list(?1))))
		WHERE EXISTS (SELECT 1 FROM sqlite_master WHERE name = ?1 COLLATE NOCASE)`, name)
	if err != nil {
		return t, fmt.Errorf("%s: the table %s is missing, or cannot be read: %w", tx.name, name, err)
	}
	t.unique = append([][]string{key}, t.unique...)
	return t, nil
}

// tables returns the plan's tables in the order of planTables. Their primary keys and references are
// those of the format, whatever a rebuild has left of them, and whatever the administrator has added.
func (tx *Tx) tables(ctx context.Context) ([]table, error) {
	all, err := formats()
	if err != nil {
		return nil, err
	}
	tables := make([]table, len(planTables))
	for i, name := range planTables {
		found, err := tx.readTable(ctx, name)
		if err != nil {
			return nil, err
		}
		if tables[i], err = all[len(all)-1][name].withAdditions(found); err != nil {
			return nil, describe(tx.name, err)
		}
	}
	return tables, nil
}

// withAdditions returns a format's table with the further columns and unique keys that a file has.
func (t table) withAdditions(found table) (table, error) {
	for _, c := range t.columns {
		if found.index(c.Name) < 0 {
			return t, fmt.Errorf("the table %s has lost its column %s: add it again", t.name, c.Name)
		}
	}
	t.columns = slices.Clone(t.columns)
	for _, c := range found.columns {
		if c.own = true; t.index(c.Name) < 0 {
			t.columns = append(t.columns, c)
		}
	}
	t.unique = t.unique[:1:1]
	for _, key := range found.unique[1:] {
		if !slices.ContainsFunc(key, func(name string) bool { return t.index(name) < 0 }) {
			t.unique = append(t.unique, key)
		}
	}
	return t, nil
}

// index returns a column's place, or -1. As in SQL, case does not count.
func (t table) index(name string) int {
	return slices.IndexFunc(t.columns, func(c column) bool { return strings.EqualFold(c.Name, name) })
}

func (t table) names() []string {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.Name
	}
	return names
}

// identifiers returns the columns' names as SQL needs them.
func (t table) identifiers() []string {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.identifier()
	}
	return names
}

func (c column) identifier() string {
	if c.own {
		return quoteName(c.Name)
	}
	return c.Name
}

func quoteName(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// joined formats each name, which the format may use more than once as %[1]s, and joins the results.
func joined(names []string, format, separator string) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = fmt.Sprintf(format, name)
	}
	return strings.Join(parts, separator)
}

// literal returns SQL that writes a row as SQL values. The row is NEW, OLD or the table's name.
func (t table) literal(row string) string {
	return joined(t.identifiers(), "quote("+row+".%s)", "||','||")
}
