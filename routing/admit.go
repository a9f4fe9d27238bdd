package routing

import (
	"pinx/number"
	"pinx/plan"
)

// admit returns a refusal if the call is not to go to its target. The order of the cases is the
// order of precedence: nothing but a loop stops an emergency call or its call-back.
func (q *question) admit(caller *identity, t *target) target {
	switch {
	case kindOf(q.origin) == plan.Tie && q.Hops > q.exchange.MaxHops:
		return refuse(Looping, "the call has crossed more than %d tie trunks, so it is in a loop", q.exchange.MaxHops)
	case t.emergency || t.callBack != nil:
		return target{}
	case q.resumes() && q.Outcome != "": // it was admitted before it rang
		return target{}
	case isStranger(q.origin) && !q.OwnOnly:
		return refuse(Barred, "%s may call only emergency numbers", label(q.origin))
	case isStranger(q.actor) && q.Forward != nil:
		return refuse(Barred, "%s may not forward calls", label(q.actor))
	case q.Forward != nil && q.Forward.Count > maxForwards:
		return refuse(Looping, "the call has been forwarded more than %d times", maxForwards)
	case len(q.forwarded) > maxHistory:
		return refuse(Looping, "the call has been passed on more than %d times", maxHistory)
	case t.isOwn() && q.hasPassed(t.number) && (!q.asMember() || q.hasRung(t.number)):
		return refuse(Looping, "the call has been at %s already", plain(t.number))
	case q.origin.Trunk != nil && q.isBlocked(caller):
		return refuse(Barred, "the caller is on the block list")
	case t.code != nil && (q.origin.Access == nil || q.Forward != nil || len(q.forwarded) > 0):
		return refuse(Barred, "only a phone that dials the code itself can change a setting")
	case t.failed() || t.crisis || q.actor.Access == nil || q.fromMenu():
		return target{}
	case q.Forward != nil:
		return q.applyClass(q.actor.Access.ForwardClass, t)
	}
	class := q.actor.Access.Class
	refusal := q.applyClass(class, t)
	if refusal.failed() && class.AskPIN {
		return q.applyPIN(refusal, t)
	}
	return refusal
}

// isBlocked looks at both numbers that a trunk may give for its caller.
func (q *question) isBlocked(caller *identity) bool {
	if caller.number.Kind() == number.International && q.plan.Blocked(caller.number.Digits()) {
		return true
	}
	if q.OtherCaller == "" {
		return false
	}
	address, _ := q.OtherCaller.Parse() // what is no number is on no list
	other := q.outsideCaller(callerFormat(q.origin), address.Number)
	return !other.IsZero() && q.plan.Blocked(other.Digits())
}

// applyClass returns a refusal if a class bars a target. The nil class bars nothing.
func (q *question) applyClass(class *plan.Class, t *target) target {
	var rule *plan.ClassRule
	n := t.number
	switch {
	case class == nil:
		return target{}
	case t.entity != nil || q.plan.IsComplete(n):
		if rule = class.DecideOwn(n.Digits()); rule == nil {
			return target{}
		}
	case n.Kind() == number.International:
		rule = class.Decide(n.Digits())
	case n.Kind() == number.E164:
		rule = class.DecideCode(&q.exchange.Locale, n.Digits())
	default:
		return target{}
	}
	switch {
	case rule == nil:
		return refuse(Barred, "class %s has no rule that allows calls to %s", class.Name, plain(n))
	case !rule.Allow:
		return refuse(Barred, "class %s bars calls to %s, by its rule for %s", class.Name, plain(n), rule)
	case q.Explain:
		q.say(Resolve, "Class %s allows the call, by its rule for %s.", class.Name, rule)
	}
	return target{}
}
