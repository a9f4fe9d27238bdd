// Package routing decides where a call goes, and who each side sees.
//
// It is pure: the same plan and call always give the same decision, with no I/O, clock or lock.
package routing

import (
	"fmt"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// Route decides a call. It has an answer to any input: what cannot be routed is rejected.
func Route(p *plan.Plan, call Call) Decision {
	q := question{Call: call, plan: p}
	if !q.locate() {
		return Decision{Action: Reject, Cause: NoRoute, Reason: fmt.Sprintf("the plan has no exchange %.64q", call.Exchange)}
	}
	var d Decision
	var room [8]offer

	caller := q.identify()
	called := q.resolve(&caller)
	q.divert(&d, &caller, &called)
	offers := q.selectLines(&d, &called, room[:0])
	q.present(&d, &caller, &called, offers)

	d.Settings, d.Consulted, d.Explanation = q.settings, q.consulted, q.steps
	return d
}

// Connected returns what the caller is told of the party in call.Answer (EN 300 097-1). It is
// Route's Decision.Connected without the routing, so it needs no dialled digits.
func Connected(p *plan.Plan, call Call) Identity {
	q := question{Call: call, plan: p}
	if call.Answer == nil || !q.locate() {
		return Identity{Presentation: number.Unavailable}
	}
	return q.connected()
}

// AsDialled returns the digits by which a phone calls a number that is in its plan's full form.
// Where no dial rule offers any, it returns the public number, or else the number as it is.
func AsDialled(p *plan.Plan, phone *plan.Line, n number.Number) number.Number {
	q := question{plan: p, exchange: phone.Exchange, origin: phone, actor: phone}
	who := party{number: n}
	if e := p.Entity(n); e != nil && e.Number == n {
		who = own(e)
	}
	return q.asDialled(phone, &who)
}

// question is one call on its way through the stages.
type question struct {
	Call
	plan     *plan.Plan
	exchange *plan.Exchange
	origin   *plan.Line // the caller's
	actor    *plan.Line // whose digits and rights count: the origin, or whoever forwarded

	forwarded []Diversion  // the history so far. Its array may be the caller's, so it is clipped
	forwarder *plan.Entity // who passed the call on last, by a forward, a transfer or as a group
	diverted  bool         // the plan has passed it on, so it may leave by the trunk that it came in on
	payer     payer

	settings  []Setting
	consulted []Fact
	steps     []Step
	joined    strings.Builder
}

func (q *question) locate() bool {
	if q.exchange = q.plan.Exchange(q.Exchange); q.exchange == nil {
		return false
	}
	q.origin = q.line(q.From)
	if q.actor = q.origin; q.Forward != nil {
		q.actor = q.line(q.Forward.By)
	}
	return true
}

// line makes up a line, neither access nor trunk, for an endpoint that the plan does not know.
func (q *question) line(endpoint string) *plan.Line {
	if l := q.exchange.Line(endpoint); l != nil {
		return l
	}
	return &plan.Line{Name: strings.Clone(endpoint), Exchange: q.exchange, Region: q.exchange.Region}
}

func isStranger(l *plan.Line) bool { return l.Access == nil && l.Trunk == nil }

// kindOf returns "" for a line that is no trunk.
func kindOf(l *plan.Line) plan.TrunkKind {
	if l.Trunk == nil {
		return ""
	}
	return l.Trunk.Kind
}

// siteLine makes up a phone with no number, which reads and is shown digits as those of a region do.
func siteLine(x *plan.Exchange, region *plan.Region) *plan.Line {
	return &plan.Line{Exchange: x, Region: region, Format: plan.FormatDialled, Access: new(plan.Access)}
}

// join returns a+b. All of a call's joins share one allocation: the builder only ever appends, so
// the strings that it has handed out stay as they are.
func (q *question) join(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	if q.joined.Cap() == 0 {
		q.joined.Grow(128)
	}
	start := q.joined.Len()
	q.joined.WriteString(a)
	q.joined.WriteString(b)
	return q.joined.String()[start:]
}
