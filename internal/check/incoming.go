package check

import (
	"fmt"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
)

// incoming has every trunk from another network deliver each group's public numbers. The router
// takes nothing but own numbers from such a trunk, so any way out again begins with one.
func (c *checker) incoming() {
	type door struct {
		exchange *plan.Exchange
		kind     plan.TrunkKind
	}
	tried := map[door]bool{}
	for l := range sample.Trunks(c.plan) {
		d, open := door{l.Exchange, l.Trunk.Kind}, len(l.Trunk.Ranges) == 0
		if l.Trunk.Kind == plan.Tie || open && tried[d] {
			continue
		}
		tried[d] = tried[d] || open
		for i := 0; i < len(c.groups) && !c.stopped(); i++ {
			c.deliver(l, &c.groups[i])
		}
	}
}

func (c *checker) deliver(trunk *plan.Line, g *sample.Group) {
	for _, n := range g.Names {
		if n.Kind() != number.International || !delivers(trunk.Trunk, n) {
			continue
		}
		path := c.glance(sample.Call(trunk, n))
		switch {
		case path.Hops[0].Decision.Destination != g.Number: // another entity has the same public number
		case path.End == trace.Left && path.Last().Taken().Line.Trunk.Kind != plan.Tie &&
			(path.Last().Decision.Destination != g.Number || !c.comesBack(path, g.Exchange, g.E164)):
			c.transit(trunk, path, g)
		case len(trunk.Trunk.Ranges) > 0: // without ranges, nothing says that this carrier has the number
			c.arrives(path, g)
		}
	}
}

func (c *checker) transit(in *plan.Line, path trace.Path, g *sample.Group) {
	out := path.Last().Taken()
	c.add(cause{Transit, in.Name, out.Line.Name}, g.Size, func() Finding {
		f := Finding{
			Problem: fmt.Sprintf("A call that comes in by trunk %s for %s leaves again by trunk %s, to %s", in.Name, path.Hops[0].Call.Dialled, out.Line.Name, out.Called),
			Rows:    c.pathRows(path), Example: exampleOf(path),
			Mend: "Route the extension over tie trunks to " + g.Exchange.Name + ", or correct its DID or trunk_ranges.",
		}
		if i := misread(path); i > 0 {
			tie := path.Hops[i-1].Taken().Line
			f.Problem += fmt.Sprintf(", because %s misreads what tie trunk %s sends.", path.Hops[i].Call.Exchange, tie.Name)
			f.Rows, f.Mend = append(tieRows(tie), f.Rows...), mendTie
		} else {
			f.Problem += ", which no other site's carrier delivers."
			f.Rows = append(f.Rows, c.numberRow(g.Entity))
		}
		return f
	})
}

// outwardAliases finds each own public number that stands for an outside one. The router refuses a
// carrier's call to it, so what was meant as a forward is a dead number.
func (c *checker) outwardAliases() {
	for alias, target := range c.plan.Abbreviations() {
		if alias.Kind() != number.International {
			continue
		}
		for _, l := range c.carriers {
			own := l.Trunk.InRange(alias.Digits()) || len(l.Trunk.Ranges) == 0 && !c.plan.PrivateFor(alias.Digits()).IsZero()
			if !own || c.glance(sample.Call(l, alias)).End != trace.Refused {
				continue
			}
			c.add(cause{Transit, alias.String(), ""}, 1, func() Finding {
				return Finding{
					Problem: fmt.Sprintf("A call that comes in by trunk %s for %s would leave again for %s, so it is refused.", l.Name, alias, target),
					Rows:    []Row{row("aliases", "alias", alias.String())}, Example: new(sample.Call(l, alias)),
					Mend: "Let the alias name an extension, and give that extension a row in forwards.",
				}
			})
			break
		}
	}
}
