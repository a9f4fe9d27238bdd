package check

import (
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
)

// longhand makes a finding if a call within one exchange has had to be dialled by a public number.
func (c *checker) longhand(path trace.Path, g *sample.Group) {
	x, dialled := g.Exchange, string(path.Hops[0].Call.Dialled)
	rule := x.DialPlan.Match(dialled)
	public := strings.HasPrefix(dialled, "+") || rule != nil && rule.Means == plan.MeansPublic && rule.Prepend == "" && !rule.Preferred
	if !public || x.DialPlan == nil || !c.plan.IsComplete(g.Number) || slices.ContainsFunc(g.Names, isShort) {
		return
	}
	c.add(cause{Undiallable, x.Name, x.Name}, g.Size, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("Phones at %s can dial their own extension %s only by its DID, as %s.", x.Name, c.stored(g.Number), dialled),
			Rows:    []Row{c.numberRow(g.Entity), dialPlanRow(x)}, Example: exampleOf(path), Mend: mendRule(x),
		}
	})
}

func isShort(n number.Number) bool {
	return n.Kind() == number.Abbreviated || n.Kind() == number.Specific
}

func mendRule(x *plan.Exchange) string {
	return "Add a dial rule for it to the dial plan of " + x.Name + ", or give it digits that a rule already matches."
}

// onKeypad reports whether a phone can send a number without a field for its type.
func onKeypad(n number.Number) bool {
	return n.Kind() == number.Implicit || n.Kind() == number.International
}

func (c *checker) undiallable(g *sample.Group, phones []*plan.Line, nobody bool) {
	for _, phone := range phones {
		x := phone.Exchange
		why, who := cause{Undiallable, x.Name, g.Exchange.Name}, "Phone "+phoneName(phone)+" cannot"
		if nobody {
			if i := slices.IndexFunc(phones, func(l *plan.Line) bool { return l.Exchange == g.Exchange }); i >= 0 {
				phone, x = phones[i], g.Exchange
			}
			why, who = cause{Undiallable, "", g.Exchange.Name}, "Nobody can"
		}
		c.add(why, g.Size, func() Finding {
			digits := g.Number.Digits()
			if g.Region != nil && g.Region == phone.Region {
				digits = digits[min(len(g.Region.Prefix), len(digits)-1):]
			}
			return Finding{
				Problem: fmt.Sprintf("%s dial extension %s at %s, because no dial rule leads to it.", who, c.stored(g.Number), g.Exchange.Name),
				Rows:    []Row{c.numberRow(g.Entity), dialPlanRow(x)},
				Example: new(sample.Call(phone, number.New(number.Implicit, digits))),
				Mend:    mendRule(x),
			}
		})
		if nobody {
			return
		}
	}
}
