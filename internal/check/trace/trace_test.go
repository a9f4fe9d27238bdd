package trace_test

import (
	"fmt"
	"strings"
	"testing"

	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/routing"
	"pinx/test/plantest"
)

func TestFollow(t *testing.T) {
	const ring = `INSERT INTO trunks (name, exchange, kind, peer) VALUES ('muc-lon', 'munich', 'tie', 'london'), ('lon-muc', 'london', 'tie', 'munich');
		INSERT INTO routes (trunk, plan, prefix, priority) VALUES ('lon-ber', 'pnp', '1', 0), ('ber-muc', 'pnp', '1', 0), ('muc-lon', 'pnp', '1', 0);`
	const noWay = `DELETE FROM routes WHERE trunk = 'lon-nyc';`
	for _, c := range []struct {
		statements string
		dialled    number.Text
		end        trace.Ending
		want       string
	}{
		{"", "202", trace.Answered, "berlin: dial level2:430202 via 202"},
		{"", "*98", trace.Answered, "berlin: start the service voicemail"},
		{"", "812001", trace.Answered, "berlin -> london -> newyork: dial level2:12001 via 2001"},
		{"", "+447700900123", trace.Left, "berlin -> london: dial +447700900123 via carrier"},
		{"", "7891555", trace.Left, "berlin -> munich: dial level2:4891555 via oldpbx"},
		{"", "299", trace.Refused, "berlin: reject, cause 1"},
		{"", "20", trace.Refused, "berlin: incomplete"},
		{noWay, "812001", trace.Left, "berlin: dial level2:12001 via london, then carrier-a"},
		{noWay + `INSERT INTO failover_causes VALUES ('ber-lon', 34)`, "812001", trace.Refused, "berlin -> london: reject, cause 3"},
		{noWay + `DELETE FROM routes WHERE trunk = 'ber-main'`, "812001", trace.Refused, "berlin -> london: reject, cause 3"},
		{`UPDATE trunks SET tech_prefix = '55' WHERE name = 'ber-lon'`, "720201", trace.Refused, "berlin -> london: reject, cause 1"},
		{ring, "812001", trace.Looped, "berlin -> munich -> london -> berlin -> munich: the call goes round in a loop"},
		{`UPDATE exchanges SET max_hops = 1`, "812001", trace.Looped, "berlin -> london -> newyork: reject, cause 25"},
	} {
		path := trace.Follow(plantest.Example(t, c.statements), routing.Call{Exchange: "berlin", From: "201", Dialled: c.dialled})
		if path.End != c.end || !strings.HasPrefix(path.String(), c.want) {
			t.Errorf("%s %s\n got %s: %s\nwant %s: %s", c.statements, c.dialled, path.End, path, c.end, c.want)
		}
	}
}

func TestIdentitiesCrossEveryTie(t *testing.T) {
	p := plantest.Example(t, "")
	call := routing.Call{Exchange: "newyork", From: "2001", Dialled: "8430201", Answer: &routing.Answer{Via: "201"}}
	path := trace.Follow(p, call)
	if shown, told := path.Last().Taken().Caller.String(), path.Hops[0].Decision.Connected.Number.String(); shown != "812001" || told != "8430201" {
		t.Errorf("the callee sees %q and the caller %q", shown, told)
	}
	call.Dialled, call.Answer = "*678430204", &routing.Answer{Via: "204"}
	path = trace.Follow(p, call)
	if leg, told := path.Last().Taken(), path.Hops[0].Decision.Connected; !leg.Caller.IsZero() || !told.Number.IsZero() || told.Presentation != number.Restricted {
		t.Errorf("with both restricted, the callee sees %q and the caller %+v", leg.Caller, told)
	}
}

func TestExplanationTellsOfAFailover(t *testing.T) {
	p := plantest.Example(t, `DELETE FROM routes WHERE trunk = 'lon-nyc'`)
	text := trace.Follow(p, routing.Call{Exchange: "munich", From: "201", Dialled: "812001", Explain: true}).Explanation()
	for _, want := range []string{"At munich, 812001 from 201:\nidentify", "At berlin, level2:12001 from munich:", "refused beyond london", "path      munich -> berlin:"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

// Each of twelve layers has two exchanges, with ties to both of the next: 4096 ways, and none arrives.
func TestEachDeadEndIsTriedOnce(t *testing.T) {
	var b strings.Builder
	for i := range 26 {
		fmt.Fprintf(&b, "INSERT INTO exchanges (name, country) VALUES ('%d', 'DE');", i)
	}
	p := plantest.Example(t, b.String()+`
		INSERT INTO trunks (name, exchange, kind, peer) SELECT a.name || '-' || b.name, a.name, 'tie', b.name FROM exchanges a, exchanges b
			WHERE a.region IS NULL AND b.region IS NULL AND abs(a.name / 2 - b.name / 2) = 1;
		INSERT INTO routes (trunk) SELECT name FROM trunks WHERE peer / 2 > exchange / 2;
		INSERT INTO accesses (name, exchange) VALUES ('phone', '0');
		UPDATE exchanges SET region = 'berlin' WHERE region IS NULL`)
	var path trace.Path
	allocations := testing.AllocsPerRun(1, func() { path = trace.Follow(p, routing.Call{Exchange: "0", From: "phone", Dialled: "+447700900123"}) })
	if path.End != trace.Refused || len(path.Hops) != 13 || allocations > 2000 {
		t.Errorf("%s, after %v allocations", path, allocations)
	}
}
