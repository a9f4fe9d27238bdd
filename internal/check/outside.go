package check

import (
	"iter"
	"slices"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
)

// Every route is tried from its own exchange as things stand. Of a long rate deck, only the first
// routes are also tried from elsewhere, and only some of the rest on other occasions.
const (
	shortDeck = 250
	thinning  = 64
)

// outsideNumbers looks for loops among the calls that ties carry to other networks. A loop begins
// at a prefix where some exchange turns to a tie: either the tie has a route for it, or another
// trunk's route for it falls behind the tie's.
func (c *checker) outsideNumbers() {
	for _, sort := range sample.RoutePlans {
		if sort != plan.RoutePNP {
			c.outsideNumbersOf(sort)
		}
	}
}

func (c *checker) outsideNumbersOf(sort plan.RoutePlan) {
	var feeders [][]*plan.Line // the origins at each exchange from which a call could get into a circle
	var shared []number.Number
	for _, x := range c.plan.Exchanges {
		origins := sample.Phones(x, sample.Class)
		ties := slices.DeleteFunc(slices.Clone(x.Trunks), func(l *plan.Line) bool { return l.Trunk.Peer == nil })
		if len(origins) == 0 {
			origins = slices.Clone(ties)
		}
		ties = slices.DeleteFunc(ties, func(l *plan.Line) bool { return !hasRoutes(l, sort) })
		trunks, circular := ties, leadIntoCircle(ties, sort)
		if circular {
			trunks, feeders = x.Trunks, append(feeders, origins)
		}
		for _, l := range trunks {
			for place, n := range c.turns(l, ties, sort) {
				c.callOutside(origins, n)
				if circular && place < shortDeck && len(shared)*len(c.plan.Exchanges) < pairs && !slices.Contains(shared, n) {
					shared = append(shared, n)
				}
			}
		}
	}
	// No call goes back the way it came, so where it starts decides whether it goes round.
	for _, origins := range feeders {
		for i := 0; i < len(shared) && !c.stopped(); i++ {
			c.callOutside(origins, shared[i])
		}
	}
}

func hasRoutes(l *plan.Line, sort plan.RoutePlan) bool {
	for range l.Trunk.Routes(sort) {
		return true
	}
	return false
}

// turns yields numbers under each of a trunk's routes at which its exchange may turn to one of some
// ties, each with its route's place among the trunk's.
func (c *checker) turns(l *plan.Line, ties []*plan.Line, sort plan.RoutePlan) iter.Seq2[int, number.Number] {
	return func(yield func(int, number.Number) bool) {
		place := -1
		for r := range l.Trunk.Routes(sort) {
			if place++; c.stopped() {
				return
			}
			thinned := c.occasion != c.now && place >= shortDeck && place%thinning != 0
			if thinned || l.Trunk.Peer == nil && !c.fallsBehind(l, r, ties) {
				continue
			}
			for _, n := range sample.Under(c.plan, l.Exchange, sort, r.Prefix) {
				if !yield(place, n) {
					return
				}
			}
		}
	}
}

// leadIntoCircle reports whether ties with routes of a sort lead from some of an exchange's ties into a
// circle. No call goes straight back by the tie that it came in on.
func leadIntoCircle(ties []*plan.Line, sort plan.RoutePlan) bool {
	onPath := map[*plan.Line]bool{} // false for a tie that is known to lead into none
	var circles func(l *plan.Line) bool
	circles = func(l *plan.Line) bool {
		if again, seen := onPath[l]; seen || l.Trunk.Peer == nil || !hasRoutes(l, sort) {
			return again
		}
		onPath[l] = true
		onPath[l] = slices.ContainsFunc(l.Trunk.Peer.Trunks, func(next *plan.Line) bool { return next != l.Trunk.FarEnd && circles(next) })
		return onPath[l]
	}
	return slices.ContainsFunc(ties, circles)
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
		return ok && sample.Rank(&shorter, &rival) <= 0 && sample.Rank(&rival, &offer) <= 0
	})
}

// callOutside calls a number from the first phone that may, or from each of some ties. Only an
// international number has to mean the same at every exchange.
func (c *checker) callOutside(origins []*plan.Line, n number.Number) {
	for _, from := range origins {
		path := c.glance(sample.Call(from, n))
		switch {
		case n.Kind() == number.International:
			c.strays(path, 1)
		case path.End == trace.Looped:
			c.loop(path, 1)
		}
		if from.Access != nil && !isBarred(&path.Hops[0].Decision) {
			return
		}
	}
}
