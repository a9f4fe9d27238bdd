package plan

import (
	"cmp"
	"slices"
	"strings"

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

// The kinds that libphonenumber's metadata tells apart for class rules. Premium takes in its premium
// short codes, and Europe's directory enquiries.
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

	world *world
	code  *callingCode // the country's
}

// String names the rule for a reader.
func (r *ClassRule) String() string {
	parts := []string{"any number"}
	switch r.Kind {
	case "":
	case Own:
		parts[0] = "extensions"
	case Short:
		parts[0] = "short codes"
	default:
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

// DecideShort is DecideCode for a short code that is not premium, and that no rule names.
func (c *Class) DecideShort(l *Locale) *ClassRule { return c.DecideCode(l, "") }

// DecideCode returns the rule that decides on a short code dialled in a locale, or nil. To a rule
// that is not for short codes, it counts as a number under its country's calling code.
func (c *Class) DecideCode(l *Locale, digits string) *ClassRule {
	for _, r := range c.Rules {
		judged := l.CallingCode()
		if r.Kind == Short {
			judged = digits
		}
		ofKind := r.Kind == "" || r.Kind == Short || r.Kind == Premium && l.country.premiumShort.fits(digits, exact|longer)
		if ofKind && strings.HasPrefix(judged, r.Prefix) && (r.Country == "" || r.Country == l.Country) {
			return r
		}
	}
	return nil
}

// inCountry takes a toll-free number to be at home in every country that shares its calling code.
// But a rule that bars all of Jamaica does not mean the 1 800 numbers.
func (r *ClassRule) inCountry(digits string) bool {
	if r.Country == "" {
		return true
	}
	significant, ok := strings.CutPrefix(digits, r.code.digits)
	switch {
	case !ok || len(r.code.countries) == 1:
		return ok
	case (r.Allow || r.Kind == TollFree) && r.code.ranges().tollFree.fits(significant, exact):
		return true
	}
	return r.code.countryOf(significant) == r.Country
}

func (r *ClassRule) ofKind(digits string) bool {
	if r.Kind == "" {
		return true
	}
	code := r.world.codeOf(digits)
	// Further digits are ignored by many networks, so they must not get a number past a bar.
	return code != nil && code.ranges().of(r.Kind).fits(digits[len(code.digits):], exact|longer)
}

func (r *ranges) of(kind NumberKind) *digitPattern {
	switch kind {
	case Premium:
		return r.premium
	case Mobile:
		return r.mobile
	case TollFree:
		return r.tollFree
	}
	return nil
}

// narrowness is the length of a prefix that goes beyond a calling code, and 0 for any other.
func (r *ClassRule) narrowness() int {
	code := r.world.codeOf(r.Prefix)
	if r.Kind == Short || code != nil && len(r.Prefix) > len(code.digits) {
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
	switch load := rule.world.countries[rule.Country]; {
	case rule.Country == "":
	case rule.Kind == Own:
		r.fault("a rule for own numbers cannot have a country", "set country to '', and name the site by its prefix")
	case load == nil:
		r.wrong("country", wantCountry)
	default:
		rule.code = rule.world.codes[phonenumbers.GetCountryCodeForRegion(rule.Country)]
	}
	return rule
}
