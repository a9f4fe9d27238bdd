package routing

import (
	"strings"

	"pinx/number"
	"pinx/plan"
)

// resolve is the second stage: what was dialled, and whether this caller may call it. A hide or
// show rule changes the caller's presentation.
func (q *question) resolve(caller *identity) target {
	if q.Forward != nil {
		q.say(Resolve, "%s forwards the call, so its dial rules and its class apply.", label(q.actor))
	}
	q.recall()
	t := q.readCalled()
	if q.SecondStage != "" && t.entity != nil && t.entity.SecondStage != "" && t.entity.Exchange == q.exchange {
		t = q.secondStage(t)
	}
	t.crisis = !t.failed() && (q.Forward == nil || q.Forward.Transfer) && q.exchange.Locale.IsCrisis(t.number)
	q.grantWish(caller, t.wish)
	q.findCallBack(caller, &t)
	if refusal := q.admit(caller, &t); refusal.failed() {
		refusal.party = t.party
		t = refusal
	} else if t.code != nil {
		t = q.obey(t.code, t.argument)
	}
	switch {
	case !q.Explain:
	case t.action == Reject:
		q.say(Resolve, "The call is refused, because %s.", t.reason)
	case t.failed():
		q.say(Resolve, "%s.", t.reason)
	case t.emergency:
		q.say(Resolve, "%s is an emergency number, so no class, schedule, limit or block list applies, and the caller ID is never withheld.", t.number.Digits())
	case t.crisis:
		q.say(Resolve, "%s is a crisis line, so no class, PIN or limit applies. The caller ID is sent or withheld as on any call.", plain(t.number))
	case t.service == "":
		q.say(Resolve, "The call is for %s.", t.party)
	}
	return t
}

// readCalled returns what the call is for before any forward of the plan's.
func (q *question) readCalled() target {
	switch {
	case q.resumes():
		return q.assigned(q.History.Rang)
	case q.fromMenu():
		return q.readOwn()
	}
	if q.actor.Trunk != nil {
		return q.fromTrunk(q.actor)
	}
	return q.readText(q.Dialled, "")
}

// fromMenu reports whether the digits are a menu's or a queue's, and not a line's.
func (q *question) fromMenu() bool { return q.OwnOnly && q.Forward == nil }

// readOwn reads a menu's digits as a phone of the site would dial them, or else as a local number.
func (q *question) readOwn() target {
	address, err := q.Dialled.Parse()
	if err != nil {
		return refuse(Invalid, "%v", err)
	}
	l := siteLine(q.exchange, q.exchange.Region)
	digits := strings.TrimSuffix(address.Number.Digits(), "#")
	t := q.read(l, number.New(address.Number.Kind(), digits))
	if !t.isOwn() && digits != "" {
		t = q.meant(l, plan.MeansLocal, digits)
	}
	if !t.isOwn() {
		return refuse(Unassigned, "a menu or queue can call only the company's own numbers, and %q is not one of them", digits)
	}
	return target{party: t.party, subaddress: address.Subaddress}
}

// readText reads digits as they came from the actor, or as a second dial tone means them.
func (q *question) readText(text number.Text, means plan.Meaning) (t target) {
	address, err := text.Parse()
	n, ended := address.Number, false
	if digits, ok := strings.CutSuffix(n.Digits(), "#"); ok && !q.endsInHash(n) {
		n, ended = number.New(n.Kind(), digits), true // E.164 11.4
	}
	switch means {
	case "":
		t = q.receive(q.actor, n)
	case plan.MeansDialled:
		t = q.read(q.actor, n)
	default:
		t = q.meant(q.actor, means, n.Digits())
	}
	switch {
	case err != nil && !t.emergency: // not even a bad subaddress stops an emergency call
		return refuse(Invalid, "%v", err)
	case ended && t.action == Incomplete:
		return refuse(Invalid, "%s was ended with # before it was a whole number", n)
	}
	t.subaddress = address.Subaddress
	return t
}

// endsInHash reports whether a final # belongs to a code, such as *21#, and is no end mark.
func (q *question) endsInHash(n number.Number) bool {
	for _, r := range q.exchange.DialPlan.Rules() {
		keys, last := r.Whole.Keys, len(n.Digits())-1
		if last < len(keys) && !keys[last].Has('0') && (r.Whole.Matches(n.Digits()) || r.Whole.Begins(n.Digits())) {
			return n.Kind() == number.Implicit
		}
	}
	return false
}

// secondStage reads the digits after a second dial tone (E.166 6.2.1). Only a phone that dialled the
// access number itself keeps its rights: anybody else may be an outsider, by way of a tie or a forward.
func (q *question) secondStage(first target) target {
	q.say(Resolve, "%s gives a second dial tone, and reads the digits that follow as %q.", first.party, first.entity.SecondStage)
	t := q.readText(q.SecondStage, first.entity.SecondStage)
	switch {
	case t.failed():
	case t.entity != nil && t.entity.SecondStage != "":
		return refuse(Invalid, "a second dial tone cannot lead to another")
	case !t.isOwn() && (q.origin.Access == nil || q.Forward != nil || q.OwnOnly || len(q.forwarded) > 0):
		return refuse(Barred, "only a phone of this exchange can dial out through a second dial tone")
	}
	if t.wish == 0 {
		t.wish = first.wish
	}
	return t
}

// grantWish lets nobody but the caller lift the caller's restriction.
func (q *question) grantWish(caller *identity, wish number.Presentation) {
	a := q.origin.Access
	switch {
	case wish == 0 || wish == caller.presentation:
		return
	case wish == number.Allowed && (a == nil || a.CLIR == plan.Permanent || q.Forward != nil):
		q.say(Resolve, "The caller ID stays withheld, because no code can show it on this call.")
		return
	}
	caller.presentation = wish
	caller.settle()
	if wish == number.Restricted {
		q.say(Resolve, "The caller ID is withheld on this call.")
	} else {
		q.say(Resolve, "The caller ID is not withheld on this call.")
	}
}
