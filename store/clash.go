package store

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// ownSuffix ends the new name of something that an administrator had named as a later format names its own.
const ownSuffix = "_own"

// object is a row of sqlite_master.
type object struct{ Type, Name, Table, SQL string }

func (tx *Tx) objects(ctx context.Context) (all []object, err error) {
	err = tx.queryJSON(ctx, &all, `SELECT json_group_array(json_object('Type', type, 'Name', name, 'Table', tbl_name, 'SQL', sql)) FROM sqlite_master`)
	return all, err
}

// makeRoom renames the administrator's tables, views, indexes and columns whose names a later format
// needs. SQLite carries each new name into the views, triggers and foreign keys that use it.
func (tx *Tx) makeRoom(ctx context.Context, from, to format) error {
	// This lets a rename pass over a view or trigger that is broken already.
	if _, err := tx.conn.ExecContext(ctx, "PRAGMA writable_schema = ON"); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(to)) {
		var err error
		switch was, existed := from[name]; {
		case !existed:
			err = tx.freeName(ctx, name)
		case len(was.columns) < len(to[name].columns):
			err = tx.freeColumns(ctx, was, to[name])
		}
		if err != nil {
			return fmt.Errorf("make room for the new %s: %w", name, err)
		}
	}
	_, err := tx.conn.ExecContext(ctx, "PRAGMA writable_schema = OFF")
	return err
}

func (tx *Tx) freeColumns(ctx context.Context, from, to table) error {
	var names []string
	if err := tx.queryJSON(ctx, &names, `SELECT json_group_array(name) FROM pragma_table_xinfo(?)`, to.name); err != nil {
		return err
	}
	for _, name := range names {
		if from.index(name) >= 0 || to.index(name) < 0 {
			continue
		}
		renamed := unusedName(name, names)
		_, err := tx.conn.ExecContext(ctx, fmt.Sprintf("ALTER TABLE %s RENAME COLUMN %s TO %s", to.name, quoteName(name), renamed))
		if err != nil {
			return err
		}
		tx.notef("Your column %s.%s is now called %s, because pinx needs its name.", to.name, name, renamed)
	}
	return nil
}

func unusedName(name string, used []string) string {
	for slices.ContainsFunc(used, func(other string) bool { return strings.EqualFold(name, other) }) {
		name += ownSuffix
	}
	return name
}

func (tx *Tx) freeName(ctx context.Context, name string) error {
	var taken bool
	err := tx.conn.QueryRowContext(ctx, `SELECT count(*) FROM sqlite_master WHERE type <> 'trigger' AND name = ? COLLATE NOCASE`, name).Scan(&taken)
	if err != nil || !taken {
		return err
	}
	all, err := tx.objects(ctx)
	if err != nil {
		return err
	}
	var o object
	var used []string
	for _, other := range all {
		if used = append(used, other.Name); other.Type != "trigger" && strings.EqualFold(other.Name, name) {
			o = other
		}
	}
	renamed := unusedName(o.Name, used)
	tx.notef("Your %s %s is now called %s, because pinx needs its name.", o.Type, o.Name, renamed)
	_, err = tx.conn.ExecContext(ctx, o.rename(renamed, all))
	return err
}

// rename returns the statements for it. SQLite can rename only a table: an index or a view is made
// again, and a table stands in for the view while the new name is carried into those that use it.
func (o object) rename(to string, all []object) string {
	alter := fmt.Sprintf("ALTER TABLE %s RENAME TO %s;", o.Name, to)
	switch o.Type {
	case "index":
		return fmt.Sprintf("DROP INDEX %s; %s", o.Name, replaceName(o.SQL, "INDEX", o.Name, to))
	case "view":
		script := fmt.Sprintf(`CREATE TABLE %[2]s AS SELECT * FROM %[1]s LIMIT 0; DROP VIEW %[1]s;
			CREATE TABLE %[1]s AS SELECT * FROM %[2]s; DROP TABLE %[2]s; %[3]s DROP TABLE %[2]s; %[4]s`,
			o.Name, to, alter, replaceName(o.SQL, "VIEW", o.Name, to))
		for _, t := range all {
			if t.Type == "trigger" && strings.EqualFold(t.Table, o.Name) {
				script += "\n;" + replaceName(t.SQL, "ON", o.Name, to)
			}
		}
		return script
	}
	return alter
}

// replaceName replaces a name where it first follows a keyword, however it is quoted.
func replaceName(statement, keyword, name, with string) string {
	found := regexp.MustCompile(`(?i)\b` + keyword + "\\s*[\"'`\\[]?" + name + "\\b[\"'`\\]]?").FindStringIndex(statement)
	if found == nil {
		return statement
	}
	return statement[:found[0]] + keyword + " " + with + " " + statement[found[1]:]
}
