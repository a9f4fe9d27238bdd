package routing

import (
	"cmp"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// This file decides who a party is. What a line says is only a claim: the endpoint, which the PBX has
// authenticated, sets how far it is believed. An identity has an entity only where the line may speak
// for that number, so later stages can take that for proof that the party is one of ours.

// identity is a party as the network has screened it.
type identity struct {
	party
	subaddress   number.Subaddress
	name         string
	screening    number.Screening
	presentation number.Presentation
}

// claim is what a line says of the party on it.
type claim struct {
	number.Address
	name         string
	screening    number.Screening
	presentation number.Presentation
}

// identify is the first stage: who is calling.
func (q *question) identify() identity {
	address, _ := q.Caller.Parse() // what is no number is no claim
	c := claim{address, q.Name, q.Screening, q.Presentation}
	if q.origin.Access != nil {
		return q.screenAccess(q.origin, c, q.origin.Access.CLIR)
	}
	if isStranger(q.origin) && q.OwnOnly {
		return q.keepClaim(c)
	}
	id := q.screenTrunk(q.origin, c)
	q.nameContact(&id)
	return id
}

// keepClaim takes the PBX's word for a caller who has come through one of its menus from a line that
// the plan does not know. It is never taken for an own number.
func (q *question) keepClaim(c claim) identity {
	id := identity{name: c.name, screening: number.Unscreened, presentation: cmp.Or(c.presentation, number.Allowed)}
	id.number = q.outsideCaller(plan.FormatNational, c.Number)
	id.settle()
	q.nameContact(&id)
	q.say(Identify, "The call comes from the PBX's own dialplan, which says that the caller is %s.", id.party)
	return id
}

// nameContact gives an outside caller the name that the plan has for them, unless they are withheld.
func (q *question) nameContact(id *identity) {
	if id.entity != nil || id.presentation != number.Allowed || id.number.Kind() != number.International {
		return
	}
	if name := q.plan.Contact(id.number.Digits()); name != "" {
		id.name = name
		q.say(Identify, "The caller is %q in contacts.", name)
	}
}

// identifyAnswer screens the connected party by the same rules.
func (q *question) identifyAnswer() identity {
	l := q.line(q.Answer.Via)
	address, _ := q.Answer.Connected.Parse()
	c := claim{address, q.Answer.Name, q.Answer.Screening, q.Answer.Presentation}
	if l.Access == nil {
		return q.screenTrunk(l, c)
	}
	if kind := c.Number.Kind(); kind == number.X121 || kind == number.F69 {
		q.say(Identify, "The answering phone sends a number that is no telephone number, so it is ignored.") // EN 300 097-1 9.3.1
		c.Number = number.Number{}
	}
	return q.screenAccess(l, c, l.Access.COLR)
}

// screenAccess follows ECMA-155 8.1.2.1 and EN 300 097-1 table 1.
func (q *question) screenAccess(l *plan.Line, c claim, restriction plan.Restriction) identity {
	id := identity{party: own(l.Access.Default), subaddress: c.Subaddress, screening: number.Network}
	why := "That is its default number, because it sends none."
	switch {
	case l.Access.Identity == plan.Fixed:
		why = "That is its default number, whatever it sends."
	case c.Number.IsZero():
	default:
		why = "That is its default number, because the one that it sends is not its own."
		if e := q.claimedMSN(l, c.Number); e != nil {
			id.party, id.screening, why = own(e), number.Verified, "It sends that number, which is one of its own."
		} else if n := q.specialArrangement(l, c.Number); !n.IsZero() {
			id.party, id.name, id.screening, why = party{number: n}, c.name, number.Unscreened, "It sends that number, and is allowed to send any."
		}
	}
	if id.entity != nil {
		id.name = id.entity.Name
	}

	switch {
	case restriction == plan.Permanent:
		id.presentation = number.Restricted
	case c.presentation == number.Allowed || c.presentation == number.Restricted:
		id.presentation = c.presentation
	case restriction == plan.RestrictedByDefault:
		id.presentation = number.Restricted
	default:
		id.presentation = number.Allowed
	}
	id.settle()
	switch {
	case !q.Explain:
	case id.number.IsZero():
		q.say(Identify, "%s has no number.", label(l))
	default:
		q.say(Identify, "%s is %s. %s%s", label(l), id.party, why, describePrivacy(id.presentation))
	}
	return id
}

// settle leaves an identity with no number nothing to allow or to vouch for.
func (id *identity) settle() {
	if id.number.IsZero() {
		if id.screening = 0; id.presentation != number.Restricted {
			id.presentation = number.Unavailable
		}
	}
}

// claimedMSN returns the access's number that a claim names in any form, or ends exactly one of.
func (q *question) claimedMSN(l *plan.Line, n number.Number) *plan.Entity {
	if t := q.quietly(l, n); t.entity != nil && slices.Contains(l.Access.Numbers, t.entity) {
		return t.entity
	}
	switch n.Kind() {
	case number.Implicit, number.Partial, number.E164, number.PNP: // unknown means partial here (table 1, note 1)
	default:
		return nil
	}
	whole := q.plan.Entity(q.outsideCaller(plan.FormatNational, n))
	var found *plan.Entity
	for _, e := range l.Access.Numbers {
		if e == whole {
			return e
		}
		if strings.HasSuffix(e.Number.Digits(), n.Digits()) || strings.HasSuffix(e.E164.Digits(), n.Digits()) {
			if found != nil {
				return nil
			}
			found = e
		}
	}
	return found
}

// specialArrangement returns a claimed national or international number that is not to be screened.
func (q *question) specialArrangement(l *plan.Line, n number.Number) number.Number {
	if l.Access.Identity != plan.Unscreened {
		return number.Number{}
	}
	switch n.Kind() {
	case number.International, number.National:
		return q.outsideCaller(plan.FormatE164, n)
	case number.Implicit, number.E164:
		return q.whole(q.exchange.Locale.Prefixed(n.Digits()))
	}
	return number.Number{}
}

// screenTrunk follows ECMA-155 8.1.2.2 and 8.1.2.3: a trunk's indicators are forwarded as received.
func (q *question) screenTrunk(l *plan.Line, c claim) identity {
	if isStranger(l) {
		q.say(Identify, "Exchange %s has no phone or trunk with the endpoint %.64q.", q.exchange.Name, l.Name)
		return identity{presentation: number.Unavailable}
	}
	id := identity{
		subaddress:   c.Subaddress,
		name:         c.name,
		screening:    cmp.Or(c.screening, number.Network),
		presentation: cmp.Or(c.presentation, number.Allowed),
	}
	switch {
	case q.spellsAnonymous(c.Number):
		c.Number, id.name, id.presentation = number.Number{}, "", number.Restricted
	case !c.Number.IsZero() && c.presentation != number.Unavailable:
		id.party = q.trunkCaller(l, c.Number)
	}
	if id.entity != nil {
		id.name = id.entity.Name
	}
	id.settle()
	switch {
	case !q.Explain:
	case !id.number.IsZero():
		q.say(Identify, "%s identifies the party at its far end as %s (screening: %s).%s", label(l), id.party, id.screening, describePrivacy(id.presentation))
	case c.Number.IsZero():
		q.say(Identify, "%s sends no caller ID.%s", label(l), describePrivacy(id.presentation))
	default:
		q.say(Identify, "%s sends the caller ID %s, which is ignored, because no caller there can have that number.%s", label(l), c.Number, describePrivacy(id.presentation))
	}
	return id
}

// spellsAnonymous knows the number that some carriers send for a withheld one: ANONYMOUS on a keypad.
func (q *question) spellsAnonymous(n number.Number) bool {
	const anonymous = "266696687"
	if !strings.HasSuffix(n.Digits(), anonymous) {
		return false
	}
	digits, _ := q.exchange.Locale.Abroad(n.Digits())
	return digits == anonymous && (n.Kind() == number.International || n.Kind() == number.Implicit || n.Kind() == number.E164)
}

// trunkCaller reads a claim as far as that kind of trunk is believed. Only a tie, or a trunk that
// opts in, can speak for an own number.
func (q *question) trunkCaller(l *plan.Line, n number.Number) party {
	n, err := n.FromNSAP()
	if err != nil {
		return party{}
	}
	switch l.Trunk.Kind {
	case plan.Tie:
		p, private := q.tieCaller(l, n)
		if code := q.serviceCaller(n); !code.IsZero() && p.entity == nil && p.exit == nil {
			return party{number: code}
		}
		if private {
			return p
		}
	case plan.Public:
		if code := q.serviceCaller(n); !code.IsZero() {
			return party{number: code}
		}
	case plan.Foreign:
		if digits, ok := fromForeign(l, n); ok {
			if t := q.private(digits); t.exit != nil && !t.isOwn() {
				return t.party
			}
		}
		if n.Kind() != number.International {
			return party{}
		}
	case plan.Gateway:
		n = unescaped(l, n)
	}
	if isOtherPlan(n) && l.Trunk.Kind != plan.Public {
		return party{number: n} // unaltered (ETS 300 189 7.6.1)
	}
	if x121 := q.escapedX121(n); !x121.IsZero() {
		return party{number: x121}
	}
	written := n
	n = q.outsideCaller(callerFormat(l), written)
	if rest, prefixed := strings.CutPrefix(written.Digits(), l.Trunk.InboundPrefix); n.IsZero() && prefixed && l.Trunk.InboundPrefix != "" {
		written, _ = number.Parse(rest) // some carriers put it before the caller too
		n = q.outsideCaller(callerFormat(l), written)
	}
	if e := q.plan.Entity(n); e != nil && (l.Trunk.OwnCallers || l.Trunk.Kind == plan.Tie && e.Number == n) {
		return own(e)
	}
	return party{number: n}
}

// tieCaller reads a claim that is a private number, which need not be an assigned one.
func (q *question) tieCaller(l *plan.Line, n number.Number) (p party, private bool) {
	digits, format := n.Digits(), callerFormat(l)
	switch kind := n.Kind(); kind {
	case number.Local, number.Level1, number.Level2:
		level, _ := kind.Level()
		region := l.Region.At(level)
		if region == nil {
			return party{}, true
		}
		digits = q.join(region.Prefix, digits)
	case number.Implicit, number.PNP:
		if kind == number.Implicit && isPublicForm(format) {
			return party{}, false
		}
		if format == plan.FormatDialled || format == plan.FormatExplicit && q.plan.Entity(q.plan.Complete(digits)) == nil {
			if t := q.quietly(l, n); !t.failed() && !t.number.IsZero() && t.number.Kind() != number.E164 {
				return t.party, true
			}
		}
	case number.Abbreviated, number.Specific, number.NSAP:
		e := q.plan.Entity(n)
		return own(e), e != nil
	default:
		return party{}, false
	}
	switch t := q.private(digits); {
	case t.entity != nil || t.exit != nil:
		return t.party, true
	case t.action == Reject && t.cause == Invalid:
		return party{}, true
	}
	return party{number: q.plan.Complete(digits)}, true
}

// outsideCaller returns a claim as an international number, or the zero Number if it is none.
func (q *question) outsideCaller(format plan.Format, n number.Number) number.Number {
	if kind := n.Kind(); kind == number.Partial || (kind == number.Implicit || kind == number.E164) && len(n.Digits()) < shortestPublic {
		return number.Number{}
	}
	readings, count := q.readings(format, n)
	for _, r := range readings[:count] {
		if whole := q.whole(r); !whole.IsZero() {
			return whole
		}
	}
	return number.Number{}
}

// shortestPublic keeps an extension's digits, sent by a carrier, from being taken for a subscriber's.
const shortestPublic = 5

// quietly reads a number as a phone on the line would dial it, and explains nothing.
func (q *question) quietly(l *plan.Line, n number.Number) target {
	explain := q.Explain
	q.Explain = false
	t := q.read(l, n)
	q.Explain = explain
	return t
}
