package diff

import (
	"cmp"
	"slices"
	"strings"

	"pinx/internal/check/sample"
	"pinx/plan"
)

// The limits on the prefixes of one route table. Beyond them an even choice is taken.
const (
	mostChanged = 600_000 // whose routes the edit changes
	mostBeneath = 100_000 // that lie under those
	mostOthers  = 30_000  // that matter only since a phone, a trunk or a setting has changed
)

// routeTable is what both plans' trunks have for one sort of destination.
type routeTable struct {
	sort    plan.RoutePlan
	decks   [][]string // the prefixes of each trunk that are in both plans, sorted
	changed []string   // the prefixes whose routes differ
	// varied holds the exchanges at which the digits, the time, the draw or the edit can make a difference.
	varied both[[]*plan.Exchange]
	looks  map[string]*routeLook

	room   sameness
	offers []offer
}

// routeLook stands for the digits that every trunk ranks alike, whatever their prices are.
type routeLook struct {
	id       int
	touched  bool
	weighted bool
	clocks   []clock
}

type offer struct {
	line  *plan.Line
	depth int // how many of its trunk's routes for the digits are longer
	route plan.Route
}

func isTimed(r *plan.Route) bool {
	return r.Schedule != plan.Always || r.ValidFrom != 0 || r.ValidTo != 0
}

// readRoutes sets the two plans' routes side by side, trunk by trunk.
func (c *comparer) readRoutes() {
	var room both[[]plan.Route]
	for _, sort := range sample.RoutePlans {
		t := &routeTable{sort: sort, looks: map[string]*routeLook{}}
		varied := map[string]bool{}
		for _, trunk := range c.trunks {
			for side, l := range trunk {
				if room[side] = room[side][:0]; l != nil {
					room[side] = slices.AppendSeq(room[side], l.Trunk.Routes(sort))
				}
			}
			known, l := len(t.changed), either(trunk)
			t.merge(room[before], room[after])
			changed := len(t.changed) > known
			if c.noteTerms(room) || changed {
				varied[l.Exchange.Name] = true
			}
			// These routes also say which numbers exist at all, and so which callers are believed.
			c.wide = c.wide || changed && (sort == plan.RouteNSAP || sort == plan.RoutePNP && leadsOutOfPlan(l))
		}
		for side, p := range c.plans {
			t.varied[side] = slices.DeleteFunc(slices.Clone(p.Exchanges), func(x *plan.Exchange) bool { return !varied[x.Name] })
		}
		c.routes[sort] = t
	}
}

func leadsOutOfPlan(l *plan.Line) bool {
	return l.Trunk.Kind == plan.Foreign || l.Trunk.Kind == plan.Tie && l.Trunk.Peer == nil
}

// merge takes one trunk's routes in both plans, each in the order of their prefixes.
func (t *routeTable) merge(was, is []plan.Route) {
	deck := make([]string, 0, min(len(was), len(is)))
	for len(was)+len(is) > 0 {
		switch {
		case len(was) > 0 && len(is) > 0 && was[0] == is[0]:
			deck, was, is = append(deck, was[0].Prefix), was[1:], is[1:]
		case len(is) == 0 || len(was) > 0 && was[0].Prefix <= is[0].Prefix:
			t.changed, was = append(t.changed, was[0].Prefix), was[1:]
		default:
			t.changed, is = append(t.changed, is[0].Prefix), is[1:]
		}
	}
	t.decks = append(t.decks, deck)
}

// noteTerms keeps the dates of some routes, and reports whether any is not for all numbers, always.
func (c *comparer) noteTerms(routes both[[]plan.Route]) (varied bool) {
	for _, some := range routes {
		for i := range some {
			r := &some[i]
			if r.ValidFrom != 0 || r.ValidTo != 0 {
				c.dates[r.ValidFrom], c.dates[r.ValidTo] = true, true
			}
			varied = varied || r.Prefix != "" || r.Weight != 0 || isTimed(r)
		}
	}
	return varied
}

// prefixes returns those that can cut the touched numbers, which are the ones under a changed route
// or under one of some roots, or else all.
func (c *comparer) prefixes(t *routeTable, roots []string) []string {
	slices.Sort(t.changed)
	t.changed = slices.Compact(t.changed)
	roots = slices.Concat(t.changed, roots)
	slices.Sort(roots)
	shortest := roots[:0]
	for _, root := range roots {
		if len(shortest) == 0 || !strings.HasPrefix(root, shortest[len(shortest)-1]) {
			shortest = append(shortest, root)
		}
	}
	var beneath, others []string
	for _, deck := range t.decks {
		roots := shortest
		for _, prefix := range deck {
			for len(roots) > 1 && roots[1] <= prefix {
				roots = roots[1:]
			}
			if len(roots) > 0 && strings.HasPrefix(prefix, roots[0]) {
				beneath = append(beneath, prefix)
			} else {
				others = append(others, prefix)
			}
		}
	}
	c.thinnedDeck = c.thinnedDeck || len(others) > mostOthers
	if len(t.changed) > mostChanged || len(beneath) > mostBeneath {
		c.limit(longDeck)
	}
	return slices.Concat(evenly(t.changed, mostChanged), evenly(beneath, mostBeneath), evenly(others, mostOthers))
}

// evenly returns all of a list or, if that is too long, an even choice of a quarter as many as are allowed.
func evenly[T any](all []T, most int) []T {
	if len(all) <= most {
		return all
	}
	some := make([]T, most/4)
	for i := range some {
		some[i] = all[i*len(all)/len(some)]
	}
	return some
}

// routeLook returns the look of some digits, or of all that have them as their longest prefix.
func (c *comparer) routeLook(sort plan.RoutePlan, digits string) *routeLook {
	t := c.routes[sort]
	var found routeLook
	t.room.pair(func(l look, side int) look {
		key := digits
		if sort == plan.RouteE164 {
			key, _ = c.plans[side].Ported(digits)
		}
		for _, x := range t.varied[side] {
			l = t.rank(l.text(x.Name), x, key, &found)
		}
		return l
	})
	known := t.looks[string(t.room.look)]
	if known == nil {
		found.id, found.touched = len(t.looks), t.room.touched
		known = new(found)
		t.looks[string(t.room.look)] = known
	}
	return known
}

// rank adds the routes that an exchange's trunks may offer for some digits, from the best down.
func (t *routeTable) rank(l look, x *plan.Exchange, digits string, found *routeLook) look {
	t.offers = t.offers[:0]
	for _, line := range x.Carrying(t.sort) {
		first := len(t.offers)
		for r := range line.Trunk.Matches(t.sort, digits) {
			if !isTimed(&r) { // no shorter route is ever offered
				t.offers = append(t.offers[:first], slices.DeleteFunc(t.offers[first:], func(o offer) bool { return o.route.Prefix != r.Prefix })...)
			}
			t.offers = append(t.offers, offer{line: line, route: r})
		}
		for i := len(t.offers) - 2; i >= first; i-- {
			t.offers[i].depth = t.offers[i+1].depth + min(1, len(t.offers[i+1].route.Prefix)-len(t.offers[i].route.Prefix))
		}
	}
	slices.SortStableFunc(t.offers, func(a, b offer) int {
		return cmp.Or(sample.Rank(&a.route, &b.route), len(b.route.Prefix)-len(a.route.Prefix))
	})
	for i := range t.offers {
		o := &t.offers[i]
		r, level := &o.route, i > 0 && sample.Rank(&t.offers[i-1].route, &o.route) == 0
		weighted := level && r.Weight+t.offers[i-1].route.Weight != 0
		l = l.text(o.line.Endpoint, r.Schedule).count(o.depth, int(r.Weight), int(r.ValidFrom), int(r.ValidTo)).flag(level)
		found.weighted = found.weighted || weighted
		if isTimed(r) {
			found.clocks = append(found.clocks, routeClock(o.line.Trunk, *r))
		}
	}
	return l
}
