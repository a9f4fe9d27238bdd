package daemon_test

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"pinx/test/routertest"
)

// generation stamps its number on three tables. A call to America then shows it in both carriers'
// names, in the caller's number, and in which carrier comes first.
func generation(n int) string {
	return fmt.Sprintf(`BEGIN IMMEDIATE;
		UPDATE trunks SET endpoint = substr(name, 5) || '-%[1]d.' WHERE name IN ('ber-main', 'ber-cheap');
		UPDATE numbers SET e164 = '+493023125' || (600 + %[1]d) WHERE number = '430201';
		UPDATE routes SET cost = 0.02 + %[1]d %% 2 WHERE trunk = 'ber-cheap' AND prefix = '1';
		COMMIT`, n)
}

var (
	carrierStamp = regexp.MustCompile(`[@/](main|cheap)-(\d+)\.`)
	callerStamp  = regexp.MustCompile(`3023125(\d{3})`)
)

// generationOf returns the one generation that an answer is of.
func generationOf(answer string) (int, error) {
	carriers, callers := carrierStamp.FindAllStringSubmatch(answer, -1), callerStamp.FindAllStringSubmatch(answer, -1)
	if len(carriers) != 2 || len(callers) < 2 {
		return 0, fmt.Errorf("want two legs, each with a caller: %s", answer)
	}
	n, _ := strconv.Atoi(carriers[0][2])
	whole := carriers[1][2] == carriers[0][2] && (carriers[0][1] == "main") == (n%2 == 1)
	for _, caller := range callers {
		whole = whole && caller[1] == strconv.Itoa(600+n)
	}
	if !whole {
		return 0, fmt.Errorf("a mixed decision: %s", answer)
	}
	return n, nil
}

func TestNoFailedOrMixedDecisionAcrossReloads(t *testing.T) { routertest.ForBoth(t, testReloads) }

func testReloads(t *testing.T, pbx routertest.PBX) {
	reloads, questionsEach := 100, int64(1000)
	if testing.Short() {
		reloads = 10
	}
	path := routertest.NewPlan(t, generation(0))
	r := routerOf(pbx).start(t, "--plan", path)

	var asked, newest atomic.Int64
	var done atomic.Bool
	var callers sync.WaitGroup
	defer callers.Wait()
	defer done.Store(true)
	for range 4 {
		callers.Go(func() {
			for last := 0; !done.Load(); asked.Add(1) {
				answer, err := pbx.AskAt(r.Listen, "201", "00012025550123")
				n := 0
				if err == nil {
					n, err = generationOf(answer)
				}
				if err != nil || n < last {
					t.Errorf("generation %d after %d: %v", n, last, err)
					done.Store(true)
				}
				last = n
				newest.Store(int64(n))
			}
		})
	}

	for n := 1; n <= reloads && !done.Load(); n++ {
		if n%10 == 0 {
			must(t, os.Rename(routertest.NewPlan(t, generation(n)), path))
		} else {
			routertest.Edit(t, path, generation(n))
		}
		routertest.Await(t, func() error {
			if !done.Load() && (newest.Load() < int64(n) || asked.Load() < int64(n)*questionsEach) {
				return fmt.Errorf("generation %d is not live after %d questions", n, asked.Load())
			}
			return nil
		})
	}
	must(t, contains(r.Get(t, "/metrics"), "pinx_plan_load_failures_total 0\n"))
	t.Logf("%d questions across %d reloads", asked.Load(), reloads)
}
