package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pinx/internal/edit"
	"pinx/store"
)

func applied(t *testing.T, path, script string, flags ...string) outcome {
	t.Helper()
	return planctl(t, script, append([]string{"apply", "--plan", path, "-"}, flags...)...)
}

func latestEdit(t *testing.T, path string) edit.Edit {
	t.Helper()
	return decoded[edit.History](t, planctl(t, "", "history", "--plan", path, "--json").want(t, 0).out).Edits[0]
}

func TestApplyCommitsWhatItDoesToTheAdministratorsAdditions(t *testing.T) {
	path := examplePlan(t)
	sqlClient(t, path, `CREATE TABLE desks (name); ALTER TABLE numbers ADD COLUMN room; DROP TRIGGER pinx_aliases_delete`)
	applied(t, path, `DELETE FROM aliases WHERE alias = 'abbreviated:11'`).want(t, 0, "aliases: 1 removed", "Committed")
	applied(t, path, `INSERT INTO desks VALUES ('window')`).want(t, 0, "desks: 1 added", "Committed")
	planctl(t, "", "rollback", "--plan", path).want(t, 1, "only your own tables")
	applied(t, path, `UPDATE numbers SET room = (SELECT name FROM desks) WHERE number = '430201'`).want(t, 0, "numbers: 1 changed", "Committed")
	planctl(t, "", "history", "--plan", path).want(t, 0, "desks: 1 added")
	planctl(t, "", "dump", "--plan", path).want(t, 0, "'window'")
}

func TestApplyReadsEachEncoding(t *testing.T) {
	path := examplePlan(t)
	rename := func(name string) string {
		return "UPDATE numbers SET name = '" + name + "' WHERE number = '430201';\r\n"
	}
	wide := func(before, after string) (text string) {
		for _, b := range []byte(rename("Caf\xe9 " + fmt.Sprint(len(before)))) {
			text += before + string([]byte{b}) + after
		}
		return text
	}
	for script, want := range map[string]string{"\xff\xfe" + wide("", "\x00"): "Café 0", wide("\x00", ""): "Café 1", rename("M\xfcller"): "Müller"} {
		applied(t, path, script).want(t, 0, "Committed")
		planctl(t, "", "dump", "--plan", path).want(t, 0, want)
	}
	applied(t, path, rename("\xc8\xe2\xe0\xed")).want(t, 1, "line 1", "--encoding")
	applied(t, path, rename("\xc8\xe2\xe0\xed"), "--encoding", "windows-1251").want(t, 0, "Committed")
	planctl(t, "", "dump", "--plan", path).want(t, 0, "Иван")
}

func TestApplyStopsAStatementAtItsTimeout(t *testing.T) {
	const endless = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n`
	applied(t, examplePlan(t), endless, "--timeout", "50ms").want(t, 1, "stopped after 50ms", "--timeout", "nothing was changed")
}

func TestNoOutputButTheDumpShowsAPIN(t *testing.T) {
	path := examplePlan(t)
	var all string
	for _, script := range []string{`INSERT INTO pins VALUES ('boss', '97531864', 'staff')`, `UPDATE pins SET pin = '97531865'`, `DELETE FROM pins`} {
		all += applied(t, path, script, "--dry-run", "--json").want(t, 0).out + applied(t, path, script).want(t, 0).out
		revision := fmt.Sprint(latestEdit(t, path).Revision)
		all += planctl(t, "", "history", "--plan", path, revision).want(t, 0, "pin = '****'").out
		all += planctl(t, "", "history", "--plan", path, revision, "--json").want(t, 0, `"pin":"****"`).out
		all += planctl(t, "", "history", "--plan", path, "--json").want(t, 0, `"pin":"****"`).out
	}
	if all += planctl(t, "", "rollback", "--plan", path).want(t, 0).out; strings.Contains(all, "9753186") {
		t.Error(all)
	}
	planctl(t, "", "dump", "--plan", path).want(t, 0, "'97531865'")
}

func TestHistoryTellsAnEditsRisks(t *testing.T) {
	path := examplePlan(t)
	tx, err := store.Edit(t.Context(), path)
	if err == nil {
		defer tx.Close()
		err = tx.Apply(t.Context(), cheapCarrierOff)
	}
	if err == nil {
		err = tx.CommitWith(t.Context(), store.Summary{Note: "by hand", Risks: []byte(`[{"text":"Calls get dearer."}]`)})
	}
	if err != nil {
		t.Fatal(err)
	}
	planctl(t, "", "history", "--plan", path).want(t, 0, "trunks: 1 changed; 1 risk")
	planctl(t, "", "history", "--plan", path, "--json").want(t, 0, `"risks":[{"text":"Calls get dearer."}]`)
	planctl(t, "", "history", "--plan", path, "2").want(t, 0, "risk     Calls get dearer.\n")
}

func TestOnlyChangedRatesCostHistoryAndPruneGivesItBack(t *testing.T) {
	path, deck := examplePlan(t), filepath.Join(t.TempDir(), "deck.csv")
	load := func(cost, lastCost string) edit.Edit {
		var rates strings.Builder
		for i := range 3000 {
			fmt.Fprintf(&rates, "33%d,%s\n", 1000+i, cost)
		}
		if err := os.WriteFile(deck, []byte("prefix,cost\n"+rates.String()+"44,"+lastCost+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		planctl(t, "", "import", "routes", "--plan", path, "--trunk", "ber-cheap", deck).want(t, 0)
		return latestEdit(t, path)
	}
	first := load("0.1", "0.1")
	if len(first.Rows) != 20 || !first.MoreRows {
		t.Errorf("the list has %d of an import's rows, and more_rows is %v", len(first.Rows), first.MoreRows)
	}
	load("0.2", "0.1")
	before := dumped(t, path)
	last := load("0.2", "0.3")
	if last.Revision != last.Parent+1 {
		t.Errorf("one changed rate took the revisions from %d to %d", last.Parent, last.Revision)
	}

	p := decoded[edit.Pruned](t, planctl(t, "", "history", "prune", "--plan", path, "--json").want(t, 0).out)
	if p.Kept != 1 || p.Earliest != last.Parent || p.BytesAfter > p.BytesBefore-400_000 {
		t.Errorf("got %+v", p)
	}
	planctl(t, "", "rollback", "--plan", path, fmt.Sprint(first.Revision)).want(t, 1, "no longer holds")
	planctl(t, "", "rollback", "--plan", path).want(t, 0, "routes: 1 changed")
	planctl(t, "", "history", "prune", "--plan", path, "--keep", "0").want(t, 0)
	if dumped(t, path) != before {
		t.Error("the plan is not as before its last import")
	}
}
