package routing

import (
	"cmp"
	"slices"

	"pinx/number"
	"pinx/plan"
)

// startService tells a service whose call it has been, so that it can choose a mailbox.
func (q *question) startService(d *Decision, service, argument string) {
	d.Action, d.Service, d.Argument = Service, service, argument
	owner := q.forwarder
	if current := q.current(); len(current) > 0 {
		owner = cmp.Or(q.plan.Entity(current[0].From), owner)
	}
	switch {
	case owner != nil:
		d.Mailbox = Extension(q.plan, owner)
		if d.Forwarder = d.Mailbox; q.forwarder != nil && q.forwarder != owner {
			d.Forwarder = Extension(q.plan, q.forwarder)
		}
	case q.Forward != nil: // by a phone with no number: the caller is still not the owner
		d.Forwarder = q.actor.Endpoint
	case q.origin.Access != nil && q.origin.Access.Default != nil:
		d.Mailbox = Extension(q.plan, q.origin.Access.Default)
	}
	if q.diverted {
		d.Argument = cmp.Or(argument, d.Mailbox)
	}
}

// Extension returns the fewest digits by which the phones of an entity's own site dial it. They name
// its mailbox and its lamp. Where no dial rule offers any, they are those of its number.
func Extension(p *plan.Plan, e *plan.Entity) string {
	l, who := siteLine(e.Exchange, e.Region), own(e)
	q := question{plan: p, exchange: e.Exchange, origin: l, actor: l}
	var shortest string
	for _, rule := range e.Exchange.DialPlan.Showing() {
		if digits := q.byThatRule(l, rule, &who).Digits(); digits != "" && (shortest == "" || len(digits) < len(shortest)) {
			shortest = digits
		}
		if shortest != "" && rule.Means == plan.MeansLocal { // the higher levels only add to it
			break
		}
	}
	return cmp.Or(shortest, e.Number.Digits())
}

// isRestricted reports whether any of the phones that speak for an entity has a restriction.
func isRestricted(e *plan.Entity, restriction func(*plan.Access) plan.Restriction) bool {
	return slices.ContainsFunc(e.Accesses, func(l *plan.Line) bool {
		return (l.Access.Default == e || len(e.Accesses) == 1) && restriction(l.Access) != plan.AllowedByDefault
	})
}

// withholds reports whether an entity's number is kept from those whom it calls.
func withholds(e *plan.Entity) bool {
	return isRestricted(e, func(a *plan.Access) plan.Restriction { return a.CLIR })
}

// forwarderFor returns the last of those who passed the call on whose number a trunk takes, or nil.
func (q *question) forwarderFor(t *plan.Trunk, emergency bool) (e *plan.Entity, restricted bool) {
	// The phone that forwards need not ring for the number that it goes by.
	restricted = q.Forward != nil && !q.diverted && q.actor.Access != nil && q.actor.Access.CLIR != plan.AllowedByDefault
	current := q.current()
	for e, i := q.forwarder, len(current); ; i-- {
		if e != nil && (t.Kind != plan.Public || q.accepts(t, new(own(e)), emergency)) {
			return e, restricted || withholds(e)
		}
		if i == 0 {
			return nil, false
		}
		e = q.plan.Entity(current[i-1].From)
	}
}

// diversionFor returns the Diversion header of a forwarded call on a trunk that wants one, or nil.
// A withheld forwarder is named only to a trusted trunk. Others get the trunk's default caller.
func (q *question) diversionFor(l *plan.Line, t *target) *Diversion {
	if l.Trunk == nil || !l.Trunk.Diversion || t.emergency || !q.isForwarded() {
		return nil
	}
	d := &Diversion{Reason: q.forwarded[len(q.forwarded)-1].Reason, Presentation: number.Allowed}
	who := party{number: l.Trunk.DefaultCaller}
	switch e, restricted := q.forwarderFor(l.Trunk, false); {
	case e != nil && !restricted:
		who = own(e)
	case e != nil && l.Trunk.Trusted:
		who, d.Presentation = own(e), number.Restricted
	}
	if d.From = q.writeIdentity(l, &who); d.From.IsZero() {
		return nil
	}
	return d
}

// standIn returns what the caller is told in place of an outside target: the number that passed the call on.
func (q *question) standIn() Identity {
	e := q.forwarder
	if e == nil || isStranger(q.origin) {
		return Identity{Presentation: number.Unavailable}
	}
	id := identity{party: own(e), name: e.Name, screening: number.Network, presentation: number.Allowed}
	if isRestricted(e, func(a *plan.Access) plan.Restriction { return a.COLR }) {
		id.presentation = number.Restricted
	}
	q.say(Present, "The caller is not told the outside number that the call goes to.")
	var shown Identity
	q.show(&shown, q.origin, &id, viewer{subscribed: q.origin.Access == nil || q.origin.Access.COLP})
	return shown
}
