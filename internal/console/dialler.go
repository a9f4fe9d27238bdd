package console

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// typicalPhones returns one access for each region and class at an exchange, the commonest first.
// Those two are all that make one phone dial differently from another.
func typicalPhones(x *plan.Exchange) []*plan.Line {
	type sort struct {
		region *plan.Region
		class  *plan.Class
	}
	groups := map[sort][]*plan.Line{}
	for _, l := range x.Accesses {
		s := sort{l.Region, l.Access.Class}
		groups[s] = append(groups[s], l)
	}
	var phones []*plan.Line
	for _, group := range slices.SortedFunc(maps.Values(groups), func(a, b []*plan.Line) int {
		if len(a) != len(b) {
			return len(b) - len(a)
		}
		return strings.Compare(a[0].Name, b[0].Name)
	}) {
		phones = append(phones, group[0])
	}
	return phones
}

// example is some digits that have been routed through the whole network, and did what it says.
type example struct {
	What       string // the sort of call
	Code, Rest string // the digits: those that every such call starts with, and the others
	Then       string // what Rest is, in words
	Reaches    string
	Note       string // a sentence about a code that takes no further digits
	Barred     bool   // it is refused to this phone's class
	NeedsPIN   bool   // the same, unless the caller gives a PIN
	Call       routing.Call
}

// dialler tries calls from one phone.
type dialler struct {
	plan  *plan.Plan
	phone *plan.Line
	at    time.Time
}

func (d dialler) try(code, rest string) (example, trace.Path) {
	call := routing.Call{Exchange: d.phone.Exchange.Name, From: d.phone.Endpoint, Dialled: number.Text(code + rest)}
	ex := example{Code: code, Rest: rest, Call: call}
	call.At = d.at
	return ex, trace.Follow(d.plan, call)
}

func arrives(path trace.Path) bool { return path.End == trace.Answered || path.End == trace.Left }

// connects also takes the busy tone, which a forward may give at some hours, for the called party's answer.
func connects(path trace.Path) bool {
	return arrives(path) || path.Last().Decision.Cause == routing.UserBusy
}

// rules returns the exchange's rules that have a meaning, the best to show first.
func (d dialler) rules(means plan.Meaning) []*plan.Rule {
	rules := d.phone.Exchange.DialPlan.Rules()
	if means.Kind() != number.Implicit {
		rules = d.phone.Exchange.DialPlan.Showing()
	}
	return slices.DeleteFunc(slices.Clone(rules), func(r *plan.Rule) bool { return r.Means != means })
}

// colleague returns the call to an entity, with its local number set apart from what leads to its site.
func (d dialler) colleague(e *plan.Entity) (example, bool) {
	n := routing.AsDialled(d.plan, d.phone, e.Number)
	if n.Kind() != number.Implicit && n.Kind() != number.International {
		return example{}, false // no keypad has its type
	}
	if ex, ok := d.byShortRule(e, len(n.String())); ok {
		return ex, true
	}
	code, rest, then := "", n.String(), "their whole number"
	if private := (listing{Entity: e}).Private(); len(private) > 0 && n.Kind() == number.Implicit {
		if before, ok := strings.CutSuffix(rest, private[0].Digits()); ok {
			code, rest, then = before, private[0].Digits(), "their extension"
		}
	}
	return d.reach(e, code, rest, then)
}

// byShortRule looks for fewer digits than some, by a rule that prepends the start of a number. A
// phone's display seldom uses such a rule, but people do.
func (d dialler) byShortRule(e *plan.Entity, fewerThan int) (example, bool) {
	digits := e.Number.Digits()
	for _, rule := range d.phone.Exchange.DialPlan.Showing() {
		start := len(digits) + len(rule.Prefix) - len(rule.Whole.Keys)
		if rule.Prepend == "" || rule.Whole.Open || len(rule.Whole.Keys) >= fewerThan || start < 0 || start == len(digits) {
			continue
		}
		if ex, ok := d.reach(e, rule.Prefix, digits[start:], "their extension"); ok {
			return ex, true
		}
	}
	return example{}, false
}

// reach returns a call if it arrives at an entity, wherever that forwards it and even if it is busy.
func (d dialler) reach(e *plan.Entity, code, rest, then string) (example, bool) {
	ex, path := d.try(code, rest)
	if !connects(path) || path.Hops[0].Decision.Called != e.Number {
		return example{}, false
	}
	ex.Then, ex.Reaches = then, describe(e)
	return ex, true
}

// byRule returns the first call that a rule with a meaning makes of one of some digits, and that
// goes to a destination or is barred from it.
func (d dialler) byRule(means plan.Meaning, destination number.Number, forms ...string) (example, bool) {
	for _, digits := range forms {
		for _, rule := range d.rules(means) {
			rest, ok := strings.CutPrefix(digits, rule.Prepend)
			if !ok {
				continue
			}
			ex, path := d.try(rule.Prefix, rest)
			first := path.Hops[0].Decision
			ex.Barred, ex.NeedsPIN = first.Cause == routing.Barred, first.Action == routing.AskPIN
			if cmp.Or(first.Called, first.Destination) == destination && (ex.Barred || ex.NeedsPIN || connects(path)) {
				return ex, true
			}
		}
	}
	return example{}, false
}

// shortest returns the shortest digits that a pattern matches, with 1 wherever that will do.
func shortest(p plan.Pattern) string {
	const keys = "1234567890*#+"
	digits := make([]byte, len(p.Keys))
	for i, set := range p.Keys {
		digits[i] = keys[strings.IndexFunc(keys, func(key rune) bool { return set.Has(byte(key)) })]
	}
	return string(digits)
}
