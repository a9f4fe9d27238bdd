package routing

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"pinx/plan"
)

// Wrong PINs are slowed: after freeTries of them a phone must wait, twice as long after each more.
const (
	freeTries   = 3
	firstWait   = time.Minute
	longestWait = 32 * time.Minute
	forgetTries = time.Hour // after the last wrong one
)

// PIN is the digits that a caller has keyed in. However it is printed or encoded, it shows none.
type PIN string

func (PIN) String() string { return "***" }

// GoString keeps the digits from %#v.
func (p PIN) GoString() string { return p.String() }

// MarshalText writes what String returns.
func (p PIN) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// payer is on whose behalf a call takes a trunk: the caller, or whoever passed it on last.
type payer struct {
	phone  *plan.Line   // nil if it is no phone of this exchange
	number *plan.Entity // nil if it is no own number
	pin    *plan.PIN
}

// charge puts a leg on a trunk down to the payer, and counts it against the payer's limit.
func (q *question) charge(d *Decision, leg *Leg, t *target) {
	switch p := &q.payer; {
	case leg.Line.Trunk == nil:
		return
	case p.pin != nil:
		d.Account = p.pin.Name
	case p.phone != nil:
		d.Account = p.phone.Name
	case p.number != nil:
		d.Account = p.number.Number.Digits()
	}
	phone := q.payer.phone
	if phone == nil || t.isHelp() || t.callBack != nil || t.isOwn() && leg.Line.Trunk.Kind == plan.Tie {
		return
	}
	if class := phone.Access.Class; class != nil && class.MaxOutsideCalls > 0 {
		leg.MaxOutside, leg.Payer = class.MaxOutsideCalls, phone.Endpoint
	}
}

// applyPIN gives a call that the phone's class bars a second chance, with the class of a PIN.
func (q *question) applyPIN(refusal target, t *target) target {
	phone := q.actor.Endpoint
	tries, last := parseTries(q.consult(FactWrongPINs, phone))
	if since := q.At.Sub(last); since >= forgetTries || since < -forgetTries { // or the clock was set back
		tries = 0
	}
	if tries >= freeTries && q.At.Before(last.Add(waitAfter(tries))) {
		return refuse(Barred, "phone %s has tried %d wrong PINs, and must wait", phone, tries)
	}
	if q.PIN == "" {
		return target{action: AskPIN, reason: refusal.reason + ", so the caller is asked for a PIN"}
	}
	pin := q.plan.PIN(string(q.PIN))
	if pin == nil {
		q.store(FactWrongPINs, phone, fmt.Sprintf("%d:%d", tries+1, q.At.Unix()))
		return refuse(Barred, "the PIN is wrong")
	}
	q.payer.pin = pin
	q.say(Resolve, "The caller gave the PIN of %s, so its class %s applies.", pin.Name, pin.Class.Name)
	return q.applyClass(pin.Class, t)
}

func waitAfter(tries int) time.Duration { return min(firstWait<<min(tries-freeTries, 16), longestWait) }

// parseTries reads count:time. What it cannot read counts as no tries.
func parseTries(value string) (count int, last time.Time) {
	text, last := cutTime(value)
	count, _ = strconv.Atoi(text)
	return count, last
}

// cutTime reads text:seconds, which is how a fact says when something happened.
func cutTime(value string) (text string, at time.Time) {
	text, unix, _ := strings.Cut(value, ":")
	seconds, _ := strconv.ParseInt(unix, 10, 64)
	return text, time.Unix(seconds, 0)
}
