package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
)

// Each of the plan's tables has six triggers. They work in any client, with foreign keys on or off, and
// do two things: they write the history, and they enforce the REFERENCES clauses of pinx's columns. A row
// that others name cannot be deleted, and its new name follows into them.
//
// They know the columns that the table had when they were made, and a client can drop them, as most
// do that rebuild a table. So Edit first makes anew those that are missing or out of date. Until then,
// the history lacks the changes to a new column, or to a table without triggers.

const nowMilliseconds = `CAST((julianday('now') - 2440587.5) * 86400000 + 0.5 AS INTEGER)`

// triggerEvents ends the names of each table's triggers.
var triggerEvents = []string{"insert", "update", "delete", "rename", "insert_over", "update_over"}

func triggerName(table, event string) string { return "pinx_" + table + "_" + event }

func dropTriggersOf(table string) string {
	return joined(triggerEvents, "DROP TRIGGER IF EXISTS "+triggerName(table, "%s")+";", "\n")
}

func (tx *Tx) dropTriggers(ctx context.Context) error {
	for _, name := range planTables {
		if _, err := tx.conn.ExecContext(ctx, dropTriggersOf(name)); err != nil {
			return err
		}
	}
	return nil
}

// lostTriggers returns those of a format's tables that lack any of their triggers. A trigger that has
// followed its table to another name is lost too.
func (tx *Tx) lostTriggers(ctx context.Context, format int) (lost []string, err error) {
	all, err := formats()
	if err != nil {
		return nil, err
	}
	var whole []string
	err = tx.queryJSON(ctx, &whole, `SELECT json_group_array(t) FROM (SELECT lower(tbl_name) AS t FROM sqlite_master
		WHERE type = 'trigger' AND name IN (`+joined(triggerEvents, "'pinx_' || lower(tbl_name) || '_%s'", ", ")+`)
		GROUP BY t HAVING count(*) = ?)`, len(triggerEvents))
	for _, name := range planTables {
		if _, exists := all[format][name]; exists && !slices.Contains(whole, name) {
			lost = append(lost, name)
		}
	}
	return lost, err
}

// noteGaps records that the tables which had lost triggers have them again.
func (tx *Tx) noteGaps(ctx context.Context) error {
	for _, name := range tx.unrecorded {
		_, err := tx.conn.ExecContext(ctx, `REPLACE INTO change_columns (table_name, since, columns, gap)
			SELECT table_name, ?, columns, 1 FROM change_columns WHERE table_name = ? ORDER BY since DESC LIMIT 1`, tx.start, name)
		if err != nil {
			return describe(tx.name, err)
		}
	}
	return nil
}

// installTriggers gives each table the triggers that its columns call for. Without guards they only
// write the history. Those that are right stay, since a change of schema makes routers load the whole plan.
func (tx *Tx) installTriggers(ctx context.Context, guards bool) error {
	tables, err := tx.tables(ctx)
	if err != nil {
		return err
	}
	objects, err := tx.objects(ctx)
	if err != nil {
		return describe(tx.name, err)
	}
	revision, err := tx.Revision(ctx)
	if err != nil {
		return describe(tx.name, err)
	}
	present := map[string]bool{}
	for _, o := range objects {
		present[o.SQL] = true
	}
	for _, t := range tables {
		var g guardSQL
		if guards {
			g = guardsOf(t, tables)
		}
		wanted := t.triggers(g)
		if !slices.ContainsFunc(wanted, func(sql string) bool { return !present[sql] }) {
			continue
		}
		_, err := tx.conn.ExecContext(ctx, dropTriggersOf(t.name)+strings.Join(wanted, ";\n"))
		if err == nil {
			err = tx.noteLayout(ctx, layout{t.name, revision, t.names()})
		}
		if err != nil {
			return fmt.Errorf("%s: make the triggers of %s: %w", tx.name, t.name, err)
		}
	}
	return nil
}

// guardSQL holds the statements that keep a table's references whole.
type guardSQL struct{ written, renamed, deleted string }

// mentions has, for a table, the columns that name a row of it or else something of another kind, such
// as an outside number. No REFERENCES clause can say that, but a new name follows into them too.
var mentions = map[string][]struct{ table, column, where string }{
	"numbers":  {{"aliases", "number", ""}, {"forwards", "target", ""}, {"members", "member", ""}},
	"switches": {{"dial_rules", "target", " AND means = 'switch'"}},
}

func guardsOf(t table, all []table) (g guardSQL) {
	key := t.unique[0][0]
	follow := func(table, column, where string) {
		g.renamed += fmt.Sprintf(`
  UPDATE %[1]s SET %[2]s = NEW.%[3]s WHERE NEW.%[3]s <> OLD.%[3]s AND %[2]s = OLD.%[3]s%[4]s;`, table, column, key, where)
	}
	for _, m := range mentions[t.name] {
		follow(m.table, m.column, m.where)
	}
	for _, r := range t.references {
		parent := all[slices.Index(planTables, r.Parent)]
		g.written += fmt.Sprintf(`
  SELECT RAISE(ABORT, '%[1]s.%[2]s names no row of %[3]s: add that row first')
    WHERE NEW.%[2]s IS NOT NULL AND NOT EXISTS (SELECT 1 FROM %[3]s WHERE %[4]s = NEW.%[2]s);`,
			t.name, r.Column, r.Parent, parent.unique[0][0])
	}
	for _, child := range all {
		for _, r := range child.references {
			if r.Parent != t.name {
				continue
			}
			follow(child.name, r.Column, "")
			g.deleted += fmt.Sprintf(`
  SELECT RAISE(ABORT, '%[1]s.%[2]s still names this row of %[4]s: change or delete those rows first')
    WHERE EXISTS (SELECT 1 FROM %[1]s WHERE %[2]s = OLD.%[3]s);`, child.name, r.Column, key, t.name)
		}
	}
	return g
}

// triggers returns the statements that create a table's triggers.
//
// A row that INSERT OR REPLACE or UPDATE OR REPLACE removes fires no trigger. So a row that is in the
// way of a new one is written down beforehand, as changed into itself: undoing that brings it back if
// it was replaced, and does nothing if it was not.
func (t table) triggers(g guardSQL) []string {
	var keys, clashes []string
	for _, key := range t.unique {
		terms := make([]string, len(key))
		for i, name := range key { // a NULL that the schema replaces is still there before the row is written
			c := t.columns[t.index(name)]
			keys, terms[i] = append(keys, c.identifier()), fmt.Sprintf("%[1]s = coalesce(NEW.%[1]s, %s)", c.identifier(), c.Default)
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
		return fmt.Sprintf("CREATE TRIGGER %s %s ON %s BEGIN%s\nEND", triggerName(t.name, event), when, t.name, body)
	}
	changed := fmt.Sprintf(" FROM (SELECT %s AS o, %s AS n) WHERE o <> n", t.literal("OLD"), t.literal("NEW"))
	return []string{
		create("insert", "AFTER INSERT", g.written+record("NULL", t.literal("NEW"), "")),
		create("update", "AFTER UPDATE", record("o", "n", changed)+g.written),
		// A trigger does not fire itself, so one that renames a region's parent could not also record that.
		create("rename", "AFTER UPDATE OF "+t.unique[0][0], cmp.Or(g.renamed, " SELECT 0;")),
		create("delete", "AFTER DELETE", g.deleted+record(t.literal("OLD"), "NULL", "")),
		create("insert_over", "BEFORE INSERT", recordInTheWay(inTheWay)),
		create("update_over", "BEFORE UPDATE OF "+strings.Join(keys, ", "),
			recordInTheWay(inTheWay+" AND NOT ("+joined(t.unique[0], "%[1]s = OLD.%[1]s", " AND ")+")")),
	}
}
