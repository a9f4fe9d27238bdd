package diff

import (
	"cmp"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"pinx/internal/check/cells"
	"pinx/internal/check/sample"
	"pinx/number"
	"pinx/plan"
)

// The limits on dialled digits.
const (
	longestDialled = 26      // a code to withhold the caller ID, two prefixes and the longest number
	mostExtensions = 100_000 // pairs of a site and an own number that are dialled one by one
	mostWalked     = 100_000 // strings, after which no further site's digits are walked
)

// noNumber stands for whatever a carrier calls that is no number, such as the name of the account.
const noNumber = "s"

// oddDigits returns the targets that are digits and no numbers: each feature code, and wherever the
// edit changes how digits are read, each class of digits that the two plans read differently.
func (c *comparer) oddDigits(d *dialler) []*target {
	line := either(d.lines)
	if d.odd != nil || d.first != "" {
		return d.odd
	}
	d.odd = []*target{}
	if line.Trunk != nil && line.Trunk.Kind == plan.Public {
		c.addDigits(d, noNumber, c.read(d, noNumber), nil, false).rule = noNumber
	}
	if line.Trunk != nil && line.Format != plan.FormatDialled {
		return d.odd
	}
	for _, l := range present(d.lines) {
		for _, r := range l.Exchange.DialPlan.Rules() {
			digits := number.Text(sample.Matching(r).Digits())
			isKnown := func(t *target) bool { return t.names[0] == string(digits) }
			if r.Means.Kind() == number.Implicit && !isPrivacyCode(r) && !slices.ContainsFunc(d.odd, isKnown) {
				c.addDigits(d, digits, c.read(d, digits), r, false)
			}
		}
	}
	switch {
	case d.changed && c.walked > mostWalked:
		c.limit(manyDigits)
	case d.changed:
		c.cutDigits(d)
	}
	return d.odd
}

func isPrivacyCode(r *plan.Rule) bool { return r.Means == plan.MeansHide || r.Means == plan.MeansShow }

func (c *comparer) addDigits(d *dialler, digits number.Text, readings both[reading], r *plan.Rule, touched bool) *target {
	t := &target{touched: touched, names: []string{string(digits)}, size: 1, rule: "+"}
	if r != nil {
		t.rule, t.coded = r.Prefix+r.Pattern, isPrivacyCode(r)
	}
	d.odd = append(d.odd, t)
	d.diallings[t] = []dialling{{digits, both[number.Number]{readings[before].number, readings[after].number}}}
	return t
}

// cutDigits walks all that can be dialled, as it is cut by the dial rules of both plans and by each
// way in which they lead to the start of a class of numbers.
func (c *comparer) cutDigits(d *dialler) {
	lines := present(d.lines)
	rules := slices.Concat(lines[before].Exchange.DialPlan.Rules(), lines[after].Exchange.DialPlan.Rules())
	codes := []string{""}
	for _, r := range rules {
		// Behind a code that is as it was, digits differ only where they do without it.
		alike := slices.DeleteFunc(slices.Clone(rules), func(other *plan.Rule) bool { return !reflect.DeepEqual(r, other) })
		if isPrivacyCode(r) && len(alike) == 1 && !slices.Contains(codes, r.Prefix) {
			codes = append(codes, r.Prefix)
		}
	}
	looks := 0
	space := cells.Space{Keys: cells.Keypad, Longest: longestDialled, Look: func(string, int) int { looks++; return looks }}
	starts, wholes := c.landmarks(lines)
	for _, code := range codes {
		for _, r := range rules {
			expr := regexp.QuoteMeta(code) + expression(r.Whole)
			space.Patterns = append(space.Patterns, cells.Pattern{Label: expr, Expr: expr})
		}
		for _, start := range starts {
			space.Prefixes = append(space.Prefixes, code+start)
		}
		for _, whole := range wholes {
			space.Singles = append(space.Singles, code+whole)
		}
	}

	// Of the digits under one start and one set of rules, those whose readings are of the same sorts go alike.
	type class struct {
		start, rules string
		sorts        both[readingSort]
	}
	seen := map[class]*target{}
	space.Walk(func(cell cells.Cell) bool {
		c.walked++
		readings := c.read(d, number.Text(cell.Example))
		if readings[before] == readings[after] && !c.behindChangedCode(lines, cell.Example) || readings[before].failed() && readings[after].failed() {
			return true
		}
		k := class{cell.Prefix, cell.Labels, both[readingSort]{c.sortOf(before, readings[before]), c.sortOf(after, readings[after])}}
		if cell.Single {
			k.start = cell.Example
		}
		switch t := seen[k]; {
		case t == nil:
			rule := cmp.Or(lines[before].Exchange.DialPlan.Match(cell.Example), lines[after].Exchange.DialPlan.Match(cell.Example))
			seen[k] = c.addDigits(d, number.Text(cell.Example), readings, rule, true)
		case isShortPublic(d.diallings[t][0].reaches[before]) && len(cell.Example) > len(t.names[0]): // it makes a likelier example
			t.names[0] = cell.Example
			d.diallings[t][0] = dialling{number.Text(cell.Example), both[number.Number]{readings[before].number, readings[after].number}}
		}
		return true
	})
}

func isShortPublic(n number.Number) bool {
	return n.Kind() == number.International && len(n.Digits()) < 11
}

// behindChangedCode reports whether digits withhold or show the caller ID in one plan only. A reading
// cannot be relied on for that, since the phone that asks may have no choice.
func (c *comparer) behindChangedCode(lines []*plan.Line, digits string) bool {
	var means both[plan.Meaning]
	for side, l := range lines {
		if r := l.Exchange.DialPlan.Match(digits); r != nil && isPrivacyCode(r) {
			means[side] = r.Means
		}
	}
	return means[before] != means[after]
}

// readingSort is a reading without its digits.
type readingSort struct {
	kind                   number.Kind
	own, emergency, failed bool
}

func (c *comparer) sortOf(side int, r reading) readingSort {
	return readingSort{r.number.Kind(), c.plans[side].Entity(r.number) != nil, r.emergency, r.failed()}
}

// landmarks returns how the starts of the classes of numbers are dialled, and how whole numbers are:
// one of each class, and every own one.
func (c *comparer) landmarks(lines []*plan.Line) (starts, wholes []string) {
	starts = []string{"", "+"}
	for _, l := range lines {
		home := l.Exchange.Locale.CallingCode()
		for _, start := range []string{"", home, home + l.Exchange.Locale.AreaCode} {
			starts = append(starts, dialled(l, number.International, start)...)
		}
		for _, t := range c.targets {
			kind := t.number.Kind()
			wholes = append(wholes, dialled(l, kind, t.number.Digits())...)
			if kind == number.International || kind == number.E164 { // these need no rule
				wholes = append(wholes, spoken(t.number))
			}
			if t.place.space != nil {
				starts = append(starts, dialled(l, kind, t.prefix)...)
			}
		}
		for _, p := range c.plans {
			all := len(p.Entities)*len(p.Exchanges) <= mostExtensions
			if !all {
				c.limit(manyDigits)
			}
			for _, e := range p.Entities {
				if all || e.Exchange.Name == l.Exchange.Name {
					for _, n := range appendNew(nil, e.Number, e.E164) {
						wholes = append(wholes, dialled(l, n.Kind(), n.Digits())...)
					}
				}
			}
		}
	}
	slices.Sort(starts)
	slices.Sort(wholes)
	return slices.Compact(starts), slices.DeleteFunc(slices.Compact(wholes), func(s string) bool { return s == "" })
}

// expression returns a dial pattern as a regular expression.
func expression(p plan.Pattern) string {
	var b strings.Builder
	for _, set := range p.Keys {
		b.WriteByte('[')
		for _, key := range []byte(cells.Keypad) {
			if set.Has(key) {
				b.WriteByte(key)
			}
		}
		b.WriteByte(']')
	}
	if p.Open {
		b.WriteString(".*")
	}
	return b.String()
}
