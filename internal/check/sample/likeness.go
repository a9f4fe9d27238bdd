package sample

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// likeness is all of an entity that a route, a carrier's range or a nearby dial rule can tell.
type likeness struct {
	exchange *plan.Exchange
	region   *plan.Region
	rule     *plan.Rule // by which it is dialled at home
	class    *plan.Class
	routes   uint64 // a hash of those that match it
	names    uint64 // a hash of each name's kind, length and ranges
	lead     byte   // its first digit within its region
	calls    bool
}

type prefix struct {
	plan   plan.RoutePlan
	digits string
}

type offer struct {
	trunk *plan.Line
	route plan.Route
}

// marks has what the trunks say about each prefix that leads an own number.
type marks struct {
	seed   maphash.Seed
	offers map[prefix][]offer
	ranked map[prefix]uint64 // a hash of the offers for a prefix and for all that lead it
	ranges map[string]uint64 // a hash of the trunks that have the range
}

func markPrefixes(p *plan.Plan, members []Group) marks {
	m := marks{maphash.MakeSeed(), map[prefix][]offer{}, map[prefix]uint64{}, map[string]uint64{}}
	keys := map[plan.RoutePlan][]string{}
	for _, g := range members {
		sort, digits := RouteKey(p, g.Number, false)
		keys[sort] = append(keys[sort], digits)
	}
	for _, digits := range keys {
		slices.Sort(digits)
	}
	for l := range Trunks(p) {
		for _, digits := range l.Trunk.Ranges {
			m.ranges[digits] += maphash.Comparable(m.seed, l)
		}
		for sort, sorted := range keys {
			for r := range l.Trunk.Routes(sort) {
				if i, _ := slices.BinarySearch(sorted, r.Prefix); i < len(sorted) && strings.HasPrefix(sorted[i], r.Prefix) {
					at := prefix{sort, r.Prefix}
					m.offers[at] = append(m.offers[at], offer{l, r})
				}
			}
		}
	}
	return m
}

func (m marks) likeness(p *plan.Plan, g *Group) likeness {
	key := likeness{exchange: g.Exchange, region: g.Region, routes: m.routes(RouteKey(p, g.Number, false)), calls: g.Caller != nil}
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
	for _, n := range g.Names {
		maphash.WriteComparable(&h, [2]int{int(n.Kind()), len(n.Digits())})
		for length := 1; length <= len(n.Digits()) && n.Kind() == number.International; length++ {
			if mark, ok := m.ranges[n.Digits()[:length]]; ok {
				maphash.WriteComparable(&h, mark)
			}
		}
	}
	key.names = h.Sum64()
	return key
}

// routes returns a hash of the routes that match some digits. It takes each by its rank and not by
// its prefix or its cost, so that even a route for each number leaves few groups.
func (m marks) routes(sort plan.RoutePlan, digits string) uint64 {
	for digits != "" && m.offers[prefix{sort, digits}] == nil {
		digits = digits[:len(digits)-1]
	}
	if sum, ok := m.ranked[prefix{sort, digits}]; ok {
		return sum
	}
	var all []*offer
	for length := range len(digits) + 1 {
		offers := m.offers[prefix{sort, digits[:length]}]
		for i := range offers {
			all = append(all, &offers[i])
		}
	}
	slices.SortFunc(all, func(a, b *offer) int { return Rank(&a.route, &b.route) })
	type terms struct {
		trunk                *plan.Line
		schedule             string
		rank, length, weight int
		from, to             plan.Date
	}
	var sum uint64
	rank := 0
	for i, o := range all {
		r := &o.route
		if i > 0 && Rank(&all[i-1].route, r) != 0 {
			rank++
		}
		sum += maphash.Comparable(m.seed, terms{o.trunk, r.Schedule, rank, len(r.Prefix), min(int(r.Weight), 1), r.ValidFrom, r.ValidTo})
	}
	m.ranked[prefix{sort, digits}] = sum
	return sum
}

// Rank compares two routes by priority and cost, which decide before any weight or prefix.
func Rank(a, b *plan.Route) int {
	return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Cost, b.Cost))
}
