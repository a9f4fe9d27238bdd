package plan_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pinx/plan"
	"pinx/store"
)

// Trunk.Offer is the oracle. There are more trunks than are walked together, and some routes have expired.
func TestOffersAreThoseOfEachTrunk(t *testing.T) {
	r := rand.New(rand.NewPCG(17, 164))
	digits := func() string { return fmt.Sprintf("%06b", r.IntN(64))[:r.IntN(7)] }
	var sql strings.Builder
	sql.WriteString(`INSERT INTO exchanges (name, country) VALUES ('hq', 'DE');`)
	for trunk := range 11 {
		fmt.Fprintf(&sql, `INSERT INTO trunks (name, exchange) VALUES ('t%d', 'hq');`, trunk)
		for range 2 * trunk {
			fmt.Fprintf(&sql, `INSERT OR IGNORE INTO routes (trunk, prefix, cost) VALUES ('t%d', '%s', %d);`, trunk, digits(), r.IntN(9))
		}
	}
	p, err := store.Compile(t.Context(), sql.String()+`UPDATE routes SET valid_to = '2001-01-01' WHERE cost < 3;`)
	if err != nil {
		t.Fatal(err)
	}
	x, now, most := p.Exchanges[0], time.Date(2027, 1, 4, 9, 0, 0, 0, time.UTC), 0
	for range 500 {
		number := digits()
		var want []plan.Offer
		for _, l := range x.Trunks {
			if route, ok := l.Trunk.Offer(plan.RouteE164, number, now); ok {
				want = append(want, plan.Offer{Line: l, Route: route})
			}
		}
		if got := x.AppendOffers(nil, plan.RouteE164, number, now); !slices.Equal(got, want) {
			t.Fatalf("%q: got %v, want %v", number, got, want)
		}
		most = max(most, len(want))
	}
	if most < 6 {
		t.Errorf("no number had more than %d offers", most)
	}
}
