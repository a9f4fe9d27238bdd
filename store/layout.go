package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"slices"

	"pinx/plan"
)

// layout is a row of change_columns: the columns in which the history holds a table's rows for a while.
type layout struct {
	Table   string
	Since   plan.Revision
	Columns []string
}

// noteLayout records that a table's changes after a revision are written in some columns.
func (tx *Tx) noteLayout(ctx context.Context, l layout) error {
	columns, err := json.Marshal(l.Columns)
	if err != nil {
		return err
	}
	_, err = tx.conn.ExecContext(ctx, `INSERT INTO change_columns (table_name, since, columns, gap) SELECT ?1, ?2, ?3, 0
		WHERE ?3 IS NOT (SELECT columns FROM change_columns WHERE table_name = ?1 ORDER BY since DESC LIMIT 1)
		ON CONFLICT DO UPDATE SET columns = ?3`, l.Table, l.Since, string(columns))
	return err
}

// noteFirstLayouts describes the history that format 1 wrote, which had no change_columns. Its
// triggers wrote pinx's columns, and after a rollback also those that had been added behind them.
func (tx *Tx) noteFirstLayouts(ctx context.Context, first format) error {
	tables, err := tx.tables(ctx)
	if err != nil {
		return err
	}
	for _, t := range tables {
		then, existed := first[t.name]
		if !existed {
			continue
		}
		l := layout{Table: t.name, Columns: then.names()}
		for _, c := range t.columns {
			if c.own {
				l.Columns = append(l.Columns, c.Name)
			}
		}
		if err := tx.noteLayout(ctx, l); err != nil {
			return err
		}
	}
	return nil
}

// rowReader reads a table's rows from the history, in the columns that the table has today.
type rowReader struct {
	*table
	eras []era // the latest first
}

// era is a layout, set against today's columns.
type era struct {
	since  plan.Revision
	width  int
	places []int // of each of today's columns in a row of then, or -1; nil if none has moved
}

// rowReaders returns one for each of the plan's tables, by name. They hold as long as the schema does,
// since a layout changes only with its triggers.
func (tx *Tx) rowReaders(ctx context.Context) (map[string]*rowReader, error) {
	var version int
	if err := tx.conn.QueryRowContext(ctx, "PRAGMA schema_version").Scan(&version); err != nil {
		return nil, describe(tx.name, err)
	}
	if tx.readers != nil && version == tx.readersSchema {
		return tx.readers, nil
	}
	tables, err := tx.tables(ctx)
	if err != nil {
		return nil, err
	}
	var layouts []layout
	err = tx.queryJSON(ctx, &layouts, `SELECT json_group_array(json_object('Table', table_name, 'Since', since, 'Columns', json(columns))
		ORDER BY since DESC) FROM change_columns`)
	if err != nil {
		return nil, describe(tx.name, err)
	}
	readers := map[string]*rowReader{}
	for i, t := range tables {
		readers[t.name] = &rowReader{table: &tables[i]}
	}
	for _, l := range layouts {
		if r := readers[l.Table]; r != nil {
			r.eras = append(r.eras, r.eraOf(l))
		}
	}
	tx.readers, tx.readersSchema = readers, version
	return readers, nil
}

func (r *rowReader) eraOf(l layout) era {
	e := era{since: l.Since, width: len(l.Columns)}
	if !slices.Equal(l.Columns, r.names()) {
		for _, c := range r.columns {
			e.places = append(e.places, slices.Index(l.Columns, c.Name))
		}
	}
	return e
}

// read returns nil for NULL. A column that a later format has added gets its default, as the stored
// row did. The row ends before the first of the administrator's columns that was not recorded.
func (r *rowReader) read(revision plan.Revision, text sql.NullString) (row []Value, ok bool) {
	if !text.Valid {
		return nil, true
	}
	row, ok = parseValues(text.String)
	i := slices.IndexFunc(r.eras, func(e era) bool { return e.since < revision })
	if !ok || i < 0 || len(row) > r.eras[i].width {
		return nil, false
	}
	if places := r.eras[i].places; places != nil {
		row = r.rearrange(row, places)
	}
	keyless := slices.ContainsFunc(r.unique[0], func(column string) bool { return r.value(row, column) == "NULL" })
	return row, !keyless
}

func (r *rowReader) rearrange(stored []Value, places []int) []Value {
	row := make([]Value, 0, len(places))
	for i, place := range places {
		switch {
		case place >= 0 && place < len(stored):
			row = append(row, stored[place])
		case r.columns[i].own:
			return row
		default:
			row = append(row, Value(r.columns[i].Default))
		}
	}
	return row
}
