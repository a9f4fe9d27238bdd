package store_test

import (
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pinx/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func value(t *testing.T, db *sql.DB, query string) (text string) {
	t.Helper()
	must(t, db.QueryRowContext(t.Context(), query).Scan(&text))
	return text
}

// commit runs a script as one edit.
func commit(t *testing.T, path, script string) {
	t.Helper()
	tx := edit(t, path)
	defer tx.Close()
	must(t, tx.Apply(t.Context(), script))
	must(t, tx.Commit(t.Context(), ""))
}

// rebuildAliases does as a graphical client does: the columns get another order, and the triggers go.
const rebuildAliases = `CREATE TABLE rebuilt ("Order" TEXT, number TEXT NOT NULL, alias TEXT NOT NULL PRIMARY KEY);
	INSERT INTO rebuilt (alias, number) SELECT alias, number FROM aliases; DROP TABLE aliases;
	PRAGMA legacy_alter_table = ON; ALTER TABLE rebuilt RENAME TO aliases;`

func TestTheHistorySurvivesARebuiltTable(t *testing.T) {
	for _, keepsTriggers := range []bool{true, false} {
		path, db := client(t)
		const aliases = `SELECT group_concat(alias || '=' || number ORDER BY alias) FROM aliases`
		want, triggers := value(t, db, aliases), ""
		if keepsTriggers {
			triggers = value(t, db, `SELECT group_concat(sql, ';') FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'aliases'`)
		}
		execute(t, db, `DELETE FROM aliases WHERE alias = 'abbreviated:10'; UPDATE aliases SET number = '430201';`+rebuildAliases+triggers)
		commit(t, path, `UPDATE aliases SET number = '430202', "Order" = 'first'`)

		tx := edit(t, path)
		if err := tx.Undo(t.Context(), 1); keepsTriggers {
			must(t, err)
		} else if !errors.Is(err, store.ErrForgotten) {
			t.Errorf("across a time without triggers: %v", err)
		}
		must(t, tx.UndoRecorded(t.Context(), 1))
		must(t, tx.Commit(t.Context(), ""))
		if got := value(t, db, aliases); got != want || value(t, db, `SELECT count("Order") FROM aliases`) != "0" {
			t.Errorf("got %s, want %s and no order", got, want)
		}
	}
}

func TestAnEditPutsLostTriggersBack(t *testing.T) {
	path, db := client(t)
	execute(t, db, rebuildAliases)
	tx := edit(t, path)
	if notices := tx.Notices(); len(notices) != 1 || !strings.Contains(notices[0], "aliases had lost") {
		t.Errorf("the notices are %q", notices)
	}
	tx.Close()
	commit(t, path, `DELETE FROM aliases`)
	if err := edit(t, path).Undo(t.Context(), 1); err != nil {
		t.Errorf("the edit that put them back cannot be undone: %v", err)
	}
}

// The administrator's trigger is the newer, so it runs first, and its update is recorded first.
func TestUndoFollowsATriggerThatStampsItsRow(t *testing.T) {
	path, db := client(t)
	execute(t, db, `ALTER TABLE blocked_callers ADD COLUMN stamp INTEGER DEFAULT 0`)
	commit(t, path, `INSERT INTO blocked_callers (prefix, note) VALUES ('+4990', 'first')`)
	for _, event := range []string{"INSERT", "UPDATE OF prefix, note"} {
		execute(t, db, fmt.Sprintf(`CREATE TRIGGER %q AFTER %[1]s ON blocked_callers BEGIN
			UPDATE blocked_callers SET stamp = stamp + 1 WHERE prefix = NEW.prefix; END`, event))
	}
	for script, want := range map[string]string{
		`UPDATE blocked_callers SET note = 'second'`:                                       "['+4990' 'first' 0]['+4990' 'second' 1]",
		`UPDATE blocked_callers SET note = 'second'; UPDATE blocked_callers SET note = ''`: "['+4990' 'first' 0]['+4990' '' 2]",
		`INSERT INTO blocked_callers (prefix) VALUES ('+4991')`:                            "[]['+4991' NULL 1]",
		`UPDATE blocked_callers SET prefix = '+4991'`:                                      "[]['+4991' 'first' 1]['+4990' 'first' 0][]",
	} {
		tx := edit(t, path)
		from, _ := snapshot(t, tx)
		must(t, tx.Apply(t.Context(), script))
		to, _ := snapshot(t, tx)
		changes, err := tx.Changes(t.Context(), from, to)
		tx.Close()
		var got string
		for _, c := range changes {
			got += fmt.Sprintf("%v%v", c.Before, c.After)
		}
		if got != want || err != nil {
			t.Errorf("%s\n got %s, %v\nwant %s", script, got, err, want)
		}
	}
}

func TestApplyCountsRowsOfTheAdministratorsTables(t *testing.T) {
	path, db := client(t)
	execute(t, db, `CREATE TABLE desks (name TEXT PRIMARY KEY, floor) WITHOUT ROWID; CREATE TABLE log (line);
		CREATE TRIGGER logged AFTER UPDATE ON trunks BEGIN INSERT INTO log VALUES (NEW.name); END`)
	for script, want := range map[string][]store.OwnWrite{
		`INSERT INTO desks VALUES ('a', 1), ('b', 1); UPDATE desks SET floor = 2, name = 'c' WHERE name = 'a'; DELETE FROM desks`: {{Table: "desks", Added: 2, Changed: 1, Removed: 2}},
		`INSERT INTO desks VALUES ('a', 1) RETURNING name`:                                                                        {{Table: "desks", Added: 1}},
		`UPDATE trunks SET enabled = enabled`:                                                                                     {{Table: "log"}},
		`DELETE FROM desks; UPDATE trunks SET enabled = 0 WHERE name = 'none'`:                                                    nil,
		`CREATE TEMP TABLE t (x); INSERT INTO t VALUES (1); DELETE FROM aliases`:                                                  nil,
	} {
		tx := edit(t, path)
		must(t, tx.Apply(t.Context(), script))
		if tx.Close(); !slices.Equal(tx.OwnWrites(), want) {
			t.Errorf("%s\n got %v\nwant %v", script, tx.OwnWrites(), want)
		}
	}
}

func TestADumpCarriesAddedColumnsAndPINs(t *testing.T) {
	path, db := client(t)
	execute(t, db, `CREATE TABLE rooms (name PRIMARY KEY); ALTER TABLE numbers ADD COLUMN "Room ""no""" TEXT DEFAULT 'none' REFERENCES rooms;
		INSERT INTO pins VALUES ('boss', '047110', 'staff'); INSERT INTO forwards (number, target) VALUES ('430204', 'busy'), ('430204', '430201')`)
	_, want := snapshot(t, edit(t, path))
	again := filepath.Join(t.TempDir(), "again.db")
	must(t, store.Create(t.Context(), again, want))
	if _, got := snapshot(t, edit(t, again)); got != want || !strings.Contains(got, "'047110'") {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}

	newer := strings.Replace(want, fmt.Sprintln("-- format", store.Format), "-- format 99\n", 1)
	if _, err := store.Compile(t.Context(), newer); !errors.Is(err, store.ErrNewer) {
		t.Errorf("a dump of format 99: %v", err)
	}
}

func TestRewriteKeepsAnAddedColumn(t *testing.T) {
	path, db := client(t)
	execute(t, db, `INSERT INTO blocked_callers VALUES ('+4990', 'a'), ('+4991', 'b'); ALTER TABLE blocked_callers ADD COLUMN ticket DEFAULT 0;
		UPDATE blocked_callers SET ticket = 7`)
	tx := edit(t, path)
	revision, before := snapshot(t, tx)
	must(t, tx.Rewrite(t.Context(), "blocked_callers", "prefix, note", func(yield func(before, after store.Row) bool) {
		_ = yield("'+4990','a'", "'+4990','c'") && yield("'+4991','b'", "") && yield("", "'+4992','d'")
	}))
	if _, got := snapshot(t, tx); !strings.Contains(got, "VALUES\n  ('+4990', 'c', 7),\n  ('+4992', 'd', 0);") {
		t.Error(got)
	}
	must(t, tx.Undo(t.Context(), revision))
	if _, got := snapshot(t, tx); got != before {
		t.Errorf("undone, it is\n%s\nwant\n%s", got, before)
	}
}
