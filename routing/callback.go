package routing

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"pinx/number"
	"pinx/plan"
)

const (
	// callBackWindow is how long after an emergency call its phone is rung by a call-back.
	callBackWindow = time.Hour
	// maxCallBacks bounds the phones that are remembered for one number. The latest are kept.
	maxCallBacks = 8
)

// helpCall is an emergency call that may still be called back.
type helpCall struct {
	phone *plan.Line
	at    time.Time
}

// helpCalls returns the calls of the last hour that showed a number, the latest first.
func (q *question) helpCalls(shown number.Number) (calls []helpCall) {
	for entry := range strings.SplitSeq(q.consult(FactCallBack, shown.String()), ";") {
		endpoint, at := cutTime(entry)
		phone := q.exchange.Line(endpoint)
		if phone != nil && phone.Access != nil && q.At.Sub(at).Abs() < callBackWindow {
			calls = append(calls, helpCall{phone, at})
		}
	}
	return calls
}

// rememberEmergency stores the calling phone under each number that a leg shows for it.
func (q *question) rememberEmergency(caller *identity, legs []Leg) {
	phone := q.origin
	if phone.Access == nil {
		return
	}
	var done []number.Number
	for i := range legs {
		who := caller.party
		trunk, v := legs[i].Line.Trunk, viewer{calling: true, emergency: true}
		if trunk.Kind == plan.Public && !q.passes(trunk, &who, v) {
			who, _ = q.substitute(trunk, &who, v)
		}
		shown := q.public(&who)
		if shown.IsZero() || slices.Contains(done, shown) {
			continue
		}
		done = append(done, shown)
		others := slices.DeleteFunc(q.helpCalls(shown), func(c helpCall) bool { return c.phone == phone })
		calls := append([]helpCall{{phone, q.At}}, others[:min(len(others), maxCallBacks-1)]...)
		entries := make([]string, len(calls))
		for i, c := range calls {
			entries[i] = fmt.Sprintf("%s:%d", c.phone.Endpoint, c.at.Unix())
		}
		q.store(FactCallBack, shown.String(), strings.Join(entries, ";"))
	}
}

// findCallBack marks an outside call to a number that an emergency call has lately shown.
func (q *question) findCallBack(caller *identity, t *target) {
	if q.origin.Trunk == nil || caller.isOwn() || q.Forward != nil || q.OwnOnly || q.History != nil || t.emergency {
		return
	}
	var called []number.Number
	if t.entity != nil {
		called = slices.Clip(q.exchange.CallBackNumbers(t.entity))
	}
	for _, n := range q.exchange.CallBackNumbers(nil) { // nobody has these, so the digits must tell
		address, _ := number.ParseAddress(strings.TrimPrefix(string(q.Dialled), q.origin.Trunk.InboundPrefix))
		digits := strings.TrimLeft(address.Number.Digits(), "0")
		unassigned := t.failed() || t.entity != nil && t.entity == q.origin.Trunk.Attendant
		if unassigned && len(digits) > 1 && strings.HasSuffix(n.Digits(), digits) {
			called = append(called, n)
		}
	}
	for _, n := range called {
		for _, c := range q.helpCalls(n) {
			if t.failed() {
				*t = target{party: party{number: n}}
			}
			if !slices.Contains(t.callBack, c.phone) {
				t.callBack = append(t.callBack, c.phone)
				q.say(Resolve, "Phone %s has made an emergency call as %s within the hour. This may be the call-back, so no forward, do-not-disturb, limit or block list applies.", c.phone.Endpoint, n)
			}
		}
	}
}

// selectCallBack rings the phones that called for help, together with the number's own.
func (q *question) selectCallBack(d *Decision, t *target, offers []offer) []offer {
	r := ringing{urgent: true, subaddress: t.subaddress}
	switch e := t.entity; {
	case e != nil && e.Exchange == q.exchange:
		offers = q.gatherGroup(&r, e, offers)
	case e != nil:
		q.forwarded = append(q.forwarded, Diversion{Reason: Member}) // its mailbox there must not answer
		offers = q.offerFarMember(&plan.Target{Number: e.Number, Entity: e}, false, offers)
	}
	for _, phone := range t.callBack {
		if slices.ContainsFunc(offers, func(o offer) bool { return o.line == phone }) {
			continue
		}
		as := &plan.Target{Number: t.number, Entity: t.entity}
		if e := phone.Access.Default; e != nil {
			as = &plan.Target{Number: e.Number, Entity: e}
		}
		offers = append(offers, offer{line: phone, member: as})
		q.say(Select, "%s rings, because it made the emergency call.", label(phone))
	}
	d.Action, d.Hunt, d.RingSeconds = Dial, plan.Parallel, ringSeconds
	return offers
}
