package diff

import (
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/cells"
	"pinx/number"
	"pinx/plan"
)

// cutSpaces makes the targets that are no own numbers.
func (c *comparer) cutSpaces() {
	own := map[number.Kind][]string{}
	for side, p := range c.plans {
		for alias := range p.Aliases() {
			if n := alias.Number; side == before || c.plans[before].Entity(n) == nil {
				own[n.Kind()] = append(own[n.Kind()], n.Digits())
			}
		}
		for alias := range p.Abbreviations() {
			own[alias.Kind()] = append(own[alias.Kind()], alias.Digits())
		}
	}
	for _, s := range c.shortSpaces() {
		c.cut(s, c.helpNumbers())
	}
	for _, s := range slices.Concat([]*space{c.publicSpace()}, c.privateSpaces(), c.dataSpaces()) {
		c.cut(s, own[s.kind])
	}
}

// classPrefixes returns the prefixes of some class rules: of those for own numbers, for short codes,
// or with "" of the rest.
func classPrefixes(rules []row, kind plan.NumberKind) (prefixes []string) {
	for _, r := range rules {
		ruled := plan.NumberKind(r["kind"])
		if ruled != plan.Own && ruled != plan.Short {
			ruled = ""
		}
		if ruled == kind {
			prefixes = append(prefixes, r["prefix"])
		}
	}
	return prefixes
}

// numberPrefixes returns the prefixes in a column that holds both sorts: those with a +, or the others.
func (c *comparer) numberPrefixes(table string, public bool) (prefixes []string) {
	for _, r := range c.rows(table) {
		if digits, plus := strings.CutPrefix(r["prefix"], "+"); plus == public {
			prefixes = append(prefixes, digits)
		}
	}
	return prefixes
}

func (c *comparer) publicSpace() *space {
	s := &space{
		kind: number.International, sorts: []plan.RoutePlan{plan.RouteE164}, keys: cells.Digits, usual: 12, alike: 15, longest: 17,
		fences: slices.Concat(classPrefixes(c.rows("class_rules"), ""), classPrefixes(c.rows("class_rules"), plan.Own), c.column("trunk_ranges", "prefix"),
			c.numberPrefixes("trunk_callers", true), c.handling.prefixes, c.homeCodes()),
		roots:    classPrefixes(c.changed["class_rules"], ""),
		patterns: publicPatterns(c.rows("class_rules")),
		exists:   c.isWhole(),
	}
	for _, r := range c.rows("class_rules") {
		if r["country"] != "" {
			s.fences = append(s.fences, callingCodeOf(r["country"]))
		}
	}
	for _, x := range c.exchanges() {
		for _, h := range x.Locale.HelpNumbers() {
			if digits, ok := strings.CutPrefix(h.Number, "+"); ok { // no class bars it
				s.patterns = append(s.patterns, cells.Pattern{Label: "crisis-line", Expr: digits})
			}
		}
	}
	for _, r := range c.changed["ported_numbers"] {
		s.roots = append(s.roots, strings.TrimPrefix(r["prefix"], "+"))
	}
	blocks := false // whether it matters that an unassigned number lies in a block of DIDs
	for _, trunk := range c.trunks {
		for _, l := range present(trunk) {
			blocks = blocks || l.Trunk.Attendant != nil || leadsOutOfPlan(l)
			if l.Format == plan.FormatX121Escape && slices.Contains(l.Exchange.Carrying(plan.RouteE164), l) {
				s.alike = 12
			}
		}
	}
	if blocks {
		s.addBlocks(c.rows("ddi_ranges"), "e164_prefix")
	}
	return s
}

// addBlocks sets apart one side of each block of DIDs.
func (s *space) addBlocks(ranges []row, column string) {
	seen := map[string]bool{}
	for _, r := range ranges {
		prefix := strings.TrimPrefix(r[column], "+")
		if expr := fmt.Sprintf(`%s\d{%s}`, prefix, r["digits"]); !seen[expr] {
			seen[expr] = true
			s.fences, s.patterns = append(s.fences, prefix), append(s.patterns, cells.Pattern{Label: unspoken + expr, Expr: expr})
		}
	}
}

func (c *comparer) homeCodes() (codes []string) {
	for _, x := range c.exchanges() {
		codes = append(codes, x.Locale.CallingCode())
	}
	return codes
}

// isWhole returns a test for digits that some exchange takes, just as they are, for an international number.
func (c *comparer) isWhole() func(string) bool {
	limits := map[string]*plan.Locale{} // nothing else about an exchange has a say
	for side, p := range c.plans {
		for _, r := range c.versions[side].rows["exchanges"] {
			limits[r["max_digits"]] = &p.Exchange(r["name"]).Locale
		}
	}
	countries := map[string]*plan.Locale{}
	for _, x := range c.exchanges() {
		countries[x.Locale.Country] = &x.Locale
	}
	return func(digits string) bool {
		for _, locale := range countries {
			if locale.Misleads(digits) { // it is refused whatever the plan says, so it can stand for no other
				return false
			}
		}
		for _, locale := range limits {
			if r := locale.International(digits); r.Verdict == plan.Whole && r.Head+r.Tail == digits {
				return true
			}
		}
		return false
	}
}

// privateSpaces returns two only if the edit changes how many levels the numbering plan has. An
// unassigned number exists only at a PBX outside the plan.
func (c *comparer) privateSpaces() (spaces []*space) {
	for _, p := range c.plans {
		kind := p.Complete("0").Kind()
		if len(spaces) > 0 && spaces[0].kind == kind {
			break
		}
		s := &space{
			kind: kind, sorts: []plan.RoutePlan{plan.RoutePNP}, keys: cells.Digits, usual: 7, alike: 15, longest: 15,
			fences: slices.Concat(classPrefixes(c.rows("class_rules"), plan.Own), c.column("mappings", "number_prefix"),
				c.numberPrefixes("trunk_callers", false)),
			exists: func(digits string) bool {
				return c.plans[before].Exit(digits) != nil || c.plans[after].Exit(digits) != nil
			},
		}
		if len(p.Entities) > 0 {
			s.usual = len(p.Entities[len(p.Entities)-1].Number.Digits())
		}
		if c.plans[before].HasExits() || c.plans[after].HasExits() {
			s.addBlocks(c.rows("ddi_ranges"), "number_prefix")
		}
		spaces = append(spaces, s)
	}
	return spaces
}

// shortSpaces returns one for each country that has an exchange.
func (c *comparer) shortSpaces() (spaces []*space) {
	for _, x := range c.exchanges() {
		country := x.Locale.Country
		if slices.ContainsFunc(spaces, func(s *space) bool { return s.country == country }) {
			continue
		}
		s := &space{
			kind: number.E164, country: country, sorts: []plan.RoutePlan{plan.RouteShort, plan.RouteEmergency},
			keys: cells.Digits, usual: 3, alike: 6, longest: 6, patterns: shortPatterns(country),
			fences: classPrefixes(c.rows("class_rules"), plan.Short),
			exists: func(digits string) bool { return x.Locale.Dial(digits).Verdict == plan.ShortCode },
		}
		if len(c.changed["class_rules"]) > 0 {
			s.roots = []string{""} // a short code counts as its country's code, too
		}
		spaces = append(spaces, s)
	}
	return spaces
}

func (c *comparer) dataSpaces() []*space {
	// The first digits 0, 8 and 9 of an X.121 number are escapes to the other plans.
	x121 := func(digits string) bool { return len(digits) > 4 && '1' <= digits[0] && digits[0] <= '7' }
	nsap := func(digits string) bool {
		return len(digits) > 6 && len(digits)%2 == 0 && slices.Contains(nsapFormats, digits[:2])
	}
	return []*space{
		{kind: number.X121, sorts: []plan.RoutePlan{plan.RouteX121}, keys: cells.Digits, usual: 12, alike: 13, longest: number.MaxX121, exists: x121},
		{kind: number.F69, sorts: []plan.RoutePlan{plan.RouteF69}, keys: cells.Digits, usual: 8, alike: 12, longest: 12,
			exists: func(digits string) bool { return len(digits) > 2 }},
		{kind: number.NSAP, sorts: []plan.RoutePlan{plan.RouteNSAP}, keys: cells.Hex, usual: 12, alike: 40, longest: 40, exists: nsap, fences: nsapFormats},
	}
}

// nsapFormats are the AFIs of the addresses that stand for no number of another plan.
var nsapFormats = []string{"39", "47"}
