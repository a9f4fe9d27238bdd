// Package trace follows a call from exchange to exchange, by asking each what its PBX would ask.
package trace

import (
	"cmp"
	"slices"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// mostBranches bounds the members that one call is followed to, since groups may hold groups.
const mostBranches = 2000

// Follow returns the path that a call takes while every trunk is up. Like a PBX, it tries a
// decision's next leg when the exchanges beyond one refuse the call with a failover cause. If all
// legs fail, the path is that of the first.
//
// The call's Switches are on at every exchange, but its State is that of its own PBX alone. Its
// Outcome is given by the first number that rings, wherever that is. Its Answer is given at the last
// exchange, and is passed back from there.
func Follow(p *plan.Plan, call routing.Call) Path { return FollowInto(make([]Hop, 0, 3), p, call) }

// FollowInto is Follow, but writes the path over the hops of one that is no longer needed.
func FollowInto(room []Hop, p *plan.Plan, call routing.Call) Path {
	answer, outcome := call.Answer, call.Outcome
	call.Answer, call.Outcome = nil, ""
	w := walk{plan: p, home: call.Exchange, state: call.State}
	path := w.from(call, outcome, room[:0])
	if answer != nil && (path.End == Answered || path.End == Left) {
		path.passBack(p, answer)
	}
	return path
}

// arrival is all that decides where an exchange sends a call next. A history only grows, so its
// length tells a forward's second visit from a loop's.
type arrival struct {
	exchange, from string
	dialled        number.Text
	forwards       int
}

func arrivalOf(c *routing.Call) arrival {
	a := arrival{exchange: c.Exchange, from: c.From, dialled: c.Dialled}
	if c.History != nil {
		a.forwards = len(c.History.Forwarded)
	}
	return a
}

type walk struct {
	plan  *plan.Plan
	home  string // the exchange whose PBX has the state
	state *routing.State
	// deadEnds keeps a meshed network from being searched along each of its paths.
	deadEnds map[arrival]bool
	branches int
}

// from continues the hops so far with a call, and with an outcome that no number has given yet.
func (w *walk) from(call routing.Call, pending routing.Outcome, hops []Hop) Path {
	again := false
	for i := range hops {
		again = again || arrivalOf(&hops[i].Call) == arrivalOf(&call)
	}
	hops = append(hops, Hop{Call: call, Decision: routing.Route(w.plan, call)})
	here := &hops[len(hops)-1]
	d := &here.Decision
	hasRung := call.History != nil && !call.History.Rang.IsZero()
	if pending != "" && (hasRung || d.Action == routing.Dial && (d.Hunt != "" || !crosses(&d.Legs[0]))) {
		here.Call.Outcome, pending = pending, ""
		*d = routing.Route(w.plan, here.Call)
	}
	switch {
	case again || d.Cause == routing.Looping:
		return Path{hops, Looped}
	case d.Action == routing.Reject || d.Action == routing.Incomplete || d.Action == routing.AskPIN:
		return Path{hops, Refused}
	case d.Hunt != "":
		return w.ringGroup(hops)
	case len(d.Legs) == 0 || d.Legs[0].Line.Trunk == nil:
		return Path{hops, Answered}
	}
	return w.tryTrunks(hops, pending)
}

// crosses reports whether a leg leads to another exchange of the plan.
func crosses(leg *routing.Leg) bool { return leg.Line.Trunk != nil && leg.Line.Trunk.Peer != nil }

// ringGroup follows the members of the last hop's group. The call is answered if any of them rings.
func (w *walk) ringGroup(hops []Hop) Path {
	here, end := &hops[len(hops)-1], Refused
	for i := range here.Decision.Legs {
		leg := &here.Decision.Legs[i]
		if !crosses(leg) || w.branches == mostBranches {
			end = Answered
			continue
		}
		w.branches++
		member := w.from(w.cross(&here.Call, leg), "", nil)
		here.Branches = append(here.Branches, Branch{i, member})
		if member.End == Answered || member.End == Left {
			end = Answered
		}
	}
	return Path{hops, end}
}

// tryTrunks takes the legs of the last hop in turn.
func (w *walk) tryTrunks(hops []Hop, pending routing.Outcome) Path {
	var first Path
	here := &hops[len(hops)-1]
	for i := range here.Decision.Legs {
		here.Leg = i
		leg := here.Taken()
		if !crosses(leg) {
			return Path{hops, Left}
		}
		next := w.cross(&here.Call, leg)
		if i > 0 && w.deadEnds[arrivalOf(&next)] {
			continue
		}
		path := w.from(next, pending, hops)
		if path.End != Refused || !here.Decision.Emergency && !slices.Contains(leg.Failover, path.Last().Decision.Cause) {
			return path
		}
		if i == 0 {
			first = Path{slices.Clone(path.Hops), Refused} // the next leg writes over its hops
		}
		if w.deadEnds == nil {
			w.deadEnds = map[arrival]bool{}
		}
		w.deadEnds[arrivalOf(&next)] = true
	}
	return first
}

// cross returns the call that a tie's peer gets from a leg.
func (w *walk) cross(call *routing.Call, leg *routing.Leg) routing.Call {
	tie := leg.Line.Trunk
	next := routing.Call{
		Exchange: tie.Peer.Name, Dialled: leg.Called.Text(), SecondStage: cmp.Or(number.Text(leg.SecondStage), call.SecondStage),
		Caller: leg.Caller.Text(), Name: leg.Name, Presentation: leg.Presentation, Screening: leg.Screening,
		At: call.At, Seed: call.Seed, Hops: call.Hops + 1, History: leg.History, Switches: call.Switches, Explain: call.Explain,
	}
	if next.Exchange == w.home {
		next.State = w.state
	}
	if tie.FarEnd != nil {
		next.From = tie.FarEnd.Endpoint
	}
	if n := leg.Called.Number; leg.TechPrefix != "" {
		called := leg.Called
		if called.Number = number.New(n.Kind(), leg.TechPrefix+n.Digits()); n.Kind() == number.International {
			called.Number = number.New(number.Implicit, leg.TechPrefix+n.String())
		}
		next.Dialled = called.Text()
	}
	return next
}
