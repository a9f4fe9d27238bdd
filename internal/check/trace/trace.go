// Package trace follows a call from exchange to exchange, by asking each what its PBX would ask.
package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/internal/callfmt"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// Ending is what becomes of a call.
type Ending string

// The endings.
const (
	Answered Ending = "answered" // it rings accesses, starts a service or gets a second dial tone
	Left     Ending = "left"     // for a carrier, a gateway, another network or a PBX outside the plan
	Refused  Ending = "refused"  // it is rejected or incomplete
	Looped   Ending = "looped"   // it comes again to where it has been, or crosses too many ties
)

// Hop is one exchange's part in a call.
type Hop struct {
	Call     routing.Call     `json:"call"`
	Decision routing.Decision `json:"decision"`
	// Leg is the index of the leg that the call goes on by. The legs before it lead to dead ends.
	Leg int `json:"leg"`
}

// Taken returns the leg that the call goes on by, or nil if there is none.
func (h *Hop) Taken() *routing.Leg {
	if len(h.Decision.Legs) == 0 {
		return nil
	}
	return &h.Decision.Legs[h.Leg]
}

// Path is the way of a call through the network. It has at least one hop.
type Path struct {
	Hops []Hop  `json:"hops"`
	End  Ending `json:"end"`
}

// Last returns the hop at which the call ends or leaves.
func (p Path) Last() *Hop { return &p.Hops[len(p.Hops)-1] }

// Exchanges returns the names of the exchanges on the path, joined by arrows.
func (p Path) Exchanges() string {
	names := make([]string, len(p.Hops))
	for i := range p.Hops {
		names[i] = p.Hops[i].Call.Exchange
	}
	return strings.Join(names, " -> ")
}

// String returns the path and its outcome in one line.
func (p Path) String() string {
	if last := p.Last(); p.End != Looped || last.Taken() == nil {
		return p.Exchanges() + ": " + callfmt.Outcome(last.Decision)
	}
	return p.Exchanges() + ": the call goes round in a loop"
}

// Explanation returns each exchange's explanation for a reader, and then the whole path.
func (p Path) Explanation() string {
	var b strings.Builder
	for _, h := range p.Hops {
		fmt.Fprintf(&b, "At %s, %s from %s:\n%s", h.Call.Exchange, h.Call.Dialled, cmp.Or(h.Call.From, "an unknown endpoint"),
			callfmt.Explanation(h.Decision))
		for _, leg := range h.Decision.Legs[:h.Leg] {
			fmt.Fprintf(&b, "%-9s the call is refused beyond %s, so the next leg is tried\n", "failover", leg.Via)
		}
		b.WriteString("\n")
	}
	fmt.Fprintf(&b, "%-9s %s\n", "path", p)
	return b.String()
}

// Follow returns the path that a call takes while every trunk is up. Like a PBX, it tries a
// decision's next leg when the exchanges beyond one refuse the call with a failover cause. If all
// legs fail, the path is that of the first.
//
// The call's Answer is given at the last exchange, and is passed back from there.
func Follow(p *plan.Plan, call routing.Call) Path { return FollowInto(make([]Hop, 0, 3), p, call) }

// FollowInto is Follow, but writes the path over the hops of one that is no longer needed.
func FollowInto(room []Hop, p *plan.Plan, call routing.Call) Path {
	answer := call.Answer
	call.Answer = nil
	w := walk{plan: p}
	path := w.from(call, room[:0])
	if answer != nil && (path.End == Answered || path.End == Left) {
		path.passBack(p, answer)
	}
	return path
}

// arrival is all that decides where an exchange sends a call next.
type arrival struct {
	exchange, from string
	dialled        number.Text
}

func arrivalOf(c *routing.Call) arrival { return arrival{c.Exchange, c.From, c.Dialled} }

type walk struct {
	plan *plan.Plan
	// deadEnds keeps a meshed network from being searched along each of its paths.
	deadEnds map[arrival]bool
}

// from continues the hops so far with a call.
func (w *walk) from(call routing.Call, hops []Hop) Path {
	again := false
	for i := range hops {
		again = again || arrivalOf(&hops[i].Call) == arrivalOf(&call)
	}
	hops = append(hops, Hop{Call: call, Decision: routing.Route(w.plan, call)})
	switch d := &hops[len(hops)-1].Decision; {
	case again || d.Cause == routing.Looping:
		return Path{hops, Looped}
	case d.Action == routing.Reject || d.Action == routing.Incomplete:
		return Path{hops, Refused}
	case len(d.Legs) == 0 || d.Legs[0].Line.Trunk == nil:
		return Path{hops, Answered}
	}
	return w.tryTrunks(hops)
}

// tryTrunks takes the legs of the last hop in turn.
func (w *walk) tryTrunks(hops []Hop) Path {
	var first Path
	here := &hops[len(hops)-1]
	for i := range here.Decision.Legs {
		here.Leg = i
		leg := here.Taken()
		if leg.Line.Trunk.Peer == nil {
			return Path{hops, Left}
		}
		next := cross(&here.Call, leg)
		if i > 0 && w.deadEnds[arrivalOf(&next)] {
			continue
		}
		path := w.from(next, hops)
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
func cross(call *routing.Call, leg *routing.Leg) routing.Call {
	tie := leg.Line.Trunk
	next := routing.Call{
		Exchange: tie.Peer.Name, Dialled: leg.Called.Text(), SecondStage: cmp.Or(number.Text(leg.SecondStage), call.SecondStage),
		Caller: leg.Caller.Text(), Name: leg.Name, Presentation: leg.Presentation, Screening: leg.Screening,
		At: call.At, Seed: call.Seed, Hops: call.Hops + 1, Explain: call.Explain,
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

// passBack tells each exchange, from the last to the first, who has answered.
func (p Path) passBack(pl *plan.Plan, answer *routing.Answer) {
	for i := len(p.Hops) - 1; ; i-- {
		h := &p.Hops[i]
		h.Call.Answer = answer
		if h.Decision = routing.Route(pl, h.Call); i == 0 {
			return
		}
		told := h.Decision.Connected
		answer = &routing.Answer{
			Via: p.Hops[i-1].Taken().Via, Connected: told.Number.Text(), Name: told.Name,
			Presentation: told.Presentation, Screening: told.Screening,
		}
	}
}
