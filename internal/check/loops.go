package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/plan"
	"pinx/routing"
)

const mendLoop = "Delete or narrow one of these routes, or give one of their sites a better route out of the loop."

// loop reports a path that has looped. Calls that go round the same ties are like cases.
func (c *checker) loop(path trace.Path, count int) {
	last := path.Last()
	start := slices.IndexFunc(path.Hops, func(h trace.Hop) bool {
		return h.Call.Exchange == last.Call.Exchange && h.Call.From == last.Call.From
	})
	round := path.Hops[start : len(path.Hops)-1]
	if len(round) == 0 {
		c.tooFar(path, count)
		return
	}
	var ties []string
	for i := range round {
		ties = append(ties, round[i].Taken().Line.Name)
	}
	slices.Sort(ties)
	sort, _ := c.routeKey(&round[0])
	c.add(cause{Loop, strings.Join(ties, " "), sort.String()}, count, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("A call to %s goes round in a loop: %s.", c.stored(path.Hops[0].Decision.Destination), path.Exchanges()),
			Rows:    c.routeRows(round), Example: exampleOf(path), Mend: mendLoop,
		}
	})
}

// bounces reports whether a call is refused where the only route for it leads back, and makes a
// finding if so. A route for any number is taken for a way home, not for a choice about this one.
func (c *checker) bounces(path trace.Path, count int) bool {
	last := path.Last()
	back := c.plan.Exchange(last.Call.Exchange).Line(last.Call.From)
	if len(path.Hops) == 1 || last.Decision.Cause != routing.NoRoute || back == nil || !back.Trunk.Enabled {
		return false
	}
	sort, digits := c.routeKey(last)
	r, ok := back.Trunk.Offer(sort, digits, last.Call.At)
	if !ok || r.Prefix == "" {
		return false
	}
	c.add(tieCause(Loop, back), count, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("A call to %s is refused, because it would go round in a loop: %s -> %s.",
				c.stored(last.Decision.Destination), path.Exchanges(), back.Trunk.Peer.Name),
			Rows: append(c.routeRows(path.Hops[len(path.Hops)-2:]), routeRow(back, r)), Example: exampleOf(path), Mend: mendLoop,
		}
	})
	return true
}

// passedBack reports whether a call leaves by a carrier only because two sites each route it to the
// other, and makes a finding if so. Nobody would notice but by the bill.
func (c *checker) passedBack(path trace.Path, count int) bool {
	if path.End != trace.Left || path.Last().Taken().Line.Trunk.Kind != plan.Public {
		return false
	}
	for i := range path.Hops {
		h := &path.Hops[i]
		sort, digits := c.routeKey(h)
		// The tie that it came in by, or one that it tried first and was refused beyond.
		ties := []*plan.Line{c.plan.Exchange(h.Call.Exchange).Line(h.Call.From)}
		for _, leg := range h.Decision.Legs[:h.Leg] {
			ties = append(ties, leg.Line)
		}
		for _, tie := range ties {
			if tie == nil || tie.Trunk == nil || tie.Trunk.FarEnd == nil {
				continue
			}
			out, ok := firstChoice(tie, sort, digits, h.Call.At)
			back, alsoOK := firstChoice(tie.Trunk.FarEnd, sort, digits, h.Call.At)
			if !ok || !alsoOK || out.Prefix+back.Prefix == "" {
				continue
			}
			own, exit := c.plan.Entity(h.Decision.Destination) != nil, path.Last().Taken().Line
			why := tieCause(Loop, tie)
			why.and += fmt.Sprint(" overflow ", own)
			c.add(why, count, func() Finding {
				return Finding{
					Severity: warningUnless(own),
					Problem: fmt.Sprintf("The sites %s and %s each route %s to the other, so the call overflows to the carrier by trunk %s, and is paid for.",
						tie.Exchange.Name, tie.Trunk.Peer.Name, c.stored(h.Decision.Destination), exit.Name),
					Rows: []Row{routeRow(tie, out), routeRow(tie.Trunk.FarEnd, back)}, Example: exampleOf(path), Mend: mendLoop,
				}
			})
			return true
		}
	}
	return false
}

// firstChoice returns a trunk's route for some digits, if no other trunk of its exchange has a better
// one. A disabled trunk counts: to turn back while that is down is no slip.
func firstChoice(l *plan.Line, sort plan.RoutePlan, digits string, at time.Time) (plan.Route, bool) {
	r, ok := l.Trunk.Offer(sort, digits, at)
	return r, ok && l.Trunk.Enabled && !slices.ContainsFunc(l.Exchange.Carrying(sort), func(other *plan.Line) bool {
		rival, ok := other.Trunk.Offer(sort, digits, at)
		return ok && other != l && cmp.Or(sample.Rank(&rival, &r), len(r.Prefix)-len(rival.Prefix)) < 0
	})
}

func (c *checker) tooFar(path trace.Path, count int) {
	x := c.plan.Exchange(path.Last().Call.Exchange)
	c.add(cause{Unreachable, x.Name, ""}, count, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("Calls from %s cannot reach %s. %s", path.Hops[0].Call.Exchange, c.stored(path.Hops[0].Decision.Destination), fateOf(path)),
			Rows:    []Row{exchangeRow(x)}, Example: exampleOf(path),
			Mend: "Raise max_hops of exchange " + x.Name + ", or add a shorter way.",
		}
	})
}
