package plan

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"pinx/number"
)

func (c *compiler) readRoutes(prior *Plan) {
	lent := map[string]*routeTable{}
	if prior != nil {
		for _, x := range prior.Exchanges {
			for _, l := range x.Trunks {
				lent[l.Name] = l.Trunk.routes
			}
		}
	}
	var b routeBuilder
	for name, routes := range c.source.Routes() {
		l, ok := c.trunks[name]
		switch {
		case !ok:
			c.fault("routes", keyOf("trunk", name), "the trunk is not in trunks", "add it there, or delete its routes")
		case l == nil:
		case routes == nil:
			c.attachRoutes(l, lent[name])
		default:
			c.attachRoutes(l, b.build(c.validRoutes(name, routes)))
		}
	}
	c.checkAliases()
}

func (c *compiler) validRoutes(trunk string, routes iter.Seq[Route]) iter.Seq[Route] {
	return func(yield func(Route) bool) {
		for r := range routes {
			valid := number.IsDigits(r.Prefix)
			if r.Plan == RouteNSAP {
				valid = !slices.ContainsFunc([]byte(r.Prefix), func(c byte) bool { return digitBit(c) == 0 })
			}
			if !valid {
				c.fault("routes", keyOf("trunk", trunk, "plan", r.Plan.String(), "prefix", r.Prefix), "the prefix is not bare digits",
					"write digits only, with no + or spaces")
			} else if !yield(r) {
				return
			}
		}
	}
}

// attachRoutes gives a trunk its routes, and finds what they refer to in this plan.
func (c *compiler) attachRoutes(l *Line, table *routeTable) {
	t := l.Trunk
	t.routes = table
	for _, name := range table.schedules {
		key := keyOf("trunk", l.Name, "schedule", name)
		switch s := c.schedules[name]; {
		case s == nil:
			c.fault("routes", key, "the schedule is not in schedules", "add it there, or name one that is")
		case l.Exchange.Zone == nil:
			c.fault("routes", key, fmt.Sprintf("the route has a schedule, but exchange %q has no time zone", l.Exchange.Name),
				"set exchanges.time_zone, such as 'Europe/Berlin'")
		}
		t.schedules = append(t.schedules, c.schedules[name])
	}
	for plan, tree := range table.trees {
		if len(tree) > 0 {
			l.Exchange.carrying[plan] = append(l.Exchange.carrying[plan], l)
		}
	}
	if (t.Kind == Foreign || t.Kind == Tie && t.Peer == nil) && len(table.trees[RoutePNP]) > 0 {
		c.exits = append(c.exits, l)
	}
	for r := range t.Routes(RouteNSAP) {
		for _, afi := range []number.AFI{number.AFIDCC, number.AFIICD} {
			if lead := fmt.Sprintf("%02x", uint8(afi)); lead[:min(2, len(r.Prefix))] == r.Prefix[:min(2, len(r.Prefix))] {
				c.formats[afi] = true
			}
		}
	}
}

// routeBuilder keeps its buffers from one trunk to the next.
type routeBuilder struct {
	table   *routeTable
	shared  map[terms]uint32
	entries []entry // of the plan being read
	rivals  []Route // of the prefix being read
}

func (b *routeBuilder) build(routes iter.Seq[Route]) *routeTable {
	b.table, b.shared = new(routeTable), map[terms]uint32{}
	for r := range routes {
		if len(b.rivals) > 0 && r.Plan != b.rivals[0].Plan {
			b.endPlan()
		} else if len(b.rivals) > 0 && r.Prefix != b.rivals[0].Prefix {
			b.endPrefix()
		}
		b.rivals = append(b.rivals, r)
	}
	if len(b.rivals) > 0 {
		b.endPlan()
	}
	b.table.terms = slices.Clone(b.table.terms)
	return b.table
}

func (b *routeBuilder) endPlan() {
	plan := b.rivals[0].Plan
	b.endPrefix()
	b.table.trees[plan], b.entries = newPrefixTree(b.entries), b.entries[:0]
}

// endPrefix chains the routes of one prefix, from the last to be preferred to the first.
func (b *routeBuilder) endPrefix() {
	if len(b.rivals) > 1 {
		slices.SortStableFunc(b.rivals, outranks)
	}
	var next uint32
	for _, r := range slices.Backward(b.rivals) {
		t := terms{r.Cost, r.ValidFrom, r.ValidTo, r.Priority, r.Weight, b.schedule(r.Schedule), next}
		if next = b.shared[t]; next == 0 {
			b.table.terms = append(b.table.terms, t)
			next = uint32(len(b.table.terms))
			b.shared[t] = next
		}
	}
	b.entries, b.rivals = append(b.entries, entry{b.rivals[0].Prefix, next - 1}), b.rivals[:0]
}

func (b *routeBuilder) schedule(name string) uint32 {
	if name == Always {
		return 0
	}
	i := slices.Index(b.table.schedules, name)
	if i < 0 {
		i, b.table.schedules = len(b.table.schedules), append(b.table.schedules, strings.Clone(name))
	}
	return uint32(i + 1)
}
