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
		return refuse(Invalid, "exchange %s has no dial plan, so a number must be dialled with a + or with its type", q.exchange.Name)
	case rule == nil && (rules.Begins(digits) || q.exchange.Locale.BeginsEmergency(digits)):
		return incomplete(digits)
	case rule == nil:
		return refuse(Unassigned, "%s matches no rule of dial plan %s", digits, rules.Name)
	}
	rest := q.join(rule.Prepend, digits[len(rule.Prefix):])
	if q.Explain {
		q.say(Resolve, "%s matches the rule with %s in dial plan %s, so %s.", digits, rule, rules.Name, describeMeaning(rule, rest))
	}
	t := q.applyRule(l, rule, rest, codes)
	switch {
	case t.action == Reject && t.cause == Unassigned && rules.Begins(digits):
		return incomplete(digits)
	case t.action == Incomplete && !rule.Whole.Open && !rules.Begins(digits):
		return refuse(Unassigned, "nobody has the number %s, and its dial rule takes no more digits", digits)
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
			return refuse(Invalid, "the number has more than %d codes before it to withhold or show the caller ID", maxCodes)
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
		return incomplete("a prefix alone")
	case means == plan.MeansLocal && l.Region == nil:
		return q.private(digits) // a network that has only its implicit plan
	}
	return q.read(l, number.New(means.Kind(), digits))
}
