package store

import (
	"context"
	"fmt"
	"hash/crc32"
	"strings"
)

// Dump returns the statements from which Create makes the same plan again, without its history.
// Equal plans give equal text, with a line for each row, whether or not they compile. It has the columns
// that an administrator has added to the plan's tables, but no other addition.
func (tx *Tx) Dump(ctx context.Context) (string, error) {
	tables, err := tx.tables(ctx)
	if err != nil {
		return "", err
	}
	var b strings.Builder
	fmt.Fprintf(&b, dumpHead+dumpFormat+"BEGIN;\n", len(migrationNames()))
	for _, t := range tables {
		if err := tx.dumpTable(ctx, &b, t); err != nil {
			return "", fmt.Errorf("%s: read %s: %w", tx.name, t.name, err)
		}
	}
	b.WriteString("\nCOMMIT;\n")
	return b.String(), nil
}

func (tx *Tx) dumpTable(ctx context.Context, b *strings.Builder, t table) error {
	for _, c := range t.columns {
		if c.own {
			fmt.Fprintf(b, "\nALTER TABLE %s ADD COLUMN %s;\n", t.name, c.definition())
		}
	}
	which := "ORDER BY "
	switch t.name {
	case "regions": // parents first
		which += "level DESC, "
	case "schedules": // an empty plan has that one
		which = "WHERE name <> 'always' " + which
	}
	rows, err := tx.conn.QueryContext(ctx, fmt.Sprintf("SELECT %s FROM %s %s%s", t.literal(t.name), t.name, which, strings.Join(t.unique[0], ", ")))
	if err != nil {
		return err
	}
	defer rows.Close()
	insert := fmt.Sprintf("\nINSERT INTO %s (%s) VALUES\n  ", t.name, strings.Join(t.identifiers(), ", "))
	first := true
	for ; rows.Next(); first = false {
		var text string
		if err := rows.Scan(&text); err != nil {
			return err
		}
		row, ok := parseValues(text)
		line := tuple(row)
		switch {
		case !ok:
			return fmt.Errorf("the row (%.200s) holds a number that is out of range", hidePINs(t.name, text))
		case first:
			b.WriteString(insert)
		case crc32.ChecksumIEEE([]byte(line))%rowsPerStatement == 0:
			// The rows say where a statement ends. If a count did, one more row would move every later end.
			b.WriteString(";" + insert)
		default:
			b.WriteString(",\n  ")
		}
		b.WriteString(line)
	}
	if !first {
		b.WriteString(";\n")
	}
	return rows.Err()
}

// definition has the column's type and any default that is a literal, but none of its constraints.
func (c column) definition() string {
	text := strings.TrimSpace(c.identifier() + " " + c.Type)
	if _, literal := parseValue(c.Default); literal && c.Default != "NULL" {
		text += " DEFAULT " + c.Default
	}
	return text
}
