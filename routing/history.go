package routing

import (
	"cmp"
	"fmt"
	"slices"

	"pinx/number"
	"pinx/plan"
)

// maxHistory is how often a call may be passed on in all. It ends the circles that no list of
// numbers shows: those through a service, or through a tie that is not told who forwarded.
const maxHistory = 16

// Outcome is why a number that rang did not take the call.
type Outcome string

// The outcomes.
const (
	Busy        Outcome = "busy"
	NoAnswer    Outcome = "no-answer"
	Unreachable Outcome = "unreachable"
)

var allOutcomes = [...]Outcome{Busy, NoAnswer, Unreachable}

// Cause returns the cause with which a call ends if the outcome has no forward.
func (o Outcome) Cause() plan.Cause {
	switch o {
	case Busy:
		return UserBusy
	case NoAnswer:
		return NotAnswered
	}
	return Absent
}

// MarshalText writes the outcome's word.
func (o Outcome) MarshalText() ([]byte, error) { return []byte(o), nil }

// UnmarshalText reads one of the outcomes, or empty text for none.
func (o *Outcome) UnmarshalText(text []byte) error {
	if len(text) > 0 && !slices.Contains(allOutcomes[:], Outcome(text)) {
		return fmt.Errorf("%.64q is no outcome: write busy, no-answer or unreachable", text)
	}
	*o = Outcome(text)
	return nil
}

// Reason is why a number passed a call on: one of the constants, or an Outcome.
type Reason string

// The reasons that are no outcomes.
const (
	Always    Reason = "always"    // before it rang
	Deflected Reason = "deflected" // its phone answered with a 302
	Member    Reason = "member"    // it is a group, and this is the call to one of its members
	Served    Reason = "service"   // its service had the call, and has handed it back
)

// Diversion is one number's passing on of a call.
type Diversion struct {
	From   number.Number `json:"from,omitzero"` // zero if it was withheld from a tie on the way
	Reason Reason        `json:"reason"`
	// Presentation is set only in Leg.Diversion.
	Presentation number.Presentation `json:"presentation,omitempty"`
}

// History is where a call has been.
type History struct {
	Forwarded []Diversion `json:"forwarded,omitempty"`
	// Rang is the own number at which the decision before left the call, at this exchange.
	Rang number.Number `json:"rang,omitzero"`
}

// History returns what the next question about the same call must be told. It is nil if that is nothing.
func (d *Decision) History() *History {
	switch {
	case d.Called.IsZero() && len(d.Forwarded) == 0:
		return nil
	case d.Action != Service:
		return &History{Forwarded: d.Forwarded, Rang: d.Destination}
	}
	from := d.Destination
	if from.IsZero() && len(d.Forwarded) > 0 {
		from = d.Forwarded[len(d.Forwarded)-1].From
	}
	return &History{Forwarded: append(slices.Clip(d.Forwarded), Diversion{From: from, Reason: Served})}
}

// resumes reports whether the question goes on from the number that an earlier one reached.
func (q *question) resumes() bool {
	return q.History != nil && !q.History.Rang.IsZero() && (q.Outcome != "" || q.SecondStage != "")
}

// recall takes up the call's history, and adds the 302 that this question may be about.
func (q *question) recall() {
	var before History
	if q.History != nil && (q.Forward == nil || !q.Forward.Transfer || q.resumes()) {
		before = *q.History
	}
	q.forwarded = slices.Clip(before.Forwarded)
	if current := q.current(); len(current) > 0 {
		q.forwarder = q.plan.Entity(current[len(current)-1].From)
	}
	a := q.actor.Access
	if a == nil || q.fromMenu() {
		return
	}
	q.payer = payer{phone: q.actor, number: a.Default}
	if q.Forward == nil || q.resumes() {
		return
	}
	if q.forwarder = a.Default; a.Default != nil && !q.Forward.Transfer {
		from := cmp.Or(q.plan.Entity(before.Rang), a.Default)
		q.forwarded = append(q.forwarded, Diversion{From: from.Number, Reason: Deflected})
	}
}

// current returns the history since a service last had the call. A menu has answered the caller, so
// what it puts through is a new call as far as mailboxes and circles go.
func (q *question) current() []Diversion {
	for i, d := range slices.Backward(q.forwarded) {
		if d.Reason == Served {
			return q.forwarded[i+1:]
		}
	}
	return q.forwarded
}

// isForwarded reports whether the call is going elsewhere than its caller, or a transferor, chose.
func (q *question) isForwarded() bool { return len(q.current()) > 0 }

// hasPassed reports whether a number has passed this call on already.
func (q *question) hasPassed(n number.Number) bool {
	return !n.IsZero() && slices.ContainsFunc(q.current(), func(d Diversion) bool { return d.From == n })
}

// hasRung reports whether a number has had its chance to answer this call.
func (q *question) hasRung(n number.Number) bool {
	return slices.ContainsFunc(q.current(), func(d Diversion) bool { return d.From == n && d.Reason != Always })
}

// handedBack reports whether a service, which a number sent the call to, has given it back to that number.
func (q *question) handedBack(e *plan.Entity) bool {
	return slices.Contains(q.forwarded, Diversion{From: e.Number, Reason: Served})
}

// asMember reports whether the call is a group's or a queue's, which no member's forward may take.
func (q *question) asMember() bool {
	return q.Queued && q.fromMenu() || len(q.forwarded) > 0 && q.forwarded[len(q.forwarded)-1].Reason == Member
}

// passOn records that an entity sends the call elsewhere. From here on it is the one who pays.
func (q *question) passOn(e *plan.Entity, reason Reason) {
	q.forwarded = append(q.forwarded, Diversion{From: e.Number, Reason: reason})
	q.forwarder, q.diverted = e, true
	q.payer = payer{number: e}
	for phone := range owners(e) {
		q.payer.phone = phone
		break
	}
}

// historyFor returns what a trunk's far end is told of the history: nothing, unless it is an exchange
// of the plan. A tie that is not trusted learns that the call was passed on, but not by a withheld number.
func (q *question) historyFor(t *plan.Trunk) *History {
	if t.Peer == nil || len(q.forwarded) == 0 {
		return nil
	}
	h := &History{Forwarded: slices.Clone(q.forwarded)}
	for i, d := range h.Forwarded {
		if e := q.plan.Entity(d.From); !t.Trusted && e != nil && withholds(e) {
			h.Forwarded[i].From = number.Number{}
		}
	}
	return h
}
