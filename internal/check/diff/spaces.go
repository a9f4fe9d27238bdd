package diff

import (
	"slices"
	"strings"

	"pinx/internal/check/cells"
	"pinx/number"
	"pinx/plan"
)

// space is all the numbers of one kind, own ones aside, and what cuts them into classes.
type space struct {
	kind    number.Kind
	country string // whose short codes they are
	sorts   []plan.RoutePlan
	keys    string
	// fences are the prefixes that something other than a route names: a class, a range, a mapping.
	fences   []string
	roots    []string // under which something other than a route has changed
	patterns []cells.Pattern
	exists   func(digits string) bool

	usual, longest int // lengths
	alike          int // up to this length, the length alone decides nothing

	zones []zone
	steps map[step]*prefixList
	cells map[int]int // how many classes each zone has
}

// zone is the numbers whose longest prefixes look alike.
type zone struct {
	routes [2]*routeLook // for each of the space's sorts
	fence  string
}

// step is from the zone of a prefix to that of a longer one. The steps say what a set of zones holds.
type step struct{ from, to int }

type prefixList struct {
	first []string
	count int
}

// place is where a number lies in its space.
type place struct {
	space  *space
	zone   int
	labels string
}

func (p place) fence() string {
	if p.space == nil {
		return ""
	}
	return p.space.zones[p.zone].fence
}

func (p place) touched() bool {
	if p.space == nil {
		return false
	}
	z := &p.space.zones[p.zone]
	return slices.ContainsFunc(z.routes[:len(p.space.sorts)], func(r *routeLook) bool { return r.touched }) ||
		slices.ContainsFunc(p.space.roots, func(root string) bool { return strings.HasPrefix(z.fence, root) })
}

// cut makes a target for each class of a space's numbers. The own numbers among them are left out,
// but it notes the place of each.
func (c *comparer) cut(s *space, own []string) {
	type class struct {
		place
		length int
	}
	fences := map[string]bool{}
	prefixes := slices.Concat([]string{""}, s.fences, s.roots)
	for _, fence := range prefixes {
		fences[fence] = true
	}
	for _, sort := range s.sorts {
		prefixes = append(prefixes, c.prefixes(c.routes[sort], s.roots)...)
	}
	if s.kind == number.International {
		prefixes = append(prefixes, c.column("ported_numbers", "prefix")...)
	}
	s.steps, s.cells = map[step]*prefixList{}, map[int]int{}
	zones, found := map[zone]int{}, map[class]*target{}
	cells.Space{
		Keys: s.keys, Longest: s.longest, Prefixes: prefixes, Patterns: s.patterns, Singles: own,
		Look: func(prefix string, parent int) int {
			z := zone{fence: prefix}
			if !fences[prefix] {
				z.fence = s.zones[parent].fence
			}
			for i, sort := range s.sorts {
				z.routes[i] = c.routeLook(sort, prefix)
			}
			if _, ok := zones[z]; !ok {
				zones[z], s.zones = len(s.zones), append(s.zones, z)
			}
			s.note(step{parent, zones[z]}, prefix)
			return zones[z]
		},
	}.Walk(func(cell cells.Cell) bool {
		n, at := number.New(s.kind, cell.Example), place{s, cell.Look, cell.Labels}
		if cell.Single {
			c.places[n] = at
			return true
		}
		if !s.exists(cell.Example) {
			return false
		}
		key := class{at, max(len(cell.Example), s.alike)}
		switch t := found[key]; {
		case t == nil:
			found[key] = &target{number: n, place: at, prefix: cell.Prefix, touched: at.touched()}
			c.targets = append(c.targets, found[key])
			s.cells[at.zone]++
		case distance(len(cell.Example), s.usual) < distance(len(t.number.Digits()), s.usual):
			t.number, t.prefix = n, cell.Prefix
		}
		return true
	})
}

func distance(a, b int) int { return max(a-b, b-a) }

func (s *space) note(at step, prefix string) {
	if at.from == at.to {
		return
	}
	if s.steps[at] == nil {
		s.steps[at] = &prefixList{}
	}
	list := s.steps[at]
	if list.count++; len(list.first) < listed {
		list.first = append(list.first, prefix)
	}
}
