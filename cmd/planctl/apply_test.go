package main

import (
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pinx/internal/check"
	"pinx/internal/edit"
)

const (
	cheapCarrierOff = `UPDATE trunks SET enabled = 0 WHERE name = 'ber-cheap'`
	noHelpInMunich  = `DELETE FROM routes WHERE trunk = 'muc-main' AND plan = 'emergency'`
)

// sqlClient edits a plan as sqlite3 would.
func sqlClient(t *testing.T, path, statements string) {
	t.Helper()
	db, err := sql.Open("sqlite3", path)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if _, err := db.ExecContext(t.Context(), statements); err != nil {
		t.Fatal(err)
	}
}

func dumped(t *testing.T, path string) string {
	t.Helper()
	return planctl(t, "", "dump", "--plan", path).want(t, 0).out
}

func TestCheckExitsByItsErrors(t *testing.T) {
	path := examplePlan(t)
	planctl(t, "", "check").want(t, 0, "0 errors, 0 warnings.")
	planctl(t, "", "check", "--plan", path, "--json").want(t, 0, `"findings":[]`)
	sqlClient(t, path, `UPDATE accesses SET class = NULL WHERE name = 'lon-201'`)
	planctl(t, "", "check", "--plan", path).want(t, 0, "warning [no-class]", "0 errors, 1 warning.")

	sqlClient(t, path, noHelpInMunich)
	o := planctl(t, "", "check", "--plan", path).want(t, 1, "error [no-emergency-call]", "1 error, 1 warning.")
	_, example, _ := strings.Cut(o.out, "example  planctl ")
	example, _, _ = strings.Cut(example, "\n")
	planctl(t, "", append(strings.Fields(example), "--plan", path)...).want(t, 0, "munich: reject, cause 3")

	sqlClient(t, path, `UPDATE dial_rules SET pattern = '[2-' WHERE dial_plan = 'us' AND means = 'local'`)
	report := decoded[check.Report](t, planctl(t, "", "check", "--plan", path, "--json").want(t, 1).out)
	if report.Errors != 1 || report.Findings[0].Kind != check.Fault || report.Findings[0].Rows[0].Table != "dial_rules" {
		t.Errorf("got %+v", report)
	}
}

func TestApplyCommitsOnlyWhatIsSound(t *testing.T) {
	path, script := examplePlan(t), filepath.Join(t.TempDir(), "change.sql")
	if err := os.WriteFile(script, []byte(cheapCarrierOff), 0o600); err != nil {
		t.Fatal(err)
	}
	before := dumped(t, path)
	planctl(t, "", "apply", "--plan", path, "--dry-run", script).want(t, 0, "differs: ", "Dry run")
	planctl(t, noHelpInMunich, "apply", "--plan", path, "-").want(t, 1, "error [no-emergency-call]", "Nothing was changed.")
	planctl(t, cheapCarrierOff+";\nDELETE FORM routes", "apply", "--plan", path, "-").want(t, 1, "standard input: line 2: ", "syntax error")
	planctl(t, "", "apply", "--plan", path, script+".none").want(t, 1, "no such file")
	planctl(t, "", "apply", "--plan", path, filepath.Dir(script)).want(t, 1, "is a directory")
	planctl(t, "", "apply", "--plan", script, script).want(t, 1, "not a pinx plan")
	planctl(t, "", "apply", script).want(t, 2, "plan")
	if dumped(t, path) != before {
		t.Fatal("the plan was changed")
	}
	r := decoded[edit.Result](t, planctl(t, "", "apply", "--plan", path, "--json", "--note", "outage", script).want(t, 0).out)
	if r.Status != edit.Committed || r.Revision != 2 || !strings.HasSuffix(r.Note, "change.sql: outage") || r.Calls.Different == 0 {
		t.Errorf("got %+v", r)
	}
	planctl(t, "", "route", "--plan", path, "--exchange", "berlin", "--from", "201", "006990009123").want(t, 0, "it is disabled")
	planctl(t, noHelpInMunich, "apply", "--plan", path, "--force", "-").want(t, 0, "Committed by force")
}

func TestASavedCallGuardsLaterEdits(t *testing.T) {
	path := examplePlan(t)
	planctl(t, "", "test", "--plan", path).want(t, 0, "none stored")
	save := []string{"route", "--plan", path, "--exchange", "berlin", "--from", "202", "--caller", "203", "--presentation", "restricted",
		"--at", "2027-01-04T07:30:00+01:00", "--save", "O'Neil's call", "006990009123"}
	planctl(t, "", save...).want(t, 0, "via carrier-b", "Saved")
	planctl(t, "", "dump", "--plan", path).want(t, 0, `('O''Neil''s call', 'berlin', '202', '006990009123', '203', 'restricted', '2027-01-04T07:30:00+01:00', 'dial'`)
	planctl(t, "", "test", "--plan", path, "--json").want(t, 0, `{"passed":1,"failed":0,"failures":[]}`)
	planctl(t, cheapCarrierOff, "apply", "--plan", path, "-").want(t, 1, "failed [O'Neil's call]")
	sqlClient(t, path, cheapCarrierOff)
	planctl(t, "", "test", "--plan", path).want(t, 1, `want_via is "carrier-b", but the call gets "carrier-a"`, "0 passed, 1 failed")
	planctl(t, "", save...).want(t, 0)
	planctl(t, "", "test", "--plan", path).want(t, 0, "1 passed, 0 failed")
}

func TestHistoryAndRollbackCoverAnyClient(t *testing.T) {
	path := examplePlan(t)
	first := dumped(t, path)
	planctl(t, cheapCarrierOff, "apply", "--plan", path, "-").want(t, 0)
	second := dumped(t, path)
	sqlClient(t, path, `UPDATE routes SET cost = 0.25 WHERE trunk = 'nyc-lon'`)
	planctl(t, "", "history", "--plan", path).want(t, 0, "an SQL client", "routes: 1 changed", "apply standard input", "init")
	planctl(t, "", "history", "--plan", path, "--limit", "1", "--json").want(t, 0, `{"edits":[{"revision":3,"parent":2,`, `"more":true`)
	planctl(t, "", "history", "--plan", path, "--json", "3").want(t, 0, `"before":{"cost":0},"after":{"cost":0.25}`)
	planctl(t, "", "history", "--plan", path, "--limit", "0").want(t, 2)
	planctl(t, "", "rollback", "--plan", path, "0").want(t, 2, "is no revision")
	planctl(t, "", "rollback", "--plan", path, "--dry-run").want(t, 0, "routes: 1 changed", "Dry run")
	if planctl(t, "", "rollback", "--plan", path).want(t, 0, "rollback to revision 2"); dumped(t, path) != second {
		t.Error("the client's edit was not undone")
	}
	if planctl(t, "", "rollback", "--plan", path, "1").want(t, 0); dumped(t, path) != first {
		t.Error("the plan is not as it began")
	}
}

func TestADumpMakesTheSamePlan(t *testing.T) {
	text, dir := dumped(t, examplePlan(t)), t.TempDir()
	read, applied := filepath.Join(dir, "read.db"), filepath.Join(dir, "applied.db")
	planctl(t, text, "init", "--sql", "-", read).want(t, 0)
	planctl(t, "", "init", applied).want(t, 0)
	part, _, _ := strings.Cut(text, "\nINSERT INTO trunks")
	planctl(t, part, "apply", "--plan", applied, "-").want(t, 1, "cut short")
	planctl(t, text, "apply", "--plan", applied, "-").want(t, 0)
	if dumped(t, read) != text || dumped(t, applied) != text {
		t.Error("the dumps differ")
	}
}
