package store

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"pinx/plan"
)

// rowsPerStatement keeps a statement small, and the cost of preparing it low for each row.
const rowsPerStatement = 500

// Undo puts every row back as it was at an earlier revision. That is an edit like any other: the
// history keeps both it and what it undid. It refuses if a table has been without its triggers since.
func (tx *Tx) Undo(ctx context.Context, to plan.Revision) error {
	first := to + 1 // a revision at which the triggers were put back stands for the plan as it was then
	if len(tx.unrecorded) > 0 {
		first = to
	}
	var tables sql.NullString
	err := tx.conn.QueryRowContext(ctx, `SELECT group_concat(table_name, ' and ') FROM (SELECT DISTINCT table_name FROM change_columns
		WHERE gap AND since >= ?)`, first).Scan(&tables)
	if err != nil {
		return describe(tx.name, err)
	}
	if tables.Valid {
		return fmt.Errorf("%s: %w, since a trigger of %s has been dropped; --force undoes the changes that it does hold", tx.name, ErrForgotten, tables.String)
	}
	return tx.UndoRecorded(ctx, to)
}

// UndoRecorded is Undo for the changes that the history holds: what was done without triggers stays.
func (tx *Tx) UndoRecorded(ctx context.Context, to plan.Revision) error {
	now, err := tx.Revision(ctx)
	if err != nil {
		return describe(tx.name, err)
	}
	if to < 1 || to > now {
		return fmt.Errorf("%s has no revision %d: its latest is %d", tx.name, to, now)
	}
	changes, err := tx.Changes(ctx, to, now)
	if err != nil {
		return err
	}
	tables, err := tx.tables(ctx)
	if err != nil {
		return err
	}
	// Rows come back in no order that the guards would allow.
	if err := tx.installTriggers(ctx, false); err != nil {
		return err
	}
	for _, t := range tables {
		if err := tx.restore(ctx, t, changes); err != nil {
			return fmt.Errorf("%s: restore %s: %w", tx.name, t.name, err)
		}
	}
	return tx.installTriggers(ctx, true)
}

func (tx *Tx) restore(ctx context.Context, t table, changes []Change) error {
	var added, changed, earlier [][]Value
	for _, c := range changes {
		switch {
		case c.Table != t.name:
		case c.Before == nil:
			added = append(added, c.After)
		case c.After == nil:
			earlier = append(earlier, c.Before)
		default:
			changed, earlier = append(changed, c.Before), append(earlier, c.Before)
		}
	}
	err := tx.withValues(ctx, t, added, func([]string) string { return t.deleteThose() })
	if err == nil { // of two rows that have swapped endpoints, one is replaced here and inserted below
		err = tx.withValues(ctx, t, changed, t.updateThose)
	}
	if err == nil {
		err = tx.withValues(ctx, t, earlier, func(columns []string) string {
			return fmt.Sprintf("INSERT INTO %s (%s) SELECT * FROM v WHERE NOT EXISTS (SELECT 1 FROM %[1]s WHERE %[3]s)",
				t.name, strings.Join(columns, ", "), t.sameKey())
		})
	}
	return err
}

// sameKey, deleteThose and updateThose return SQL about the rows whose primary keys are in v.
func (t table) sameKey() string { return joined(t.unique[0], t.name+".%[1]s = v.%[1]s", " AND ") }

func (t table) deleteThose() string {
	return fmt.Sprintf("DELETE FROM %s WHERE (%s) IN (SELECT %[2]s FROM v)", t.name, strings.Join(t.unique[0], ", "))
}

func (t table) updateThose(columns []string) string {
	return fmt.Sprintf("UPDATE OR REPLACE %s SET %s FROM v WHERE %s", t.name, joined(columns, "%[1]s = v.%[1]s", ", "), t.sameKey())
}

// withValues runs a statement on some rows, which it finds in v, a few hundred at a time.
func (tx *Tx) withValues(ctx context.Context, t table, rows [][]Value, statement func(columns []string) string) error {
	byWidth := make([][]string, len(t.columns)+1)
	for _, row := range rows {
		byWidth[len(row)] = append(byWidth[len(row)], tuple(row))
	}
	for width, tuples := range byWidth {
		for some := range slices.Chunk(tuples, rowsPerStatement) {
			columns := t.identifiers()[:width]
			with := fmt.Sprintf("WITH v (%s) AS (VALUES %s) ", strings.Join(columns, ", "), strings.Join(some, ", "))
			if _, err := tx.conn.ExecContext(ctx, with+statement(columns)); err != nil {
				return err
			}
		}
	}
	return nil
}
