package check

import (
	"fmt"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/plan"
	"pinx/routing"
)

const mendTie = "Give both ends the format 'complete' or 'explicit', and no tech_prefix or access_number that the other end does not expect."

// tieEnds compares the two rows of each tie.
func (c *checker) tieEnds() {
	for l := range sample.Trunks(c.plan) {
		switch t, far := l.Trunk, l.Trunk.FarEnd; {
		case t.Peer == nil:
		case far == nil:
			c.tieDiffers(TieMismatch, l, fmt.Sprintf("Tie trunk %s leads to %s, which has no tie trunk back to %s and so refuses its calls.", l.Name, t.Peer.Name, l.Exchange.Name),
				fmt.Sprintf("Give %s a trunk with kind 'tie' and peer %s.", t.Peer.Name, quote(l.Exchange.Name)))
		case far.Trunk.FarEnd == l && far.Name < l.Name: // it has been seen from the other end
		default:
			if l.Format != far.Format {
				c.tieDiffers(TieMismatch, l, fmt.Sprintf("Tie trunk %s has the format '%s', but its far end %s has '%s'.", l.Name, l.Format, far.Name, far.Format),
					"Give both ends the same format.")
			}
			if t.Trusted != far.Trunk.Trusted {
				c.tieDiffers(OneWayTrust, l, fmt.Sprintf("Only one of the tie trunks %s and %s is trusted, so withheld caller IDs cross in one direction only.", l.Name, far.Name),
					"Give both ends the same value of trusted.")
			}
		}
	}
}

func (c *checker) tieDiffers(kind Kind, l *plan.Line, problem, mend string) {
	c.add(tieCause(kind, l), 1, func() Finding {
		return Finding{Problem: problem, Rows: tieRows(l), Example: c.callAcross(l), Mend: mend}
	})
}

// tieCause is the same from both ends.
func tieCause(kind Kind, l *plan.Line) cause {
	if far := l.Trunk.FarEnd; far != nil {
		return cause{kind, min(l.Name, far.Name), max(l.Name, far.Name)}
	}
	return cause{kind, l.Name, ""}
}

func tieRows(l *plan.Line) []Row {
	if l.Trunk.FarEnd == nil {
		return []Row{lineRow(l)}
	}
	return []Row{lineRow(l), lineRow(l.Trunk.FarEnd)}
}

// callAcross returns a call to a number at a tie's peer, or nil.
func (c *checker) callAcross(l *plan.Line) *routing.Call {
	for _, g := range c.groups {
		if g.Exchange == l.Trunk.Peer {
			return c.example(l.Exchange, g.Number)
		}
	}
	return nil
}

// misread returns the first hop that takes a call for another than it began as, or 0.
func misread(path trace.Path) int {
	for i := range path.Hops {
		if path.Hops[i].Decision.Destination != path.Hops[0].Decision.Destination {
			return i
		}
	}
	return 0
}

// strays reports whether a call loops or is misread on its way, and makes a finding if so.
func (c *checker) strays(path trace.Path, count int) bool {
	if i := misread(path); i > 0 {
		tie, far := path.Hops[i-1].Taken().Line, &path.Hops[i]
		c.add(tieCause(TieMismatch, tie), count, func() Finding {
			reading := "takes it for " + c.stored(far.Decision.Destination)
			if far.Decision.Destination.IsZero() {
				reading = "cannot read it, because " + far.Decision.Reason
			}
			return Finding{
				Problem: fmt.Sprintf("Tie trunk %s sends %s as %s, and %s %s.", tie.Name, c.stored(path.Hops[0].Decision.Destination), far.Call.Dialled, far.Call.Exchange, reading),
				Rows:    tieRows(tie), Example: exampleOf(path), Mend: mendTie,
			}
		})
		return true
	}
	if path.End == trace.Looped {
		c.loop(path, count)
	}
	missingEnd := len(path.Hops) > 1 && path.Last().Call.From == "" // which tieEnds reports
	return path.End == trace.Looped || missingEnd || c.bounces(path, count) || c.passedBack(path, count)
}
