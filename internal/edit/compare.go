package edit

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"pinx/internal/callfmt"
	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
	"pinx/store"
)

// shownDifferences is how many differences a reader is shown.
const shownDifferences = 20

// Comparison says which calls an edit sends another way, or with other numbers.
type Comparison struct {
	Tried       int          `json:"tried"`
	Different   int          `json:"different"`
	Differences []Difference `json:"differences"`
}

// Difference describes the first of some calls that differ alike.
type Difference struct {
	Call   routing.Call `json:"call"` // it has a time only if it does not differ now
	Before string       `json:"before"`
	After  string       `json:"after"`
	Count  int          `json:"count"`
}

func compare(before, after *plan.Plan, changes []store.Change, tests []testCall, now time.Time) Comparison {
	s := sampleFor(before, after, changes, tests, now)
	c := Comparison{Tried: len(s.calls), Differences: []Difference{}}
	index := map[string]int{}
	for _, call := range s.calls {
		occasions := s.occasions
		if !call.At.IsZero() {
			occasions = []sample.Occasion{{At: call.At}}
		}
		for _, o := range occasions {
			was, is := trace.Follow(before, o.On(call)), trace.Follow(after, o.On(call))
			if slices.EqualFunc(was.Hops, is.Hops, sameHop) {
				continue
			}
			d, key := contrast(was, is)
			if _, ok := index[key]; !ok {
				if d.Call = o.On(call); o.At.Equal(now) {
					d.Call.At = time.Time{}
				}
				index[key], c.Differences = len(c.Differences), append(c.Differences, d)
			}
			c.Differences[index[key]].Count++
			c.Different++
			break
		}
	}
	return c
}

// sameHop takes no note of a refusal's wording, or of what a refused call was for.
func sameHop(a, b trace.Hop) bool {
	x, y := &a.Decision, &b.Decision
	return a.Call.Exchange == b.Call.Exchange && a.Leg == b.Leg && x.Action == y.Action && x.Cause == y.Cause &&
		(x.Cause != 0 || x.Destination == y.Destination && termsOf(x) == termsOf(y) && slices.EqualFunc(x.Legs, y.Legs, sameLeg))
}

// terms is what a decision asks of the PBX besides its legs.
type terms struct {
	service, argument string
	hunt              plan.Hunt
	ringSeconds       int
	location          number.Number
}

func termsOf(d *routing.Decision) terms {
	return terms{d.Service, d.Argument, d.Hunt, d.RingSeconds, d.Location}
}

func sameLeg(a, b routing.Leg) bool {
	return a.Via == b.Via && a.Called == b.Called && a.Caller == b.Caller && a.Name == b.Name &&
		a.Presentation == b.Presentation && a.Screening == b.Screening && a.TechPrefix == b.TechPrefix &&
		a.SecondStage == b.SecondStage && a.MaxChannels == b.MaxChannels && slices.Equal(a.Failover, b.Failover) &&
		a.Line.DialString == b.Line.DialString
}

func (c Comparison) details() string {
	var b strings.Builder
	for i, d := range c.Differences {
		if i == shownDifferences {
			fmt.Fprintf(&b, "differs: %d more, which --json lists\n\n", len(c.Differences)-i)
			break
		}
		fmt.Fprintf(&b, "differs: planctl route --follow %s", callfmt.Arguments(d.Call))
		if d.Count > 1 {
			fmt.Fprintf(&b, " (and %d more like it)", d.Count-1)
		}
		fmt.Fprintf(&b, "\n  %-8s %s\n  %-8s %s\n\n", "before", d.Before, "after", d.After)
	}
	return b.String()
}

func (c Comparison) summary() string {
	return fmt.Sprintf("%d of the %d tried would go differently", c.Different, c.Tried)
}
