package diff

import (
	"cmp"
	"slices"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// newViewer returns a line that is now shown a caller's withheld number, and was not. Standby legs
// count. A trunk that was trusted already may be given further calls.
func (t *trial) newViewer() *plan.Line {
	if !goesThrough(t.paths[before]) || t.paths[before].Hops[0].Decision.Identity.Presentation != number.Restricted {
		return nil
	}
	var found *plan.Line
	for hop := range t.paths[after].All() {
		for i := range hop.Decision.Legs {
			leg := &hop.Decision.Legs[i]
			if leg.Caller.Number.IsZero() {
				continue
			}
			old := t.lineIn(before, leg.Line)
			entrusted := leg.Presentation == number.Restricted && old != nil && old.Trunk != nil && old.Trunk.Trusted
			if entrusted || leg.Line.Access != nil && t.wasShown(old) {
				continue
			}
			if found == nil || found.Trunk != nil && found.Trunk.Peer != nil && leg.Presentation != number.Restricted {
				found = leg.Line // a tie only passes on what the far end is then shown
			}
		}
	}
	return found
}

func (t *trial) wasShown(l *plan.Line) bool {
	for hop := range t.paths[before].All() {
		if slices.ContainsFunc(hop.Decision.Legs, func(leg routing.Leg) bool { return leg.Line == l && !leg.Caller.Number.IsZero() }) {
			return true
		}
	}
	return false
}

// judgeAnswers has each line that both paths end at answer the call, and compares what the caller is told.
func (t *trial) judgeAnswers() {
	if t.origin.isNew() || t.isForNewNumber() {
		return
	}
	for is, leg := range t.paths[after].Ends() {
		for was, old := range t.paths[before].Ends() {
			if leg == nil || old == nil || leg.Via != old.Via || is.Call.Exchange != was.Call.Exchange || leg.Member != old.Member {
				continue
			}
			for _, answer := range answers(both[*plan.Line]{old.Line, leg.Line}, cmp.Or(leg.Member, is.Decision.Destination)) {
				t.judgeAnswer(&answer, t.paths[before].Told(t.plans[before], was, &answer), t.paths[after].Told(t.plans[after], is, &answer))
			}
		}
	}
}

// answers returns what a line may say of the party who has answered a call to a number.
func answers(lines both[*plan.Line], called number.Number) []routing.Answer {
	plain := routing.Answer{Via: lines[after].Endpoint, Connected: number.Text(called.String())}
	hidden, shown := plain, plain
	hidden.Presentation, shown.Presentation = number.Restricted, number.Allowed
	if slices.ContainsFunc(lines[:], func(l *plan.Line) bool { return l.Access != nil && l.Access.COLR != plan.AllowedByDefault }) {
		return []routing.Answer{plain, shown}
	}
	return []routing.Answer{plain, hidden}
}

func (t *trial) judgeAnswer(answer *routing.Answer, was, is routing.Identity) {
	if was == is {
		return
	}
	withheld := was.Presentation == number.Restricted || is.Presentation == number.Restricted && was.Presentation != number.Allowed
	unmarked := t.origin.line().Trunk != nil && is.Presentation != number.Restricted
	answered := *t
	answered.call.Answer = new(*answer)
	switch {
	case withheld && !is.Number.Number.IsZero() && (was.Number.Number.IsZero() || unmarked):
		answered.reportAnswer(Exposed, "now show the caller the withheld number of whoever answers", was, is)
	case len(t.said) == 0:
		answered.reportAnswer(harmless, "now tell the caller something else about who has answered", was, is)
	}
}
