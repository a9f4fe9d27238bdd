package store

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// Row is a whole row as the history holds it: SQL literals in the order of pinx's columns, with a
// comma between them. Empty is no row.
type Row string

// Quote returns text as a literal in SQL.
func Quote(text string) Value { return Value("'" + escaped(text) + "'") }

func escaped(text string) string { return strings.ReplaceAll(text, "'", "''") }

// Rewrite changes rows of a table, each from one form into another with the same primary key, several
// times faster than its triggers allow. It writes the history itself. The caller names the table's
// columns, gives each old row exactly as it is stored, and sees that references stay whole.
//
// If the administrator has added columns to the table, their values stay, and the triggers do the work.
func (tx *Tx) Rewrite(ctx context.Context, name, columns string, edits iter.Seq2[Row, Row]) error {
	tables, err := tx.tables(ctx)
	if err != nil {
		return err
	}
	i := slices.Index(planTables, name)
	if i < 0 {
		return fmt.Errorf("%s: %s is no table of the plan", tx.name, name)
	}
	r := rewriter{tx: tx, table: tables[i]}
	r.table.columns = slices.DeleteFunc(r.table.columns, func(c column) bool { return c.own })
	if strings.Join(r.table.names(), ", ") != columns {
		return fmt.Errorf("%s: the columns of %s are not %s", tx.name, name, columns)
	}
	r.byTriggers = len(r.table.columns) < len(tables[i].columns)
	for before, after := range edits {
		if r.add(before, after); len(r.history) == rowsPerStatement {
			if err := r.flush(ctx); err != nil {
				return err
			}
		}
	}
	if err := r.flush(ctx); err != nil {
		return err
	}
	return tx.exec(ctx, r.triggers)
}

// rewriter gathers edits for statements that each make many.
type rewriter struct {
	tx    *Tx
	table table

	byTriggers bool // only they can record the administrator's columns

	removed, changed, added []string
	history                 []string // the old and the new row of each edit
	begun                   bool     // the triggers are off
	triggers                string   // puts them back
}

func (r *rewriter) add(before, after Row) {
	r.history = append(r.history, "'"+escaped(string(before))+"','"+escaped(string(after))+"'")
	switch {
	case after == "":
		r.removed = append(r.removed, string(before))
	case before == "":
		r.added = append(r.added, string(after))
	default:
		r.changed = append(r.changed, string(after))
	}
}

// begin waits for the first edit, since a change of triggers makes every router load the whole plan.
func (r *rewriter) begin(ctx context.Context) error {
	r.begun = true
	names := joined(triggerEvents, "'"+triggerName(r.table.name, "%s")+"'", ", ")
	var drop string
	err := r.tx.conn.QueryRowContext(ctx, `SELECT coalesce(group_concat(sql || ';', '' ORDER BY rowid), ''),
		coalesce(group_concat('DROP TRIGGER ' || name || ';', ''), '') FROM sqlite_master WHERE type = 'trigger' AND name IN (`+names+`)`).Scan(&r.triggers, &drop)
	if err != nil {
		return err
	}
	return r.tx.exec(ctx, drop)
}

func (r *rewriter) flush(ctx context.Context) (err error) {
	if len(r.history) == 0 {
		return nil
	}
	exec := func(statement string) {
		if err == nil {
			_, err = r.tx.conn.ExecContext(ctx, statement)
		}
	}
	if !r.begun && !r.byTriggers {
		err = r.begin(ctx)
	}
	t, columns := r.table, strings.Join(r.table.names(), ", ")
	values := func(rows []string) string { return "VALUES (" + strings.Join(rows, "),(") + ")" }
	if len(r.removed) > 0 {
		exec(fmt.Sprintf("WITH v (%s) AS (%s) %s", columns, values(r.removed), t.deleteThose()))
	}
	if len(r.changed) > 0 && r.byTriggers {
		exec(fmt.Sprintf("WITH v (%s) AS (%s) %s", columns, values(r.changed), t.updateThose(t.names())))
	} else if len(r.changed) > 0 {
		exec(fmt.Sprintf("REPLACE INTO %s (%s) %s", t.name, columns, values(r.changed)))
	}
	if len(r.added) > 0 {
		exec(fmt.Sprintf("REPLACE INTO %s (%s) %s", t.name, columns, values(r.added)))
	}
	if !r.byTriggers {
		exec(`INSERT INTO changes (at, table_name, old_row, new_row)
			SELECT ` + nowMilliseconds + `, '` + t.name + `', nullif(column1, ''), nullif(column2, '') FROM (` + values(r.history) + `)`)
	}
	r.removed, r.changed, r.added, r.history = r.removed[:0], r.changed[:0], r.added[:0], r.history[:0]
	if err != nil {
		return fmt.Errorf("%s: write %s: %w", r.tx.name, t.name, err)
	}
	return nil
}
