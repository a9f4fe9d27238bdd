package main

import (
	"path/filepath"
	"testing"
)

func TestImportAPBXAndReplayItsCalls(t *testing.T) {
	const records = "../../internal/replay/cdr/testdata/csv.csv"
	plan := filepath.Join(t.TempDir(), "plan.db")
	planctl(t, "", "init", "--country", "DE", "--area-code", "30", "--main-number", "+493023125200", plan).want(t, 0)

	type counts struct{ Same, Different, Skipped int }
	out := planctl(t, "", "replay", "--plan", plan, "--json", records).want(t, 1, `"cause":"no-service"`).out
	if got := decoded[counts](t, out); got != (counts{2, 1, 0}) {
		t.Errorf("got %+v", got)
	}
	planctl(t, "", "replay", "--plan", plan, "--save", "3", records).want(t, 1, "row 3 cannot be saved")
	planctl(t, "", "replay", "--plan", plan, "--save", "first", records).want(t, 2, "--save takes")
	planctl(t, "extension,name\n", "replay", "--plan", plan, "-").want(t, 1, "standard input: it holds no call records")

	for _, pbx := range []string{"asterisk", "freeswitch"} {
		conf := "../../internal/importer/pbxconf/testdata/" + pbx
		planctl(t, "", "import", pbx, "--plan", plan, "--dry-run", conf).want(t, 0, "provider takes the place", "Dry run")
	}
	planctl(t, "", "replay", "--plan", plan, "--skip", "600", "--save", "1,2", records).want(t, 0, "Saved the test call", "1 row skipped")
	planctl(t, "", "test", "--plan", plan).want(t, 0, "2 passed")
}
