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
		q.say(Resolve, "%s forwards the call, so its dial rules and rights apply", label(q.actor))
	}
	t := q.readText(q.Dialled, "")
	if q.SecondStage != "" && t.entity != nil && t.entity.SecondStage != "" && t.entity.Exchange == q.exchange {
		t = q.secondStage(t)
	}
	q.grantWish(caller, t.wish)
	if refusal := q.admit(caller, &t); refusal.failed() {
		refusal.party = t.party
		t = refusal
	}
	switch {
	case !q.Explain:
	case t.failed():
		q.say(Resolve, "%s", t.reason)
	case t.emergency:
		q.say(Resolve, "%s is an emergency number: no class, restriction, schedule, limit or block list applies", t.number.Digits())
	case t.service == nil:
		q.say(Resolve, "the destination is %s", t.party)
	}
	return t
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
		return refuse(Invalid, "# ends %s before it is a number", n)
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
	q.say(Resolve, "%s gives a second dial tone, and takes what follows as %s", first.party, first.entity.SecondStage)
	t := q.readText(q.SecondStage, first.entity.SecondStage)
	switch {
	case t.failed():
	case t.entity != nil && t.entity.SecondStage != "":
		return refuse(Invalid, "a second dial tone cannot lead to another")
	case !t.isOwn() && (q.origin.Access == nil || q.Forward != nil):
		return refuse(Barred, "a second dial tone reaches only own numbers, unless a phone of this exchange dialled it")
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
		q.say(Resolve, "the caller's restriction cannot be lifted")
		return
	}
	caller.presentation = wish
	caller.settle()
	q.say(Resolve, "presentation is %s for this call", caller.presentation)
}

// admit returns a refusal if the call is not to go to its target.
func (q *question) admit(caller *identity, t *target) target {
	switch {
	case kindOf(q.origin) == plan.Tie && q.Hops > q.exchange.MaxHops:
		return refuse(Looping, "the call has crossed more than %d ties", q.exchange.MaxHops)
	case t.emergency:
		return target{}
	case isStranger(q.origin):
		return refuse(Barred, "%s may call only emergency numbers", label(q.origin))
	case isStranger(q.actor):
		return refuse(Barred, "%s may not forward calls", label(q.actor))
	case q.Forward != nil && q.Forward.Count > maxForwards:
		return refuse(Looping, "the call has been forwarded more than %d times", maxForwards)
	case q.origin.Trunk != nil && caller.number.Kind() == number.International && q.plan.Blocked(caller.number.Digits()):
		return refuse(Barred, "the caller is on the block list")
	case t.failed() || t.entity != nil || q.actor.Access == nil:
		return target{}
	}
	return q.applyClass(q.actor.Access.Class, t.number)
}

func (q *question) applyClass(class *plan.Class, n number.Number) target {
	var rule *plan.ClassRule
	switch {
	case class == nil:
		return target{}
	case n.Kind() == number.International:
		rule = class.Decide(n.Digits())
	case n.Kind() == number.E164:
		rule = class.DecideShort(&q.exchange.Locale)
	default:
		return target{}
	}
	switch {
	case rule == nil:
		return refuse(Barred, "class %s has no rule that allows %s", class.Name, n)
	case !rule.Allow:
		return refuse(Barred, "class %s bars %s, by its rule for %s", class.Name, n, rule)
	case q.Explain:
		q.say(Resolve, "class %s allows it, by its rule for %s", class.Name, rule)
	}
	return target{}
}
