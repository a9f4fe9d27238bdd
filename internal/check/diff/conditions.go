package diff

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// The limits on the conditions of a call.
const (
	mostDays     = 1500
	mostSwitches = 6
	draws        = 8
)

// condition is what decides a call besides its caller and its digits.
type condition struct {
	at       time.Time
	seed     uint64
	switches routing.Switches
	verstat  routing.Verstat
	words    string
}

func (when condition) on(call routing.Call) routing.Call {
	call.At, call.Seed, call.Switches, call.Verstat = when.at, when.seed, when.switches, when.verstat
	return call
}

var outcomeWords = map[routing.Outcome]string{
	routing.Busy: " that find it busy", routing.NoAnswer: " that are not answered", routing.Unreachable: " that find it unreachable",
}

// clock says whether a route or a forward is in force at a time.
type clock func(time.Time) bool

func routeClock(t *plan.Trunk, r plan.Route) clock {
	return func(at time.Time) bool {
		offer, _ := t.Offer(r.Plan, r.Prefix, at)
		return offer == r
	}
}

// conditionsOf returns one condition of each class for a call that the two plans take to be for
// some numbers. The first is the plain one: now, with every switch off.
func (c *comparer) conditionsOf(numbers both[number.Number]) []condition {
	if known := c.conditions[numbers]; known != nil {
		return known
	}
	var clocks []clock
	var switches []string
	var weighted, verified bool
	for _, n := range c.closure(numbers[:]...) {
		for _, sort := range slices.Compact([]plan.RoutePlan{plan.RoutePlanOf(n, false), plan.RoutePlanOf(n, true)}) {
			routes := c.routeLook(sort, n.Digits())
			for _, o := range routes.timed {
				clocks = append(clocks, routeClock(o.line.Trunk, o.route))
			}
			weighted = weighted || routes.weighted
		}
		for _, f := range c.forwardsOf(n) {
			if f.Schedule != plan.Always {
				clocks = append(clocks, f.InHours)
			}
			if f.Switch != nil && !slices.Contains(switches, f.Switch.Name) {
				switches = append(switches, f.Switch.Name)
			}
			verified = verified || f.Callers == plan.FailedVerstat
		}
	}
	all := c.times(clocks)
	all = vary(all, c.subsets(switches), func(when *condition, on []string) {
		when.switches, when.words = routing.NewSwitches(on...), when.words+" with the switch "+strings.Join(on, " and ")+" on"
	})
	if verified {
		all = vary(all, []routing.Verstat{routing.VerstatFailed}, func(when *condition, v routing.Verstat) {
			when.verstat, when.words = v, when.words+" that fail STIR/SHAKEN"
		})
	}
	if weighted {
		c.limit(someDraws)
		all = vary(all, []uint64{1, 2, 3, 4, 5, 6, draws - 1}, func(when *condition, seed uint64) { when.seed = seed })
	}
	c.conditions[numbers] = all
	return all
}

func (c *comparer) forwardsOf(n number.Number) (all []*plan.Forward) {
	for _, p := range c.plans {
		if e := entityOf(p, n); e != nil {
			all = append(all, e.Forwards...)
		}
	}
	return all
}

// vary appends to some conditions a copy of each for each of some values.
func vary[T any](plain []condition, values []T, set func(*condition, T)) []condition {
	all := slices.Clip(plain)
	for _, v := range values {
		for _, when := range plain {
			set(&when, v)
			all = append(all, when)
		}
	}
	return all
}

// subsets returns the sets of some switches but for the empty one, the smallest first.
func (c *comparer) subsets(switches []string) [][]string {
	largest := len(switches)
	if largest > mostSwitches {
		largest = 2
		c.limit(manySwitches)
	}
	sets := [][]string{nil}
	for _, name := range switches {
		for _, set := range sets {
			if len(set) < largest {
				sets = append(sets, append(slices.Clip(set), name))
			}
		}
	}
	slices.SortStableFunc(sets, func(a, b []string) int { return len(a) - len(b) })
	return sets[1:]
}

// times returns the first moment of each combination in which some clocks are ever in force.
func (c *comparer) times(clocks []clock) []condition {
	if len(clocks) == 0 {
		return []condition{{at: c.now}}
	}
	if c.moments == nil {
		c.moments = c.findMoments()
	}
	var all []condition
	var state look
	seen := map[string]bool{}
	for _, at := range c.moments {
		state = state[:0]
		for _, inForce := range clocks {
			state = state.flag(inForce(at))
		}
		if !seen[string(state)] {
			seen[string(state)], all = true, append(all, condition{at: at, words: at.Format(" at times like Monday 2006-01-02 15:04 MST")})
		}
	}
	all[0].words = ""
	return all
}

// findMoments returns now, and each later moment at which a window or a date can open or close. A
// week is like the one before unless it holds a holiday, a route's first or last day, or a change of
// the clocks in some zone, so only the weeks from those on are looked at.
func (c *comparer) findMoments() []time.Time {
	zones := map[string]*time.Location{}
	days := map[time.Time]bool{} // each as midnight in UTC
	addDays := func(day time.Time, count int) {
		y, m, d := day.Date()
		for i := -1; i <= count; i++ {
			if day := time.Date(y, m, d+i, 0, 0, 0, 0, time.UTC); c.now.Sub(day) < 48*time.Hour {
				days[day] = true
			}
		}
	}
	addDays(c.now, 8)
	for _, x := range c.exchanges() {
		zone := cmp.Or(x.Zone, time.UTC)
		zones[zone.String()] = zone
		for _, day := range x.Holidays() {
			addDays(midnight(day), 1)
		}
	}
	for _, t := range c.routes {
		for _, routes := range t.looks {
			for _, o := range routes.timed {
				addDays(midnight(o.route.ValidFrom), 8) // none is long ago
				addDays(midnight(o.route.ValidTo), 8)
			}
		}
	}
	for _, zone := range zones {
		at := c.now.In(zone)
		for range 2 {
			if _, at = at.ZoneBounds(); !at.IsZero() {
				addDays(at, 8)
			}
		}
	}
	sorted := slices.SortedFunc(maps.Keys(days), time.Time.Compare)
	if len(sorted) > mostDays {
		sorted = sorted[:mostDays]
		c.limit(manyDays)
	}
	moments := []time.Time{c.now}
	for _, name := range slices.Sorted(maps.Keys(zones)) {
		for _, minute := range c.edges() {
			for _, day := range sorted {
				if at := time.Date(day.Year(), day.Month(), day.Day(), 0, minute, 0, 0, zones[name]); at.After(c.now) {
					moments = append(moments, at)
				}
			}
		}
	}
	slices.SortStableFunc(moments, time.Time.Compare)
	return slices.CompactFunc(moments, time.Time.Equal)
}

func midnight(day plan.Date) time.Time {
	return time.Date(int(day)/10000, time.Month(day/100%100), int(day)%100, 0, 0, 0, 0, time.UTC)
}

// edges returns the minutes of the day at which something opens or closes.
func (c *comparer) edges() []int {
	minutes := []int{0}
	for _, text := range slices.Concat(c.column("schedule_windows", "opens"), c.column("schedule_windows", "closes")) {
		if t, err := time.Parse("15:04", text); err == nil { // 24:00 is the next day's 0
			minutes = append(minutes, t.Hour()*60+t.Minute())
		}
	}
	slices.Sort(minutes)
	return slices.Compact(minutes)
}
