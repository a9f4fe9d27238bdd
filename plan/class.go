package plan

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/nyaruka/phonenumbers"
)

// Class is a class of service: which outside numbers an access may call.
type Class struct {
	Name  string
	Rules []*ClassRule // for outside numbers, in the order in which they decide
	Own   []*ClassRule // for own numbers, likewise

	MaxOutsideCalls int  // at once, for each phone of the class; 0 is no limit
	AskPIN          bool // a call that the class bars asks for a PIN
}

// NumberKind is a sort of public number that a class rule can name.
type NumberKind string

// The kinds that libphonenumber's metadata tells apart for class rules.
const (
	Premium  NumberKind = "premium"
	Mobile   NumberKind = "mobile"
	TollFree NumberKind = "toll-free"
)

// The kinds whose prefix is not that of an international number.
const (
	Own   NumberKind = "own"   // it is that of complete private numbers
	Short NumberKind = "short" // it is that of short codes
)

// ClassRule is a row of the class_rules table.
type ClassRule struct {
	Prefix  string
	Country string
	Kind    NumberKind
	Allow   bool

	world  *world
	code   *callingCode // the country's
	shares []share      // of that code, if other countries have it too
	kinds  map[*callingCode]*regexp.Regexp
}

// share is the part of a calling code that belongs to a country other than its main one.
type share struct {
	country string
	numbers *regexp.Regexp
}

// String names the rule for a reader.
func (r *ClassRule) String() string {
	parts := []string{"any number"}
	if r.Kind != "" {
		parts[0] = string(r.Kind) + " numbers"
	}
	if r.Country != "" {
		parts = append(parts, "in "+r.Country)
	}
	switch {
	case r.Prefix == "":
	case r.Kind == Own || r.Kind == Short:
		parts = append(parts, "starting "+r.Prefix)
	default:
		parts = append(parts, "starting +"+r.Prefix)
	}
	return strings.Join(parts, " ")
}

// Decide returns the rule that decides on the digits of an international number, or nil.
func (c *Class) Decide(digits string) *ClassRule {
	for _, r := range c.Rules {
		if strings.HasPrefix(digits, r.Prefix) && r.inCountry(digits) && r.ofKind(digits) {
			return r
		}
	}
	return nil
}

// DecideOwn returns the rule with the longest prefix of a complete private number. Where there is
// none it returns nil, and the call is allowed, unless the rules only allow: those list all that is.
func (c *Class) DecideOwn(digits string) *ClassRule {
	bars := false
	for _, r := range c.Own {
		if strings.HasPrefix(digits, r.Prefix) {
			return r
		}
		bars = bars || !r.Allow
	}
	if len(c.Own) > 0 && !bars {
		return &ClassRule{Kind: Own}
	}
	return nil
}

// DecideShort returns the rule that decides on a short code, which counts as its country's code.
func (c *Class) DecideShort(l *Locale) *ClassRule {
	for _, r := range c.Rules {
		if strings.HasPrefix(l.CallingCode(), r.Prefix) && r.Kind == "" && (r.Country == "" || r.Country == l.Country) {
			return r
		}
	}
	return nil
}

func (r *ClassRule) inCountry(digits string) bool {
	if r.Country == "" {
		return true
	}
	significant, ok := strings.CutPrefix(digits, r.code.digits)
	if !ok {
		return false
	}
	for _, s := range r.shares {
		if s.numbers.MatchString(significant) {
			return s.country == r.Country
		}
	}
	return r.code.countries[0].GetId() == r.Country
}

func (r *ClassRule) ofKind(digits string) bool {
	if r.Kind == "" {
		return true
	}
	code := r.world.codeOf(digits)
	return r.kinds[code] != nil && r.kinds[code].MatchString(digits[len(code.digits):])
}

// narrowness is the length of a prefix that goes beyond a calling code, and 0 for any other.
func (r *ClassRule) narrowness() int {
	if code := r.world.codeOf(r.Prefix); code != nil && len(r.Prefix) > len(code.digits) {
		return len(r.Prefix)
	}
	return 0
}

func (c *compiler) readClasses() {
	c.classes = map[string]*Class{}
	for r := range c.rows("classes", "name", "max_outside_calls ask_pin") {
		c.classes[r.peek("name")] = &Class{Name: r.text("name"), MaxOutsideCalls: r.integer("max_outside_calls", 1, 65535), AskPIN: r.flag("ask_pin")}
	}
	for r := range c.rows("class_rules", "class prefix country kind", "allow") {
		rule := readClassRule(r)
		switch class := required(r, "class", "classes", c.classes); {
		case class == nil:
		case rule.Kind == Own:
			class.Own = append(class.Own, rule)
		default:
			class.Rules = append(class.Rules, rule)
		}
	}
	for _, class := range c.classes {
		slices.SortStableFunc(class.Own, func(a, b *ClassRule) int { return len(b.Prefix) - len(a.Prefix) })
		slices.SortStableFunc(class.Rules, func(a, b *ClassRule) int {
			return cmp.Or(b.narrowness()-a.narrowness(), rank(b.Kind != "")-rank(a.Kind != ""),
				len(b.Country)-len(a.Country), len(b.Prefix)-len(a.Prefix), rank(a.Allow)-rank(b.Allow))
		})
	}
}

func readClassRule(r *row) *ClassRule {
	rule := &ClassRule{
		Prefix:  r.digits("prefix"),
		Country: r.text("country"),
		Kind:    oneOf(r, "kind", "", Premium, Mobile, TollFree, Own, Short),
		Allow:   r.flag("allow"),
		world:   theWorld(),
	}
	if rule.Kind == Own {
		if rule.Country != "" {
			r.fault("a rule for own numbers has no country", "set country to '', and name the site by its prefix")
		}
		return rule
	}
	codes := rule.world.codes[:]
	if rule.Country != "" {
		if rule.code = rule.world.codes[phonenumbers.GetCountryCodeForRegion(rule.Country)]; rule.code == nil {
			r.wrong("country", "an ISO 3166 code that has a telephone network, such as 'DE' or 'GB'")
			return rule
		}
		codes, rule.shares = []*callingCode{rule.code}, sharesOf(rule.code)
	}
	if rule.Kind != "" {
		rule.kinds = map[*callingCode]*regexp.Regexp{}
		for _, code := range codes {
			if code != nil {
				rule.kinds[code] = numbersOfKind(code, rule.Kind)
			}
		}
	}
	return rule
}

func sharesOf(code *callingCode) (shares []share) {
	for _, m := range code.countries[1:] {
		pattern := m.GetFixedLine().GetNationalNumberPattern()
		if mobile := m.GetMobile().GetNationalNumberPattern(); mobile != code.countries[0].GetMobile().GetNationalNumberPattern() && mobile != pattern {
			pattern += "|" + mobile
		}
		if m.GetLeadingDigits() != "" {
			pattern = "(?:" + m.GetLeadingDigits() + `)\d*`
		}
		shares = append(shares, share{m.GetId(), cached(pattern)})
	}
	return shares
}

// numbersOfKind returns nil if the code has none. Where a country's mobile numbers cannot be told
// from its fixed ones, as in North America, none counts as mobile.
func numbersOfKind(code *callingCode, kind NumberKind) *regexp.Regexp {
	var patterns []string
	for _, m := range code.countries {
		description := map[NumberKind]*phonenumbers.PhoneNumberDesc{Premium: m.GetPremiumRate(), Mobile: m.GetMobile(), TollFree: m.GetTollFree()}[kind]
		pattern := description.GetNationalNumberPattern()
		if pattern != "" && pattern != "NA" && pattern != m.GetFixedLine().GetNationalNumberPattern() && !slices.Contains(patterns, pattern) {
			patterns = append(patterns, pattern)
		}
	}
	if patterns == nil {
		return nil
	}
	// Further digits are ignored by many networks, so they must not get a number past a bar.
	return cached("(?:" + strings.Join(patterns, "|") + `)\d*`)
}

// compiled spares each further rule, and each reload, the compiling of the metadata's patterns.
var compiled sync.Map

func cached(pattern string) *regexp.Regexp {
	re, ok := compiled.Load(pattern)
	if !ok {
		re, _ = compiled.LoadOrStore(pattern, whole(pattern))
	}
	return re.(*regexp.Regexp)
}
