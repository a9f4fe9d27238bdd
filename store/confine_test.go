package store_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pinx/store"
)

func TestAScriptCannotEscapeItsTransaction(t *testing.T) {
	path, _ := client(t)
	before, other := contents(t, path), filepath.Join(filepath.Dir(path), "other.db")
	for script, want := range map[string]string{
		"COMMIT; DELETE FROM routes; END TRANSACTION":                                  "",
		"SAVEPOINT s; DELETE FROM routes; RELEASE s":                                   "",
		"PRAGMA foreign_keys = OFF; BEGIN; DELETE FROM routes; COMMIT":                 "",
		"BEGIN; DELETE FROM routes":                                                    "no COMMIT",
		"\nROLLBACK; DELETE FROM routes":                                               "line 3: a change may not roll back",
		"INSERT OR ROLLBACK INTO classes (name) VALUES ('staff'); DELETE FROM routes":  "UNIQUE",
		"ATTACH '" + other + "' AS other":                                              "may not attach",
		"VACUUM INTO '" + other + "'":                                                  "within a transaction",
		"PRAGMA ignore_check_constraints = ON":                                         "may not use PRAGMA",
		"PRAGMA writable_schema = ON":                                                  "may not use PRAGMA",
		"DELETE FROM sqlite_master":                                                    "may not be modified",
		"DROP TRIGGER pinx_routes_delete":                                              "may not alter the schema",
		"DROP TABLE routes":                                                            "may not alter the schema",
		"ALTER TABLE routes ADD COLUMN x":                                              "may not alter the schema",
		"CREATE TABLE notes (x)":                                                       "may not alter the schema",
		"CREATE TEMP VIEW routes AS SELECT 1":                                          "may not alter the schema",
		"CREATE TEMP TRIGGER late AFTER INSERT ON edits BEGIN DELETE FROM routes; END": "may not alter the schema",
		"DELETE FROM changes":                                                          "may not rewrite the history",
		"INSERT INTO changes (at, table_name) VALUES (0, '')":                          "may not rewrite the history",
		"UPDATE edits SET note = ''":                                                   "may not rewrite the history",
		"UPDATE sqlite_sequence SET seq = 1":                                           "may not rewrite the history",
		"SELECT load_extension('none')":                                                "not authorized",
		"DELETE FROM routes\x00 WHERE trunk = 'ber-cheap'":                             "not text in UTF-8",
		"UPDATE numbers SET name = 'B\xfcro'":                                          "not text in UTF-8",
	} {
		tx := edit(t, path)
		err := tx.Apply(t.Context(), "\ufeffDELETE FROM aliases;\n"+script)
		if tx.Close(); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", script, err, want)
		}
		if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 || !bytes.Equal(before, contents(t, path)) {
			t.Fatalf("%s: something was written: %v", script, left)
		}
	}
}

func TestATemporaryTableHidesNothingAfterItsScript(t *testing.T) {
	path, _ := client(t)
	tx := edit(t, path)
	err := tx.Apply(t.Context(), `CREATE TEMP TABLE "a""b" (n TEXT PRIMARY KEY); INSERT INTO "a""b" VALUES ('1');
		CREATE TEMP TABLE accesses AS SELECT * FROM main.accesses; UPDATE main.accesses SET class = NULL`)
	if err != nil {
		t.Fatal(err)
	}
	p, err := tx.Plan(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if class := p.Exchange("berlin").Line("lobby").Access.Class; class != nil {
		t.Errorf("the plan was read from the temporary table: the class is %s", class.Name)
	}
}

func TestNoStatementIsLostInAComment(t *testing.T) {
	path, db := client(t)
	for _, end := range []string{"\r", "\r\n", "\n"} {
		script := "-- it's the hall|UPDATE numbers -- of Berlin|SET name = 'a\rb' || length(name) -- so far|WHERE number = '430401';|"
		commit(t, path, strings.ReplaceAll(strings.ReplaceAll(script, "|", end), end+end, "||"))
		if got := value(t, db, `SELECT group_concat(number) FROM numbers WHERE name GLOB 'a' || char(13) || 'b?'`); got != "430401" {
			t.Errorf("with %q at the lines' ends, it changed %s", end, got)
		}
	}
	err := edit(t, path).Apply(t.Context(), "SELECT 1;\r/* old\rDELETE FROM aliases;")
	if err == nil || !strings.Contains(err.Error(), "line 2: the comment") {
		t.Errorf("a comment with no end: %v", err)
	}
}

func TestAnEndlessStatementIsStopped(t *testing.T) {
	path, _ := client(t)
	const endless = `WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n) `
	for _, statement := range []string{`SELECT count(*) FROM n`, `INSERT INTO blocked_callers (prefix) SELECT '+' || i FROM n`} {
		tx := edit(t, path)
		err := tx.ApplyWithin(t.Context(), "\n"+endless+statement, 50*time.Millisecond)
		if tx.Close(); !errors.Is(err, store.ErrTooSlow) || !strings.Contains(err.Error(), "line 2") {
			t.Errorf("%s: %v", statement, err)
		}
	}
}

func TestAnErrorShowsNoPIN(t *testing.T) {
	path, _ := client(t)
	for _, script := range []string{
		`INSERT INTO pins VALUES ('boss' '471108', 'staff')`,
		`INSERT INTO PINS VALUES ('boss', "a"."471108", 'staff')`,
		"UPDATE numbers SET name = x'0;\nINSERT INTO pins SELECT name, 471108, name FROM classes",
		`INSERT INTO pins VALUES ('a', '471108', 'staff'), ('b', '471108', 'staff')`,
	} {
		tx := edit(t, path)
		err := tx.Apply(t.Context(), script)
		tx.Close()
		_, initErr := store.Compile(t.Context(), script)
		if err == nil || initErr == nil || strings.Contains(err.Error()+initErr.Error(), "4711") {
			t.Errorf("%s: %v and %v", script, err, initErr)
		}
	}
}
