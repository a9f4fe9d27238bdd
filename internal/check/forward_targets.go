package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nyaruka/phonenumbers"

	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// forwardTargets calls each extension that passes calls on to a number, in every situation and with
// every outcome, and sees where they end.
func (c *checker) forwardTargets() {
	toNumber := func(f *plan.Forward) bool { return !f.Target.Number.IsZero() }
	for _, e := range c.plan.Entities {
		if len(e.Members) == 0 && !slices.ContainsFunc(e.Forwards, toNumber) || c.stopped() {
			continue
		}
		// Whatever it forwards to has its own turn, so only its own rows make a difference here.
		own, said := []*plan.Entity{e}, map[finding]bool{}
		for _, when := range c.situations(own) {
			for _, who := range c.callersOf(own) {
				call, ok := c.callTo(e, who)
				if !ok {
					continue
				}
				call = when.on(call)
				for _, call.Outcome = range slices.Concat([]routing.Outcome{""}, routing.Route(c.plan, call).Outcomes) {
					path := trace.Follow(c.plan, call)
					c.deadEnds(e, path, said)
					if !who.outside.IsZero() {
						c.paidNumbers(e, path, said)
					}
				}
			}
		}
	}
}

// finding is one that has been made about an entity's target, so that further calls do not count it again.
type finding struct {
	kind   Kind
	target number.Number
}

// targetRows names the rows by which an entity passes calls on to a number.
func (c *checker) targetRows(e *plan.Entity, target number.Number) (rows []Row) {
	for _, f := range e.Forwards {
		if f.Target.Number == target {
			rows = append(rows, c.forwardRow(e, f))
		}
	}
	if slices.ContainsFunc(e.Members, func(m *plan.Member) bool { return m.Target.Number == target }) {
		rows = append(rows, row("members", "number", c.stored(e.Number)))
	}
	return rows
}

func (c *checker) deadEnds(e *plan.Entity, path trace.Path, said map[finding]bool) {
	report := func(target number.Number, severity Severity, problem string) {
		rows := c.targetRows(e, target)
		if said[finding{DeadEnd, target}] || rows == nil {
			return
		}
		said[finding{DeadEnd, target}] = true
		c.add(cause{DeadEnd, e.Exchange.Name, string(severity)}, 1, func() Finding {
			return Finding{
				Severity: severity, Problem: problem, Rows: rows, Example: exampleOf(path),
				Mend: "Correct the number, give it a phone or a route, or delete the row.",
			}
		})
	}
	first, last := &path.Hops[0], &path.Last().Decision
	if len(first.Decision.Forwarded) > 0 {
		// A busy tone that a row asks for is meant, and an outcome without a row is no fault of this one.
		if path.End == trace.Refused && len(last.Forwarded) == 1 && last.Cause != routing.UserBusy && last.Cause != routing.NotAnswered {
			target := first.Decision.Destination
			report(target, Error, fmt.Sprintf("Extension %s forwards calls to %s, which leads nowhere. %s", c.stored(e.Number), c.stored(target), fateOf(path)))
		}
		return
	}
	for _, m := range e.Members {
		if first.Decision.Destination == e.Number && first.Call.Outcome == "" && first.Decision.Cause != routing.UserBusy && !rings(first, m.Target) {
			report(m.Target.Number, warningUnless(path.End == trace.Refused),
				fmt.Sprintf("The member %s of ring group %s never rings, because it has no phone or no route.", m.Target, c.stored(e.Number)))
		}
	}
}

// rings reports whether a group's call gets through to a member.
func rings(group *trace.Hop, member plan.Target) bool {
	if e := member.Entity; e != nil && e.Exchange.Name == group.Call.Exchange {
		return len(e.Accesses)+len(e.Members) > 0
	}
	leg := slices.IndexFunc(group.Decision.Legs, func(leg routing.Leg) bool {
		return leg.Member == member.Number || member.Entity == nil && leg.Line.Trunk != nil && leg.Line.Trunk.Kind == plan.Tie && leg.Member.Kind() != member.Number.Kind()
	})
	return leg >= 0 && !slices.ContainsFunc(group.Branches, func(b trace.Branch) bool { return b.Leg == leg && b.End == trace.Refused })
}

// paidNumbers finds where an outside caller can run up the company's bill. An ordinary outside number
// in a forward is its author's choice.
func (c *checker) paidNumbers(e *plan.Entity, path trace.Path, said map[finding]bool) {
	for hop, leg := range path.Ends() {
		if leg == nil || leg.Line.Trunk == nil {
			continue
		}
		target := cmp.Or(leg.Member, hop.Decision.Destination)
		rows := c.targetRows(e, target)
		if said[finding{PaidNumber, target}] || rows == nil || c.plan.Entity(target) != nil {
			continue
		}
		said[finding{PaidNumber, target}] = true
		if why := c.whyCostly(target); why != "" {
			c.add(cause{PaidNumber, c.stored(e.Number), target.String()}, 1, func() Finding {
				return Finding{
					Problem: fmt.Sprintf("An outside caller to extension %s is passed on to %s, %s, and the company pays for the call.", c.stored(e.Number), target, why),
					Rows:    rows, Example: exampleOf(path),
					Mend: "Correct the number, or limit the forward to internal callers.",
				}
			})
		}
	}
}

// whyCostly returns "" for a number that is no premium one, and that some class allows or none names.
func (c *checker) whyCostly(n number.Number) string {
	if n.Kind() != number.International {
		return ""
	}
	if p := parsed(n); p != nil && phonenumbers.GetNumberType(p) == phonenumbers.PREMIUM_RATE {
		return "which is a premium number"
	}
	barred := false
	for _, phone := range c.byClass {
		if phone.Access.Class == nil {
			continue
		}
		rule := phone.Access.Class.Decide(n.Digits())
		if rule != nil && rule.Allow {
			return ""
		}
		barred = barred || rule != nil && (rule.Prefix != "" || rule.Kind == plan.Premium)
	}
	if barred {
		return "which no class lets a phone call"
	}
	return ""
}
