package store_test

import (
	"bytes"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"pinx/store"
)

// crashed returns a plan as a client leaves it that is killed in the midst of some statements: with
// the file that has a suffix beside it.
func crashed(t *testing.T, statements, suffix string) string {
	t.Helper()
	path, db := client(t)
	db.SetMaxOpenConns(1)
	execute(t, db, statements)
	left := filepath.Join(t.TempDir(), "plan.db")
	for _, s := range []string{"", suffix} {
		must(t, os.WriteFile(left+s, contents(t, path+s), 0o600))
	}
	return left
}

func dumpOf(t *testing.T, path string) string {
	t.Helper()
	tx := edit(t, path) // a writer plays in whatever lies beside the file
	defer tx.Close()
	_, text := snapshot(t, tx)
	return text
}

func TestANewPlanIsNotDamagedByWhatTheOldOneLeft(t *testing.T) {
	from, db := client(t)
	execute(t, db, `UPDATE numbers SET name = 'new'`)
	want := dumpOf(t, from)
	const change = `UPDATE numbers SET name = 'old'; UPDATE routes SET cost = 9; CREATE TABLE filler AS SELECT zeroblob(200000)`
	for suffix, statements := range map[string]string{
		"-journal": `PRAGMA cache_size = 1; BEGIN;` + change,
		"-wal":     `PRAGMA journal_mode = WAL;` + change,
	} {
		for name, put := range map[string]func(path string) error{
			"Replace": func(path string) error { return store.Replace(t.Context(), path, from) },
			"Replace, of a file that was cut short": func(path string) error {
				return errors.Join(os.Truncate(path, 5000), store.Replace(t.Context(), path, from))
			},
			"Create": func(path string) error { return errors.Join(os.Remove(path), store.Create(t.Context(), path, want)) },
			"Copy": func(path string) error {
				tx, err := store.View(t.Context(), from)
				must(t, err)
				defer tx.Close()
				return tx.Copy(t.Context(), path)
			},
		} {
			path := crashed(t, statements, suffix)
			if err := put(path); err != nil || dumpOf(t, path) != want {
				t.Errorf("%s beside a %s: it is not the new plan: %v", name, suffix, err)
			}
		}
	}
}

func TestReplaceReachesAClientThatHasThePlanOpen(t *testing.T) {
	path, db := client(t)
	from, other := client(t)
	execute(t, db, `PRAGMA journal_mode = WAL; UPDATE numbers SET name = 'old'; PRAGMA user_version = 99`)
	execute(t, other, `UPDATE numbers SET name = 'new'`)
	must(t, store.Replace(t.Context(), path, from))
	if got := value(t, db, `SELECT DISTINCT name FROM numbers`); got != "new" {
		t.Errorf("the client sees %q", got)
	}
}

func TestReplaceRefusesAndChangesNothing(t *testing.T) {
	good, _ := client(t)
	faulty, db := client(t)
	execute(t, db, `UPDATE dial_rules SET pattern = '[2-' WHERE dial_plan = 'us' AND means = 'local'`)
	foreign, text := filepath.Join(t.TempDir(), "cdr.db"), filepath.Join(t.TempDir(), "notes.txt")
	db, err := sql.Open("sqlite3", foreign)
	must(t, err)
	execute(t, db, `CREATE TABLE cdr (x)`)
	must(t, errors.Join(db.Close(), os.WriteFile(text, bytes.Repeat([]byte("notes\n"), 100), 0o600)))
	for _, files := range [][2]string{{good, faulty}, {good, foreign}, {foreign, good}, {text, good}} {
		before := contents(t, files[0])
		if store.Replace(t.Context(), files[0], files[1]) == nil || !bytes.Equal(before, contents(t, files[0])) {
			t.Errorf("%s was replaced by %s", files[0], files[1])
		}
	}
}

func TestAPlanWithoutItsHeaderIsKnownByItsTables(t *testing.T) {
	path, db := client(t)
	execute(t, db, `PRAGMA application_id = 0; PRAGMA user_version = 0`) // as SQLite's .dump leaves it
	_, err := store.Load(t.Context(), path)
	must(t, err)
	commit(t, path, `DELETE FROM aliases`)
	if got := value(t, db, `SELECT user_version = format AND application_id <> 0 FROM pragma_user_version, pragma_application_id, plan_format`); got != "1" {
		t.Error("an edit did not mend the header")
	}

	execute(t, db, `PRAGMA application_id = 0; PRAGMA user_version = 0; DROP VIEW plan_format; CREATE VIEW plan_format AS SELECT 99 AS format`)
	if _, err := store.Load(t.Context(), path); !errors.Is(err, store.ErrNewer) {
		t.Errorf("of format 99: %v", err)
	}
}
