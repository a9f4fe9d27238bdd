package trace

import (
	"slices"

	"pinx/plan"
	"pinx/routing"
)

// passBack tells each exchange, from the last to the first, who has answered.
func (p Path) passBack(pl *plan.Plan, answer *routing.Answer) {
	for i := len(p.Hops) - 1; ; i-- {
		h := &p.Hops[i]
		h.Call.Answer = answer
		if h.Decision = routing.Route(pl, h.Call); i == 0 {
			return
		}
		answer = relayed(h.Decision.Connected, p.Hops[i-1].Taken())
	}
}

// relayed returns the answer that comes back on a tie's leg, from an exchange that tells it an identity.
func relayed(told routing.Identity, leg *routing.Leg) *routing.Answer {
	return &routing.Answer{
		Via: leg.Via, Connected: told.Number.Text(), Name: told.Name, Presentation: told.Presentation, Screening: told.Screening,
	}
}

// Told returns what the caller would be told of an answer at one of the path's Ends. It leaves the
// path as it is, so one path serves for every answer.
func (p Path) Told(pl *plan.Plan, end *Hop, answer *routing.Answer) routing.Identity {
	if last := p.Last(); last != end {
		for _, b := range last.Branches {
			if slices.Contains(slices.Collect(b.All()), end) {
				answer = relayed(b.Told(pl, end, answer), &last.Decision.Legs[b.Leg])
			}
		}
	}
	for i := len(p.Hops) - 1; ; i-- {
		call := p.Hops[i].Call
		call.Answer = answer
		var told routing.Identity
		if p.Hops[i].Decision.Concealed {
			told = routing.Route(pl, call).Connected
		} else {
			told = routing.Connected(pl, call)
		}
		if i == 0 {
			return told
		}
		answer = relayed(told, p.Hops[i-1].Taken())
	}
}
