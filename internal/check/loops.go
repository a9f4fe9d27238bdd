package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/internal/probe"
	"pinx/internal/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

const mendLoop = "delete or narrow one of these routes, or give one of their exchanges a better route out of the circle"

// loop reports a path that has looped. Calls that go round the same ties are like cases.
func (c *checker) loop(path trace.Path, count int) {
	last := path.Last()
	start := slices.IndexFunc(path.Hops, func(h trace.Hop) bool {
		return h.Call.Exchange == last.Call.Exchange && h.Call.From == last.Call.From
	})
	round := path.Hops[start : len(path.Hops)-1]
	if len(round) == 0 {
		c.tooFar(path, count)
		return
	}
	var ties []string
	for i := range round {
		ties = append(ties, round[i].Taken().Line.Name)
	}
	slices.Sort(ties)
	sort, _ := c.routeKey(&round[0])
	c.add(cause{Loop, strings.Join(ties, " "), sort.String()}, count, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("a call to %s goes round in a loop: %s", path.Hops[0].Decision.Destination, path.Exchanges()),
			Rows:    c.routeRows(round), Example: exampleOf(path), Mend: mendLoop,
		}
	})
}

// bounces reports whether a call is refused where the only route for it leads back, and makes a
// finding if so. A route for any number is taken for a way home, not for a choice about this one.
func (c *checker) bounces(path trace.Path, count int) bool {
	last := path.Last()
	back := c.plan.Exchange(last.Call.Exchange).Line(last.Call.From)
	if len(path.Hops) == 1 || last.Decision.Cause != routing.NoRoute || back == nil || !back.Trunk.Enabled {
		return false
	}
	sort, digits := c.routeKey(last)
	r, ok := back.Trunk.Offer(sort, digits, last.Call.At)
	if !ok || r.Prefix == "" {
		return false
	}
	c.add(tieCause(Loop, back), count, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("a call to %s would go round in a loop, and is refused: %s -> %s",
				last.Decision.Destination, path.Exchanges(), back.Trunk.Peer.Name),
			Rows: append(c.routeRows(path.Hops[len(path.Hops)-2:]), routeRow(back, r)), Example: exampleOf(path), Mend: mendLoop,
		}
	})
	return true
}

func (c *checker) tooFar(path trace.Path, count int) {
	x := c.plan.Exchange(path.Last().Call.Exchange)
	c.add(cause{Unreachable, x.Name, ""}, count, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("%s cannot reach %s: %s", path.Hops[0].Call.Exchange, path.Hops[0].Decision.Destination, path),
			Rows:    []Row{exchangeRow(x)}, Example: exampleOf(path),
			Mend: "raise max_hops of exchange " + x.Name + ", or add a shorter way",
		}
	})
}

// outsideNumbers looks for loops among the calls that ties carry to other networks. A loop begins
// at a prefix where some exchange turns to a tie: either the tie has a route for it, or another
// trunk's route for it falls behind the tie's.
func (c *checker) outsideNumbers() {
	for _, x := range c.plan.Exchanges {
		origins := probe.Phones(x, probe.Class)
		ties := slices.DeleteFunc(slices.Clone(x.Trunks), func(l *plan.Line) bool { return l.Trunk.Peer == nil })
		if len(origins) == 0 {
			origins = ties
		}
		for _, sort := range probe.RoutePlans {
			rivals := slices.DeleteFunc(slices.Clone(ties), func(l *plan.Line) bool { return !hasRoutes(l, sort) })
			if len(rivals) > 0 && sort != plan.RoutePNP {
				c.turnsToTies(origins, rivals, sort)
			}
		}
	}
}

func hasRoutes(l *plan.Line, sort plan.RoutePlan) bool {
	for range l.Trunk.Routes(sort) {
		return true
	}
	return false
}

func (c *checker) turnsToTies(origins, ties []*plan.Line, sort plan.RoutePlan) {
	x := ties[0].Exchange
	for _, l := range x.Trunks {
		for r := range l.Trunk.Routes(sort) {
			if c.stopped() {
				return
			}
			if l.Trunk.Peer != nil || c.fallsBehind(l, r, ties) {
				for _, n := range probe.Under(c.plan, x, sort, r.Prefix) {
					c.callOutside(origins, n)
				}
			}
		}
	}
}

// fallsBehind reports whether a tie comes before a route, but not before the shorter one that the
// trunk would offer without it.
func (c *checker) fallsBehind(l *plan.Line, r plan.Route, ties []*plan.Line) bool {
	offer, ok := l.Trunk.Offer(r.Plan, r.Prefix, c.occasion.At)
	if !ok || r.Prefix == "" {
		return false
	}
	shorter, ok := l.Trunk.Offer(r.Plan, r.Prefix[:len(r.Prefix)-1], c.occasion.At)
	return ok && slices.ContainsFunc(ties, func(tie *plan.Line) bool {
		rival, ok := tie.Trunk.Offer(r.Plan, r.Prefix, c.occasion.At)
		return ok && compareRoutes(shorter, rival) <= 0 && compareRoutes(rival, offer) <= 0
	})
}

func compareRoutes(a, b plan.Route) int {
	return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Cost, b.Cost))
}

// callOutside calls a number from the first phone that may, or from each of some ties. Only an
// international number has to mean the same at every exchange.
func (c *checker) callOutside(origins []*plan.Line, n number.Number) {
	for _, from := range origins {
		path := c.follow(probe.Call(from, n))
		switch {
		case n.Kind() == number.International:
			c.strays(path, 1)
		case path.End == trace.Looped:
			c.loop(path, 1)
		}
		if from.Access != nil && path.Hops[0].Decision.Cause != routing.Barred {
			return
		}
	}
}
