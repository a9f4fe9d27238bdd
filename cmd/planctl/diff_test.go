package main

import (
	"os"
	"path/filepath"
	"testing"

	"pinx/internal/check/diff"
	"pinx/internal/edit"
)

const premiumOpened = `DELETE FROM class_rules WHERE prefix = '49900'`

func TestStrictRefusesARisk(t *testing.T) {
	path := examplePlan(t)
	before := dumped(t, path)
	out := planctl(t, premiumOpened, "apply", "--plan", path, "--strict", "--json", "-").want(t, 1).out
	r := decoded[edit.Result](t, out)
	if r.Status != edit.Refused || !r.Sound || len(r.Risks) == 0 || r.Risks[0].Kind != diff.Opened || r.Risks[0].Example.Dialled == "" || dumped(t, path) != before {
		t.Error(out)
	}
	planctl(t, cheapCarrierOff, "apply", "--plan", path, "--strict", "--json", "-").want(t, 0, `"risks":[]`)
	planctl(t, premiumOpened, "apply", "--plan", path, "-").want(t, 0, "risk [opened]", "Committed")
	planctl(t, "", "rollback", "--plan", path, "--strict").want(t, 1, "risk [unreachable]", "--strict allows none")
}

func TestDiffComparesPlansAndDumps(t *testing.T) {
	was, is := examplePlan(t), examplePlan(t)
	sqlClient(t, is, premiumOpened)
	dump := filepath.Join(t.TempDir(), "new.sql")
	if err := os.WriteFile(dump, []byte(dumped(t, is)), 0o644); err != nil {
		t.Fatal(err)
	}
	const opened = "to +49900… were barred, and now leave by trunk carrier-b."
	planctl(t, "", "diff", was, is).want(t, 0, opened)
	planctl(t, dumped(t, was), "diff", "--strict", "-", dump).want(t, 1, opened)
	planctl(t, "", "diff", "--strict", is, dump).want(t, 0, "Calls: no call changes.")
	if r := decoded[diffResult](t, planctl(t, "", "diff", "--json", dump, was).want(t, 0).out); len(r.Risks) == 0 || r.Risks[0].Kind != diff.Unreachable {
		t.Errorf("got %+v", r)
	}
	planctl(t, "INSERT INTO nowhere VALUES (1)", "diff", was, "-").want(t, 1, "standard input", "nowhere")
	planctl(t, "", "diff", was, dump+".gone").want(t, 1, "new.sql.gone")
	planctl(t, "", "diff", "-", "-").want(t, 2)
	planctl(t, "", "diff", was).want(t, 2)
}
