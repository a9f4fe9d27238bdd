package edit_test

import (
	"bytes"
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pinx/internal/edit"
	"pinx/routing"
	"pinx/store"
)

// monday is noon on a working day.
var monday = time.Date(2027, 1, 4, 12, 0, 0, 0, time.UTC)

const (
	harmless    = `UPDATE trunks SET enabled = 0 WHERE name = 'ber-cheap';`
	risky       = `DELETE FROM class_rules WHERE prefix = '49900';`
	noEmergency = `DELETE FROM routes WHERE trunk = 'muc-main' AND plan = 'emergency';`
	noCompile   = `UPDATE dial_rules SET pattern = '[2-' WHERE dial_plan = 'us' AND means = 'local';`
	storedTest  = `INSERT INTO test_calls (name, exchange, endpoint, dialled, want_via) VALUES ('cheap', 'berlin', '201', '006990009123', 'carrier-b');`
	dayShift    = `UPDATE exchanges SET time_zone = 'Europe/Berlin'; INSERT INTO schedules VALUES ('day');
		INSERT INTO schedule_windows VALUES ('day', 'mon', 'fri', '08:00', '16:00'); UPDATE routes SET schedule = 'day' WHERE trunk = 'ber-cheap';`
)

// example makes the example's file, and has an SQL client edit it.
func example(t *testing.T, statements string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.db")
	if err := store.Create(t.Context(), path, store.ExampleSQL); err != nil {
		t.Fatal(err)
	}
	client(t, path, statements)
	return path
}

func client(t *testing.T, path, statements string) {
	t.Helper()
	db, err := sql.Open("sqlite3", path)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if _, err := db.ExecContext(t.Context(), "BEGIN;"+statements+";COMMIT"); err != nil {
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

func apply(t *testing.T, path, script string, o edit.Options) edit.Result {
	t.Helper()
	o.Now = monday
	r, err := edit.Apply(t.Context(), path, "change.sql", script, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestOnlyASoundEditIsCommitted(t *testing.T) {
	dry, force := edit.Options{DryRun: true}, edit.Options{Force: true}
	for _, c := range []struct {
		name, earlier, script string
		options               edit.Options
		status                edit.Status
		says                  string
	}{
		{name: "sound", script: harmless, status: edit.Committed, says: "Committed as revision 2 (apply change.sql)"},
		{name: "a warning", script: `UPDATE accesses SET class = NULL WHERE name = 'lon-201'`, status: edit.Committed, says: "warning [no-class]"},
		{name: "an old warning", earlier: `UPDATE accesses SET class = NULL WHERE name = 'lon-201'`, script: harmless, status: edit.Committed,
			says: "0 errors, 1 warning; new with this edit: 0 errors, 0 warnings"},
		{name: "dry", script: harmless, options: dry, status: edit.Tried, says: "would be committed"},
		{name: "dry and unsound", script: noEmergency, options: dry, status: edit.Refused, says: "error [no-emergency-call]"},
		{name: "empty", script: "-- nothing", status: edit.Unchanged, says: "nothing to change"},
		{name: "there and back", script: harmless + `UPDATE trunks SET enabled = 1`, status: edit.Unchanged, says: "0 changes"},
		{name: "an error", script: noEmergency, status: edit.Refused, says: "would have an error"},
		{name: "an error behind a COMMIT", script: "BEGIN;" + noEmergency + "COMMIT;", status: edit.Refused, says: "would have an error"},
		{name: "an old error", earlier: noEmergency, script: harmless, status: edit.Refused, says: "had these errors before"},
		{name: "a failing test", earlier: storedTest, script: harmless, status: edit.Refused,
			says: `failed [cheap]: want_via is "carrier-b", but the call gets "carrier-a"`},
		{name: "a test that changes too", earlier: storedTest, script: harmless + `UPDATE test_calls SET want_via = 'carrier-a'`,
			status: edit.Committed, says: "1 passed, 0 failed"},
		{name: "a risk", script: risky, status: edit.Committed, says: "risk [opened]: Calls from class staff at berlin to +49900… were barred"},
		{name: "a risk, strictly", script: risky, options: edit.Options{Strict: true, Force: true}, status: edit.Refused, says: "--strict allows none"},
		{name: "no risk, strictly", script: harmless, options: edit.Options{Strict: true}, status: edit.Committed, says: "0 risks; no other call changes"},
		{name: "forced", script: noEmergency, options: force, status: edit.Committed, says: "by force"},
		{name: "a fault", script: noCompile, options: force, status: edit.Refused, says: "would not compile"},
		{name: "a fault is mended", earlier: noCompile, script: `UPDATE dial_rules SET pattern = '2XXX' WHERE pattern = '[2-'`,
			status: edit.Committed, says: "dial_rules: 1 added, 1 removed"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := example(t, c.earlier)
			before := contents(t, path)
			r := apply(t, path, c.script, c.options)
			if r.Status != c.status || !strings.Contains(r.String(), c.says) {
				t.Errorf("%s, want %s with %q:\n%s", r.Status, c.status, c.says, r)
			}
			if written := !bytes.Equal(before, contents(t, path)); written != (c.status == edit.Committed) {
				t.Errorf("written = %v", written)
			}
		})
	}
}

func TestAFailingStatementUndoesThoseBeforeIt(t *testing.T) {
	path := example(t, "")
	before := contents(t, path)
	_, err := edit.Apply(t.Context(), path, "change.sql", harmless+"\n\nUPDATE accesses SET class = 'boss'", edit.Options{})
	if err == nil || !strings.Contains(err.Error(), "change.sql: line 3: accesses.class names no row") || !bytes.Equal(before, contents(t, path)) {
		t.Errorf("got %v", err)
	}
}

func TestMeanwhileReadersSeeTheOldPlanAndWritersWait(t *testing.T) {
	path := example(t, "")
	other, err := sql.Open("sqlite3", path+"?_busy_timeout=0")
	if err != nil {
		t.Fatal(err)
	}
	defer other.Close()
	r, err := edit.Make(t.Context(), path, edit.Options{Now: monday}, func(tx *store.Tx) (string, error) {
		err := tx.Apply(t.Context(), harmless)
		if _, err := other.ExecContext(t.Context(), noEmergency); err == nil {
			t.Error("another client's edit got in between")
		}
		if p, err := store.Load(t.Context(), path); err != nil || p.Revision != 1 {
			t.Errorf("a reader got %v, or the edit before its proof", err)
		}
		return "edit", err
	})
	if err != nil || r.Status != edit.Committed {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestStoredTests(t *testing.T) {
	path := example(t, dayShift+`INSERT INTO test_calls (name, exchange, endpoint, dialled, at, want_action, want_cause, want_caller) VALUES
		('barred', 'berlin', 'lobby', '006990009123', NULL, 'reject', 21, ''),
		('hidden', 'berlin', '201', '*31#202', NULL, 'dial', '', ''),
		('shown', 'berlin', '201', '202', NULL, NULL, NULL, ''),
		('no time', 'berlin', '201', '202', 'noon', 'dial', NULL, NULL)`)
	r, err := edit.Test(t.Context(), path, monday)
	if err != nil || r.Passed != 2 || r.Failed != 2 {
		t.Fatalf("got %v, %v", r, err)
	}
	for _, want := range []string{`failed [shown]: want_caller is "", but the call gets "201"`, `failed [no time]: at is "noon"`} {
		if !strings.Contains(r.String(), want) {
			t.Errorf("no %q in\n%s", want, r)
		}
	}
}

func TestASavedCallThatASchedulePicksKeepsItsTime(t *testing.T) {
	path := example(t, dayShift)
	for name, call := range map[string]routing.Call{
		"by day":   {Exchange: "berlin", From: "201", Dialled: "006990009123", At: monday},
		"any time": {Exchange: "berlin", From: "201", Dialled: "202", At: monday},
	} {
		if err := edit.SaveTest(t.Context(), path, name, call, false); err != nil {
			t.Fatal(err)
		}
	}
	client(t, path, `UPDATE assignments SET access = 'ber-204' WHERE number = '430202'`)
	r, err := edit.Test(t.Context(), path, monday.Add(10*time.Hour))
	if err != nil || r.Passed != 1 || r.Failed != 1 || r.Failures[0].Name != "any time" || !r.Failures[0].Call.At.IsZero() {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestATestCallHoldsSwitchesAndOutcomes(t *testing.T) {
	path := example(t, `INSERT INTO test_calls (name, exchange, endpoint, dialled, at, switches, outcome, want_service, want_argument, want_forwarded) VALUES
		('night', 'berlin', '204', '350', '2027-01-04T12:00:00Z', 'sales-night,', NULL, 'closed', '350', '430350:always'),
		('mailbox', 'london', 'berlin', '420201', NULL, NULL, 'busy', 'leave-message', '201', ' 420201:busy'),
		('wrong reason', 'london', 'berlin', '420201', NULL, NULL, 'busy', NULL, NULL, '420201:no-answer'),
		('wrong switch', 'berlin', '204', '201', NULL, 'nite', NULL, NULL, NULL, '')`)
	saved := routing.Call{Exchange: "berlin", From: "204", Dialled: "350", Outcome: routing.NoAnswer, At: monday}
	if err := edit.SaveTest(t.Context(), path, "saved", saved, false); err != nil {
		t.Fatal(err)
	}
	r, err := edit.Test(t.Context(), path, monday.Add(10*time.Hour))
	if text := r.String(); err != nil || r.Passed != 3 || r.Failed != 2 || !strings.Contains(text, `but the call gets "420201:busy"`) || !strings.Contains(text, `"nite"`) {
		t.Errorf("got %v, %v", r, err)
	}
	if r := apply(t, path, `DELETE FROM forwards WHERE number = '430350' AND reason = 'unanswered'`, edit.Options{}); !strings.Contains(r.String(), "failed [saved]") {
		t.Error(r)
	}
}
