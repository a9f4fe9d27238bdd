package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestInitMakesASiteThatPassesCheck(t *testing.T) {
	for flags, note := range map[string]string{
		"--country DE --area-code 30": "no --main-number",
		"--country DE --area-code 30 --main-number +493023125200 --ddi +4930231252XX --extensions 200,210-212 --exchange berlin --trunk isdn": "Made",
		"--country US --main-number 2125550100":                  "every phone may call abroad",
		"--country US --main-number 2125550100 --class national": "*280 turns the night switch",
	} {
		path := filepath.Join(t.TempDir(), "plan.db")
		planctl(t, "", append(strings.Fields("init "+flags), path)...).want(t, 0, note)
		planctl(t, "", "check", "--plan", path).want(t, 0, "0 errors, 0 warnings")
		if note == "Made" {
			planctl(t, "", "route", "--plan", path, "--exchange", "berlin", "--from", "211", "006990009123").want(t, 0, "via isdn", "caller ID +493023125211")
		}
	}
}

func TestInitReadsADumpBack(t *testing.T) {
	dump := planctl(t, "", "dump", "--plan", examplePlan(t)).want(t, 0).out
	for _, text := range []string{dump, "\ufeff" + strings.ReplaceAll(dump, "\n", "\r\n")} {
		path := filepath.Join(t.TempDir(), "plan.db")
		planctl(t, text, "init", "--sql", "-", path).want(t, 0)
		if got := planctl(t, "", "dump", "--plan", path).out; got != dump {
			t.Errorf("got\n%s\nwant\n%s", got, dump)
		}
	}
}

func TestAFailedInitLeavesNothing(t *testing.T) {
	existing, dir := examplePlan(t), t.TempDir()
	planctl(t, "", "init", "--country", "DE", existing).want(t, 1, "exists")
	dump := planctl(t, "", "dump", "--plan", existing).want(t, 0, "'berlin'").out
	for _, c := range []struct {
		stdin, flags, message string
		status                int
	}{
		{strings.TrimSuffix(dump, "COMMIT;\n"), "--sql -", "cut short", 1},
		{"\nINSERT INTO phones VALUES (1);", "--sql -", "line 2: no such table", 1},
		{"", "--sql -", "is empty", 1},
		{string(fileBytes(t, existing)), "--sql -", "is not SQL text", 1},
		{"", "--country XX", "ISO 3166", 1},
		{"", "--area-code 30", "needs --country", 2},
		{"", "--class national", "needs --country", 2},
		{"", "--country DE --example", "example", 2},
	} {
		planctl(t, c.stdin, append(strings.Fields("init "+c.flags), filepath.Join(dir, "plan.db"))...).want(t, c.status, c.message)
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left %v: %v", left, err)
	}
}
