package check_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pinx/internal/check"
	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// loopsAnywhere is the slow way to know: every phone calls a number under every prefix that
// randomRoutes uses, and beside each.
func loopsAnywhere(p *plan.Plan) bool {
	for _, x := range p.Exchanges {
		for _, to := range []number.Text{"+33199001234", "+33261911234", "+34912345678", "+39021234567", "+12025550123"} {
			if trace.Follow(p, routing.Call{Exchange: x.Name, From: x.Accesses[0].Endpoint, Dialled: to}).End == trace.Looped {
				return true
			}
		}
	}
	return false
}

func randomRoutes(r *rand.Rand, p *plan.Plan) string {
	var b strings.Builder
	for l := range sample.Trunks(p) {
		for _, prefix := range []string{"", "3", "33", "331", "34"} {
			if r.IntN(3) == 0 {
				fmt.Fprintf(&b, "REPLACE INTO routes (trunk, prefix, priority, cost) VALUES ('%s', '%s', %d, %d);\n", l.Name, prefix, r.IntN(2), r.IntN(3))
			}
		}
	}
	return b.String()
}

func TestALoopIsReportedExactlyWhereThereIsOne(t *testing.T) {
	base := compile(t, oneLevel, "")
	verdicts := map[bool]int{}
	for seed := range uint64(150) {
		statements := randomRoutes(rand.New(rand.NewPCG(seed, 25)), base)
		p := compile(t, oneLevel, statements)
		report, err := check.Plan(t.Context(), p, monday)
		if err != nil {
			t.Fatal(err)
		}
		got := slices.ContainsFunc(report.Findings, func(f check.Finding) bool {
			return f.Kind == check.Loop && trace.Follow(p, *f.Example).End == trace.Looped
		})
		if verdicts[got]++; got != loopsAnywhere(p) {
			t.Fatalf("seed %d: a loop is reported: %v\n%s%s", seed, got, statements, report)
		}
	}
	if verdicts[true] < 20 || verdicts[false] < 20 {
		t.Errorf("too few networks of one sort: %v", verdicts)
	}
}
