package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
)

// The triggers do two things for every client, however old its SQLite and whatever its settings:
// they write the history, and they enforce the schema's REFERENCES clauses. They are made from the
// schema, so they cannot fall behind it.

const nowMilliseconds = `CAST((julianday('now') - 2440587.5) * 86400000 + 0.5 AS INTEGER)`

// triggerEvents ends the names of each table's triggers.
var triggerEvents = []string{"insert", "update", "delete", "rename", "insert_over", "update_over"}

func (tx *Tx) dropTriggers(ctx context.Context) error {
	var b strings.Builder
	for _, name := range planTables {
		b.WriteString(joined(triggerEvents, "DROP TRIGGER IF EXISTS pinx_"+name+"_%s;", "\n"))
	}
	_, err := tx.conn.ExecContext(ctx, b.String())
	return err
}

// installTriggers replaces the triggers. Without guards they only write the history.
func (tx *Tx) installTriggers(ctx context.Context, guards bool) error {
	tables, err := tx.tables(ctx)
	if err != nil {
		return err
	}
	if err := tx.dropTriggers(ctx); err != nil {
		return err
	}
	for _, t := range tables {
		var g guardSQL
		if guards {
			g = guardsOf(t, tables)
		}
		if _, err := tx.conn.ExecContext(ctx, t.triggers(g)); err != nil {
			return fmt.Errorf("%s: make the triggers of %s: %w", tx.name, t.name, err)
		}
	}
	return nil
}

// guardSQL holds the statements that keep a table's references whole.
type guardSQL struct{ written, renamed, deleted string }

func guardsOf(t table, all []table) (g guardSQL) {
	for _, r := range t.references {
		parent := all[slices.Index(planTables, r.parent)]
		g.written += fmt.Sprintf(`
  SELECT RAISE(ABORT, '%[1]s.%[2]s names no row of %[3]s: add that row first')
    WHERE NEW.%[2]s IS NOT NULL AND NOT EXISTS (SELECT 1 FROM %[3]s WHERE %[4]s = NEW.%[2]s);`,
			t.name, r.column, r.parent, parent.unique[0][0])
	}
	for _, child := range all {
		for _, r := range child.references {
			if r.parent != t.name {
				continue
			}
			key := t.unique[0][0]
			g.renamed += fmt.Sprintf(`
  UPDATE %[1]s SET %[2]s = NEW.%[3]s WHERE NEW.%[3]s <> OLD.%[3]s AND %[2]s = OLD.%[3]s;`, child.name, r.column, key)
			g.deleted += fmt.Sprintf(`
  SELECT RAISE(ABORT, '%[1]s.%[2]s still names this row of %[4]s: change or delete those rows first')
    WHERE EXISTS (SELECT 1 FROM %[1]s WHERE %[2]s = OLD.%[3]s);`, child.name, r.column, key, t.name)
		}
	}
	return g
}

// triggers returns the statements that create a table's triggers.
//
// A row that INSERT OR REPLACE or UPDATE OR REPLACE removes fires no trigger. So a row that is in the
// way of a new one is written down beforehand, as changed into itself: undoing that brings it back if
// it was replaced, and does nothing if it was not.
func (t table) triggers(g guardSQL) string {
	var keys, clashes []string
	for _, key := range t.unique {
		keys = append(keys, key...)
		terms := make([]string, len(key))
		for i, column := range key { // a NULL that the schema replaces is still there before the row is written
			terms[i] = fmt.Sprintf("%[1]s = coalesce(NEW.%[1]s, %s)", column, t.defaults[slices.Index(t.columns, column)])
		}
		clashes = append(clashes, strings.Join(terms, " AND "))
	}
	inTheWay := "(" + strings.Join(clashes, " OR ") + ")"
	record := func(before, after, from string) string {
		return fmt.Sprintf("\n  INSERT INTO changes (at, table_name, old_row, new_row) SELECT %s, '%s', %s, %s%s;", nowMilliseconds, t.name, before, after, from)
	}
	recordInTheWay := func(condition string) string {
		return record("r", "r", fmt.Sprintf(" FROM (SELECT %s AS r FROM %s WHERE %s)", t.literal(t.name), t.name, condition))
	}
	create := func(event, when, body string) string {
		return fmt.Sprintf("CREATE TRIGGER pinx_%s_%s %s ON %[1]s BEGIN%[4]s\nEND;\n", t.name, event, when, body)
	}
	changed := fmt.Sprintf(" FROM (SELECT %s AS o, %s AS n) WHERE o <> n", t.literal("OLD"), t.literal("NEW"))
	return create("insert", "AFTER INSERT", g.written+record("NULL", t.literal("NEW"), "")) +
		create("update", "AFTER UPDATE", record("o", "n", changed)+g.written) +
		// A trigger does not fire itself, so one that renames a region's parent could not also record that.
		create("rename", "AFTER UPDATE OF "+t.unique[0][0], cmp.Or(g.renamed, " SELECT 0;")) +
		create("delete", "AFTER DELETE", g.deleted+record(t.literal("OLD"), "NULL", "")) +
		create("insert_over", "BEFORE INSERT", recordInTheWay(inTheWay)) +
		create("update_over", "BEFORE UPDATE OF "+strings.Join(keys, ", "),
			recordInTheWay(inTheWay+" AND NOT ("+joined(t.unique[0], "%[1]s = OLD.%[1]s", " AND ")+")"))
}
