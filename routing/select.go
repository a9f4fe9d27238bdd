package routing

import (
	"fmt"
	"math"

	"pinx/number"
	"pinx/plan"
)

// How long phones ring where their number does not say.
const (
	ringSeconds      = 120
	briefRingSeconds = 20 // where another member or a forward is waiting its turn
)

// offer is a line that can take the call.
type offer struct {
	line  *plan.Line
	route plan.Route // of a trunk
	draw  float64    // its place in the lottery among weighted routes

	member  *plan.Target // whom it calls, if that is not the call's own target
	confirm bool
}

// selectLines is the fourth stage: it sets the action, and appends the lines to try, in their order.
func (q *question) selectLines(d *Decision, t *target, offers []offer) []offer {
	d.Destination, d.Emergency, d.Crisis = t.number, t.emergency, t.crisis
	switch e := t.entity; {
	case t.failed():
		d.Action, d.Cause, d.Reason = t.action, t.cause, t.reason
	case t.callBack != nil:
		return q.selectCallBack(d, t, offers)
	case t.service != "":
		q.startService(d, t.service, t.argument)
	case e == nil || e.Exchange != q.exchange:
		return q.selectTrunks(d, t, offers)
	case !q.rings(e) && e.Service != "":
		q.startService(d, e.Service, t.argument)
		q.say(Select, "The number starts the service %s.", e.Service)
	case e.SecondStage != "":
		d.Action = Collect
		q.say(Select, "The number gives a second dial tone.")
	default:
		return q.selectGroup(d, t, offers)
	}
	return nil
}

// reject ends the call in the select or present stage.
func (q *question) reject(d *Decision, stage Stage, cause plan.Cause, format string, args ...any) {
	d.Action, d.Cause, d.Reason = Reject, cause, fmt.Sprintf(format, args...)
	q.say(stage, "The call is refused, because %s.", d.Reason)
}

func (q *question) selectTrunks(d *Decision, t *target, offers []offer) []offer {
	if offers = q.offerTrunks(t, offers); len(offers) == 0 {
		q.reject(d, Select, NoRoute, "no trunk at %s has a usable %s route for %s", q.exchange.Name, plan.RoutePlanOf(t.number, t.emergency), plain(t.number))
		return nil
	}
	for i := 0; q.Explain && i < len(offers); i++ {
		q.say(Select, "Choice %d is %s, by its %s.", i+1, label(offers[i].line), describeRoute(offers[i].route))
	}
	d.Action = Dial
	return offers
}

// offerTrunks fills offers, which is empty, with the trunks that can take a call, the best first.
func (q *question) offerTrunks(t *target, offers []offer) []offer {
	offers = q.offerRoutes(t, plan.RoutePlanOf(t.number, t.emergency), q.routedAs(t.number), offers)
	if len(offers) == 0 && t.isHelp() {
		return q.offerHelp(t, offers)
	}
	return offers
}

// offerRoutes is offerTrunks for one sort of route, and the digits to look up in it.
func (q *question) offerRoutes(t *target, sort plan.RoutePlan, digits string, offers []offer) []offer {
	var room [8]plan.Offer
	found := q.exchange.AppendOffers(room[:0], sort, digits, q.At)
	if q.Explain {
		q.explainUnused(t, found, sort, digits)
	}
	for i := range found {
		f := &found[i]
		if q.obstacle(f.Line, t) != "" {
			continue
		}
		// The trunks come by name, and each goes after its equals.
		o, at := offer{line: f.Line, route: f.Route, draw: draw(q.Seed, f.Line.Name, f.Route.Weight)}, len(offers)
		for offers = append(offers, o); at > 0 && o.precedes(&offers[at-1]); at-- {
			offers[at] = offers[at-1]
		}
		offers[at] = o
	}
	return offers
}

// precedes orders trunks by priority, then cost, then the lottery, then the longer prefix.
func (o *offer) precedes(other *offer) bool {
	switch a, b := &o.route, &other.route; {
	case a.Priority != b.Priority:
		return a.Priority < b.Priority
	case a.Cost != b.Cost:
		return a.Cost < b.Cost
	case o.draw != other.draw:
		return o.draw < other.draw
	}
	return len(o.route.Prefix) > len(other.route.Prefix)
}

// routedAs returns the digits by which a number is looked up in the routes.
func (q *question) routedAs(n number.Number) string {
	if n.Kind() != number.International {
		return n.Digits()
	}
	digits, ported := q.plan.Ported(n.Digits())
	if ported {
		q.say(Select, "The number is ported, so it takes the routes for %s.", digits)
	}
	return digits
}

// obstacle says why a trunk that has a route cannot take the call, or returns "".
func (q *question) obstacle(l *plan.Line, t *target) string {
	private := t.entity != nil || t.exit != nil
	switch kind := l.Trunk.Kind; {
	case !l.Trunk.Enabled:
		return "it is disabled"
	case l == q.actor && !q.diverted && !q.fromMenu():
		return "the call came in on it"
	case kind != plan.Tie && q.fromMenu() && !q.diverted:
		return "a menu's call stays inside the network"
	case !t.isHelp() && (kind == plan.Public || !t.isOwn()) && !l.Trunk.Serves(q.payer.number):
		return "trunk_callers keeps it for other callers"
	case kind == plan.Foreign:
		if _, mapped := l.Trunk.ToForeign(t.number.Digits()); !mapped || t.exit == nil || t.isOwn() {
			return "the number is not one of that network's" // ECMA-155 7.7
		}
	case l.Trunk.Peer != nil && t.exit != nil && t.exit.Exchange == q.exchange:
		return "the number's PBX is attached to this exchange"
	case private && (kind != plan.Tie || isPublicForm(l.Format)) && q.public(&t.party).IsZero():
		return "the extension has no DID to be called by"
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
