// Package release_test holds every later release to the plans that earlier ones wrote.
//
// The first release's planctl wrote testdata/format1.sqlite, and format1.sql is its dump. Neither is ever
// made again. The plan is the example, with this history:
//
//	 1  init
//	 5  apply: the lobby becomes "Hall" and loses its caller ID display, a class "guests", 30 channels on ber-main
//	 6  a test call
//	 7  sqlite3: a rate, and the administrator's additions
//	 8  apply: ber-x25 is disabled
//	 9  rollback, from which on the history has the added columns too
//	11  apply: ber-201 moves to room C7, and ber-main gets 60 channels and the diversion "never"
//
// The additions are the tables desks (with a foreign key), audit and contacts, the columns accesses.room and
// trunks.diversion, an index, a trigger and a view. Format 2 needs the names contacts and diversion.
package release_test

import (
	"bytes"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pinx/internal/edit"
	"pinx/migrations"
	"pinx/plan"
	"pinx/routing"
	"pinx/store"
)

const keptPlan, keptDump = "testdata/format1.sqlite", "testdata/format1.sql"

var options = edit.Options{Now: time.Date(2027, 1, 4, 12, 0, 0, 0, time.UTC)}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// kept returns a copy of the kept plan, after an SQL client has run some statements on it.
func kept(t *testing.T, statements string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.db")
	if err := os.WriteFile(path, must(os.ReadFile(keptPlan)), 0o600); err != nil {
		t.Fatal(err)
	}
	db := must(sql.Open("sqlite3", path))
	defer db.Close()
	must(db.ExecContext(t.Context(), statements))
	return path
}

// holds checks the one value that each query gives.
func holds(t *testing.T, path string, values map[string]string) {
	t.Helper()
	db := must(sql.Open("sqlite3", path))
	defer db.Close()
	for query, want := range values {
		var got sql.NullString
		err := db.QueryRowContext(t.Context(), query).Scan(&got)
		if err != nil || got.String != want {
			t.Errorf("%s\n got %q, %v\nwant %q", query, got.String, err, want)
		}
	}
}

func committed(t *testing.T, r edit.Result) {
	t.Helper()
	if r.Status != edit.Committed || r.Tests.Failed > 0 {
		t.Fatal(r)
	}
}

func apply(t *testing.T, path, script string) {
	t.Helper()
	committed(t, must(edit.Apply(t.Context(), path, "change.sql", script, options)))
}

func rollback(t *testing.T, path string, to plan.Revision) {
	t.Helper()
	committed(t, must(edit.Rollback(t.Context(), path, to, options)))
}

func dump(t *testing.T, path string) string {
	tx := must(store.View(t.Context(), path))
	defer tx.Close()
	return must(tx.Dump(t.Context()))
}

func routesAsItDid(t *testing.T, path string) {
	t.Helper()
	d := routing.Route(must(store.Load(t.Context(), path)), routing.Call{Exchange: "berlin", From: "201", Dialled: "006990009123"})
	var got string
	for _, leg := range d.Legs {
		got += fmt.Sprintln(leg.Via, leg.Called, leg.Caller, leg.MaxChannels)
	}
	if want := "carrier-b 06990009123 03023125201 0\ncarrier-a +496990009123 +493023125201 60\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// newRows uses each CHECK that format 2 widens, a new column and a new table.
const newRows = `UPDATE accesses SET max_calls = 1 WHERE name IN ('ber-lobby', 'ber-201');
	UPDATE trunks SET diversion = 1, called_from = 'diversion' WHERE name = 'ber-main';
	INSERT INTO switches (name, exchange) VALUES ('night', 'berlin');
	INSERT INTO dial_rules (dial_plan, prefix, means, target) VALUES ('de', '*280', 'switch', 'night');
	INSERT INTO class_rules (class, prefix, kind) VALUES ('guests', '430', 'own');
	INSERT INTO forwards (number, target, switch) VALUES ('430204', '430201', 'night');
	INSERT INTO test_calls (name, exchange, endpoint, dialled, want_action) VALUES ('night', 'berlin', '201', '*280', 'set');`

func TestReleasedMigrationsAreNeverEdited(t *testing.T) {
	const first = "54b76b43cb0405391a27fc40500d78f07f53bd249f657d674ab2240fa919b10b"
	if got := fmt.Sprintf("%x", sha256.Sum256(must(fs.ReadFile(migrations.FS, "0001_plan.sql")))); got != first {
		t.Error("0001_plan.sql is not as it was released: put the change into a later migration")
	}
	if files := must(fs.Glob(migrations.FS, "*.sql")); len(files) != store.Format {
		t.Errorf("store.Format is %d, but the migrations are %v", store.Format, files)
	}
}

func TestReadingLeavesTheKeptPlanAsItIs(t *testing.T) {
	path, other := kept(t, ""), filepath.Join(t.TempDir(), "copy.db")
	routesAsItDid(t, path)
	var revisions []plan.Revision
	for _, e := range must(edit.ReadHistory(t.Context(), path, 20)).Edits {
		revisions = append(revisions, e.Revision)
	}
	if want := []plan.Revision{11, 9, 8, 7, 6, 5, 1}; !slices.Equal(revisions, want) {
		t.Errorf("the history has %v, want %v", revisions, want)
	}
	const moved = "changed  trunks WHERE name = 'ber-main': max_channels = 60, diversion_own = 'never'; it had max_channels = 30, diversion_own = 'ask the carrier'\n"
	if got := must(edit.ReadEdit(t.Context(), path, 11)).String(); !strings.HasSuffix(got, moved) {
		t.Errorf("got %swant %s", got, moved)
	}
	if r := must(edit.Apply(t.Context(), path, "change.sql", newRows, edit.Options{Now: options.Now, DryRun: true})); r.Status != edit.Tried {
		t.Error(r)
	}

	tx := must(store.View(t.Context(), path))
	defer tx.Close()
	if err := tx.Copy(t.Context(), other); err != nil || tx.Format() != 1 {
		t.Errorf("format %d, %v", tx.Format(), err)
	}
	must(tx.Plan(t.Context()))
	holds(t, other, map[string]string{`PRAGMA user_version`: "1", `SELECT email FROM contacts`: "noc@example.com"})
	if files := must(os.ReadDir(filepath.Dir(path))); len(files) > 1 || !bytes.Equal(must(os.ReadFile(path)), must(os.ReadFile(keptPlan))) {
		t.Errorf("something was written: %v", files)
	}
}

func TestARouterFollowsEditsOfTheKeptPlan(t *testing.T) {
	path := kept(t, "")
	db := must(sql.Open("sqlite3", path))
	defer db.Close()
	var loader store.Loader
	for _, step := range []struct{ statements, want string }{
		{``, "carrier-b Desk 201"},
		{`UPDATE numbers SET name = 'Ada' WHERE number = '430201'`, "carrier-b Ada"},
		{`UPDATE routes SET priority = 9 WHERE trunk = 'ber-cheap'`, "carrier-a Ada"},
		{`DROP TRIGGER pinx_numbers_update; UPDATE numbers SET name = 'Bea' WHERE number = '430201'`, "carrier-a Bea"},
	} {
		must(db.ExecContext(t.Context(), step.statements))
		tx := must(store.View(t.Context(), path))
		d := routing.Route(must(loader.Plan(t.Context(), tx)), routing.Call{Exchange: "berlin", From: "201", Dialled: "006990009123"})
		if tx.Close(); d.Legs[0].Via+" "+d.Legs[0].Name != step.want {
			t.Errorf("after %q: got %+v, want %s", step.statements, d.Legs[0], step.want)
		}
	}
}

func TestAnEditMigratesTheKeptPlanWithItsAdditions(t *testing.T) {
	path := kept(t, "")
	apply(t, path, newRows+`UPDATE trunks SET enabled = 0 WHERE name = 'ber-x25'`)
	routesAsItDid(t, path)
	holds(t, path, map[string]string{
		`PRAGMA integrity_check`:                                                  "ok",
		`PRAGMA user_version`:                                                     fmt.Sprint(store.Format),
		`SELECT format FROM plan_format`:                                          fmt.Sprint(store.Format),
		`SELECT count(*) FROM pragma_foreign_key_check`:                           "0",
		`SELECT "table" FROM pragma_foreign_key_list('desks')`:                    "accesses",
		`SELECT sum(floor) FROM desks`:                                            "5",
		`SELECT name FROM accesses INDEXED BY accesses_by_room WHERE room = 'C7'`: "ber-201",
		`SELECT group_concat(enabled) FROM audit`:                                 "0,1,0",
		`SELECT concat_ws(' ', diversion_own, email) FROM carrier_sheet`:          "never noc@example.com",
		`SELECT count(*) FROM contacts`:                                           "0",
	})

	if err := store.Replace(t.Context(), path, path+".format1"); err != nil {
		t.Fatal(err)
	}
	holds(t, path, map[string]string{`PRAGMA user_version`: "1", `SELECT diversion FROM carrier_sheet`: "never"})
	if got, want := dump(t, path), dump(t, kept(t, "")); got != want {
		t.Errorf("the way back led to\n%s\nwant\n%s", got, want)
	}
}

func TestTheKeptPlanRollsBackPastItsMigration(t *testing.T) {
	path := kept(t, "")
	before := dump(t, path)
	apply(t, path, newRows)
	after, latest := dump(t, path), must(edit.ReadHistory(t.Context(), path, 1)).Edits[0].Revision

	rollback(t, path, 11)
	if got := dump(t, path); got != before {
		t.Errorf("at revision 11 the plan is\n%s\nwant\n%s", got, before)
	}
	rollback(t, path, latest)
	rollback(t, path, 1)
	holds(t, path, map[string]string{
		`SELECT name FROM numbers WHERE number = '430401'`:                                                         "Lobby",
		`SELECT concat_ws(' ', clip, quote(max_calls), room) FROM accesses WHERE name = 'ber-lobby'`:               "1 NULL Blobby",
		`SELECT concat_ws(' ', colp, room) FROM accesses WHERE name = 'ber-201'`:                                   "1 B201",
		`SELECT concat_ws(' ', quote(max_channels), diversion, diversion_own) FROM trunks WHERE name = 'ber-main'`: "NULL 0 ask the carrier",
		`SELECT cost FROM routes WHERE trunk = 'ber-cheap' AND prefix = '1'`:                                       "0.02",
		`SELECT count(*) FROM (SELECT 1 FROM test_calls UNION ALL SELECT 1 FROM forwards)`:                         "0",
	})
	rollback(t, path, latest)
	if got := dump(t, path); got != after {
		t.Errorf("at revision %d again the plan is\n%s\nwant\n%s", latest, got, after)
	}
}

func TestAMigrationMakesRoomForItsNames(t *testing.T) {
	path := kept(t, `CREATE VIEW "Members" AS SELECT access, floor FROM desks -- by floor
		; CREATE TRIGGER seat INSTEAD OF INSERT ON members BEGIN INSERT INTO desks VALUES (NEW.access, NEW.floor); END;
		CREATE VIEW upstairs AS SELECT max(floor) AS top FROM members;
		CREATE VIEW broken AS SELECT * FROM gone;
		CREATE UNIQUE INDEX pins ON desks (floor);
		CREATE TABLE switches (port PRIMARY KEY); CREATE TABLE switches_own (x); CREATE TABLE cables (port REFERENCES switches);
		ALTER TABLE classes ADD COLUMN Ask_PIN TEXT DEFAULT 'yes'`)
	apply(t, path, newRows+`INSERT INTO members_own VALUES ('ber-204', 9)`)
	holds(t, path, map[string]string{
		`SELECT top FROM upstairs`:                              "9",
		`SELECT name FROM pragma_index_info('pins_own')`:        "floor",
		`SELECT "table" FROM pragma_foreign_key_list('cables')`: "switches_own_own",
		`SELECT DISTINCT ask_pin || ask_pin_own FROM classes`:   "0yes",
	})
}

// A graphical client writes the table anew in its own style, and the triggers go with the old one.
// This one also lets in a row that breaks a CHECK.
func TestTheKeptPlanMigratesAfterARebuild(t *testing.T) {
	path := kept(t, `PRAGMA journal_mode = WAL; PRAGMA legacy_alter_table = ON; PRAGMA ignore_check_constraints = ON;
		CREATE TABLE rebuilt ("memo" TEXT, "kind" TEXT NOT NULL DEFAULT '' CHECK("kind" IN ('','premium','mobile','toll-free')),
			"class" TEXT NOT NULL, "prefix" TEXT NOT NULL DEFAULT '', "allow" INTEGER NOT NULL DEFAULT 1, "country" TEXT NOT NULL DEFAULT '',
			PRIMARY KEY("class","prefix","country","kind"));
		DELETE FROM class_rules WHERE prefix = '449';
		INSERT INTO rebuilt SELECT 'mine', kind, class, prefix, allow, country FROM class_rules;
		DROP TABLE class_rules; ALTER TABLE rebuilt RENAME TO class_rules;
		INSERT INTO classes VALUES ('')`)
	apply(t, path, newRows)
	committed(t, must(edit.Rollback(t.Context(), path, 11, edit.Options{Now: options.Now, Force: true})))
	holds(t, path, map[string]string{
		`SELECT group_concat(concat_ws(' ', prefix, allow, memo) ORDER BY prefix) FROM class_rules`: " 1 mine,449 0,49900 0 mine",
	})
}

func TestTheKeptDumpMakesTheSamePlan(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.db")
	if err := store.Create(t.Context(), path, string(must(os.ReadFile(keptDump)))); err != nil {
		t.Fatal(err)
	}
	routesAsItDid(t, path)
	want := strings.ReplaceAll(dump(t, kept(t, "")), `" TEXT;`, `";`) // that dump does not give an added column's type
	if got := dump(t, path); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	apply(t, path, newRows)
}

func TestTheKeptPlanOpensWithoutItsHeader(t *testing.T) {
	path := kept(t, `PRAGMA application_id = 0; PRAGMA user_version = 0`) // as SQLite's .dump leaves it
	routesAsItDid(t, path)
	rollback(t, path, 5)
	holds(t, path+".format1", map[string]string{`PRAGMA user_version`: "1"})
}
