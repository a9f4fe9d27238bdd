package check

import (
	"fmt"
	"slices"

	"pinx/internal/check/sample"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// shadowedRules finds the dial rules that no digits get to, in each dial plan that is in use.
func (c *checker) shadowedRules() {
	seen := map[*plan.DialPlan]bool{}
	for _, x := range c.plan.Exchanges {
		rules := x.DialPlan.Rules()
		for i := 0; i < len(rules) && !c.stopped(); i++ {
			if !seen[x.DialPlan] && !getsDigits(rules[i], rules[:i]) {
				winner := x.DialPlan.Match(sample.Matching(rules[i]).Digits())
				c.shadowedRule(x, rules[i], "more specific rules match all of its digits", ruleRow(x.DialPlan, winner))
			} else if c.losesToEmergency(x, rules[i]) {
				c.shadowedRule(x, rules[i], "its digits are an emergency call at "+x.Name, exchangeRow(x))
			}
		}
		seen[x.DialPlan] = true
	}
}

func (c *checker) shadowedRule(x *plan.Exchange, r *plan.Rule, why string, winner Row) {
	c.add(cause{ShadowedRule, x.DialPlan.Name, r.String()}, 1, func() Finding {
		f := Finding{
			Problem: fmt.Sprintf("The dial rule with %s in dial plan %s is never used, because %s.", r, x.DialPlan.Name, why),
			Rows:    []Row{ruleRow(x.DialPlan, r), winner},
			Mend:    "Delete the rule, or give it digits of its own.",
		}
		if from := lineAt(x); from != nil {
			f.Example = new(sample.Call(from, sample.Matching(r)))
		}
		return f
	})
}

// losesToEmergency reports whether a service's rule matches one string of digits, which calls for help.
func (c *checker) losesToEmergency(x *plan.Exchange, r *plan.Rule) bool {
	digits := sample.Matching(r)
	if r.Means != plan.MeansService || digits != number.New(number.Implicit, r.Prefix+r.Pattern) || len(x.Accesses) == 0 {
		return false
	}
	return routing.Route(c.plan, sample.Call(x.Accesses[0], digits)).Emergency
}

// getsDigits reports whether some digits match a rule and none of the rules that come before it.
func getsDigits(r *plan.Rule, rivals []*plan.Rule) bool {
	s := search{r.Whole, rivals, map[string]bool{}}
	alive := make([]int, len(rivals))
	for i := range alive {
		alive[i] = i
	}
	return s.from(0, alive)
}

// search tries keys one position after another, and follows which rivals still match.
type search struct {
	pattern plan.Pattern
	rivals  []*plan.Rule
	tried   map[string]bool // positions and their rivals: keys that leave the same rivals are alike
}

func (s search) from(position int, alive []int) bool {
	state := fmt.Sprint(position, alive)
	if s.tried[state] {
		return false
	}
	s.tried[state] = true
	taken := false
	for _, i := range alive {
		rival := s.rivals[i].Whole
		if rival.Open && len(rival.Keys) <= position {
			return false
		}
		taken = taken || len(rival.Keys) == position
	}
	if len(alive) == 0 || position >= max(len(s.pattern.Keys), 1) && !taken {
		return true
	}
	for _, key := range []byte(sample.Keys) {
		if s.allows(position, key) && s.from(position+1, s.surviving(alive, position, key)) {
			return true
		}
	}
	return false
}

// allows takes "any key" for "any digit": a rule that is left only with a stray * or # is shadowed.
func (s search) allows(position int, key byte) bool {
	digit := '0' <= key && key <= '9'
	if position >= len(s.pattern.Keys) {
		return s.pattern.Open && digit
	}
	set := s.pattern.Keys[position]
	return set.Has(key) && (digit || !set.Has('+') || !set.Has('0'))
}

func (s search) surviving(alive []int, position int, key byte) []int {
	return slices.DeleteFunc(slices.Clone(alive), func(i int) bool {
		keys := s.rivals[i].Whole.Keys
		return position >= len(keys) || !keys[position].Has(key)
	})
}
