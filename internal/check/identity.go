package check

import (
	"cmp"
	"fmt"
	"slices"

	"pinx/internal/callfmt"
	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// ringing returns a number that rings an access whatever the subaddress, or nil.
func ringing(l *plan.Line) *plan.Entity {
	for _, e := range l.Access.Numbers {
		diverted := slices.ContainsFunc(e.Forwards, func(f *plan.Forward) bool { return f.Reason == plan.ForwardAlways })
		if !diverted && e.Service == "" && e.SecondStage == "" && l.Access.Subaddress.IsZero() && slices.Contains(e.Accesses, l) {
			return e
		}
	}
	return nil
}

// dialBacks rings each sort of phone from each group of own numbers and from outside, and has the
// phone dial what it was shown.
func (c *checker) dialBacks() {
	strangers := slices.DeleteFunc(slices.Clone(sample.Strangers), func(n number.Number) bool {
		return c.plan.Entity(n) != nil || !c.plan.PrivateFor(n.Digits()).IsZero()
	})
	for _, phone := range c.phones {
		called := ringing(phone)
		if called == nil {
			continue
		}
		for i := 0; i < len(c.groups) && !c.stopped(); i++ {
			if g := &c.groups[i]; g.Caller != nil {
				call := sample.Dial(c.plan, g.Caller, called.Number)
				if g.Caller.Access.CLIR == plan.RestrictedByDefault {
					call.Presentation = number.Allowed
				}
				c.dialBack(call, g.Number, phone, g.Size)
			}
		}
		if i := slices.IndexFunc(c.carriers, func(l *plan.Line) bool { return delivers(l.Trunk, called.E164) }); i >= 0 && !called.E164.IsZero() {
			for _, stranger := range strangers {
				call := sample.Call(c.carriers[i], called.E164)
				call.Caller = number.Text(stranger.String())
				c.dialBack(call, stranger, phone, 1)
			}
		}
	}
}

func (c *checker) dialBack(call routing.Call, caller number.Number, phone *plan.Line, count int) {
	path := c.glance(call)
	legs := path.Last().Decision.Legs
	i := slices.IndexFunc(legs, func(leg routing.Leg) bool { return leg.Line == phone })
	if i < 0 || legs[i].Caller.Number.IsZero() || path.Hops[0].Decision.Identity.Number.Number != caller {
		return
	}
	shown := legs[i].Caller.Number
	back := routing.Route(c.plan, c.occasion.On(sample.Call(phone, shown)))
	var why string
	switch {
	case phone.Format == plan.FormatDialled && !onKeypad(shown):
		why = "no dial rule offers digits for it"
	case cmp.Or(back.Called, back.Destination) == caller:
		return
	case back.Destination.IsZero() && back.Reason != "":
		why = back.Reason
	default:
		why = "that would " + callfmt.Outcome(back)
	}
	c.add(cause{NoDialBack, phone.Exchange.Name, string(phone.Format)}, count, func() Finding {
		f := Finding{
			Problem: fmt.Sprintf("Phone %s is shown the caller ID %s for %s, and cannot call it back, because %s.", phoneName(phone), shown, c.stored(caller), why),
			Rows:    []Row{lineRow(phone), dialPlanRow(phone.Exchange)}, Example: exampleOf(path),
			Mend: "Add a dial rule that leads from those digits to the caller, or set the phone's format to 'dialled'.",
		}
		if phone.Format == plan.FormatDialled {
			f.Mend = "Add a dial rule that leads to the caller, and see that the tie trunks on the way pass the caller ID on."
		}
		return f
	})
}

// accepts reports whether a carrier lets an own public number through as the caller.
func accepts(t *plan.Trunk, public number.Number) bool { return t.Unscreened || delivers(t, public) }

// carrierIdentities has each group of own numbers call out by each way that its exchange has.
func (c *checker) carrierIdentities() {
	ways := map[*plan.Exchange][]number.Number{}
	for l := range sample.Trunks(c.plan) {
		ways[l.Exchange] = append(ways[l.Exchange], c.numbersBy(l)...)
		if t := l.Trunk; t.Kind == plan.Public && !t.DefaultCaller.IsZero() && !accepts(t, t.DefaultCaller) {
			c.badDefault(l)
		}
	}
	for i := 0; i < len(c.groups) && !c.stopped(); i++ {
		g := &c.groups[i]
		if g.Caller == nil {
			continue
		}
		judged := map[*plan.Line]bool{}
		for _, n := range ways[g.Caller.Exchange] {
			path := c.glance(sample.Dial(c.plan, g.Caller, n))
			for _, leg := range path.Last().Decision.Legs {
				if t := leg.Line.Trunk; t != nil && t.Kind == plan.Public && !judged[leg.Line] {
					judged[leg.Line] = true
					c.judgeCaller(g, path, &leg)
				}
			}
		}
	}
}

// numbersBy returns some outside numbers that a trunk has a route for. A gap in an own range is none.
func (c *checker) numbersBy(l *plan.Line) []number.Number {
	inOwnRange := func(n number.Number) bool {
		return slices.ContainsFunc(c.carriers, func(l *plan.Line) bool { return l.Trunk.InRange(n.Digits()) })
	}
	for r := range l.Trunk.Routes(plan.RouteE164) {
		if numbers := slices.DeleteFunc(sample.Under(c.plan, l.Exchange, r.Plan, r.Prefix), inOwnRange); len(numbers) > 0 {
			return numbers
		}
	}
	return nil
}

func (c *checker) badDefault(l *plan.Line) {
	c.add(cause{RefusedIdentity, l.Name, "default_caller"}, 1, func() Finding {
		f := Finding{
			Problem: fmt.Sprintf("The default caller ID %s of trunk %s lies outside the ranges that its carrier accepts.", l.Trunk.DefaultCaller, l.Name),
			Rows:    []Row{lineRow(l), row("trunk_ranges", "trunk", l.Name)},
			Mend:    "Set default_caller to a number in trunk_ranges, or add its range there.",
		}
		if numbers := c.numbersBy(l); len(numbers) > 0 {
			f.Example = c.example(l.Exchange, numbers[0])
		}
		return f
	})
}

// judgeCaller is content with a default in place of a number that belongs to another carrier.
func (c *checker) judgeCaller(g *sample.Group, path trace.Path, leg *routing.Leg) {
	var why cause
	var problem, mend string
	switch {
	case leg.Presentation == number.Restricted && !leg.Line.Trunk.Trusted:
		return
	case leg.Caller.Number.IsZero() && leg.Line.Trunk.DefaultCaller.IsZero():
		why = cause{RefusedIdentity, leg.Line.Name, "no caller"}
		problem = "with no caller ID, because it has no DID that the carrier accepts"
		mend = "Set the trunk's default_caller, or give the extension a DID within its trunk_ranges."
	case !g.E164.IsZero() && !carries(leg, g.E164) && !slices.ContainsFunc(c.carriers, func(l *plan.Line) bool { return delivers(l.Trunk, g.E164) }):
		why = cause{RefusedIdentity, leg.Line.Name, "no range"}
		problem = fmt.Sprintf("as %s, because its DID %s is in no carrier's ranges", leg.Caller, g.E164)
		mend = "Correct the DID, or add its range to trunk_ranges."
	default:
		return
	}
	c.add(why, g.Size, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("Extension %s calls out by trunk %s %s.", c.stored(g.Number), leg.Line.Name, problem),
			Rows:    []Row{lineRow(leg.Line), c.numberRow(g.Entity)}, Example: exampleOf(path), Mend: mend,
		}
	})
}
