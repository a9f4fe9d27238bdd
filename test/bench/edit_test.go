package bench

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pinx/store"
	"pinx/test/rig"
	"pinx/test/routertest"
)

// BenchmarkEdit changes one route of a million under a running router, and asks every millisecond
// until the answer changes. The slowest answer meanwhile is set beside the slowest in as long a rest.
func BenchmarkEdit(b *testing.B) {
	rig.RequireNamespaces(b)
	planFile := full.copyOfPlan(b)
	p := startRouter(b, "agi-router", planFile, routerAddress)
	p.await(b, askRouter)

	// askUntil returns the time of the slowest answer.
	askUntil := func(done func(answer string) bool) span {
		var waits []span
		p.await(b, func() error {
			began := time.Now()
			answer, err := routertest.Asterisk.AskAt(routerAddress, phone, outside+abroad)
			check(b, err)
			if waits = append(waits, since(began)); !done(answer) {
				return fmt.Errorf("the answer is still %s", answer)
			}
			return nil
		})
		return slices.Max(waits)
	}

	var live, load, slowest, slowestAtRest []span
	for round := range 5 {
		p.settle(b)
		first := fmt.Sprint("carrier", round%carriers)
		routertest.Edit(b, planFile, fmt.Sprintf(`INSERT OR REPLACE INTO routes (trunk, prefix, priority, cost) VALUES ('%s', '%s', 0, %d)`, first, abroad, 9-round))
		began := time.Now()
		slowest = append(slowest, askUntil(func(answer string) bool { return strings.Index(answer, "@carrier") == strings.Index(answer, "@"+first) }))
		live = append(live, since(began))

		p.settle(b)
		began = time.Now()
		slowestAtRest = append(slowestAtRest, askUntil(func(string) bool { return since(began) > live[round] }))

		began = time.Now()
		_, err := store.Load(b.Context(), planFile)
		check(b, err)
		load = append(load, since(began))
	}
	within(fmt.Sprint("one edit until live, ", full), median(live), median(load), span(time.Second))
	compare("slowest answer meanwhile", median(slowest), median(slowestAtRest), forInformation(atMostTimes(1)))
}
