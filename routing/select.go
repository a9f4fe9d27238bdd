package routing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// How long accesses ring where their number does not say.
const (
	ringSeconds       = 120
	serialRingSeconds = 20
)

// offer is a line that can take the call.
type offer struct {
	line  *plan.Line
	route plan.Route // of a trunk
	draw  float64    // its place in the lottery among weighted routes
}

// selectLines is the third stage: it sets the action, and appends the lines to try, in their order.
func (q *question) selectLines(d *Decision, t *target, offers []offer) []offer {
	d.Destination, d.Emergency = t.number, t.emergency
	switch e := t.entity; {
	case t.failed():
		d.Action, d.Cause, d.Reason = t.action, t.cause, t.reason
	case t.service != nil:
		d.Action, d.Service, d.Argument = Service, t.service.Target, t.argument
	case e == nil || e.Exchange != q.exchange:
		return q.selectTrunks(d, t, offers)
	case e.Service != "":
		d.Action, d.Service = Service, e.Service
		q.say(Select, "the number starts the service %s", e.Service)
	case e.SecondStage != "":
		d.Action = Collect
		q.say(Select, "the number gives a second dial tone")
	default:
		return q.selectAccesses(d, t, offers)
	}
	return nil
}

// reject ends the call in the select or present stage.
func (q *question) reject(d *Decision, stage Stage, cause plan.Cause, format string, args ...any) {
	d.Action, d.Cause, d.Reason = Reject, cause, fmt.Sprintf(format, args...)
	q.say(stage, "%s", d.Reason)
}

func (q *question) selectAccesses(d *Decision, t *target, offers []offer) []offer {
	e := t.entity
	for _, l := range e.Accesses {
		if arranged := l.Access.Subaddress; !arranged.IsZero() && !sameSubaddress(arranged, t.subaddress) {
			q.say(Select, "not %s: it rings only for the subaddress %s", label(l), arranged.Value()) // ECMA-155 11
			continue
		}
		if offers = append(offers, offer{line: l}); q.Explain {
			q.say(Select, "leg %d: %s, to which the number is assigned", len(offers), label(l))
		}
	}
	switch {
	case len(e.Accesses) == 0:
		q.reject(d, Select, Unassigned, "%s is assigned to no access", e.Number)
		return nil
	case len(offers) == 0:
		q.reject(d, Select, Incompatible, "no access of %s is arranged for that subaddress", e.Number)
		return nil
	}
	d.Action, d.RingSeconds = Dial, cmp.Or(int(e.RingSeconds), ringSeconds)
	if len(e.Accesses) > 1 || e.Hunt == plan.Serial {
		d.Hunt = e.Hunt
	}
	if d.Hunt == plan.Serial && len(offers) > 1 {
		d.RingSeconds = cmp.Or(int(e.RingSeconds), serialRingSeconds)
	}
	return offers
}

func sameSubaddress(a, b number.Subaddress) bool {
	hex := a.Encoding() == number.EncodingNSAP || a.Encoding() == number.EncodingUser
	return a == b || hex && a.Encoding() == b.Encoding() && strings.EqualFold(a.Value(), b.Value())
}

func (q *question) selectTrunks(d *Decision, t *target, offers []offer) []offer {
	sort, digits := q.routeKey(t)
	trunks := q.exchange.Carrying(sort)
	if q.Explain {
		trunks = q.exchange.Trunks // to say why not the others
	}
	for _, l := range trunks {
		route, found := l.Trunk.Offer(sort, digits, q.At)
		if !found {
			if q.Explain {
				q.say(Select, "not %s: %s", label(l), whyNoRoute(l.Trunk, sort, digits))
			}
			continue
		}
		if why := q.obstacle(l, t); why != "" {
			if q.Explain {
				q.say(Select, "not %s: %s", label(l), why)
			}
			continue
		}
		offers = append(offers, offer{l, route, draw(q.Seed, l.Name, route.Weight)})
	}
	if len(offers) == 0 {
		q.reject(d, Select, NoRoute, "no trunk of %s has a usable %s route for %s", q.exchange.Name, sort, t.number)
		return nil
	}
	// The trunks came by name, and the sort is stable.
	slices.SortStableFunc(offers, func(a, b offer) int {
		return cmp.Or(int(a.route.Priority)-int(b.route.Priority), cmp.Compare(a.route.Cost, b.route.Cost),
			cmp.Compare(a.draw, b.draw), len(b.route.Prefix)-len(a.route.Prefix))
	})
	for i := 0; q.Explain && i < len(offers); i++ {
		q.say(Select, "leg %d: %s, by its %s", i+1, label(offers[i].line), describeRoute(offers[i].route))
	}
	d.Action = Dial
	return offers
}

// routeKey returns which routes carry a target, and the digits to look up in them.
func (q *question) routeKey(t *target) (plan.RoutePlan, string) {
	digits := t.number.Digits()
	switch t.number.Kind() {
	case number.International:
		if routeAs, ported := q.plan.Ported(digits); ported {
			q.say(Select, "the number is ported, and is routed as %s", routeAs)
			digits = routeAs
		}
		return plan.RouteE164, digits
	case number.E164:
		if t.emergency {
			return plan.RouteEmergency, digits
		}
		return plan.RouteShort, digits
	case number.X121:
		return plan.RouteX121, digits
	case number.F69:
		return plan.RouteF69, digits
	case number.NSAP:
		return plan.RouteNSAP, digits
	}
	return plan.RoutePNP, digits
}

// obstacle says why a trunk that has a route cannot take the call, or returns "".
func (q *question) obstacle(l *plan.Line, t *target) string {
	private := t.entity != nil || t.exit != nil
	switch kind := l.Trunk.Kind; {
	case !l.Trunk.Enabled:
		return "it is switched off"
	case l == q.actor:
		return "the call came in by it"
	case kind == plan.Foreign:
		if _, mapped := l.Trunk.ToForeign(t.number.Digits()); !mapped || t.exit == nil || t.isOwn() {
			return "the number is not one of that network's" // ECMA-155 7.7
		}
	case l.Trunk.Peer != nil && t.exit != nil && t.exit.Exchange == q.exchange:
		return "the number's PBX is attached to this exchange"
	case private && (kind != plan.Tie || isPublicForm(l.Format)) && q.public(t.party).IsZero():
		return "the number has no public number to go by"
	}
	return ""
}

// draw gives a weighted route a waiting time, drawn from an exponential distribution with its weight
// as the rate. Each route then comes first in proportion to its weight, and so on for second place.
func draw(seed uint64, trunk string, weight uint16) float64 {
	if weight == 0 {
		return math.Inf(1)
	}
	for i := range len(trunk) + 1 { // SplitMix64, stirred with the name
		seed += 0x9e3779b97f4a7c15
		if i < len(trunk) {
			seed += uint64(trunk[i])
		}
		seed = (seed ^ seed>>30) * 0xbf58476d1ce4e5b9
		seed = (seed ^ seed>>27) * 0x94d049bb133111eb
		seed ^= seed >> 31
	}
	return -math.Log((float64(seed>>11)+1)/(1<<53)) / float64(weight)
}

func whyNoRoute(t *plan.Trunk, sort plan.RoutePlan, digits string) string {
	why := fmt.Sprintf("it has no %s route for %s", sort, digits)
	for r := range t.Matches(sort, digits) {
		why = "its " + describeRoute(r) + " is not in force now"
	}
	return why
}

func describeRoute(r plan.Route) string {
	s := fmt.Sprintf("%s route for %s (priority %d, cost %s", r.Plan, cmp.Or(r.Prefix, "any number"), r.Priority, r.Cost)
	if r.Weight != 0 {
		s += fmt.Sprintf(", weight %d", r.Weight)
	}
	if r.Schedule != plan.Always {
		s += ", schedule " + r.Schedule
	}
	if r.ValidFrom != 0 {
		s += ", from " + r.ValidFrom.String()
	}
	if r.ValidTo != 0 {
		s += ", until " + r.ValidTo.String()
	}
	return s + ")"
}
