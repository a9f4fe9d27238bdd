package routing

import (
	"strings"

	"pinx/number"
	"pinx/plan"
)

// maxCodes is how many hide and show codes may stand before a number.
const maxCodes = 3

// dial reads digits by the implicit numbering plan (ECMA-155 4.4), in which the country's emergency
// numbers need no rule.
func (q *question) dial(l *plan.Line, digits string) target {
	code := q.emergencyIn(digits)
	if code == "" {
		return q.byRule(l, digits, 0)
	}
	if code == digits && !isStranger(l) {
		steps := q.steps
		// Only a rule of its own redirects it: 001 in Uzbekistan is not the outside prefix 0 and 01.
		if t := q.byRule(l, digits, 0); t.entity != nil || t.emergency && q.exchange.DialPlan.Match(digits).Means == plan.MeansEmergency {
			return t
		}
		q.steps = steps
	}
	return emergency(code)
}

// emergencyIn returns the emergency number that digits are, bare or behind prefixes.
func (q *question) emergencyIn(digits string) string {
	if q.exchange.Locale.IsEmergency(digits) {
		return digits
	}
	for _, r := range q.exchange.DialPlan.Rules() {
		rest, ok := strings.CutPrefix(digits, r.Prefix)
		switch {
		case !ok || r.Prefix == "":
		case r.Means == plan.MeansPublic && q.exchange.Locale.IsEmergency(rest):
			return rest
		case (r.Means == plan.MeansHide || r.Means == plan.MeansShow) && r == q.firstCode(digits):
			if code := q.emergencyIn(rest); code != "" {
				return code
			}
		}
	}
	return ""
}

// firstCode returns the most specific hide or show rule whose prefix leads digits. Following only
// that one keeps the search linear however the codes overlap.
func (q *question) firstCode(digits string) *plan.Rule {
	for _, r := range q.exchange.DialPlan.Rules() {
		if (r.Means == plan.MeansHide || r.Means == plan.MeansShow) && strings.HasPrefix(digits, r.Prefix) {
			return r
		}
	}
	return nil
}

func (q *question) byRule(l *plan.Line, digits string, codes int) target {
	rules := q.exchange.DialPlan
	if rest, ok := strings.CutPrefix(digits, "+"); ok {
		return q.international(rest)
	}
	rule := rules.Match(digits)
	switch {
	case rules == nil:
		return refuse(Invalid, "exchange %s has no dial plan, so a number needs its type or a +", q.exchange.Name)
	case rule == nil && (rules.Begins(digits) || q.exchange.Locale.BeginsEmergency(digits)):
		return incomplete(digits)
	case rule == nil:
		return refuse(Unassigned, "no rule of dial plan %s matches %s", rules.Name, digits)
	}
	rest := q.join(rule.Prepend, digits[len(rule.Prefix):])
	if q.Explain {
		q.say(Resolve, "%s matches the rule with %s in dial plan %s: %s", digits, rule, rules.Name, describe(rule, rest))
	}
	t := q.applyRule(l, rule, rest, codes)
	switch {
	case t.action == Reject && t.cause == Unassigned && rules.Begins(digits):
		return incomplete(digits)
	case t.action == Incomplete && !rule.Whole.Open && !rules.Begins(digits):
		return refuse(Unassigned, "%s is not assigned, and its rule takes no more digits", digits)
	}
	return t
}

func (q *question) applyRule(l *plan.Line, rule *plan.Rule, rest string, codes int) target {
	switch rule.Means {
	case plan.MeansService:
		return target{service: rule.Target, argument: rest}
	case plan.MeansSwitch, plan.MeansForward, plan.MeansDND:
		return target{code: rule, argument: rest}
	case plan.MeansEmergency:
		return emergency(rule.Target)
	case plan.MeansHide, plan.MeansShow:
		if codes == maxCodes {
			return refuse(Invalid, "more than %d codes stand before the number", maxCodes)
		}
		t := q.byRule(l, rest, codes+1)
		if t.wish != number.Restricted { // of two codes that disagree, hiding wins
			if t.wish = number.Allowed; rule.Means == plan.MeansHide {
				t.wish = number.Restricted
			}
		}
		return t
	}
	return q.meant(l, rule.Means, rest)
}

// meant reads digits that a rule or a second dial tone has given a type.
func (q *question) meant(l *plan.Line, means plan.Meaning, digits string) target {
	switch {
	case digits == "":
		return incomplete("the prefix")
	case means == plan.MeansLocal && l.Region == nil:
		return q.private(digits) // a network that has only its implicit plan
	}
	return q.read(l, number.New(means.Kind(), digits))
}

func describe(rule *plan.Rule, rest string) string {
	switch rule.Means {
	case plan.MeansService:
		return "it starts the service " + rule.Target
	case plan.MeansSwitch:
		return "it turns the switch " + rule.Target + " on or off"
	case plan.MeansForward:
		return "it sets or cancels the phone's forward"
	case plan.MeansDND:
		return "it turns do-not-disturb on or off"
	case plan.MeansEmergency:
		return "it is an emergency call"
	case plan.MeansHide:
		return "the caller is withheld, and " + rest + " is dialled"
	case plan.MeansShow:
		return "the caller is shown, and " + rest + " is dialled"
	case plan.MeansPublic:
		return rest + " is dialled as on a public line"
	}
	return rest + " is of type " + string(rule.Means)
}
