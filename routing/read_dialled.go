package routing

import (
	"strings"

	"pinx/number"
	"pinx/plan"
)

// maxCodes is how many hide and show codes may stand before a number.
const maxCodes = 3

// byRule reads digits by the dial rules. Before them stood so many hide and show codes.
func (q *question) byRule(l *plan.Line, digits string, codes int) target {
	if rest, ok := strings.CutPrefix(digits, "+"); ok {
		return q.international(rest)
	}
	rule := q.exchange.DialPlan.Match(digits)
	if prefix, rest, wish := q.privacyCode(rule, digits); wish != 0 {
		q.say(Resolve, "%s is the country's code to withhold or show the caller ID.", digits[len(prefix):len(digits)-len(rest)])
		return q.behindCode(l, q.join(prefix, rest), wish, codes)
	}
	t := q.matched(l, rule, digits, codes)
	if t.failed() {
		if code := q.crisisIn(digits); code != "" {
			return help(code, false)
		}
	}
	return t
}

// privacyCode finds one of the country's own codes behind an outside prefix, as in 9 141 020…, unless
// the rule that matches is for something else. The carrier is told by the signalling, not by the code.
func (q *question) privacyCode(match *plan.Rule, digits string) (prefix, rest string, wish number.Presentation) {
	for _, r := range q.exchange.DialPlan.Leading() {
		if (match == nil || r == match) && r.Means == plan.MeansPublic && r.Prepend == "" && strings.HasPrefix(digits, r.Prefix) {
			if rest, wish = q.exchange.Locale.CutPrivacyCode(digits[len(r.Prefix):]); wish != 0 {
				return r.Prefix, rest, wish
			}
		}
	}
	return "", digits, 0
}

// behindCode reads what follows a hide or show code. Of two codes that disagree, hiding wins.
func (q *question) behindCode(l *plan.Line, digits string, wish number.Presentation, codes int) target {
	if codes == maxCodes {
		return refuse(Invalid, "the number has more than %d codes before it to withhold or show the caller ID", maxCodes)
	}
	t := q.byRule(l, digits, codes+1)
	if t.wish != number.Restricted {
		t.wish = wish
	}
	return t
}

// matched applies the rule that matches digits, which may be nil.
func (q *question) matched(l *plan.Line, rule *plan.Rule, digits string, codes int) target {
	rules := q.exchange.DialPlan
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
	case plan.MeansHide:
		return q.behindCode(l, rest, number.Restricted, codes)
	case plan.MeansShow:
		return q.behindCode(l, rest, number.Allowed, codes)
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
