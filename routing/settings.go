package routing

import (
	"fmt"
	"iter"
	"slices"

	"pinx/number"
	"pinx/plan"
)

// owners yields the phones whose own number an entity is. What they set holds for it.
func owners(e *plan.Entity) iter.Seq[*plan.Line] {
	return func(yield func(*plan.Line) bool) {
		for _, l := range e.Accesses {
			if l.Access.Default == e && !yield(l) {
				return
			}
		}
	}
}

// isUndisturbed looks at the PBX's store only where a phone has a code to change it.
func (q *question) isUndisturbed(phone *plan.Line) bool {
	return q.exchange.DialPlan.Has(plan.MeansDND) && q.consult(FactDND, phone.Endpoint) == On
}

// obey carries out a feature code that the calling phone has dialled itself.
func (q *question) obey(code *plan.Rule, digits string) target {
	switch code.Means {
	case plan.MeansForward:
		return q.setForward(digits)
	case plan.MeansDND:
		return q.toggle(FactDND, q.origin.Endpoint, q.isUndisturbed(q.origin), "do-not-disturb")
	}
	switch s := q.plan.Switch(code.Target); {
	case s.Exchange != q.exchange:
		return refuse(Barred, "only a phone at %s may turn the switch %s", s.Exchange.Name, s.Name)
	case s.Class != nil && s.Class != q.origin.Access.Class:
		return refuse(Barred, "only a phone of class %s may turn the switch %s", s.Class.Name, s.Name)
	}
	return q.toggle(FactSwitch, code.Target, q.isOn(code.Target), "the switch "+code.Target)
}

func (q *question) toggle(kind FactKind, name string, isOn bool, what string) target {
	if isOn {
		q.store(kind, name, "")
		return target{action: Set, reason: what + " is now off"}
	}
	q.store(kind, name, On)
	return target{action: Set, reason: what + " is now on"}
}

// setForward forwards the phone's number, or cancels that. Of several phones with that number the
// last to speak decides, so the others' forwards are cleared.
func (q *question) setForward(digits string) target {
	phone, e := q.origin, q.origin.Access.Default
	if e == nil || !slices.Contains(e.Accesses, phone) {
		return refuse(Barred, "phone %s rings for no number of its own, so it has none to forward", phone.Endpoint)
	}
	done := target{action: Set, reason: fmt.Sprintf("extension %s is no longer forwarded", plain(e.Number))}
	if digits != "" {
		t := q.judgeForward(phone, number.Text(digits))
		if t.failed() {
			return t
		}
		done.party, done.reason = t.party, fmt.Sprintf("extension %s is now forwarded to %s", plain(e.Number), digits)
	}
	q.store(FactForward, phone.Endpoint, digits)
	for other := range owners(e) {
		if other != phone {
			q.store(FactForward, other.Endpoint, "")
		}
	}
	return done
}

// judgeForward reads digits as a phone would dial them, and refuses what it may not forward to.
func (q *question) judgeForward(phone *plan.Line, digits number.Text) target {
	address, err := digits.Parse()
	if err != nil {
		return refuse(Invalid, "%v", err)
	}
	t := q.quietly(phone, address.Number)
	switch {
	case t.failed():
		return t
	case t.emergency:
		return refuse(Barred, "a phone cannot be forwarded to an emergency number")
	case t.code != nil:
		return refuse(Barred, "a phone cannot be forwarded to a code that changes a setting")
	case t.entity == phone.Access.Default:
		return refuse(Looping, "a phone cannot be forwarded to its own number")
	}
	if refusal := q.applyClass(phone.Access.ForwardClass, &t); refusal.failed() {
		return refusal
	}
	if t.service == "" && (t.entity == nil || t.entity.Exchange != q.exchange) {
		trial := question{plan: q.plan, exchange: q.exchange, origin: phone, actor: phone, payer: payer{number: phone.Access.Default}}
		if trial.At = q.At; len(trial.offerTrunks(&t, nil)) == 0 {
			return refuse(NoRoute, "no trunk at %s has a usable route for %s", q.exchange.Name, plain(t.number))
		}
	}
	return t
}

// phonesForward returns the target that one of an entity's phones has set, if there is one that
// the phone may still use. It reports whether one was passed over because it would close a circle.
func (q *question) phonesForward(e *plan.Entity, caller *identity) (t target, set, circle bool) {
	if !q.exchange.DialPlan.Has(plan.MeansForward) {
		return target{}, false, false
	}
	for phone := range owners(e) {
		digits := q.consult(FactForward, phone.Endpoint)
		if digits == "" {
			continue
		}
		switch t = q.judgeForward(phone, number.Text(digits)); {
		case t.failed():
			q.say(Divert, "The forward that phone %s has set is not used, because %s.", phone.Endpoint, t.reason)
		case q.hasPassed(t.number) || len(q.forwarded) >= maxHistory:
			q.say(Divert, "The forward that phone %s has set is not used, because the call has been there already.", phone.Endpoint)
			circle = true
		default:
			q.say(Divert, "%s is forwarded to %s, as phone %s has set.", own(e), digits, phone.Endpoint)
			if t.wish == number.Restricted {
				q.grantWish(caller, t.wish)
			}
			return t, true, false
		}
	}
	return target{}, false, circle
}
