package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/sample"
	"pinx/plan"
)

// shadowedRoutes finds the routes that will never carry a call. One that merely comes after another
// trunk's is not among them: it takes the overflow.
func (c *checker) shadowedRoutes() {
	var private []*plan.Entity
	for _, e := range c.plan.Entities {
		if c.plan.IsComplete(e.Number) {
			private = append(private, e)
		}
	}
	for l := range sample.Trunks(c.plan) {
		for _, sort := range sample.RoutePlans {
			c.coveredRoutes(l, sort)
		}
		for r := range l.Trunk.Routes(plan.RoutePNP) {
			if e := c.onlyAtHome(l, r, private); e != nil {
				c.shadowedRoute(l, r, "every number that it matches is at its own site", c.numberRow(e))
			}
		}
	}
}

func (c *checker) shadowedRoute(l *plan.Line, r plan.Route, why string, winners ...Row) {
	c.add(cause{ShadowedRoute, l.Name, why}, 1, func() Finding {
		f := Finding{
			Problem: fmt.Sprintf("The %s route of trunk %s for %s is never used, because %s.", r.Plan, l.Name, cmp.Or(r.Prefix, "any number"), why),
			Rows:    append([]Row{routeRow(l, r)}, winners...),
			Mend:    "Delete the route, or correct its prefix or its dates.",
		}
		if numbers := sample.Under(c.plan, l.Exchange, r.Plan, r.Prefix); len(numbers) > 0 {
			f.Example = c.example(l.Exchange, numbers[0])
		}
		return f
	})
}

// onlyAtHome returns one of the numbers that a private route matches, if it has some and none needs
// a trunk. A route for a whole region or more is left alone: it is there for the sites to come.
func (c *checker) onlyAtHome(l *plan.Line, r plan.Route, sorted []*plan.Entity) *plan.Entity {
	if region := l.Exchange.Region; r.Prefix == "" || region != nil && len(r.Prefix) < len(region.Prefix) {
		return nil
	}
	first, _ := slices.BinarySearchFunc(sorted, r.Prefix, func(e *plan.Entity, prefix string) int {
		return strings.Compare(e.Number.Digits(), prefix)
	})
	var found *plan.Entity
	for _, e := range sorted[first:] {
		if !strings.HasPrefix(e.Number.Digits(), r.Prefix) {
			break
		}
		if e.Exchange != l.Exchange {
			return nil
		}
		found = e
	}
	if found == nil || c.leadsOutside(r.Prefix) {
		return nil
	}
	return found
}

// leadsOutside reports whether some private numbers with a prefix belong to a PBX outside the plan.
func (c *checker) leadsOutside(prefix string) bool {
	if c.plan.Exit(prefix) != nil {
		return true
	}
	for l := range sample.Trunks(c.plan) {
		if l.Trunk.Peer != nil || l.Trunk.Kind == plan.Public {
			continue
		}
		for r := range l.Trunk.Routes(plan.RoutePNP) {
			if strings.HasPrefix(r.Prefix, prefix) {
				return true
			}
		}
	}
	return false
}

// branch is a prefix on the way to the one that is being read.
type branch struct {
	route   plan.Route // its first, if it has one
	lasting bool       // it has a route that is in force now and for ever
	covered int        // how many of its next digits have such a route for all their numbers
}

// coveredRoutes reads a trunk's routes in the order of their prefixes. It finds those that a later
// row has replaced, those whose every next digit has a route of its own, and those that no number has.
func (c *checker) coveredRoutes(l *plan.Line, sort plan.RoutePlan) {
	today := plan.DateOf(c.now.At.In(zoneOf(l.Exchange)))
	branches, previous := make([]branch, 1, 41), ""
	leave := func() {
		b := branches[len(branches)-1]
		branches = branches[:len(branches)-1]
		full := b.covered == 10 && sort != plan.RouteNSAP
		if full && b.route.Schedule != "" {
			c.shadowedRoute(l, b.route, "the trunk has a longer route for each digit that can follow")
		}
		if len(branches) > 0 && (full || b.lasting) {
			branches[len(branches)-1].covered++
		}
	}
	for r := range l.Trunk.Routes(sort) {
		if c.stopped() {
			return
		}
		if sort == plan.RouteE164 && !canMatch(&l.Exchange.Locale, r.Prefix) {
			c.impossibleRoute(l, r)
		}
		for !strings.HasPrefix(r.Prefix, previous[:len(branches)-1]) {
			leave()
		}
		for previous = r.Prefix; len(branches) <= len(r.Prefix); {
			branches = append(branches, branch{})
		}
		b := &branches[len(branches)-1]
		if b.lasting {
			c.shadowedRoute(l, r, "a row for the same prefix with a later valid_from has replaced it")
		}
		b.route = cmp.Or(b.route, r)
		b.lasting = b.lasting || r.Schedule == plan.Always && r.ValidFrom <= today && r.ValidTo == 0
	}
	for len(branches) > 0 {
		leave()
	}
}
