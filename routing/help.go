package routing

import (
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// This file finds calls for help in dialled digits. They need no dial rule, and no rule's pattern
// can keep them out: a rule's prefix alone is enough to stand before one.

// helpCode returns the emergency number or short crisis line that public digits are, or "". What an
// emergency rule adds counts as the country's own numbers do.
func (q *question) helpCode(digits string) (code string, isEmergency bool) {
	locale, rules := &q.exchange.Locale, q.exchange.DialPlan
	if code = locale.Help(digits); code != "" && locale.IsEmergency(code) {
		return code, true
	}
	if !rules.Has(plan.MeansEmergency) {
		return code, false
	}
	// A pattern such as 99. must not take the real numbers that start so.
	r := rules.Match(digits)
	if r != nil && r.Means == plan.MeansEmergency && (!r.Whole.Open || locale.Dial(digits).Verdict != plan.Whole) {
		return r.Target, true
	}
	if slices.ContainsFunc(rules.Rules(), func(r *plan.Rule) bool { return r.Means == plan.MeansEmergency && r.Target == digits }) {
		return digits, true
	}
	return code, false
}

func help(code string, isEmergency bool) target {
	return target{party: party{number: number.New(number.E164, code)}, emergency: isEmergency}
}

// dial reads digits by the implicit numbering plan (ECMA-155 4.4).
//
// Behind a prefix, an emergency number always wins. Bare, it yields to an extension with the same
// digits and to an emergency rule that sends it elsewhere, and its longer spellings, such as 1911,
// yield to whatever the rules make of them.
func (q *question) dial(l *plan.Line, digits string) target {
	code, bare := q.emergencyIn(digits)
	if code == "" {
		return q.byRule(l, digits, 0)
	}
	if bare && !isStranger(l) {
		steps := q.steps
		t := q.byRule(l, digits, 0)
		rule := q.exchange.DialPlan.Match(digits)
		// Only a rule of its own redirects it: 001 in Uzbekistan is not the outside prefix 0 and 01.
		if t.entity != nil || rule != nil && rule.Means == plan.MeansEmergency || code != digits && !t.failed() {
			return t
		}
		q.steps = steps
	}
	return emergency(code)
}

// emergencyIn returns the emergency number that digits are, and whether no rule's prefix leads it.
func (q *question) emergencyIn(digits string) (code string, bare bool) {
	locale := &q.exchange.Locale
	spelt := locale.Help(digits)
	if spelt != "" && !locale.IsEmergency(spelt) {
		spelt = ""
	}
	if spelt == digits {
		return spelt, true
	}
	for _, r := range q.exchange.DialPlan.Leading() {
		switch {
		case !strings.HasPrefix(digits, r.Prefix):
		case r.Means == plan.MeansPublic:
			rest, wish := locale.CutPrivacyCode(digits[len(r.Prefix):])
			if code, isEmergency := q.helpCode(rest); isEmergency && (r.Prefix != "" || wish != 0) {
				return code, false
			}
		case r == q.firstCode(digits):
			if code, _ := q.emergencyIn(digits[len(r.Prefix):]); code != "" {
				return code, false
			}
		}
	}
	return spelt, true
}

// firstCode returns the most specific hide or show rule whose prefix leads digits. Following only
// that one keeps the search linear however the codes overlap.
func (q *question) firstCode(digits string) *plan.Rule {
	for _, r := range q.exchange.DialPlan.Leading() {
		if r.Means != plan.MeansPublic && strings.HasPrefix(digits, r.Prefix) {
			return r
		}
	}
	return nil
}

// crisisIn returns the short crisis line that digits are, bare or behind an outside prefix, or "".
// It is asked only about digits that the rules make nothing of, such as 988 where 9 leads outside.
func (q *question) crisisIn(digits string) string {
	locale := &q.exchange.Locale
	code := locale.Help(digits)
	for _, r := range q.exchange.DialPlan.Leading() {
		if rest, ok := strings.CutPrefix(digits, r.Prefix); ok && code == "" && r.Means == plan.MeansPublic {
			code = locale.Help(rest)
		}
	}
	if locale.IsEmergency(code) {
		return ""
	}
	return code
}

// offerHelp finds trunks for a help number that no route of its own sort takes. The carrier that
// takes emergency calls is the local one, and so the likeliest to know the country's short codes.
func (q *question) offerHelp(t *target, offers []offer) []offer {
	locale, code := &q.exchange.Locale, t.number.Digits()
	main, ok := locale.StandIn(code)
	if !ok || t.number.Kind() != number.E164 {
		return offers
	}
	q.say(Select, "%s is a help number, so the routes for %s are tried for it too.", code, main)
	if offers = q.offerRoutes(t, plan.RouteEmergency, main, offers); len(offers) == 0 && t.crisis {
		offers = q.offerRoutes(t, plan.RouteE164, q.join(locale.CallingCode(), code), offers)
	}
	return offers
}

// serviceCallers are the caller IDs that emergency services call from, in one country or another.
var serviceCallers = []string{"110", "112", "911", "999"}

// serviceCaller returns a caller ID that is a help number, as a short code, or else the zero Number.
func (q *question) serviceCaller(n number.Number) number.Number {
	var code string
	switch digits := n.Digits(); n.Kind() {
	case number.International:
		code = q.helpAfterPlus(digits)
	case number.Implicit, number.E164, number.National, number.Subscriber:
		if code = q.exchange.Locale.Help(digits); slices.Contains(serviceCallers, digits) || q.plan.IsEmergency(digits) {
			code = digits
		}
	}
	return number.New(number.E164, code)
}

// helpAfterPlus reads +911 and +44999.
func (q *question) helpAfterPlus(digits string) string {
	const longest = len("353116123")
	if len(digits) > longest {
		return ""
	}
	return q.exchange.Locale.Help(q.join("+", digits))
}
