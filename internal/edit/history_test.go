package edit_test

import (
	"fmt"
	"strings"
	"testing"

	"pinx/internal/edit"
	"pinx/plan"
)

// The edits of SQL clients are made earlier or all at once, so that no test depends on a pause.
const (
	aWhileAgo = `; UPDATE changes SET at = at - 60000`
	atOnce    = `; UPDATE changes SET at = 0 WHERE at > 0`
)

// edited returns a plan with four edits after its first: a client's two, one by apply, and a client's.
func edited(t *testing.T) string {
	t.Helper()
	path := example(t, `UPDATE numbers SET name = 'Hall' WHERE number = '430401'; DELETE FROM aliases WHERE alias LIKE 'abb%'`+atOnce+aWhileAgo)
	client(t, path, `REPLACE INTO routes (trunk, prefix, cost) VALUES ('ber-cheap', '1', 0.5)`+atOnce+aWhileAgo)
	apply(t, path, harmless+`INSERT INTO classes (name) VALUES ('boss')`, edit.Options{Note: "for\nthe boss"})
	client(t, path, `INSERT INTO blocked_callers (prefix) VALUES ('+4990')`+atOnce+aWhileAgo)
	client(t, path, `INSERT OR IGNORE INTO classes (name) VALUES ('boss')`)
	return path
}

func history(t *testing.T, path string, limit int) string {
	t.Helper()
	h, err := edit.ReadHistory(t.Context(), path, limit)
	if err != nil {
		t.Fatal(err)
	}
	var b strings.Builder
	for _, e := range h.Edits {
		fmt.Fprintf(&b, "%d-%d %.13s %v; ", e.Parent, e.Revision, e.Note, e.Tables)
	}
	return b.String() + fmt.Sprint(h.More)
}

func TestHistory(t *testing.T) {
	path := edited(t)
	const latest = "8-9 an SQL client [{blocked_callers 1 0 0}]; 6-8 apply change. [{classes 1 0 0} {trunks 0 1 0}]; "
	if got, want := history(t, path, 9), latest+"4-6 an SQL client [{routes 0 1 0}]; 1-4 an SQL client [{aliases 0 0 2} {numbers 0 1 0}]; 0-1 init []; false"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := history(t, path, 2); got != latest+"true" {
		t.Errorf("with a limit: %s", got)
	}
	client(t, path, `DELETE FROM changes WHERE revision <= 6`)
	if got := history(t, path, 9); got != latest+"false" {
		t.Errorf("with old rows deleted: %s", got)
	}
}

func TestAnEditRowByRow(t *testing.T) {
	path := edited(t)
	for revision, want := range map[plan.Revision]string{
		4: "changed  numbers WHERE number = '430401': name = 'Hall'; it had name = 'Lobby'\nremoved  aliases: alias = 'abbreviated:10', number = '12001'\n",
		6: ": priority = 1, cost = 0.5; it had priority = 2, cost = 0.02\n",
		9: "added    blocked_callers: prefix = '+4990'\n",
	} {
		if d, err := edit.ReadEdit(t.Context(), path, revision); err != nil || !strings.Contains(d.String(), want) {
			t.Errorf("got %v, %v; want %s", d, err, want)
		}
	}
	for revision, want := range map[plan.Revision]string{7: "name 6, which is before it, or 8", 99: "no revision 99"} {
		if _, err := edit.ReadEdit(t.Context(), path, revision); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRollback(t *testing.T) {
	path := edited(t)
	for _, step := range []struct {
		to   plan.Revision
		want string
	}{
		{edit.Previous, "rows   blocked_callers: 1 removed\n"},
		{edit.Previous, "rows   blocked_callers: 1 added\n"},
		{7, "lies within one edit"},
		{99, "no revision 99"},
		{1, "rows   aliases: 2 added; blocked_callers: 1 removed; classes: 1 removed; numbers: 1 changed; routes: 1 changed; trunks: 1 changed\n"},
		{1, "nothing to change"},
	} {
		r, err := edit.Rollback(t.Context(), path, step.to, edit.Options{Now: monday})
		if got := fmt.Sprint(r, err); !strings.Contains(got, step.want) {
			t.Fatalf("to %d: got %s\nwant %s", step.to, got, step.want)
		}
	}
}

func TestRollbackIsProvedToo(t *testing.T) {
	path := example(t, "")
	if _, err := edit.Rollback(t.Context(), path, edit.Previous, edit.Options{}); err == nil || !strings.Contains(err.Error(), "no edit to undo") {
		t.Errorf("on a new plan: %v", err)
	}
	client(t, path, noCompile)
	for _, want := range []edit.Status{edit.Committed, edit.Refused} { // the second would break the plan again
		if r, err := edit.Rollback(t.Context(), path, edit.Previous, edit.Options{Now: monday}); err != nil || r.Status != want {
			t.Errorf("got %v, %v; want %s", r, err, want)
		}
	}
}
