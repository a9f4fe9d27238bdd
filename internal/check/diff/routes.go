package diff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/sample"
	"pinx/plan"
)

// The limits on the prefixes of one route table. Beyond them an even choice is taken.
const (
	mostChanged = 600_000 // whose routes the edit changes
	mostBeneath = 100_000 // that lie under those
	mostOthers  = 30_000  // that matter only if a phone, a trunk or a setting has changed
)

// routeTable is what both plans' trunks have for one sort of destination.
type routeTable struct {
	sort    plan.RoutePlan
	changed []string // the prefixes whose routes differ, sorted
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
	timed    []offer // the routes among them that are not always in force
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
	for _, sort := range sample.RoutePlans {
		t := &routeTable{sort: sort, looks: map[string]*routeLook{}}
		varied := map[string]bool{}
		for _, trunk := range c.trunks {
			l, changed := either(trunk), changedPrefixes(trunk, sort)
			if t.changed = append(t.changed, changed...); len(changed) > 0 || isVaried(l.Trunk, sort) {
				varied[l.Exchange.Name] = true
			}
			// These routes also say which numbers exist at all, and so which callers are believed.
			c.wide = c.wide || len(changed) > 0 && (sort == plan.RouteNSAP || sort == plan.RoutePNP && leadsOutOfPlan(l))
		}
		for side, p := range c.plans {
			t.varied[side] = slices.DeleteFunc(slices.Clone(p.Exchanges), func(x *plan.Exchange) bool { return !varied[x.Name] })
		}
		slices.Sort(t.changed)
		t.changed, c.routes[sort] = slices.Compact(t.changed), t
	}
}

func leadsOutOfPlan(l *plan.Line) bool {
	return l.Trunk.Kind == plan.Foreign || l.Trunk.Kind == plan.Tie && l.Trunk.Peer == nil
}

// isVaried reports whether a trunk has a route that is not for all numbers, always.
func isVaried(t *plan.Trunk, sort plan.RoutePlan) bool {
	for r := range t.Routes(sort) {
		if r.Prefix != "" || r.Weight != 0 || isTimed(&r) {
			return true
		}
	}
	return false
}

// changedPrefixes returns those at which a trunk's routes differ. Each plan yields them in order.
func changedPrefixes(trunk both[*plan.Line], sort plan.RoutePlan) (changed []string) {
	var was []plan.Route
	switch {
	case trunk[before] == nil:
	case trunk[after] != nil && trunk[before].Trunk.SharesRoutes(trunk[after].Trunk):
		return nil
	default:
		was = slices.Collect(trunk[before].Trunk.Routes(sort))
	}
	if trunk[after] != nil {
		for r := range trunk[after].Trunk.Routes(sort) {
			for ; len(was) > 0 && was[0] != r && was[0].Prefix <= r.Prefix; was = was[1:] {
				changed = append(changed, was[0].Prefix)
			}
			if len(was) > 0 && was[0] == r {
				was = was[1:]
			} else {
				changed = append(changed, r.Prefix)
			}
		}
	}
	for _, r := range was {
		changed = append(changed, r.Prefix)
	}
	return changed
}

// prefixes returns all that a route table has. Of a long rate deck it returns those under a changed
// route or under one of some roots, and a choice of the rest.
func (c *comparer) prefixes(t *routeTable, roots []string) []string {
	var all []string
	for i := range t.changed {
		if i%(len(t.changed)/mostChanged+1) == 0 {
			all = append(all, t.changed[i])
		}
	}
	if len(all) < len(t.changed) {
		c.limit(longDeck)
	}
	roots = shortest(slices.Concat(all, roots))
	others, beneath := mostOthers, mostBeneath+len(all)
	for _, trunk := range c.trunks {
		l := trunk[after] // what only the old plan has is among the changed ones
		if l == nil {
			continue
		}
		deck, whole := under(l.Trunk, t.sort, "", max(others, shortDeck))
		if whole {
			all, others = append(all, deck...), others-len(deck)
			continue
		}
		all, c.thinnedDeck = append(all, spread(l.Trunk, t.sort, "")...), true
		for _, root := range roots {
			if deck, whole = under(l.Trunk, t.sort, root, beneath); !whole {
				all = append(all, spread(l.Trunk, t.sort, root)...)
				c.limit(longDeck)
				break
			}
			all, beneath = append(all, deck...), beneath-len(deck)
		}
	}
	return all
}

// shortDeck is how many routes of a trunk are taken however many the others have.
const shortDeck = 500

// shortest returns those of some prefixes that have none of the others before them.
func shortest(prefixes []string) []string {
	slices.Sort(prefixes)
	kept := prefixes[:0]
	for _, prefix := range prefixes {
		if len(kept) == 0 || !strings.HasPrefix(prefix, kept[len(kept)-1]) {
			kept = append(kept, prefix)
		}
	}
	return kept
}

// under returns a trunk's prefixes that start with a root, unless they are too many.
func under(t *plan.Trunk, sort plan.RoutePlan, root string, most int) (prefixes []string, whole bool) {
	for r := range t.RoutesFrom(sort, root) {
		if !strings.HasPrefix(r.Prefix, root) {
			break
		}
		if prefixes = append(prefixes, r.Prefix); len(prefixes) > most {
			return nil, false
		}
	}
	return prefixes, true
}

// spread returns a trunk's next prefix from each of some thousands of places under a root.
func spread(t *plan.Trunk, sort plan.RoutePlan, root string) (prefixes []string) {
	for place := 0; place < 10_000; place += 3 {
		for r := range t.RoutesFrom(sort, fmt.Sprintf("%s%04d", root, place)) {
			prefixes = append(prefixes, r.Prefix)
			break
		}
	}
	return slices.Compact(prefixes)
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
			found.timed = append(found.timed, *o)
		}
	}
	return l
}
