// Package check proves a plan by following calls through it, and reports what is wrong.
package check

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/plan"
	"pinx/routing"
)

// pairs is about how many pairs of a site and an own number are tried. A plan with fewer has every
// pair tried; in a larger one, each number that is tried stands for others that are routed alike.
const pairs = 40_000

// describedCases is how many of a finding's like cases add their rows to it.
const describedCases = 5

// step is one part of the check.
type step struct {
	run func(*checker)
	// timed says that it runs on each occasion, and calls says that it needs the groups of own numbers.
	timed, calls bool
}

var steps = []step{
	{run: (*checker).tieEnds, calls: true},
	{run: (*checker).emergencies},
	{run: (*checker).emergencyRules},
	{run: (*checker).callBacks},
	{run: (*checker).locations},
	{run: (*checker).storedNumbers},
	{run: (*checker).prefixes},
	{run: (*checker).waysOut},
	{run: (*checker).forwardRows},
	{run: (*checker).forwardLoops},
	{run: (*checker).forwardTargets},
	{run: (*checker).outwardAliases},
	{run: (*checker).publicNumbers},
	{run: (*checker).regions},
	{run: (*checker).assignments},
	{run: (*checker).dialBacks, calls: true},
	{run: (*checker).carrierIdentities, calls: true},
	{run: (*checker).phoneRows},
	{run: (*checker).shadowedRules},
	{run: (*checker).shadowedRoutes},
	{run: (*checker).ownNumbers, timed: true, calls: true},
	{run: (*checker).incoming, timed: true, calls: true},
	{run: (*checker).outsidePBXs, timed: true},
	{run: (*checker).outsideNumbers, timed: true},
}

// Plan checks a plan as it is at some time and in the week after. It fails only if the context ends.
func Plan(ctx context.Context, p *plan.Plan, at time.Time) (Report, error) {
	return run(ctx, p, at, func(int) bool { return true })
}

// Again checks another plan only for the sorts of finding that a report has. That is all that
// Report.Since needs, and mostly far less work.
func Again(ctx context.Context, p *plan.Plan, at time.Time, r Report) (Report, error) {
	return run(ctx, p, at, func(step int) bool {
		return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.steps&(1<<step) != 0 })
	})
}

func run(ctx context.Context, p *plan.Plan, at time.Time, wanted func(step int) bool) (Report, error) {
	c := &checker{ctx: ctx, plan: p, index: map[cause]*entry{}, hours: map[string][]time.Time{}, now: sample.Occasion{At: at}}
	occasions := sync.OnceValue(func() []sample.Occasion { return sample.Occasions(at, p) })
	c.findLines()
	for i, s := range steps {
		if !wanted(i) {
			continue
		}
		if s.calls && c.groups == nil {
			wanted := pairs / len(occasions()) / max(len(p.Exchanges), 1)
			if len(p.Entities) > wanted {
				wanted /= 4 // numbers that are alike go alike, so a few of each sort will do
			}
			c.groups = sample.Groups(p, wanted)
		}
		on := []sample.Occasion{c.now}
		if s.timed {
			on = occasions()
		}
		for _, c.occasion = range on {
			if c.step = i; !c.stopped() {
				s.run(c)
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return Report{}, err
	}
	return c.report(), nil
}

type checker struct {
	ctx           context.Context
	plan          *plan.Plan
	now, occasion sample.Occasion
	step          int // its index

	groups   []sample.Group
	phones   []*plan.Line // one for each region and format at each exchange
	byClass  []*plan.Line // one for each class at each exchange
	routedAs []string     // of the ported numbers, sorted
	carriers []*plan.Line // every public trunk

	hours   map[string][]time.Time // of each set of schedules
	room    []trace.Hop
	entries []*entry
	index   map[cause]*entry
}

// entry is a finding that is still gathering its like cases.
type entry struct {
	Finding
	occasion sample.Occasion // on which it was found: only cases on that one are counted
	cases    int
}

func (c *checker) findLines() {
	type manner struct {
		region *plan.Region
		format plan.Format
		blind  bool // cannot show a caller's number
		guest  bool // its class may keep it from own numbers
	}
	for _, x := range c.plan.Exchanges {
		c.phones = append(c.phones, sample.Phones(x, func(l *plan.Line) manner {
			return manner{l.Region, l.Format, ringing(l) == nil || !l.Access.CLIP, l.Access.Class != nil && len(l.Access.Class.Own) > 0}
		})...)
		c.byClass = append(c.byClass, sample.Phones(x, sample.Class)...)
	}
	for l := range sample.Trunks(c.plan) {
		if l.Trunk.Kind == plan.Public {
			c.carriers = append(c.carriers, l)
		}
	}
}

func (c *checker) stopped() bool { return c.ctx.Err() != nil }

// follow follows a call as far as the number that it is for.
func (c *checker) follow(call routing.Call) trace.Path {
	return c.unforwarded(trace.Follow(c.plan, c.occasion.On(call)))
}

// glance is follow for the many paths that are not kept: each is written over the one before.
func (c *checker) glance(call routing.Call) trace.Path {
	path := trace.FollowInto(c.room, c.plan, c.occasion.On(call))
	c.room = path.Hops
	return c.unforwarded(path)
}

// unforwarded ends a path where it comes to a number that has forwards or members. Whether the number
// can be reached is one question, and where it passes its calls on to is another.
func (c *checker) unforwarded(path trace.Path) trace.Path {
	for i := range path.Hops {
		h := &path.Hops[i]
		e := c.plan.Entity(h.Decision.Called)
		if e == nil || e.Exchange.Name != h.Call.Exchange || len(e.Forwards)+len(e.Members) == 0 {
			continue
		}
		if len(h.Decision.Forwarded) > 0 || h.Decision.Action != routing.Dial {
			h.Decision = routing.Decision{Action: routing.Dial, Destination: e.Number, Identity: h.Decision.Identity}
		}
		return trace.Path{Hops: path.Hops[:i+1], End: trace.Answered}
	}
	return path
}

// add counts some like cases. It asks for a description only of the first few.
func (c *checker) add(why cause, count int, describe func() Finding) {
	e := c.index[why]
	switch {
	case e == nil:
		e = &entry{Finding: describe(), occasion: c.occasion}
		e.cause, e.Kind, e.Severity = why, why.kind, cmp.Or(e.Severity, warningUnless(slices.Contains(errorKinds, why.kind)))
		c.date(&e.Finding)
		c.index[why], c.entries = e, append(c.entries, e)
	case e.occasion != c.occasion:
		return
	case e.cases < describedCases:
		e.Rows = append(e.Rows, describe().Rows...)
	}
	e.cases++
	e.steps |= 1 << c.step
	e.Count += count
}

// date tells a finding's time, unless that is now.
func (c *checker) date(f *Finding) {
	if f.Example == nil {
		return
	}
	at := cmp.Or(f.Example.At, c.occasion.At)
	f.Example.At, f.Example.Seed = time.Time{}, c.occasion.Seed
	if !at.Equal(c.now.At) {
		f.Example.At = at.In(zoneOf(c.plan.Exchange(f.Example.Exchange)))
		f.Problem += f.Example.At.Format(" This happens on Monday 2006-01-02 at 15:04 MST.")
	}
}

func zoneOf(x *plan.Exchange) *time.Location {
	if x.Zone == nil {
		return time.UTC
	}
	return x.Zone
}

func (c *checker) report() Report {
	var findings []Finding
	for _, kind := range slices.Concat(errorKinds, warningKinds) {
		for _, e := range c.entries {
			if e.Kind == kind {
				e.Rows = distinct(e.Rows)
				findings = append(findings, e.Finding)
			}
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Compare(a.Severity, b.Severity) }) // errors first
	return reportOf(findings)
}

func distinct(rows []Row) []Row {
	var kept []Row
	for _, r := range rows {
		if !slices.Contains(kept, r) {
			kept = append(kept, r)
		}
	}
	return kept
}

// exampleOf returns the call with which a path begins.
func exampleOf(path trace.Path) *routing.Call { return new(path.Hops[0].Call) }

// lineAt returns a line to make an example call from: an access or else a trunk, or nil.
func lineAt(x *plan.Exchange) *plan.Line {
	if len(x.Accesses) > 0 {
		return x.Accesses[0]
	}
	if len(x.Trunks) > 0 {
		return x.Trunks[0]
	}
	return nil
}
