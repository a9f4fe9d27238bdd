package store

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// dumpHead starts every dump. Those of format 1 have no second line.
const (
	dumpHead   = "-- A pinx plan, written by `planctl dump`.\n"
	dumpFormat = "-- format %d\n"
)

// runDump fills an empty plan from a script, which may be a dump in any format up to the current one.
func (tx *Tx) runDump(ctx context.Context, script string) error {
	script, err := tidy(strings.TrimPrefix(script, "\ufeff"))
	if err != nil {
		return err
	}
	format := formatOfDump(script)
	if err := checkFormat(format); err != nil {
		return err
	}
	if strings.HasPrefix(script, "PRAGMA foreign_keys=OFF;") && strings.Contains(script, "\nCREATE TABLE changes") {
		return errors.New("the SQL is a .dump by sqlite3, which has its own tables: `sqlite3 FILE < DUMP` makes the plan of it")
	}
	for start, statement := range statements(script) {
		if format == 1 {
			statement, err = tx.addOwnColumns(ctx, statement)
		}
		if err == nil {
			_, err = tx.conn.ExecContext(ctx, statement)
		}
		if err != nil {
			return errorAt(script, start, err)
		}
	}
	return nil
}

var statedFormat = regexp.MustCompile(`^-- format (\d{1,9})\b`)

// formatOfDump returns 0 for a script that is no dump.
func formatOfDump(script string) int {
	_, rest, found := strings.Cut(script[:skipBlank(script, 0)], strings.TrimSpace(dumpHead))
	if !found {
		return 0
	}
	stated := statedFormat.FindStringSubmatch(strings.TrimSpace(rest))
	if stated == nil {
		return 1
	}
	format, _ := strconv.Atoi(stated[1]) // it is a few digits
	return format
}

// addOwnColumns serves a dump of format 1, whose statements name the administrator's columns behind
// pinx's, but do not make them. One whose name pinx has since taken is renamed, as in a migration.
func (tx *Tx) addOwnColumns(ctx context.Context, statement string) (string, error) {
	all, err := formats()
	if err != nil {
		return "", err
	}
	name, _, _ := strings.Cut(strings.TrimPrefix(statement, "INSERT INTO "), " ")
	head := fmt.Sprintf("INSERT INTO %s (%s, ", name, strings.Join(all[1][name].names(), ", "))
	rest, hasOwn := strings.CutPrefix(statement, head)
	if !hasOwn {
		return statement, nil
	}
	found, err := tx.readTable(ctx, name)
	if err != nil {
		return "", err
	}
	list, values, _ := strings.Cut(rest, ")")
	own := strings.Split(list, ", ")
	for i, column := range own {
		if latest := all[len(all)-1][name]; latest.index(column) >= 0 {
			column = unusedName(column, slices.Concat(latest.names(), own))
		}
		if own[i] = quoteName(column); found.index(column) >= 0 {
			continue
		}
		if _, err := tx.conn.ExecContext(ctx, fmt.Sprintf("ALTER TABLE %s ADD COLUMN %s", name, own[i])); err != nil {
			return "", err
		}
	}
	return head + strings.Join(own, ", ") + ")" + values, nil
}
