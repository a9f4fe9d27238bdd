package routing

import (
	"cmp"
	"fmt"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// divert is the third stage: it follows the forwards of this exchange's numbers, until the target
// is one that rings, a service, or another exchange's affair. Voicemail, opening hours, night service
// and do-not-disturb are all this one step: this number, under this condition, goes there instead.
//
// It ends, because no forward leads to a number that has passed the call on.
func (q *question) divert(d *Decision, caller *identity, t *target) {
	if q.origin.Trunk != nil {
		d.Verstat = ParseVerstat(string(q.Verstat))
	}
	if q.payer.number == nil {
		q.payer.number = caller.entity
	}
	if t.isOwn() {
		d.Called = t.number
	}
	outcome, rang := q.Outcome, q.resumes() && q.Outcome != ""
	for q.isHere(t) {
		next, reason := q.leave(t, caller, &outcome, rang)
		if reason == "" {
			break
		}
		if !next.failed() {
			q.passOn(t.entity, reason)
		} else {
			next.party = t.party
		}
		*t, rang = next, false
	}
	if outcome != "" && !t.failed() && !t.emergency && !t.number.IsZero() && (t.callBack != nil || !q.isHere(t)) {
		*t = q.unanswered(t, outcome)
	}
	if q.isHere(t) && len(t.entity.Forwards) > 0 && !q.asMember() && q.rings(t.entity) {
		d.Outcomes = q.outcomesOf(t.entity, caller)
	}
	if d.Forwarded = q.forwarded; len(q.forwarded) > 0 {
		d.Called = cmp.Or(q.forwarded[0].From, d.Called)
	}
}

// isHere reports whether a target is a number whose forwards this exchange applies.
func (q *question) isHere(t *target) bool {
	return t.entity != nil && t.entity.Exchange == q.exchange && !t.failed() && t.callBack == nil
}

// rings reports whether a call that stays with an entity goes to its phones. A service that hands
// the call back to its own number means those phones: starting it again would be a loop.
func (q *question) rings(e *plan.Entity) bool {
	return e.SecondStage == "" && (e.Service == "" || len(e.Accesses)+len(e.Members) > 0 && q.handedBack(e))
}

// leave returns where a call goes in place of the target's number, and why. The reason is empty if
// it stays. The pending outcome is used up by the first number that would ring.
func (q *question) leave(t *target, caller *identity, pending *Outcome, rang bool) (target, Reason) {
	e := t.entity
	if len(e.Forwards) == 0 && *pending == "" && !q.exchange.DialPlan.Has(plan.MeansForward) {
		return target{}, ""
	}
	var circle bool
	if !rang && !q.asMember() && !q.handedBack(e) {
		var f *plan.Forward
		if f, circle = q.firstForward(e, plan.ForwardAlways, caller); f != nil {
			return q.follow(e, f), Always
		}
		next, set, round := q.phonesForward(e, caller)
		if set {
			return next, Always
		}
		circle = circle || round
	}

	// The number may give an outcome without ringing at all.
	var outcome Outcome
	switch {
	case circle:
		outcome = Unreachable
	case !q.rings(e):
		*pending = ""
		return target{}, ""
	case !rang && (len(e.Forwards) > 0 || *pending != ""):
		outcome = q.foregone(t)
	}
	given := outcome == ""
	if given {
		outcome, *pending = *pending, ""
	}
	if outcome == "" {
		return target{}, ""
	}

	var f *plan.Forward
	if !q.asMember() {
		f, _ = q.firstForward(e, plan.ForwardReason(outcome), caller)
	}
	switch {
	case f != nil:
		return q.follow(e, f), Reason(outcome)
	case circle:
		return refuse(Looping, "the forwards of %s lead round in a circle", plain(e.Number)), Always
	case given:
		return q.unanswered(t, outcome), Reason(outcome)
	}
	*pending = ""
	return target{}, "" // the select stage says why nobody rings
}

func (q *question) unanswered(t *target, outcome Outcome) target {
	words := map[Outcome]string{Busy: "is busy", NoAnswer: "did not answer", Unreachable: "cannot be reached"}[outcome]
	refusal := refuse(outcome.Cause(), "%s %s, and no forward at %s takes the call", plain(t.number), words, q.exchange.Name)
	refusal.party = t.party
	q.say(Divert, "%s %s, and no forward at %s takes the call.", t.party, words, q.exchange.Name)
	return refusal
}

// firstForward returns the first of an entity's rows for a reason that holds, or nil. It reports
// whether a row that held was passed over because it would close a circle.
func (q *question) firstForward(e *plan.Entity, reason plan.ForwardReason, caller *identity) (first *plan.Forward, circle bool) {
	for _, f := range e.Forwards {
		if f.Reason != reason && (f.Reason != plan.ForwardUnanswered || reason == plan.ForwardAlways) {
			continue
		}
		why := "an earlier forward has taken the call"
		if first == nil {
			why = q.whyNot(f, caller)
		}
		if why == "" && (f.Target.Entity == e || q.hasPassed(f.Target.Number)) {
			why, circle = "the call has been there already", true
		}
		switch {
		case why == "" && !q.Explain:
			return f, false
		case why == "":
			first = f
			q.say(Divert, "%s is forwarded to %s, by its forward for %s.", own(e), f.Target, describeForward(f))
		case q.Explain:
			q.say(Divert, "The forward of %s to %s (%s) is not used, because %s.", plain(e.Number), f.Target, describeForward(f), why)
		}
	}
	return first, circle && first == nil
}

// whyNot says why a row's condition does not hold, or returns "". The switch comes last, since
// only that costs the PBX a look at its store.
func (q *question) whyNot(f *plan.Forward, caller *identity) string {
	switch {
	case !q.isAmong(caller, f.Callers):
		return "it is for other callers"
	case !f.InHours(q.At):
		if f.Closed {
			return "the schedule is open now"
		}
		return "the schedule is closed now"
	case f.Switch != nil && !q.isOn(f.Switch.Name):
		return "the switch is off"
	}
	return ""
}

func (q *question) isAmong(caller *identity, callers plan.Callers) bool {
	internal := q.origin.Access != nil || caller.isOwn()
	switch callers {
	case plan.AnyCaller:
		return true
	case plan.InternalCallers:
		return internal
	case plan.ExternalCallers:
		return !internal
	case plan.AnonymousCallers:
		return caller.presentation != number.Allowed
	case plan.FailedVerstat:
		return q.origin.Trunk != nil && ParseVerstat(string(q.Verstat)) == VerstatFailed
	}
	return strings.HasPrefix(q.public(&caller.party).Digits(), string(callers[1:]))
}

// follow returns the target of a row that holds. It needs no class: the plan's author chose it.
func (q *question) follow(e *plan.Entity, f *plan.Forward) target {
	switch {
	case f.Target == plan.Target{}:
		return refuse(UserBusy, "a forward of %s gives the busy tone", plain(e.Number))
	case len(q.forwarded) >= maxHistory:
		return refuse(Looping, "the call has been passed on more than %d times", maxHistory)
	}
	t := q.targetOf(&f.Target)
	t.argument = f.Argument
	return t
}

func (q *question) targetOf(t *plan.Target) target {
	switch {
	case t.Service != "":
		return target{service: t.Service}
	case t.Entity != nil:
		return target{party: own(t.Entity)}
	case q.plan.IsComplete(t.Number):
		return target{party: party{number: t.Number, exit: q.plan.Exit(t.Number.Digits())}}
	}
	if behind, ok := q.knownPublic(t.Number); ok {
		return behind
	}
	return target{party: party{number: t.Number}}
}

// outcomeSets holds every subset of allOutcomes by its bits, so that a decision need not allocate one.
var outcomeSets = [1 << len(allOutcomes)][]Outcome{
	nil, {Busy}, {NoAnswer}, {Busy, NoAnswer}, {Unreachable}, {Busy, Unreachable}, {NoAnswer, Unreachable}, {Busy, NoAnswer, Unreachable},
}

// outcomesOf returns the outcomes for which an entity has a row that holds.
func (q *question) outcomesOf(e *plan.Entity, caller *identity) []Outcome {
	explain, bits := q.Explain, 0
	for i, outcome := range allOutcomes {
		q.Explain = false
		f, _ := q.firstForward(e, plan.ForwardReason(outcome), caller)
		q.Explain = explain
		if f == nil {
			continue
		}
		if bits |= 1 << i; explain {
			q.say(Divert, "If the outcome is %s, the call goes on to %s.", outcome, f.Target)
		}
	}
	return outcomeSets[bits]
}

// describeForward returns a row's reason and condition, in words that follow "for".
func describeForward(f *plan.Forward) string {
	s := map[plan.Callers]string{
		plan.AnyCaller: "all calls", plan.InternalCallers: "internal calls", plan.ExternalCallers: "outside calls",
		plan.AnonymousCallers: "calls with no caller ID", plan.FailedVerstat: "calls that fail STIR/SHAKEN",
	}[f.Callers]
	s = cmp.Or(s, fmt.Sprintf("calls from %s…", f.Callers))
	s += map[plan.ForwardReason]string{
		plan.ForwardBusy: " that find it busy", plan.ForwardNoAnswer: " that it does not answer",
		plan.ForwardUnreachable: " that cannot reach it", plan.ForwardUnanswered: " that it does not take",
	}[f.Reason]
	switch {
	case f.Closed:
		s += " while the schedule " + f.Schedule + " is closed"
	case f.Schedule != plan.Always:
		s += " while the schedule " + f.Schedule + " is open"
	}
	if f.Switch != nil {
		s += " with the switch " + f.Switch.Name + " on"
	}
	return s
}
