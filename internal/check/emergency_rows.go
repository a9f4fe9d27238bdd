package check

import (
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// emergencyRules finds the emergency rules that send a call to digits at which no emergency service is.
func (c *checker) emergencyRules() {
	for _, x := range c.plan.Exchanges {
		for _, r := range x.DialPlan.Rules() {
			if r.Means == plan.MeansEmergency && !isHelpNumber(x, r.Target) {
				c.wrongEmergencyRule(x, r)
			}
		}
	}
}

// isHelpNumber also believes a rule whose own digits are its target, since that is how a plan adds a
// number that pinx does not know. But one that is shorter than any known number has lost a digit.
func isHelpNumber(x *plan.Exchange, code string) bool {
	known := x.Locale.HelpNumbers()
	if slices.ContainsFunc(known, func(h plan.HelpNumber) bool { return h.Number == code }) {
		return true
	}
	added := slices.ContainsFunc(x.DialPlan.Rules(), func(r *plan.Rule) bool {
		return r.Means == plan.MeansEmergency && r.Target == code && strings.HasSuffix(r.Prefix+r.Pattern, code) && !x.Locale.IsEmergency(r.Prefix+r.Pattern)
	})
	longEnough := len(known) == 0 || slices.ContainsFunc(known, func(h plan.HelpNumber) bool { return len(h.Number) <= len(code) })
	return added && longEnough
}

func (c *checker) wrongEmergencyRule(x *plan.Exchange, r *plan.Rule) {
	digits, breaks := sample.Matching(r), false
	for _, code := range x.EmergencyNumbers() {
		if x.Locale.IsEmergency(code) && x.DialPlan.Match(code) == r {
			digits, breaks = number.New(number.Implicit, code), true
		}
	}
	c.add(cause{WrongEmergencyNumber, x.DialPlan.Name, fmt.Sprint(r, breaks)}, 1, func() Finding {
		f := Finding{
			Severity: warningUnless(breaks),
			Problem:  fmt.Sprintf("At %s, dialling %s makes an emergency call to %s, which is no emergency number in %s.", x.Name, digits, r.Target, x.Locale.Country),
			Rows:     []Row{ruleRow(x.DialPlan, r)},
			Mend:     fmt.Sprintf("Correct the rule's target: `planctl country %s` lists the numbers. If %s is one that pinx does not know, add a rule that has it as both prefix and target.", x.Locale.Country, r.Target),
		}
		if from := lineAt(x); from != nil {
			f.Example = new(sample.Call(from, digits))
		}
		return f
	})
}

// callBacks has the emergency service call each emergency caller ID. For an hour the router rings the
// phone that called for help, but after that the number is on its own, at any hour and with any switch.
func (c *checker) callBacks() {
	seen := map[number.Number]bool{{}: true}
	for _, x := range c.plan.Exchanges {
		for _, phone := range x.Accesses {
			if n := phone.Access.EmergencyCaller; !seen[n] && !c.stopped() {
				seen[n] = true
				c.callBack(phone, n)
			}
		}
	}
}

func (c *checker) callBack(phone *plan.Line, n number.Number) {
	var failed trace.Path
	for _, carrier := range c.carriers {
		if !delivers(carrier.Trunk, n) {
			continue
		}
		call := sample.Call(carrier, n)
		call.Caller = number.Text(sample.Strangers[0].String())
		path, works := c.alwaysAnswered(call)
		if works {
			return
		}
		if failed.Hops == nil || carrier.Exchange == phone.Exchange {
			failed = path
		}
	}
	if failed.Hops == nil || flawOf(&phone.Exchange.Locale, n) != "" { // each of which has its own finding
		return
	}
	c.add(cause{NoCallBack, phone.Exchange.Name, ""}, 1, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("The emergency service cannot call back %s, the emergency caller ID of phone %s, once the first hour has passed. %s", n, phoneName(phone), fateOf(failed)),
			Rows:    []Row{locationRow(phone)}, Example: exampleOf(failed),
			Mend: "Make it the DID of an extension that somebody answers, by a row in aliases, or give the trunk an attendant.",
		}
	})
}

// alwaysAnswered makes a call at each time, and with each set of switches, that its number's forwards
// tell apart. It returns the first path that fails.
func (c *checker) alwaysAnswered(call routing.Call) (trace.Path, bool) {
	called := c.plan.Entity(routing.Route(c.plan, c.now.On(call)).Called)
	for _, when := range c.situations(onward(called, everyRow)) {
		if path := trace.Follow(c.plan, when.on(call)); path.End == trace.Refused || path.End == trace.Looped {
			return path, false
		}
	}
	return trace.Path{}, true
}

// locationRow names the row that gives a phone its emergency caller ID.
func locationRow(phone *plan.Line) Row {
	if phone.Access.EmergencyCaller == phone.Exchange.EmergencyCaller {
		return exchangeRow(phone.Exchange)
	}
	return lineRow(phone)
}
