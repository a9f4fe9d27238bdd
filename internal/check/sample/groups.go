// Package sample chooses the few calls that stand for all that a plan can be asked.
package sample

import (
	"slices"

	"pinx/number"
	"pinx/plan"
)

// Group is some own numbers that routing treats alike. The first stands for them all.
type Group struct {
	*plan.Entity
	Names  []number.Number // every number that the entity has, its own first
	Caller *plan.Line      // a phone whose default number it is, or nil
	Size   int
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

// RouteKey returns which routes carry a number, and the digits that are looked up in them.
func RouteKey(p *plan.Plan, n number.Number, emergency bool) (plan.RoutePlan, string) {
	sort, digits := plan.RoutePlanOf(n, emergency), n.Digits()
	if sort == plan.RouteE164 {
		digits, _ = p.Ported(digits)
	}
	return sort, digits
}
