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

// aftermath is long enough for a router to copy and check the plan that it has taken.
const aftermath = span(2 * time.Second)

// editRoute makes another carrier the first for the number abroad.
func editRoute(round int) string {
	return fmt.Sprintf(`INSERT OR REPLACE INTO routes (trunk, prefix, priority, cost) VALUES ('carrier%d', '%s', 0, %d)`, round%carriers, abroad, 99-round)
}

func routeShows(round int, answer string) bool {
	return strings.Index(answer, "@carrier") == strings.Index(answer, fmt.Sprint("@carrier", round%carriers))
}

// editNumber renames the phone that asks.
func editNumber(round int) string {
	return fmt.Sprintf(`UPDATE numbers SET name = 'Renamed%d' WHERE number = '100%s'`, round, phone)
}

func numberShows(round int, answer string) bool {
	return strings.Contains(answer, fmt.Sprint("Renamed", round))
}

// BenchmarkEdit changes one row of the large plan under a running router, and asks every millisecond
// until the answer changes. The slowest answer meanwhile is set beside the slowest in as long a rest.
func BenchmarkEdit(b *testing.B) {
	rig.RequireNamespaces(b)
	planFile := full.copyOfPlan(b)
	load := inTurns(3, func() span {
		began := time.Now()
		_, err := store.Load(b.Context(), planFile)
		check(b, err)
		return since(began)
	})[0]
	p := startRouter(b, "agi-router", planFile, routerAddress)
	p.await(b, askRouter)

	var meanwhile, atRest, afterwards, atLongRest []span
	for _, kind := range []struct {
		what  string
		edit  func(round int) string
		shows func(round int, answer string) bool
	}{{"route", editRoute, routeShows}, {"number", editNumber, numberShows}} {
		var live []span
		for round := range 5 {
			p.settle(b)
			routertest.Edit(b, planFile, kind.edit(round))
			began := time.Now()
			meanwhile = append(meanwhile, p.slowestUntil(b, func(answer string) bool { return kind.shows(round, answer) }))
			live = append(live, since(began))
			afterwards = append(afterwards, p.slowestIn(b, aftermath))

			p.settle(b)
			atRest = append(atRest, p.slowestIn(b, live[round]))
		}
		atLongRest = append(atLongRest, p.slowestIn(b, aftermath), p.slowestIn(b, aftermath))
		compare(fmt.Sprint("one ", kind.what, " edited until live, ", full), median(live), load, timesLess(10))
	}
	compare("slowest answer meanwhile", median(meanwhile), median(atRest), atMostTimes(2))
	compare("slowest answer while it is copied and checked", median(afterwards), median(atLongRest), forInformation(atMostTimes(2)))
}

// slowestUntil asks a router until it gives some answer, and returns the longest that one took.
func (p *process) slowestUntil(b *testing.B, done func(answer string) bool) span {
	var waits []span
	p.await(b, func() error {
		began := time.Now()
		answer, err := routertest.Asterisk.AskAt(routerAddress, phone, outside+abroad)
		waits = append(waits, since(began))
		check(b, err)
		if !done(answer) {
			return fmt.Errorf("the answer is still %s", answer)
		}
		return nil
	})
	return slices.Max(waits)
}

func (p *process) slowestIn(b *testing.B, period span) span {
	began := time.Now()
	return p.slowestUntil(b, func(string) bool { return since(began) > period })
}
