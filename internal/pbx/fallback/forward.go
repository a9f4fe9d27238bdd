package fallback

import (
	"pinx/plan"
	"pinx/routing"
)

// A forward is a row of the plan whose target is on the site. Of a destination's forwards for one
// reason, the first that holds wins.
type forward struct {
	Reasons string // a regular expression for always, busy, no-answer or unreachable

	// The conditions.
	Callers string // a regular expression for a word about the caller: see callerWords
	Hours   int    // counted from 1; 0 holds at all times
	Switch  string
	// Unless is the target's extension. The forward is passed over if that has passed the call on.
	Unless string

	// It leads to a key or a service. With neither it gives the busy tone.
	Key, Service string
	Argument     string
}

const anyOutcome = "busy|no-answer|unreachable"

// AwaitsAnswer reports whether the forward takes a call that rings and is not answered.
func (f forward) AwaitsAnswer() bool {
	return f.Reasons == anyOutcome || f.Reasons == string(plan.ForwardNoAnswer)
}

// forwardsOf leaves out the rows that need a router, so that the next row takes the call, or the phones do.
func (b *builder) forwardsOf(e *plan.Entity) (forwards []forward) {
	for _, row := range e.Forwards {
		f := forward{Reasons: string(row.Reason), Callers: callerWords(row.Callers), Service: row.Target.Service, Argument: row.Argument}
		switch target := row.Target; {
		case row.Callers == plan.FailedVerstat, target.Entity == e:
			continue
		case target.Entity != nil && b.keys[keyOf(target.Number)]:
			f.Key, f.Unless = keyOf(target.Number), routing.Extension(b.plan, target.Entity)
		case !target.Number.IsZero():
			continue
		}
		if row.Reason == plan.ForwardUnanswered {
			f.Reasons = anyOutcome
		}
		if row.Switch != nil {
			f.Switch = row.Switch.Name
		}
		if row.Schedule != plan.Always || row.Closed {
			f.Hours = b.hoursOf(row)
		}
		forwards = append(forwards, f)
	}
	return forwards
}

// callerWords returns what a dialplan looks for in its description of the caller, which is such as
// /external/anonymous/+496990009123.
func callerWords(callers plan.Callers) string {
	if callers == plan.AnyCaller {
		return ""
	}
	return "/" + literal(string(callers))
}
