// Package probe chooses the few calls that stand for all that a plan can be asked.
package probe

import (
	"hash/maphash"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// Group is some own numbers that routing treats alike. The first stands for them all.
type Group struct {
	*plan.Entity
	Names  []number.Number // every number that the entity has, its own first
	Caller *plan.Line      // a phone whose default number it is, or nil
	Size   int
}

// likeness is all of an entity that a route, a carrier's range or a nearby dial rule can tell.
type likeness struct {
	exchange *plan.Exchange
	region   *plan.Region
	rule     *plan.Rule // by which it is dialled at home
	class    *plan.Class
	names    uint64 // a hash of each name's kind, length, routes and ranges
	lead     byte   // its first digit within its region
	calls    bool
}

// Groups sorts a plan's own numbers by likeness. Where that makes fewer than some number of
// groups, it cuts them smaller: in a small plan each number is a group of its own.
func Groups(p *plan.Plan, wanted int) []Group {
	members := ungrouped(p)
	marks := markPrefixes(p, members)
	index := map[likeness]int{}
	var alike [][]int
	for i := range members {
		key := marks.likeness(p, &members[i])
		if _, ok := index[key]; !ok {
			index[key], alike = len(alike), append(alike, nil)
		}
		alike[index[key]] = append(alike[index[key]], i)
	}
	var groups []Group
	for _, indexes := range alike {
		for part := range slices.Chunk(indexes, len(members)/max(wanted, 1)+1) {
			g := members[part[0]]
			g.Size = len(part)
			groups = append(groups, g)
		}
	}
	return groups
}

func ungrouped(p *plan.Plan) []Group {
	members := make([]Group, len(p.Entities))
	of := make(map[*plan.Entity]*Group, len(members))
	for i, e := range p.Entities {
		members[i] = Group{Entity: e, Names: []number.Number{e.Number}}
		of[e] = &members[i]
	}
	for alias := range p.Aliases() {
		if g := of[alias.Entity]; alias.Number != g.Number {
			g.Names = append(g.Names, alias.Number)
		}
	}
	for _, x := range p.Exchanges {
		for _, l := range x.Accesses {
			if g := of[l.Access.Default]; g != nil && g.Caller == nil {
				g.Caller = l
			}
		}
	}
	return members
}

// RouteKey returns which routes carry an own number, and the digits that are looked up in them.
func RouteKey(p *plan.Plan, n number.Number) (plan.RoutePlan, string) {
	switch n.Kind() {
	case number.International:
		digits, _ := p.Ported(n.Digits())
		return plan.RouteE164, digits
	case number.NSAP:
		return plan.RouteNSAP, n.Digits()
	}
	return plan.RoutePNP, n.Digits()
}

type prefix struct {
	plan   plan.RoutePlan
	digits string
}

// marks has a hash of what the trunks say about each prefix that leads an own number. Prefixes with
// equal routes have equal hashes, so a route for each number still leaves few groups.
type marks struct {
	seed   maphash.Seed
	routes map[prefix]uint64
	ranges map[prefix]uint64
}

func markPrefixes(p *plan.Plan, members []Group) marks {
	m := marks{maphash.MakeSeed(), map[prefix]uint64{}, map[prefix]uint64{}}
	keys := map[plan.RoutePlan][]string{}
	for _, g := range members {
		sort, digits := RouteKey(p, g.Number)
		keys[sort] = append(keys[sort], digits)
	}
	for _, digits := range keys {
		slices.Sort(digits)
	}
	for l := range Trunks(p) {
		for _, digits := range l.Trunk.Ranges {
			m.ranges[prefix{plan.RouteE164, digits}] += maphash.Comparable(m.seed, l)
		}
		for sort, digits := range keys {
			m.markRoutes(l, sort, digits)
		}
	}
	return m
}

func (m marks) markRoutes(l *plan.Line, sort plan.RoutePlan, sorted []string) {
	type terms struct {
		trunk *plan.Line
		route plan.Route
	}
	for r := range l.Trunk.Routes(sort) {
		if i, _ := slices.BinarySearch(sorted, r.Prefix); i < len(sorted) && strings.HasPrefix(sorted[i], r.Prefix) {
			at := prefix{sort, r.Prefix}
			r.Prefix = ""
			m.routes[at] += maphash.Comparable(m.seed, terms{l, r})
		}
	}
}

func (m marks) likeness(p *plan.Plan, g *Group) likeness {
	key := likeness{exchange: g.Exchange, region: g.Region, calls: g.Caller != nil}
	if key.calls {
		key.class = g.Caller.Access.Class
	}
	if len(g.Exchange.Accesses) > 0 {
		key.rule = g.Exchange.DialPlan.Match(routing.AsDialled(p, g.Exchange.Accesses[0], g.Number).Digits())
	}
	if digits := g.Number.Digits(); g.Region != nil && len(digits) > len(g.Region.Prefix) {
		key.lead = digits[len(g.Region.Prefix)]
	}

	var h maphash.Hash
	h.SetSeed(m.seed)
	sort, digits := RouteKey(p, g.Number)
	writeMarks(&h, m.routes, sort, digits)
	for _, n := range g.Names {
		maphash.WriteComparable(&h, [2]int{int(n.Kind()), len(n.Digits())})
		if n.Kind() == number.International {
			writeMarks(&h, m.ranges, plan.RouteE164, n.Digits())
		}
	}
	key.names = h.Sum64()
	return key
}

func writeMarks(h *maphash.Hash, marks map[prefix]uint64, sort plan.RoutePlan, digits string) {
	for length := range len(digits) + 1 {
		if mark, ok := marks[prefix{sort, digits[:length]}]; ok {
			maphash.WriteComparable(h, mark)
		}
	}
}
