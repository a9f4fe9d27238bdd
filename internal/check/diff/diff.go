// Package diff finds the exact difference between two plans: which calls go another way, and which
// of those are risks.
//
// There is no end of calls, but the prefixes, patterns, ranges and schedules of the two plans cut them
// into finitely many classes that go alike: by caller (origins.go), number (own.go, outside.go), the way
// it is dialled (dialling.go), and time, switches and outcome (conditions.go). One call of each class
// that the edit can touch is followed through both plans. This package knows only where the classes
// end. What becomes of a call is for routing.Route alone to say.
package diff

import (
	"context"
	"slices"
	"time"

	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

const (
	// mostPairs limits the pairs of a class of callers and a class of numbers that are all compared.
	mostPairs = 25_000
	// narrowSample is how many of more pairs are compared, where the edit touches only some phones and
	// numbers. Those pairs differ mostly by the prefixes of rate decks, which are no risk.
	narrowSample = 5_000
)

// What a reader is told where a limit has forced a sample.
const (
	longDeck     = "The rate decks have too many prefixes to try each, so an even choice of them was tried."
	manyPairs    = "The edit touches too many pairs of caller and number to try each, so an even choice of them was tried, and every emergency call."
	manyDigits   = "The edit changes how too many digits are read to dial them all from every site, so a choice of them was dialled."
	manySwitches = "A number depends on too many switches to try each combination, so they were tried singly and in pairs."
	manyDays     = "There are too many holidays and dates to try each, so only the nearest were tried."
	someDraws    = "Weights choose among some routes at random, so eight draws were tried."
)

// Compare returns how the calls from some time on would differ. It fails only if the context ends.
func Compare(ctx context.Context, was, is Version, now time.Time) (Comparison, error) {
	c := &comparer{
		versions: both[Version]{was, is}, plans: both[*plan.Plan]{was.plan, is.plan}, now: now,
		routes: map[plan.RoutePlan]*routeTable{}, places: map[number.Number]place{},
		conditions: map[both[number.Number]][]condition{}, groups: map[verdict]*group{},
	}
	c.changed = changedRows(c.versions)
	for table := range c.changed {
		c.wide = c.wide || table != "class_rules" && table != "ported_numbers" // whose prefixes say what they touch
	}
	c.wide = c.wide || len(classPrefixes(c.changed["class_rules"], plan.Own)) > 0 // one such rule can bar all that it does not name
	c.trunks = c.pairLines(func(x *plan.Exchange) []*plan.Line { return x.Trunks })
	c.readRoutes()
	c.readHandling()
	c.cutSpaces()
	c.sortPhones()
	c.sortNumbers()
	c.addOrigins()
	c.compareAll(ctx)
	if err := ctx.Err(); err != nil {
		return Comparison{}, err
	}
	return c.comparison(), nil
}

type comparer struct {
	versions both[Version]
	plans    both[*plan.Plan]
	now      time.Time

	// What the edit can touch. If it is wide, that is any call.
	wide    bool
	changed map[string][]row
	trunks  []both[*plan.Line]
	routes  map[plan.RoutePlan]*routeTable

	// The classes.
	origins    []*origin
	targets    []*target
	places     map[number.Number]place // of own numbers
	phones     map[*plan.Line]*origin
	standIns   map[string]bool // the exchanges' emergency caller IDs and the trunks' default ones
	handling   handling
	moments    []time.Time
	conditions map[both[number.Number]][]condition

	// What has been found.
	tried       int
	walked      int // strings of digits
	groups      map[verdict]*group
	found       []*group
	limits      []string
	thinnedDeck bool // which is a limit only if the untouched numbers are called

	room both[[]trace.Hop]
}

// target is a class of called numbers, for which one stands.
type target struct {
	number     number.Number
	subaddress number.Subaddress
	touched    bool

	// An outside class is known by its place.
	place  place
	prefix string // the longest that leads its number
	// Any other is known by its first few names, or by the dial rule that its digits match.
	names []string
	size  int
	rule  string
	coded bool // the rule withholds or shows the caller ID, so it mostly repeats what others have

	isNew bool // only the new plan has the number
}

func (c *comparer) limit(text string) {
	if !slices.Contains(c.limits, text) {
		c.limits = append(c.limits, text)
	}
}

func (c *comparer) touches(o *origin, t *target) bool {
	// None of a new origin's calls could be made before, so only a new forward can be a risk.
	return t.touched || !o.isNew() && (c.wide || o.touched)
}

func (c *comparer) compareAll(ctx context.Context) {
	pairs := 0
	for _, o := range c.origins {
		for _, t := range c.targets {
			if c.touches(o, t) && o.mayCall(t) {
				pairs++
			}
		}
		if c.thinnedDeck && !o.isNew() && (c.wide || o.touched) {
			c.limit(longDeck)
		}
	}
	stride := pairs/mostPairs + 1
	if stride > 1 {
		c.limit(manyPairs)
	}
	if stride > 1 && !c.wide && len(c.changed) == 0 {
		stride = pairs/narrowSample + 1
	}
	ruled := map[string]bool{} // a sample must not miss the very ranges that classes bar
	for _, prefix := range c.column("class_rules", "prefix") {
		ruled[prefix] = prefix != ""
	}
	for i, o := range c.origins {
		turn := i // so that each origin tries another part
		for _, t := range slices.Concat(c.targets, c.oddDigits(o.dialler)) {
			if ctx.Err() != nil {
				return
			}
			unannounced := o.isNew() && !o.announced
			if !c.touches(o, t) && !unannounced || !o.mayCall(t) {
				continue
			}
			if turn++; turn%stride == 0 || unannounced || ruled[t.prefix] || t.number.Kind() == number.E164 || t.rule != "" {
				c.compare(o, t)
			}
		}
	}
}

// compare follows one call of each class that a class of callers can make to a class of numbers.
func (c *comparer) compare(o *origin, t *target) {
	p := pair{origin: o, target: t}
	for _, d := range c.diallings(o.dialler, t) {
		for i, m := range o.manners {
			for _, when := range c.conditionsOf(d.reaches) {
				call := when.on(o.dialler.dial(m.call, d.digits))
				outcomes := c.try(&p, call, m.words+when.words, i == 0)
				for _, call.Outcome = range outcomes {
					c.try(&p, call, m.words+when.words+outcomeWords[call.Outcome], false)
				}
			}
		}
	}
}

// try follows a call through both plans, and returns the outcomes after which it would go on in either.
func (c *comparer) try(p *pair, call routing.Call, words string, answered bool) []routing.Outcome {
	c.tried++
	t := trial{comparer: c, pair: p, call: call, words: words}
	for side, version := range c.plans {
		t.paths[side] = trace.FollowInto(c.room[side], version, call)
		c.room[side] = t.paths[side].Hops
	}
	t.judge()
	if answered {
		t.judgeAnswers()
	}
	if t.overflows(before) || t.overflows(after) { // the outcome is that of the call that comes back in
		return nil
	}
	outcomes := slices.Concat(t.paths[before].Last().Decision.Outcomes, t.paths[after].Last().Decision.Outcomes)
	slices.Sort(outcomes)
	return slices.Compact(outcomes)
}

// exchanges returns those of both plans.
func (c *comparer) exchanges() []*plan.Exchange {
	return slices.Concat(c.plans[before].Exchanges, c.plans[after].Exchanges)
}

// pairLines pairs some of each exchange's lines as a PBX knows them: by exchange and endpoint.
// A line that only one plan has, or that is a phone in one and a trunk in the other, is paired with nil.
func (c *comparer) pairLines(of func(*plan.Exchange) []*plan.Line) (pairs []both[*plan.Line]) {
	for side, p := range c.plans {
		for _, x := range p.Exchanges {
			for _, l := range of(x) {
				var pair both[*plan.Line]
				pair[side], pair[1-side] = l, c.lineIn(1-side, l)
				if side == before || pair[before] == nil {
					pairs = append(pairs, pair)
				}
			}
		}
	}
	return pairs
}

// lineIn returns the line that one plan has in the place of the other's, or nil.
func (c *comparer) lineIn(side int, l *plan.Line) *plan.Line {
	x := c.plans[side].Exchange(l.Exchange.Name)
	if x == nil {
		return nil
	}
	if same := x.Line(l.Endpoint); same != nil && (same.Access == nil) == (l.Access == nil) {
		return same
	}
	return nil
}

// either returns the old one of a pair, or else the new one.
func either[T any](pair both[*T]) *T {
	if pair[before] != nil {
		return pair[before]
	}
	return pair[after]
}

// present returns those of a pair that are not nil.
func present[T any](pair both[*T]) []*T {
	return slices.DeleteFunc(pair[:], func(p *T) bool { return p == nil })
}
