package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/number"
)

// Meaning is what a dial rule, or a second dial tone, takes digits for.
type Meaning string

// The meanings. The comments of the dial_rules table explain them.
const (
	MeansLocal       Meaning = "local"
	MeansLevel1      Meaning = "level1"
	MeansLevel2      Meaning = "level2"
	MeansPublic      Meaning = "public"
	MeansAbbreviated Meaning = "abbreviated"
	MeansSpecific    Meaning = "specific"
	MeansX121        Meaning = "x121"
	MeansF69         Meaning = "f69"
	MeansHide        Meaning = "hide"
	MeansShow        Meaning = "show"
	MeansService     Meaning = "service"
	MeansEmergency   Meaning = "emergency"
	MeansSwitch      Meaning = "switch"
	MeansForward     Meaning = "forward"
	MeansDND         Meaning = "dnd"
	MeansDialled     Meaning = "dialled" // only after a second dial tone: by the dial rules
)

// Kind returns the kind of number that digits with this meaning are, or Implicit if they are none.
func (m Meaning) Kind() number.Kind {
	switch m {
	case MeansLocal:
		return number.Local
	case MeansLevel1:
		return number.Level1
	case MeansLevel2:
		return number.Level2
	case MeansPublic:
		return number.E164
	case MeansAbbreviated:
		return number.Abbreviated
	case MeansSpecific:
		return number.Specific
	case MeansX121:
		return number.X121
	case MeansF69:
		return number.F69
	}
	return number.Implicit
}

// DialPlan is an implicit numbering plan (ECMA-155 4.4). A nil DialPlan has no rules.
type DialPlan struct {
	Name string

	rules    []*Rule   // the most specific first
	showing  []*Rule   // the best to show a number by first
	leading  []*Rule   // those whose prefix may stand before a public number
	meanings []Meaning // of the rules, each once
}

// Rule is a row of the dial_rules table.
type Rule struct {
	Prefix, Pattern, Prepend string
	Means                    Meaning
	Target                   string
	Preferred                bool
	Whole                    Pattern // the prefix and the pattern together
}

// String names the rule for a reader.
func (r *Rule) String() string {
	var parts []string
	for _, part := range [][2]string{{"prefix", r.Prefix}, {"pattern", r.Pattern}, {"prepend", r.Prepend}} {
		if part[1] != "" {
			parts = append(parts, part[0]+" "+part[1])
		}
	}
	return strings.Join(parts, ", ")
}

// Rules returns the rules, the most specific first.
func (d *DialPlan) Rules() []*Rule {
	if d == nil {
		return nil
	}
	return d.rules
}

// Showing returns the rules in the order in which they are tried for showing a number: preferred
// ones, then the lowest level, then those with no prepend, then the shortest prefix.
func (d *DialPlan) Showing() []*Rule {
	if d == nil {
		return nil
	}
	return d.showing
}

// Match returns the most specific rule that matches digits, or nil.
func (d *DialPlan) Match(digits string) *Rule {
	for _, r := range d.Rules() {
		if r.Whole.Matches(digits) {
			return r
		}
	}
	return nil
}

// Leading returns the rules whose prefix may stand before a public number: those that mean public,
// hide or show, the most specific first.
func (d *DialPlan) Leading() []*Rule {
	if d == nil {
		return nil
	}
	return d.leading
}

// Has reports whether any rule has a meaning.
func (d *DialPlan) Has(means Meaning) bool { return d != nil && slices.Contains(d.meanings, means) }

// Begins reports whether more digits would make a rule match that does not yet.
func (d *DialPlan) Begins(digits string) bool {
	return slices.ContainsFunc(d.Rules(), func(r *Rule) bool { return r.Whole.Begins(digits) })
}

// EmergencyNumbers returns the emergency numbers of the exchange's country, the main one first, and
// the targets of its emergency rules.
func (x *Exchange) EmergencyNumbers() []string {
	var codes []string
	for _, h := range x.Locale.country.help {
		if h.Emergency {
			codes = append(codes, h.Number)
		}
	}
	for _, r := range x.DialPlan.Rules() {
		if r.Means == MeansEmergency && !slices.Contains(codes, r.Target) {
			codes = append(codes, r.Target)
		}
	}
	return codes
}

func (c *compiler) readDialPlans() {
	c.dialPlans = map[string]*DialPlan{}
	for r := range c.rows("dial_plans", "name", "") {
		c.dialPlans[r.peek("name")] = &DialPlan{Name: r.text("name")}
	}
	for r := range c.rows("dial_rules", "dial_plan prefix pattern", "prepend means target preferred") {
		rule := readRule(r)
		if d := required(r, "dial_plan", "dial_plans", c.dialPlans); d != nil {
			d.rules = append(d.rules, rule)
			if !d.Has(rule.Means) {
				d.meanings = append(d.meanings, rule.Means)
			}
		}
	}
	for _, d := range c.dialPlans {
		slices.SortStableFunc(d.rules, func(a, b *Rule) int {
			return cmp.Or(a.Whole.compare(b.Whole), len(b.Prefix)-len(a.Prefix))
		})
		d.leading = slices.DeleteFunc(slices.Clone(d.rules), func(r *Rule) bool {
			return r.Means != MeansPublic && r.Means != MeansHide && r.Means != MeansShow
		})
		d.showing = slices.DeleteFunc(slices.Clone(d.rules), func(r *Rule) bool { return r.Means.Kind() == number.Implicit })
		slices.SortStableFunc(d.showing, func(a, b *Rule) int {
			return cmp.Or(
				rank(b.Preferred)-rank(a.Preferred),
				rank(a.Means == MeansPublic)-rank(b.Means == MeansPublic),
				cmp.Compare(a.Means.Kind(), b.Means.Kind()),
				rank(a.Prepend != "")-rank(b.Prepend != ""),
				len(a.Prefix)-len(b.Prefix))
		})
	}
}

func readRule(r *row) *Rule {
	rule := &Rule{
		Prefix:  r.spelt("prefix", keypad, "digits, * and # only"),
		Pattern: r.text("pattern"),
		Prepend: r.spelt("prepend", keyOrder, "digits, * and #, or + and digits"),
		Means: oneOf(r, "means", MeansLocal, MeansLevel1, MeansLevel2, MeansPublic, MeansAbbreviated, MeansSpecific,
			MeansX121, MeansF69, MeansHide, MeansShow, MeansService, MeansEmergency, MeansSwitch, MeansForward, MeansDND),
		Preferred: r.flag("preferred"),
	}
	pattern, err := ParsePattern(rule.Pattern)
	if err != nil {
		r.fault(fmt.Sprintf("pattern %q: %v", rule.Pattern, err), "write it with digits, *, #, X, Z, N and [2-5], and at most one . or ! at the end")
	}
	for i := range len(rule.Prefix) {
		rule.Whole.Keys = append(rule.Whole.Keys, keyBits[rule.Prefix[i]])
	}
	rule.Whole = Pattern{append(rule.Whole.Keys, pattern.Keys...), pattern.Open}

	switch rule.Means {
	case MeansService, MeansSwitch:
		rule.Target = r.service("target")
	case MeansEmergency:
		rule.Target = r.digits("target")
	case MeansHide, MeansShow:
		if rule.Prefix == "" {
			r.fault("it removes no prefix, so it would match its own digits again", "move the code into prefix")
		}
	}
	if strings.Contains(rule.Prepend, "+") && rule.Means != MeansPublic {
		r.fault("only an outside number can start with +", "take the + out of prepend, or set means to 'public'")
	}
	return rule
}
