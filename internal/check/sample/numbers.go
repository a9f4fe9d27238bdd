package sample

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/number"
	"pinx/plan"
)

// Strangers holds an outside number in each of five countries. All are reserved for fiction.
var Strangers = []number.Number{
	number.New(number.International, "447700900999"),
	number.New(number.International, "12025550199"),
	number.New(number.International, "494066969999"),
	number.New(number.International, "33199009999"),
	number.New(number.International, "61255509999"),
}

// Examples returns a country's example of each kind of number that a class rule can tell apart.
func Examples(country string) (found []number.Number) {
	for _, kind := range []phonenumbers.PhoneNumberType{
		phonenumbers.FIXED_LINE, phonenumbers.MOBILE, phonenumbers.PREMIUM_RATE, phonenumbers.TOLL_FREE,
	} {
		if n := phonenumbers.GetExampleNumberForType(country, kind); n != nil {
			found = append(found, number.New(number.International, phonenumbers.Format(n, phonenumbers.E164)[1:]))
		}
	}
	return found
}

// fillers complete a prefix. There are two, since a longer route may take one of them elsewhere.
var fillers = []string{"5550199555019955", "1234567812345678"}

// Under returns some numbers that a route at an exchange matches, and that can be called from there.
func Under(p *plan.Plan, x *plan.Exchange, sort plan.RoutePlan, prefix string) []number.Number {
	var found []number.Number
	switch sort {
	case plan.RouteE164:
		found = slices.Clone(Strangers)
	case plan.RouteEmergency:
		for _, code := range x.EmergencyNumbers() {
			found = append(found, number.New(number.E164, code))
		}
	case plan.RouteShort:
		found = append(found, shortCode(&x.Locale, prefix))
	}
	for i := 0; i < len(fillers) && (prefix != "" || sort != plan.RouteE164); i++ {
		found = append(found, filled(p, x, sort, prefix, fillers[i]))
	}
	return slices.DeleteFunc(found, func(n number.Number) bool {
		return n.IsZero() || !strings.HasPrefix(n.Digits(), prefix) || p.Entity(n) != nil
	})
}

// filled returns a prefix made up to a usual length, or the zero Number.
func filled(p *plan.Plan, x *plan.Exchange, sort plan.RoutePlan, prefix, filler string) number.Number {
	upTo := func(length int) string { return (prefix + filler)[:max(length, len(prefix))] }
	switch sort {
	case plan.RouteE164:
		for _, length := range []int{12, 11, 13, 10, 14, 9, 15, 8, 7} {
			if r := x.Locale.International(upTo(length)); r.Verdict == plan.Whole && r.Head == "" {
				return number.New(number.International, r.Tail)
			}
		}
	case plan.RoutePNP:
		length := len(prefix) + 2
		if len(x.Accesses) > 0 && x.Accesses[0].Access.Default != nil && p.IsComplete(x.Accesses[0].Access.Default.Number) {
			length = len(x.Accesses[0].Access.Default.Number.Digits())
		}
		return p.Complete(upTo(length))
	case plan.RouteX121:
		return number.New(number.X121, upTo(12))
	case plan.RouteF69:
		return number.New(number.F69, upTo(8))
	case plan.RouteNSAP:
		if prefix == "" {
			prefix = fmt.Sprintf("%02x", uint8(number.AFIDCC))
		}
		return number.New(number.NSAP, upTo(max(12, len(prefix)+len(prefix)%2)))
	}
	return number.Number{}
}

// shortCode returns the first short code with a prefix that is no emergency number.
func shortCode(l *plan.Locale, prefix string) number.Number {
	for codes := []string{prefix}; len(codes) > 0; codes = codes[1:] {
		code := codes[0]
		if code != "" && !l.IsEmergency(code) && l.Dial(code).Verdict == plan.ShortCode {
			return number.New(number.E164, code)
		}
		for digit := '0'; digit <= '9' && len(code) < len(prefix)+3; digit++ {
			codes = append(codes, code+string(digit))
		}
	}
	return number.Number{}
}

// Keys holds all that a dial rule can match, the commonest first.
const Keys = "1234567890*#+"

// Matching returns the fewest digits that a rule matches.
func Matching(r *plan.Rule) number.Number {
	digits := make([]byte, len(r.Whole.Keys))
	for i, set := range r.Whole.Keys {
		digits[i] = Keys[strings.IndexFunc(Keys, func(key rune) bool { return set.Has(byte(key)) })]
	}
	return number.New(number.Implicit, string(digits))
}

// Emergency returns what people dial for help at an exchange: each emergency number of its country,
// and the digits of each of its emergency rules.
func Emergency(x *plan.Exchange) []number.Number {
	var all []number.Number
	for _, code := range x.EmergencyNumbers() {
		if x.Locale.IsEmergency(code) {
			all = append(all, number.New(number.Implicit, code))
		}
	}
	for _, r := range x.DialPlan.Rules() {
		if n := Matching(r); r.Means == plan.MeansEmergency && x.DialPlan.Match(n.Digits()) == r && !slices.Contains(all, n) {
			all = append(all, n)
		}
	}
	return all
}
