package store_test

import (
	"bytes"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pinx/plan"
	"pinx/store"
)

// client makes an example plan, and opens it as any SQL client would: with foreign keys off.
func client(t *testing.T) (path string, db *sql.DB) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "a plan?.db")
	if err := store.Create(t.Context(), path, store.ExampleSQL); err != nil {
		t.Fatal(err)
	}
	db, err := sql.Open("sqlite3", "file:"+strings.ReplaceAll(path, "?", "%3f"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return path, db
}

func execute(t *testing.T, db *sql.DB, statements string) {
	t.Helper()
	if _, err := db.ExecContext(t.Context(), statements); err != nil {
		t.Fatal(err)
	}
}

func contents(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestOtherFilesAreRefusedUntouched(t *testing.T) {
	for statements, want := range map[string]error{
		"PRAGMA user_version = 999": store.ErrNewer,
		"PRAGMA application_id = 7": store.ErrNotAPlan,
		"":                          store.ErrNotAPlan,
	} {
		path, db := client(t)
		if execute(t, db, statements); statements == "" {
			if err := os.WriteFile(path, bytes.Repeat([]byte("some text\n"), 100), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		before := contents(t, path)
		_, loadErr := store.Load(t.Context(), path)
		_, editErr := store.Edit(t.Context(), path)
		if !errors.Is(loadErr, want) || !errors.Is(editErr, want) {
			t.Errorf("%q: got %v and %v, want %v", statements, loadErr, editErr, want)
		}
		if err := store.Create(t.Context(), path, ""); !errors.Is(err, fs.ErrExist) {
			t.Errorf("Create over it: %v", err)
		}
		if !bytes.Equal(before, contents(t, path)) {
			t.Errorf("%q: the file was changed", statements)
		}
	}
}

func TestNoFileIsLeftBehind(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "plan.db")
	if _, err := store.Load(t.Context(), path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("Load = %v", err)
	}
	for _, statements := range []string{"INSERT INTO", "BEGIN;", "INSERT INTO routes (trunk) VALUES ('none')"} {
		if store.Create(t.Context(), path, statements) == nil {
			t.Errorf("%q made a plan", statements)
		}
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func TestConstraintsHoldWithForeignKeysOff(t *testing.T) {
	_, db := client(t)
	for statement, want := range map[string]string{
		`INSERT INTO assignments (number, access) VALUES ('430299', 'ber-201')`:                                   "assignments.number names no row of numbers",
		`UPDATE accesses SET class = 'boss'`:                                                                      "accesses.class names no row of classes",
		`DELETE FROM trunks WHERE name = 'ber-cheap'`:                                                             "routes.trunk still names this row",
		`INSERT INTO routes (trunk, prefix) VALUES ('ber-main', '+33')`:                                           "bare digits",
		`INSERT INTO routes (trunk, prefix, cost) VALUES ('ber-main', '33', '0,5')`:                               "cost is a number",
		`UPDATE routes SET valid_from = '2027-02-30'`:                                                             "YYYY-MM-DD",
		`UPDATE exchanges SET emergency_caller = '030 23125200'`:                                                  "+digits",
		`INSERT INTO schedules VALUES ('s'); INSERT INTO schedule_windows (schedule, opens) VALUES ('s', '8:00')`: "HH:MM",
	} {
		if _, err := db.ExecContext(t.Context(), statement); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", statement, err, want)
		}
	}
}

func TestANewNameFollowsIntoOtherRows(t *testing.T) {
	path, db := client(t)
	execute(t, db, `UPDATE exchanges SET name = 'hq' WHERE name = 'berlin'; UPDATE numbers SET number = '430211' WHERE number = '430201'`)
	p, err := store.Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	if got := p.Exchange("hq").Line("201").Access.Default.Number.String(); got != "level2:430211" {
		t.Errorf("the phone's number is %s", got)
	}
}

func TestANewNameFollowsIntoForwardsMembersAndFeatureCodes(t *testing.T) {
	_, db := client(t)
	execute(t, db, `INSERT INTO forwards (number, target) VALUES ('430204', '430203'); INSERT INTO members (number, member) VALUES ('430300', '430203');
		INSERT INTO switches (name, exchange) VALUES ('voicemail', 'berlin');
		INSERT INTO dial_rules (dial_plan, prefix, means, target) VALUES ('de', '*55', 'switch', 'voicemail');
		UPDATE numbers SET number = '430213' WHERE number = '430203'; UPDATE switches SET name = 'away' WHERE name = 'voicemail'`)
	got := value(t, db, `SELECT concat_ws(' ', (SELECT target FROM forwards WHERE number = '430204'), (SELECT member FROM members WHERE number = '430300'),
		(SELECT number FROM aliases WHERE alias GLOB 'x121:*'), (SELECT group_concat(prefix) FROM dial_rules WHERE target = 'away'))`)
	if want := "430213 430213 430213 *55"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDirectoryView(t *testing.T) {
	_, db := client(t)
	var got string
	if err := db.QueryRowContext(t.Context(), `SELECT e164 || ' ' || rings FROM directory WHERE number = '430300'`).Scan(&got); err != nil {
		t.Fatal(err)
	}
	if want := "+493023125300 202 201"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func allRoutes(p *plan.Plan) string {
	var b strings.Builder
	for _, x := range p.Exchanges {
		for _, l := range x.Trunks {
			for r := range l.Trunk.Routes(plan.RouteE164) {
				b.WriteString(l.Name + " " + r.Prefix + " " + r.Cost.String() + "\n")
			}
		}
	}
	return b.String()
}

func TestLoaderAgreesWithAFullLoad(t *testing.T) {
	path, db := client(t)
	var loader store.Loader
	for _, change := range []string{
		"",
		`UPDATE numbers SET name = 'Hall' WHERE number = '430401'`,
		`UPDATE routes SET cost = 0.25 WHERE trunk = 'ber-main'`,
		`INSERT INTO routes (trunk, prefix) VALUES ('ber-cheap', '4'), ('ber-cheap', '491'), ('ber-x25', '')`,
		`REPLACE INTO routes (trunk, prefix, cost) VALUES ('ber-cheap', '4', 7)`,
		`UPDATE routes SET trunk = 'lon-nyc' WHERE trunk = 'ber-cheap' AND prefix = '1'`,
		`UPDATE trunks SET name = 'o''neil' WHERE name = 'ber-cheap'`,
		`DELETE FROM routes WHERE trunk = 'o''neil' AND prefix = '49'`,
		`DELETE FROM routes WHERE trunk = 'ber-x25'`,
		`UPDATE routes SET cost = 3; DELETE FROM changes`,
		`DROP TRIGGER pinx_routes_update; UPDATE routes SET cost = 4`,
		`UPDATE routes SET cost = 5`,
	} {
		execute(t, db, change)
		full, err := store.Load(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		tx, err := store.View(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		again, err := loader.Plan(t.Context(), tx)
		if tx.Close(); err != nil {
			t.Fatal(err)
		}
		if got, want := allRoutes(again), allRoutes(full); got != want {
			t.Fatalf("after %s\n got %s\nwant %s", change, got, want)
		}
	}
}
