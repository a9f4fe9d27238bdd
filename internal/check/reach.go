package check

import (
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// ownNumbers calls each group of own numbers from every site.
func (c *checker) ownNumbers() {
	for i := range c.groups {
		if c.stopped() {
			return
		}
		g := &c.groups[i]
		var unable []*plan.Line
		var served *plan.Exchange // a site counts once, however many sorts of phone it has
		diallers := 0
		for _, phone := range c.phones {
			path, keyed := c.callOwn(phone, g)
			if phone.Format == plan.FormatDialled && g.Number.Kind() != number.NSAP {
				if diallers++; !keyed {
					unable = append(unable, phone)
				} else if phone.Exchange == g.Exchange {
					c.longhand(path, g)
				}
			}
			if first := &path.Hops[0].Decision; first.Destination == g.Number && !isBarred(first) && phone.Exchange != served && !c.arrives(path, g) {
				served = phone.Exchange
			}
		}
		c.undiallable(g, unable, len(unable) == diallers)
	}
}

func isBarred(d *routing.Decision) bool {
	return d.Cause == routing.Barred || d.Action == routing.AskPIN
}

// callOwn calls a group by the first of its names that can be keyed in at a phone, if there is one.
func (c *checker) callOwn(phone *plan.Line, g *sample.Group) (path trace.Path, keyed bool) {
	for _, name := range g.Names {
		call := sample.Dial(c.plan, phone, name)
		if n, _ := call.Dialled.Parse(); onKeypad(n.Number) {
			if path = c.glance(call); path.Hops[0].Decision.Destination == g.Number {
				return path, true
			}
		}
	}
	return c.follow(sample.Call(phone, g.Number)), false
}

// arrives reports whether a call gets to an own number's exchange, and makes a finding if not.
func (c *checker) arrives(path trace.Path, g *sample.Group) bool {
	switch {
	case c.strays(path, g.Size):
		return false
	case path.Last().Call.Exchange == g.Exchange.Name || path.End == trace.Left && c.comesBack(path, g.Exchange, g.E164):
		return true
	}
	c.unreachable(path, g.Exchange, g.Size, c.numberRow(g.Entity))
	return false
}

// comesBack reports whether a call that has left the plan can be expected to come in again nearer
// to the exchange that it is for.
func (c *checker) comesBack(path trace.Path, home *plan.Exchange, public number.Number) bool {
	if out := path.Last().Taken().Line.Trunk; out.Kind != plan.Public {
		return slices.ContainsFunc(home.Trunks, func(l *plan.Line) bool { return l.Trunk.Kind == out.Kind && l.Trunk.Peer == nil })
	}
	return slices.ContainsFunc(c.carriers, func(l *plan.Line) bool {
		return delivers(l.Trunk, public) && !slices.ContainsFunc(path.Hops, func(h trace.Hop) bool { return h.Call.Exchange == l.Exchange.Name })
	})
}

// delivers reports whether an own public number may come in by a trunk.
func delivers(t *plan.Trunk, public number.Number) bool {
	return len(t.Ranges) == 0 || t.InRange(public.Digits())
}

func (c *checker) unreachable(path trace.Path, home *plan.Exchange, count int, target Row) {
	first, last := &path.Hops[0], path.Last()
	c.add(cause{Unreachable, last.Call.Exchange, home.Name}, count, func() Finding {
		sort, digits := c.routeKey(first)
		if sort == plan.RoutePNP && home.Region != nil && strings.HasPrefix(digits, home.Region.Prefix) {
			digits = home.Region.Prefix
		}
		f := Finding{
			Problem: fmt.Sprintf("Calls from %s cannot reach %s at %s. %s", first.Call.Exchange, c.stored(first.Decision.Destination), home.Name, fateOf(path)),
			Rows:    append(c.pathRows(path), target), Example: exampleOf(path),
			Mend: fmt.Sprintf("Give an enabled tie trunk from %s towards %s a route with plan '%s' and a prefix such as '%s'",
				last.Call.Exchange, home.Name, sort, digits),
		}
		if path.End == trace.Left {
			f.Problem += " No trunk brings it back from there."
			f.Mend += ", ahead of the route to " + last.Taken().Line.Name
		}
		f.Mend += "."
		return f
	})
}

// outsidePBXs calls an unassigned number behind each route to a PBX outside the plan.
func (c *checker) outsidePBXs() {
	for exit := range sample.Trunks(c.plan) {
		if exit.Trunk.Peer != nil || exit.Trunk.Kind != plan.Tie && exit.Trunk.Kind != plan.Foreign {
			continue
		}
		for r := range exit.Trunk.Routes(plan.RoutePNP) {
			var served *plan.Exchange
			for _, phone := range c.phones {
				if c.stopped() {
					return
				}
				if phone.Exchange != served {
					served = phone.Exchange
					c.callBehind(phone, exit, r)
				}
			}
		}
	}
}

// callBehind is content if any number of a route gets through: the plan does not say which exist.
// Another network need not be open to every site.
func (c *checker) callBehind(phone, exit *plan.Line, r plan.Route) {
	var failed trace.Path
	for _, n := range c.numbersBehind(phone.Exchange, exit, r) {
		path := c.follow(sample.Dial(c.plan, phone, n))
		switch {
		case path.Hops[0].Decision.Destination != n || isBarred(&path.Hops[0].Decision):
		case c.strays(path, 1):
			return
		case path.End == trace.Left && (path.Last().Call.Exchange == exit.Exchange.Name || c.comesBack(path, exit.Exchange, c.plan.PublicFor(n.Digits()))):
			return
		case failed.Hops == nil:
			failed = path
		}
	}
	if failed.Hops != nil && exit.Trunk.Kind == plan.Tie {
		c.unreachable(failed, exit.Exchange, 1, routeRow(exit, r))
	}
}

// numbersBehind also tries the prefixes that the calling exchange has routes for, as they may be longer.
func (c *checker) numbersBehind(from *plan.Exchange, exit *plan.Line, r plan.Route) []number.Number {
	numbers := sample.Under(c.plan, exit.Exchange, plan.RoutePNP, r.Prefix)
	for _, l := range from.Trunks {
		for own := range l.Trunk.Routes(plan.RoutePNP) {
			if len(own.Prefix) > len(r.Prefix) && strings.HasPrefix(own.Prefix, r.Prefix) {
				numbers = append(numbers, sample.Under(c.plan, exit.Exchange, plan.RoutePNP, own.Prefix)...)
			}
		}
	}
	return slices.DeleteFunc(numbers, func(n number.Number) bool { return c.plan.Exit(n.Digits()) != exit })
}
