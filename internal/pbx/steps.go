package pbx

import (
	"strconv"

	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// How long a trunk may give neither ringing nor progress before the next is tried. An ordinary call
// can take a dozen seconds to ring abroad; a caller in an emergency must not wait for that.
const (
	emergencySilentSeconds = 8
	trunkSilentSeconds     = 20
)

// A Step is one attempt to put a call through. A decision is carried out by taking its steps in
// turn. Every dialplan, the fallback's too, only writes this list down: when to give up, when to go
// on and what each side is told are settled here.
type Step struct {
	Targets []Target // ring together
	// RingSeconds is how long they ring. 0 is for as long as the network lets them.
	RingSeconds int
	// SilentSeconds, unless 0, ends the step if no ringing or progress has come by then. The next step
	// follows, whatever Next says. The last step never has it.
	SilentSeconds int
	// Next says which failures lead to the next step. A target that is over a limit always does.
	Next   Next
	Causes []plan.Cause // for OnCauses
	// FollowsRedirect says that a 302 is a forward, about which the router is asked. Otherwise it is a
	// failure: a member's forward must not take a group's call, nor anybody's an emergency call.
	FollowsRedirect bool
}

// Next is when a failed step leads to the one after it.
type Next uint8

// The values of Next.
const (
	Stop Next = iota // it is the last
	OnCauses
	OnAnyFailure
)

// A Target is one channel of a step.
type Target struct {
	*routing.Leg
	// Headers go in its INVITE. Their values hold no comma, quote, space, bracket or dollar sign.
	Headers []Header
	Limits  []Limit
}

// Header is a SIP header.
type Header struct{ Name, Value string }

// A Limit is a group of channels that the PBX counts. A target's channel joins it before it is
// called, and is dropped if that makes more than Max: counting first keeps two calls from taking the
// last place. A full phone is busy, and a full trunk is congested.
type Limit struct {
	Kind  LimitKind
	Group string // an endpoint
	Max   int    // 0 only counts
}

// LimitKind is what a Limit counts. A channel is in at most one group of each kind.
type LimitKind string

// The kinds of limit.
const (
	LineCalls    LimitKind = "pinx"         // the calls of a phone or trunk, in either direction
	OutsideCalls LimitKind = "pinx-outside" // the outside calls that a phone pays for
)

// Steps returns the steps of a decision to dial, for a call that has crossed no tie.
func Steps(d *routing.Decision) []Step { return appendSteps(nil, nil, d, 0) }

// appendSteps takes the room for its targets from the caller, so that most calls allocate nothing.
func appendSteps(steps []Step, targets []Target, d *routing.Decision, hops int) []Step {
	for i := range d.Legs {
		targets = append(targets, targetOf(&d.Legs[i], hops))
	}
	if d.Hunt == plan.Parallel && len(targets) > 0 {
		return append(steps, Step{Targets: targets, RingSeconds: d.RingSeconds})
	}
	for i := range targets {
		step := Step{Targets: targets[i : i+1], RingSeconds: d.RingSeconds, FollowsRedirect: d.Hunt == "" && !d.Emergency}
		switch {
		case i == len(targets)-1:
		case d.Emergency:
			step.Next, step.SilentSeconds = OnAnyFailure, emergencySilentSeconds
		case d.Hunt == plan.Serial:
			step.Next = OnAnyFailure
		default:
			step.Next, step.Causes, step.SilentSeconds = OnCauses, targets[i].Failover, trunkSilentSeconds
		}
		steps = append(steps, step)
	}
	return steps
}

func targetOf(leg *routing.Leg, hops int) Target {
	t := Target{Leg: leg}
	if isTie(leg.Line) {
		t.Headers = append(t.Headers, Header{HopsHeader, strconv.Itoa(hops + 1)})
	}
	if leg.History != nil {
		t.Headers = append(t.Headers, Header{HistoryHeader, writeHistory(leg.History)})
	}
	if d := leg.Diversion; d != nil {
		diversion := sipheader.Diversion{From: d.From, Reason: diversionReasons[d.Reason], Count: 1, Withheld: d.Presentation == number.Restricted}
		t.Headers = append(t.Headers, Header{"Diversion", diversion.Header("pinx.invalid")})
	}
	if leg.Line.MaxCalls() > 0 { // an emergency call is counted, but has no maximum
		t.Limits = append(t.Limits, Limit{LineCalls, leg.Via, leg.MaxChannels})
	}
	if leg.MaxOutside > 0 {
		t.Limits = append(t.Limits, Limit{OutsideCalls, leg.Payer, leg.MaxOutside})
	}
	return t
}

var diversionReasons = map[routing.Reason]sipheader.Reason{
	routing.Always:                      sipheader.Unconditional,
	routing.Reason(routing.Busy):        sipheader.UserBusy,
	routing.Reason(routing.NoAnswer):    sipheader.NoAnswer,
	routing.Reason(routing.Unreachable): sipheader.Unavailable,
	routing.Deflected:                   sipheader.Deflection,
	routing.Member:                      sipheader.FollowMe,
}

func isTie(l *plan.Line) bool { return l != nil && l.Trunk != nil && l.Trunk.Kind == plan.Tie }
