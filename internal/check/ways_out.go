package check

import (
	"fmt"
	"slices"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
)

// waysOut finds the sites whose phones may call outside numbers but cannot: none has a route, none of
// their own country has, or no digits lead to one.
func (c *checker) waysOut() {
	examples := map[string][]number.Number{}
	for _, x := range c.plan.Exchanges {
		country := x.Locale.Country
		if examples[country] == nil {
			examples[country] = sample.Examples(country)
		}
		home := slices.Clone(examples[country])
		if x.Locale.AreaCode != "" {
			home = append(home, sample.Under(c.plan, x, plan.RouteE164, x.Locale.CallingCode()+x.Locale.AreaCode)...)
		}
		if !c.stopped() && !c.wayOut(x, home, "any number in their own country") {
			c.wayOut(x, sample.Strangers, "any outside number")
		}
	}
}

// wayOut calls some numbers from each class of an exchange's phones, and reports whether any may.
func (c *checker) wayOut(x *plan.Exchange, numbers []number.Number, what string) (allowed bool) {
	var failed, unkeyed trace.Path
	for _, phone := range sample.Phones(x, sample.Class) {
		for _, n := range numbers {
			call := sample.Dial(c.plan, phone, n)
			path := c.follow(call)
			switch first := &path.Hops[0].Decision; {
			case first.Destination != n || isBarred(first) || first.Crisis:
			case path.End == trace.Left && (call.Dialled[0] != '+' || phone.Format != plan.FormatDialled):
				return true
			case path.End == trace.Left:
				unkeyed = path
			case path.End == trace.Looped || misread(path) > 0: // which has its own finding
				return true
			case failed.Hops == nil:
				failed = path
			}
		}
	}
	switch {
	case unkeyed.Hops != nil:
		c.add(cause{NoOutsideCalls, x.Name, "dialling"}, 1, func() Finding {
			return Finding{
				Problem: fmt.Sprintf("Phones at %s cannot dial %s from their keypads, because no dial rule leads to an outside line.", x.Name, what),
				Rows:    []Row{dialPlanRow(x)}, Example: exampleOf(unkeyed),
				Mend: "Add a dial rule with means 'public' to the site's dial plan, such as prefix '0' and pattern 'X.'.",
			}
		})
	case failed.Hops != nil:
		c.add(cause{NoOutsideCalls, x.Name, "routes"}, 1, func() Finding {
			return Finding{
				Problem: fmt.Sprintf("Phones at %s have no outbound route to %s. %s", x.Name, what, fateOf(failed)),
				Rows:    c.pathRows(failed), Example: exampleOf(failed),
				Mend: "Give an enabled trunk at " + failed.Last().Call.Exchange + " a route with plan 'e164' and an empty prefix.",
			}
		})
	}
	return unkeyed.Hops != nil || failed.Hops != nil
}
