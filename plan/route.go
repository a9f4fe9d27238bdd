package plan

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"time"

	"pinx/number"
)

// RoutePlan is the sort of destination that a route is for.
type RoutePlan uint8

// The sorts of destination.
const (
	RouteE164 RoutePlan = iota
	RoutePNP
	RouteShort
	RouteEmergency
	RouteX121
	RouteF69
	RouteNSAP
)

var routePlanNames = [...]string{"e164", "pnp", "short", "emergency", "x121", "f69", "nsap"}

// ParseRoutePlan reads a word of the column routes.plan.
func ParseRoutePlan(word string) (RoutePlan, bool) {
	i := slices.Index(routePlanNames[:], word)
	return RoutePlan(max(i, 0)), i >= 0
}

func (p RoutePlan) String() string { return routePlanNames[p] }

// RoutePlanOf returns which routes carry calls to a number that is in its plan's full form.
func RoutePlanOf(n number.Number, emergency bool) RoutePlan {
	switch n.Kind() {
	case number.International:
		return RouteE164
	case number.E164:
		if emergency {
			return RouteEmergency
		}
		return RouteShort
	case number.X121:
		return RouteX121
	case number.F69:
		return RouteF69
	case number.NSAP:
		return RouteNSAP
	}
	return RoutePNP
}

// Cost is the price of a route in hundred-millionths.
type Cost int64

// CostUnit is the Cost of a route whose cost column holds 1.
const CostUnit Cost = 1e8

func (c Cost) String() string { return strconv.FormatFloat(float64(c)/float64(CostUnit), 'f', -1, 64) }

// Always is the name of the schedule that has no windows and always holds.
const Always = "always"

// Route is a row of the routes table.
type Route struct {
	Prefix             string
	Schedule           string
	Cost               Cost
	ValidFrom, ValidTo Date // 0 is no bound
	Priority, Weight   uint16
	Plan               RoutePlan
}

// routeTable holds one trunk's routes. It refers to nothing else in the plan, so the next plan can
// use it as it is.
type routeTable struct {
	trees     [len(routePlanNames)]prefixTree // values index terms
	terms     []terms
	schedules []string
}

// terms is all of a route but its prefix. Routes with equal terms share them.
type terms struct {
	cost             Cost
	from, to         Date
	priority, weight uint16
	schedule         uint32 // one more than its index in schedules; 0 for Always
	next             uint32 // one more than the index of the same prefix's next route; 0 for none
}

// outranks orders the routes of one prefix: the latest to start, then a scheduled one.
func outranks(a, b Route) int {
	return cmp.Or(cmp.Compare(b.ValidFrom, a.ValidFrom), rank(b.Schedule != Always)-rank(a.Schedule != Always))
}

func rank(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (rt *routeTable) route(plan RoutePlan, prefix string, t *terms) Route {
	r := Route{prefix, Always, t.cost, t.from, t.to, t.priority, t.weight, plan}
	if t.schedule != 0 {
		r.Schedule = rt.schedules[t.schedule-1]
	}
	return r
}

// Offer returns the trunk's longest route for some digits that is in force at a time. An emergency
// route always is.
func (t *Trunk) Offer(plan RoutePlan, digits string, at time.Time) (Route, bool) {
	for {
		i, length := t.routes.trees[plan].longest(digits)
		if length < 0 {
			return Route{}, false
		}
		for next := i + 1; next != 0; next = t.routes.terms[next-1].next {
			if terms := &t.routes.terms[next-1]; plan == RouteEmergency || t.inForce(terms, at) {
				return t.routes.route(plan, digits[:length], terms), true
			}
		}
		if length == 0 {
			return Route{}, false
		}
		digits = digits[:length-1]
	}
}

func (t *terms) isUnconditional() bool { return t.schedule == 0 && t.from == 0 && t.to == 0 }

func (t *Trunk) inForce(terms *terms, at time.Time) bool {
	if terms.isUnconditional() {
		return true
	}
	local := at.In(cmp.Or(t.exchange.Zone, time.UTC))
	if today := DateOf(local); today < terms.from || terms.to != 0 && today > terms.to {
		return false
	}
	return terms.schedule == 0 || t.schedules[terms.schedule-1].holds(local, t.exchange.holidays)
}

// SharesRoutes reports whether a trunk has been lent another's routes unchanged, as by a reload. If
// not, their routes may still be equal.
func (t *Trunk) SharesRoutes(other *Trunk) bool { return t.routes == other.routes }

// Matches yields every route of the trunk whose prefix leads some digits, in force or not, the
// shortest first.
func (t *Trunk) Matches(plan RoutePlan, digits string) iter.Seq[Route] {
	return func(yield func(Route) bool) {
		for length, i := range t.routes.trees[plan].matches(digits) {
			if !t.routes.each(plan, digits[:length], i, yield) {
				return
			}
		}
	}
}

// Routes yields the trunk's routes for one sort of destination, by prefix.
func (t *Trunk) Routes(plan RoutePlan) iter.Seq[Route] { return t.RoutesFrom(plan, "") }

// RoutesFrom is Routes without those whose prefix sorts before first. It takes no time over them.
func (t *Trunk) RoutesFrom(plan RoutePlan, first string) iter.Seq[Route] {
	return func(yield func(Route) bool) {
		for prefix, i := range t.routes.trees[plan].from(first) {
			if !t.routes.each(plan, prefix, i, yield) {
				return
			}
		}
	}
}

func (rt *routeTable) each(plan RoutePlan, prefix string, i uint32, yield func(Route) bool) bool {
	for next := i + 1; next != 0; next = rt.terms[next-1].next {
		if !yield(rt.route(plan, prefix, &rt.terms[next-1])) {
			return false
		}
	}
	return true
}
