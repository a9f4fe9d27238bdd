package pbx

import (
	"pinx/plan"
	"pinx/routing"
)

// Ask says whether an answer can change what the caller is told of the connected party.
type Ask uint8

const (
	// AskNever means that nothing in the answer matters.
	AskNever Ask = iota
	// AskIfMarked means that the number is settled, but the answer may ask for privacy, waive it or
	// add a subaddress. A PBX that cannot see those need not ask.
	AskIfMarked
	// AskAlways means that it matters who answers, or what number they give.
	AskAlways
)

// foresee settles the connected line in advance, as far as the plan allows.
func (o *Order) foresee(p *plan.Plan, call routing.Call) {
	switch {
	case o.Action != routing.Dial || o.Origin == nil:
		return
	case o.Emergency: // nothing may stand between an emergency call and its answer
		return
	case o.Origin.Access != nil && !o.Origin.Access.COLP:
		return
	case o.Concealed: // the decision has what stands in for the answer
		return
	case len(o.Legs) != 1 || o.Legs[0].Line.Access == nil:
		o.Ask = AskAlways
		return
	}

	call.Answer = &routing.Answer{Via: o.Legs[0].Via}
	plain, callee := routing.Connected(p, call), o.Legs[0].Line.Access
	fixed := callee.Identity == plan.Fixed
	switch {
	case callee.COLR == plan.Permanent && (fixed || plain.Number.IsZero()):
		o.Connected = plain
	case fixed:
		o.Connected, o.Ask = plain, AskIfMarked
	default:
		o.Ask = AskAlways
	}
}
