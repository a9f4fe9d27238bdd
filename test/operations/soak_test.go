package operations_test

import (
	"fmt"
	"math"
	"sync"
	"testing"
	"time"

	"pinx/test/routertest"
)

// askMany asks from several callers at once. The digits vary, so that a cache or a label would grow.
func askMany(t *testing.T, r *router, from, count int) {
	const callers = 8
	forms := []string{"000331%08d", "7%d", "2%d", "*31#0030%d", "x%d"}
	var asking sync.WaitGroup
	for caller := range callers {
		asking.Go(func() {
			for i := from + caller; i < from+count; i += callers {
				if _, err := r.PBX.AskAt(r.Listen, "201", fmt.Sprintf(forms[i%len(forms)], i)); err != nil {
					t.Errorf("question %d: %v", i, err)
					return
				}
			}
		})
	}
	if asking.Wait(); t.Failed() {
		t.FailNow()
	}
}

// floor is the least value that a series takes in a second, which leaves out what is passing.
func floor(t *testing.T, r *router, series string) float64 {
	least := math.Inf(1)
	for range 5 {
		time.Sleep(200 * time.Millisecond)
		least = min(least, r.Metric(t, series))
	}
	return least
}

func TestMemoryAndGoroutinesStayFlat(t *testing.T) {
	const rounds = 20
	questions := 1_000_000
	if testing.Short() {
		questions = 20_000
	}
	// A leak of two bytes a question would pass the heap's allowance: the collector aims at twice what is live.
	allowances := map[string]float64{
		"go_goroutines": 4, "process_open_fds": 4, "go_memstats_next_gc_bytes": 4e6, "process_resident_memory_bytes": 16e6,
	}
	routertest.ForBoth(t, func(t *testing.T, pbx routertest.PBX) {
		path := routertest.NewPlan(t)
		r := start(t, pbx, berlin(t, pbx, "--plan", path))
		first := map[string]float64{}
		for round := range rounds {
			routertest.Edit(t, path, routertest.Endpoint(fmt.Sprint("round-", round)))
			askMany(t, r, round*questions/rounds, questions/rounds)
			if round == 1 {
				for series := range allowances {
					first[series] = floor(t, r, series)
				}
			}
		}
		if got := r.Metric(t, "pinx_decision_seconds_count"); got != float64(questions) {
			t.Errorf("%v decisions for %d questions", got, questions)
		}
		for series, allowance := range allowances {
			last := floor(t, r, series)
			t.Logf("%s: %.0f after a tenth of the questions, %.0f after all", series, first[series], last)
			if last > first[series]+allowance {
				t.Errorf("%s has grown by more than %.0f", series, allowance)
			}
		}
	})
}
