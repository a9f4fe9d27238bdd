package check

import (
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/trace"
	"pinx/routing"
)

const mendLoop = "delete or narrow one of these routes, or give one of their exchanges a better route out of the circle"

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
			Problem: fmt.Sprintf("a call to %s goes round in a loop: %s", path.Hops[0].Decision.Destination, path.Exchanges()),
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
			Problem: fmt.Sprintf("a call to %s would go round in a loop, and is refused: %s -> %s",
				last.Decision.Destination, path.Exchanges(), back.Trunk.Peer.Name),
			Rows: append(c.routeRows(path.Hops[len(path.Hops)-2:]), routeRow(back, r)), Example: exampleOf(path), Mend: mendLoop,
		}
	})
	return true
}

func (c *checker) tooFar(path trace.Path, count int) {
	x := c.plan.Exchange(path.Last().Call.Exchange)
	c.add(cause{Unreachable, x.Name, ""}, count, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("%s cannot reach %s: %s", path.Hops[0].Call.Exchange, path.Hops[0].Decision.Destination, path),
			Rows:    []Row{exchangeRow(x)}, Example: exampleOf(path),
			Mend: "raise max_hops of exchange " + x.Name + ", or add a shorter way",
		}
	})
}
