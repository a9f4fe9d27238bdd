package check

import (
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/sample"
	"pinx/plan"
	"pinx/routing"
)

// forwardRows finds the forwards that can never hold.
func (c *checker) forwardRows() {
	for _, e := range c.plan.Entities {
		for i, f := range e.Forwards {
			first := slices.IndexFunc(e.Forwards[:i], func(earlier *plan.Forward) bool { return covers(earlier, f) })
			switch {
			case f.Switch != nil && f.Switch.Exchange != e.Exchange:
				c.foreignSwitch(e, f)
			case first >= 0:
				c.shadowedForward(e, f, "an earlier forward takes all of its calls", c.forwardRow(e, e.Forwards[first]))
			case (f.Closed || f.Schedule != plan.Always) && !slices.ContainsFunc(c.hoursOf([]*plan.Entity{e}), f.InHours):
				c.shadowedForward(e, f, "its hours never come", row("schedules", "name", f.Schedule))
			}
		}
	}
	for _, s := range c.plan.Switches {
		c.switchCode(s)
	}
}

// covers reports whether a row holds whenever a later one would. A forward of all calls is often put
// before voicemail for a while, so only rows that are tried at the same point count.
func covers(earlier, later *plan.Forward) bool {
	reason := earlier.Reason == later.Reason || earlier.Reason == plan.ForwardUnanswered && later.Reason != plan.ForwardAlways
	hours := earlier.Schedule == plan.Always && !earlier.Closed || earlier.Schedule == later.Schedule && earlier.Closed == later.Closed
	callers := earlier.Callers == plan.AnyCaller || earlier.Callers == later.Callers ||
		earlier.Callers[0] == '+' && strings.HasPrefix(string(later.Callers), string(earlier.Callers))
	// A row is passed over for a call that has been at its target, so one to an extension may leave some.
	lasting := earlier.Target.Entity == nil || len(earlier.Target.Entity.Forwards) == 0
	return reason && hours && callers && lasting && (earlier.Switch == nil || earlier.Switch == later.Switch)
}

func (c *checker) shadowedForward(e *plan.Entity, f *plan.Forward, why string, winner Row) {
	c.add(cause{ShadowedForward, e.Exchange.Name, why}, 1, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("The forward of extension %s to %s is never used, because %s.", c.stored(e.Number), f.Target, why),
			Rows:    []Row{c.forwardRow(e, f), winner}, Example: c.example(e.Exchange, e.Number),
			Mend: "Delete the forward, give it a lower position, or correct its schedule.",
		}
	})
}

func (c *checker) foreignSwitch(e *plan.Entity, f *plan.Forward) {
	s := f.Switch
	c.add(cause{ForeignSwitch, s.Name, e.Exchange.Name}, 1, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("A forward of extension %s at %s waits for the switch %s, which phones at %s turn. Each PBX keeps its own switches, so the forward never holds.",
				c.stored(e.Number), e.Exchange.Name, s.Name, s.Exchange.Name),
			Rows: []Row{c.forwardRow(e, f), row("switches", "name", s.Name)}, Example: c.example(e.Exchange, e.Number),
			Mend: "Give " + e.Exchange.Name + " a switch of its own, and name that in the forward.",
		}
	})
}

// switchCode finds a switch that has a feature code only in other exchanges' dial plans. One that has
// none at all is for a script to turn.
func (c *checker) switchCode(s *plan.Switch) {
	turns := func(r *plan.Rule) bool { return r.Means == plan.MeansSwitch && r.Target == s.Name }
	if slices.ContainsFunc(s.Exchange.DialPlan.Rules(), turns) {
		return
	}
	for _, x := range c.plan.Exchanges {
		i := slices.IndexFunc(x.DialPlan.Rules(), turns)
		if i < 0 || lineAt(x) == nil {
			continue
		}
		r := x.DialPlan.Rules()[i]
		c.add(cause{ForeignSwitch, s.Name, ""}, 1, func() Finding {
			return Finding{
				Problem: fmt.Sprintf("The feature code %s at %s is refused, because only phones at %s may turn the switch %s, and they have no code for it.",
					sample.Matching(r), x.Name, s.Exchange.Name, s.Name),
				Rows: []Row{ruleRow(x.DialPlan, r), row("switches", "name", s.Name)}, Example: new(sample.Call(lineAt(x), sample.Matching(r))),
				Mend: "Move the dial rule to the dial plan of " + s.Exchange.Name + ", or correct the switch's exchange.",
			}
		})
	}
}

func isAlways(f *plan.Forward) bool { return f.Reason == plan.ForwardAlways }

// forwardLoops finds the extensions that forward all calls to each other, for some caller at some time.
// The router ends such a call at once, but it has then rung nobody.
func (c *checker) forwardLoops() {
	for _, e := range c.plan.Entities {
		if len(e.Forwards) == 0 || c.stopped() {
			continue
		}
		around := onward(e, isAlways)
		returns := slices.ContainsFunc(around, func(other *plan.Entity) bool {
			return slices.ContainsFunc(other.Forwards, func(f *plan.Forward) bool { return isAlways(f) && f.Target.Entity == e })
		})
		if returns {
			c.forwardLoop(e, around)
		}
	}
}

func (c *checker) forwardLoop(e *plan.Entity, around []*plan.Entity) {
	for _, when := range c.situations(around) {
		for _, who := range c.callersOf(around) {
			var round []*plan.Entity
			next := e
			for next != nil && !slices.Contains(round, next) {
				round, next = append(round, next), c.forwardOf(next, who, when)
			}
			if next == e {
				call, _ := c.callTo(e, who)
				c.reportRound(round, when.on(call))
				return
			}
		}
	}
}

// forwardOf returns the extension to which an entity sends a call before it rings, or nil. The router
// passes over a row that would close a circle, so each entity is asked by a call of its own.
func (c *checker) forwardOf(e *plan.Entity, who caller, when situation) *plan.Entity {
	call, ok := c.callTo(e, who)
	if !ok {
		return nil
	}
	d := routing.Route(c.plan, when.on(call))
	switch toItself := func(f *plan.Forward) bool { return isAlways(f) && f.Target.Entity == e }; {
	case len(d.Forwarded) > 1 && d.Forwarded[0].Reason == routing.Always:
		return c.plan.Entity(d.Forwarded[1].From)
	case len(d.Forwarded) == 1 && d.Forwarded[0].Reason == routing.Always:
		return c.plan.Entity(d.Destination)
	case slices.ContainsFunc(e.Forwards, toItself) && (d.Cause == routing.Looping || len(d.Forwarded) > 0):
		return e
	}
	return nil
}

func (c *checker) reportRound(round []*plan.Entity, call routing.Call) {
	var names []string
	var rows []Row
	for i, e := range round {
		names = append(names, c.stored(e.Number))
		for _, f := range e.Forwards {
			if isAlways(f) && f.Target.Entity == round[(i+1)%len(round)] {
				rows = append(rows, c.forwardRow(e, f))
			}
		}
	}
	if names[0] != slices.Min(names) { // each of them finds the same circle
		return
	}
	c.add(cause{ForwardLoop, strings.Join(names, " "), ""}, 1, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("Calls are forwarded round in a loop, and ring nobody: %s -> %s.", strings.Join(names, " -> "), names[0]),
			Rows:    rows, Example: &call,
			Mend: "Delete one of these forwards, or give them schedules or callers that do not overlap.",
		}
	})
}
