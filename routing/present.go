package routing

import (
	"cmp"

	"pinx/number"
	"pinx/plan"
)

// present is the last stage: each leg gets its own numbers, made from the original ones.
func (q *question) present(d *Decision, caller *identity, t *target, offers []offer) {
	if t.emergency {
		caller.presentation = number.Allowed
		caller.settle()
	}
	d.Identity = Identity{number.Address{Number: caller.number, Subaddress: caller.subaddress}, caller.name, caller.screening, caller.presentation}
	if t.emergency {
		if d.Location = q.location(caller); !d.Location.IsZero() {
			*caller = identity{party: party{number: d.Location}, screening: number.Network, presentation: number.Allowed}
			q.say(Present, "The emergency service knows the caller's location by the number %s.", d.Location)
		}
	}
	if d.Action != Dial {
		return
	}
	d.Legs = make([]Leg, len(offers))
	count := 0
	for i := range offers {
		called := t
		if member := offers[i].member; member != nil {
			called = new(q.targetOf(member))
			called.callBack = t.callBack
		}
		if leg := &d.Legs[count]; q.presentLeg(leg, offers[i].line, caller, called) {
			if leg.Confirm = offers[i].confirm; called != t {
				leg.Member = called.number
			}
			q.charge(d, leg, called)
			d.Concealed = d.Concealed || leg.Line.Trunk != nil && !called.isOwn() && !t.emergency && q.isForwarded()
			count++
		}
	}
	if d.Legs = d.Legs[:count]; count == 0 {
		d.Legs = nil
		q.reject(d, Present, Invalid, "the numbers of this call fit the format of no trunk that has a route")
		return
	}
	if t.emergency {
		q.rememberEmergency(caller, d.Legs)
	}
	switch {
	case d.Concealed && (q.Answer == nil || q.line(q.Answer.Via).Access == nil):
		d.Connected = q.standIn()
	case q.Answer != nil:
		d.Connected = q.connected()
	}
}

// location returns the emergency identity of the place where the caller is.
func (q *question) location(caller *identity) number.Number {
	if q.origin.Access != nil {
		return q.origin.Access.EmergencyCaller
	}
	if kindOf(q.origin) == plan.Tie {
		if q.origin.Trunk.Peer != nil && caller.number.Kind() == number.International {
			return caller.number // the exchange where the call began has chosen it
		}
		e := cmp.Or(caller.entity, q.plan.Entity(caller.number))
		if e != nil && len(e.Accesses) == 1 {
			return cmp.Or(e.Accesses[0].Access.EmergencyCaller, q.exchange.EmergencyCaller)
		}
		if e != nil {
			return cmp.Or(e.Exchange.EmergencyCaller, q.exchange.EmergencyCaller)
		}
	}
	if q.actor.Access != nil {
		return q.actor.Access.EmergencyCaller
	}
	return q.exchange.EmergencyCaller
}

// presentLeg fills a zero leg, or leaves it so and reports that the line cannot carry the call's numbers.
func (q *question) presentLeg(leg *Leg, l *plan.Line, caller *identity, t *target) bool {
	called := q.writeCalled(l, t)
	if called.IsZero() {
		q.say(Present, "%s is not used after all, because %s cannot be written in its format.", label(l), plain(t.number))
		return false
	}
	diversion := q.diversionFor(l, t)
	var shown Identity
	how := q.show(&shown, l, caller, viewer{
		subscribed: l.Access == nil || l.Access.CLIP, calling: true, emergency: t.emergency, diverted: diversion != nil,
	})
	if how == tooLong && l.Trunk.ClearLongCaller {
		q.say(Present, "%s is not used after all, because the caller ID is too long for it and long_caller is 'clear'.", label(l))
		return false
	}
	// Field by field: a literal would be built aside and copied, at a tenth of the whole decision's cost.
	leg.Line, leg.Via, leg.Diversion = l, l.Endpoint, diversion
	if leg.Called.Number = called; !t.subaddress.IsZero() {
		leg.Called.Subaddress = q.carried(l, t.subaddress)
	}
	leg.Caller, leg.Name, leg.Presentation, leg.Screening = shown.Number, shown.Name, shown.Presentation, shown.Screening
	if !t.isHelp() && t.callBack == nil {
		leg.MaxChannels = l.MaxCalls()
	}
	if trunk := l.Trunk; trunk != nil {
		leg.TechPrefix = trunk.TechPrefix
		if !t.emergency {
			leg.Failover, leg.History = trunk.Failover, q.historyFor(trunk)
		}
		// Tones need an answer first, and a network that understands them: no way to reach help.
		if !trunk.AccessNumber.IsZero() && !t.emergency {
			leg.Called.Number, leg.SecondStage = trunk.AccessNumber, called.Digits() // E.166 6.3.2
			if trunk.AccessNumber.Kind() == number.International {
				leg.Called.Number = q.writePublic(l.Format, trunk.AccessNumber.Digits())
			}
		}
	}
	if q.Explain {
		q.explainLeg(leg, shown, how)
	}
	return true
}

func (q *question) connected() Identity {
	answerer := q.identifyAnswer()
	if isStranger(q.origin) {
		return Identity{Presentation: number.Unavailable}
	}
	var shown Identity
	how := q.show(&shown, q.origin, &answerer, viewer{subscribed: q.origin.Access == nil || q.origin.Access.COLP})
	if q.Explain {
		q.say(Present, "When the call is answered, %s %s", label(q.origin), describeShown(q.origin, shown, how, false))
	}
	return shown
}

// viewer is the circumstances in which a line is shown an identity.
type viewer struct {
	subscribed bool // to CLIP or COLP, whichever this is
	calling    bool // the identity is the caller's, not the connected party's
	emergency  bool
	diverted   bool // a Diversion header vouches for the call
}

// showing is how an identity came to be shown as it is.
type showing uint8

const (
	asItIs       showing = iota
	entrusted            // it is restricted, and the line may know it
	withheld             // it is restricted
	unsubscribed         // the line has no CLIP or COLP
	unwritable           // the party has no number in the line's format
	tooLong              // for an X.121 address field
	asForwarder          // the carrier would refuse it
	asDefault            // the carrier would refuse the forwarder's too
)

// show fills shown with as much of an identity as a line may know. The subaddress passes even where
// the number does not (ECMA-155 10.1).
func (q *question) show(shown *Identity, l *plan.Line, id *identity, v viewer) showing {
	if shown.Presentation = id.presentation; !id.subaddress.IsZero() {
		shown.Number.Subaddress = q.carried(l, id.subaddress)
	}
	restricted := id.presentation == number.Restricted
	switch {
	case !v.subscribed:
		shown.Presentation = number.Unavailable
		return unsubscribed
	case restricted && (l.Access == nil || !l.Access.Override) && (l.Trunk == nil || !l.Trunk.Trusted):
		return withheld
	}

	who, how := &id.party, asItIs
	if kindOf(l) == plan.Public && !q.passes(l.Trunk, who, v) {
		var other party
		other, how = q.substitute(l.Trunk, who, v)
		who = &other
	}
	if shown.Number.Number = q.writeIdentity(l, who); shown.Number.Number.IsZero() {
		if !restricted {
			shown.Presentation = number.Unavailable
		}
		if id.number.IsZero() && !restricted && (l.Access != nil || kindOf(l) == plan.Tie) {
			shown.Name = id.name // all that is known of a caller whose ID is text
		}
		if callerFormat(l) == plan.FormatX121Escape && !q.public(who).IsZero() {
			return tooLong
		}
		return unwritable
	}
	if how == asItIs {
		shown.Name, shown.Screening = id.name, id.screening
	} else {
		shown.Screening = number.Network
	}
	if restricted {
		return cmp.Or(how, entrusted)
	}
	shown.Presentation = number.Allowed
	return how
}

// passes reports whether a carrier lets a party's own number through on this call (ECMA-155 8.2.2.3).
func (q *question) passes(t *plan.Trunk, who *party, v viewer) bool {
	return q.accepts(t, who, v.emergency) || v.diverted && !q.public(who).IsZero()
}

// substitute returns whose number a carrier gets in place of one that does not pass.
func (q *question) substitute(t *plan.Trunk, who *party, v viewer) (party, showing) {
	if !v.calling && who.number.IsZero() {
		return party{}, unwritable
	}
	// A forwarder who withholds their own number is not given away by other people's calls.
	if v.calling && q.forwarder != nil {
		if e, restricted := q.forwarderFor(t, v.emergency); e != nil && !restricted {
			return own(e), asForwarder
		}
	}
	return party{number: t.DefaultCaller}, asDefault
}

// accepts reports whether a carrier lets a party's number through.
func (q *question) accepts(t *plan.Trunk, p *party, emergency bool) bool {
	switch n := q.public(p); {
	case n.IsZero():
		return false
	case t.Unscreened:
		return true
	case len(t.Ranges) > 0:
		return t.InRange(n.Digits()) || emergency && t.DefaultCaller.IsZero()
	default:
		return emergency || p.isOwn() || q.plan.Entity(n) != nil
	}
}

// carried leaves out a subaddress that is too long for a trunk: cutting it would alter it (ECMA-155 10.3).
func (q *question) carried(l *plan.Line, s number.Subaddress) number.Subaddress {
	if l.Trunk != nil && s.Octets() > l.Trunk.MaxSubaddress {
		q.say(Present, "%s carries no subaddress of more than %d octets, so one is left out", label(l), l.Trunk.MaxSubaddress)
		return number.Subaddress{}
	}
	return s
}
