package trace

import (
	"cmp"
	"fmt"
	"iter"
	"strings"

	"pinx/internal/callfmt"
	"pinx/routing"
)

// Ending is what becomes of a call.
type Ending string

// The endings.
const (
	Answered Ending = "answered" // it rings phones or a ring group, starts a service, changes a setting or gets a second dial tone
	Left     Ending = "left"     // for a carrier, a gateway, another network or a PBX outside the plan
	Refused  Ending = "refused"  // it is rejected or incomplete, or the caller is asked for a PIN
	Looped   Ending = "looped"   // it comes again to where it has been, or crosses too many ties
)

// Hop is one exchange's part in a call.
type Hop struct {
	Call     routing.Call     `json:"call"`
	Decision routing.Decision `json:"decision"`
	// Leg is the index of the leg that the call goes on by. The legs before it lead to dead ends.
	Leg int `json:"leg"`
	// Branches follows each of a ring group's legs that crosses a tie.
	Branches []Branch `json:"branches,omitempty"`
}

// Branch is the call to one member of a ring group, from the far end of a tie onwards.
type Branch struct {
	Leg int `json:"leg"` // its index in the group's decision
	Path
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

// All yields every hop, those of the branches too.
func (p Path) All() iter.Seq[*Hop] { return func(yield func(*Hop) bool) { p.all(yield) } }

func (p Path) all(yield func(*Hop) bool) bool {
	for i := range p.Hops {
		if !yield(&p.Hops[i]) {
			return false
		}
		for _, b := range p.Hops[i].Branches {
			if !b.all(yield) {
				return false
			}
		}
	}
	return true
}

// Ends yields all that the call reaches: each leg that rings a phone or leaves the plan, with its
// hop. A service, a setting or a second dial tone comes with no leg.
func (p Path) Ends() iter.Seq2[*Hop, *routing.Leg] {
	return func(yield func(*Hop, *routing.Leg) bool) { p.ends(yield) }
}

func (p Path) ends(yield func(*Hop, *routing.Leg) bool) bool {
	last := p.Last()
	switch {
	case p.End == Refused || p.End == Looped:
		return true
	case last.Decision.Hunt == "":
		return yield(last, last.Taken())
	}
	for i := range last.Decision.Legs {
		if leg := &last.Decision.Legs[i]; !crosses(leg) && !yield(last, leg) {
			return false
		}
	}
	for _, b := range last.Branches {
		if !b.ends(yield) {
			return false
		}
	}
	return true
}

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
	for h := range p.All() {
		fmt.Fprintf(&b, "At %s, %s from %s:\n%s", h.Call.Exchange, h.Call.Dialled, cmp.Or(h.Call.From, "an unknown endpoint"),
			callfmt.Explanation(h.Decision))
		for _, leg := range h.Decision.Legs[:h.Leg] {
			fmt.Fprintf(&b, "%-9s The call is refused beyond %s, so the next trunk is tried.\n", "failover", leg.Via)
		}
		b.WriteString("\n")
	}
	fmt.Fprintf(&b, "%-9s %s\n", "path", p)
	for h := range p.All() {
		for _, branch := range h.Branches {
			fmt.Fprintf(&b, "%-9s %s -> %s\n", "member", h.Call.Exchange, branch.Path)
		}
	}
	return b.String()
}
