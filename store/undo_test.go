package store_test

import (
	"errors"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pinx/plan"
	"pinx/store"
)

func edit(t *testing.T, path string) *store.Tx {
	t.Helper()
	tx, err := store.Edit(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(tx.Close)
	return tx
}

// snapshot returns a plan's revision and its dump.
func snapshot(t *testing.T, tx *store.Tx) (plan.Revision, string) {
	t.Helper()
	revision, err := tx.Revision(t.Context())
	text, dumpErr := tx.Dump(t.Context())
	if err := errors.Join(err, dumpErr); err != nil {
		t.Fatal(err)
	}
	return revision, text
}

// awkwardEdits are the ways of changing a row that a history could miss.
var awkwardEdits = []string{
	`UPDATE regions SET name = name || '''s' WHERE level = 1`,
	`UPDATE exchanges SET name = name || ',x' WHERE country = 'DE'`,
	`UPDATE numbers SET number = number || '1' WHERE name LIKE 'Desk%'`,
	`UPDATE numbers SET name = 'a''b,' || char(10) || coalesce(name, '') WHERE hunt IS NOT NULL`,
	`UPDATE routes SET cost = cost / 3 + 0.1`,
	`DELETE FROM routes WHERE plan = 'pnp'`,
	`REPLACE INTO routes (trunk, prefix, cost) VALUES ('ber-main', 49, 1e-8)`,
	`REPLACE INTO routes (trunk, prefix, cost) VALUES ('ber-main', NULL, 7)`,
	`INSERT OR IGNORE INTO routes (trunk, prefix) VALUES ('ber-cheap', '1'), ('ber-cheap', '33')`,
	`INSERT INTO routes (trunk, prefix) VALUES ('ber-cheap', '49') ON CONFLICT DO UPDATE SET priority = priority + 1`,
	`UPDATE OR REPLACE routes SET prefix = '49' WHERE prefix = '4917'`,
	`INSERT OR IGNORE INTO accesses (name, exchange, endpoint) SELECT 'spare', exchange, 'spare' FROM accesses WHERE name = 'ber-201'`,
	`REPLACE INTO accesses (name, exchange, endpoint) SELECT 'other', exchange, 'spare' FROM accesses WHERE name = 'ber-201'`,
	`UPDATE accesses SET endpoint = '-' || endpoint WHERE name IN ('ber-201', 'ber-202');
	 UPDATE accesses SET endpoint = iif(endpoint = '-201', '202', '201') WHERE name IN ('ber-201', 'ber-202')`,
	`REPLACE INTO blocked_callers VALUES ('+4990', x'00ff'); DELETE FROM aliases`,
}

func TestUndoRestoresEveryRevision(t *testing.T) {
	for seed, settings := range []string{"", "PRAGMA foreign_keys = ON", "PRAGMA recursive_triggers = ON"} {
		path, db := client(t)
		db.SetMaxOpenConns(1)
		execute(t, db, "PRAGMA synchronous = OFF;"+settings)
		r := rand.New(rand.NewPCG(uint64(seed), 5))
		dumps := map[plan.Revision]string{}
		var revisions []plan.Revision
		for _, i := range slices.Concat(r.Perm(len(awkwardEdits)), r.Perm(len(awkwardEdits))) {
			tx := edit(t, path)
			revision, text := snapshot(t, tx)
			tx.Close()
			dumps[revision], revisions = text, append(revisions, revision)
			execute(t, db, awkwardEdits[i])
		}
		tx := edit(t, path)
		for _, i := range r.Perm(len(revisions)) { // so most undo earlier undoings too
			if err := tx.Undo(t.Context(), revisions[i]); err != nil {
				t.Fatal(err)
			}
			if _, got := snapshot(t, tx); got != dumps[revisions[i]] {
				t.Fatalf("%q: back at revision %d, the plan is\n%s\nwant\n%s", settings, revisions[i], got, dumps[revisions[i]])
			}
		}
		if _, err := tx.Conn().ExecContext(t.Context(), `DELETE FROM trunks`); err == nil {
			t.Error("the guards are off after undoing")
		}
	}
}

func TestUndoKeepsAnAddedColumn(t *testing.T) {
	path, db := client(t)
	execute(t, db, `ALTER TABLE numbers ADD COLUMN room TEXT; UPDATE numbers SET name = 'Hall', room = 'B1' WHERE number = '430401'`)
	tx := edit(t, path)
	if err := tx.Undo(t.Context(), 1); err != nil {
		t.Fatal(err)
	}
	if _, text := snapshot(t, tx); !strings.Contains(text, "'Lobby'") || !strings.Contains(text, "'B1'") {
		t.Error(text)
	}
}

func TestUndoRefusesAHistoryThatIsNotWhole(t *testing.T) {
	for statements, want := range map[string]string{
		`DELETE FROM changes WHERE revision = 3`:                                            "no longer holds every change",
		`DROP TRIGGER pinx_routes_delete`:                                                   "a trigger of routes has been dropped",
		`UPDATE changes SET old_row = '''a''); DROP TABLE routes; --''' WHERE revision = 3`: "damaged: changes (revision = 3)",
		`UPDATE changes SET old_row = '''a'' || ''b'',''c''' WHERE revision = 3`:            "damaged",
		`UPDATE changes SET table_name = 'edits' WHERE revision = 3`:                        "damaged",
		`UPDATE changes SET old_row = old_row || ',1' WHERE revision = 3`:                   "damaged",
	} {
		path, db := client(t)
		execute(t, db, `DELETE FROM aliases; `+statements)
		if err := edit(t, path).Undo(t.Context(), 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", statements, err, want)
		}
	}
}

func TestDumpReadsBack(t *testing.T) {
	path, db := client(t)
	execute(t, db, strings.Join(awkwardEdits, ";")+`;
		WITH RECURSIVE n(i) AS (SELECT 1000 UNION ALL SELECT i + 1 FROM n WHERE i < 3999)
		INSERT INTO routes (trunk, prefix, cost) SELECT 'lon-main', i, i / 7.0 FROM n;
		UPDATE numbers SET name = '"; -- /* COMMIT' WHERE hunt IS NOT NULL`)
	_, want := snapshot(t, edit(t, path))
	again := filepath.Join(t.TempDir(), "again.db")
	if err := store.Create(t.Context(), again, want); err != nil {
		t.Fatal(err)
	}
	tx := edit(t, again)
	if _, got := snapshot(t, tx); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}

	if _, err := tx.Conn().ExecContext(t.Context(), `INSERT INTO routes (trunk, prefix) VALUES ('lon-main', '10005')`); err != nil {
		t.Fatal(err)
	}
	_, more := snapshot(t, tx)
	if rest := strings.Replace(more, "  ('lon-main', 'e164', '10005', 1, 0, 0, 'always', '', '', NULL),\n", "", 1); rest != want || rest == more {
		t.Error("one more row changed other lines than its own")
	}
	if statements := strings.Count(want, "INSERT INTO routes"); statements < 2 || statements > 30 {
		t.Errorf("3000 routes take %d statements", statements)
	}
}
