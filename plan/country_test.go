package plan

import (
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nyaruka/phonenumbers"

	"pinx/number"
)

func everyCountry(t *testing.T) []*phonenumbers.PhoneMetadata {
	t.Helper()
	all, err := phonenumbers.MetadataCollection()
	if err != nil {
		t.Fatal(err)
	}
	return all.GetMetadata()
}

// A newer release of the metadata must not break what readFormats relies on.
func TestFormatsOnlyGroupDigits(t *testing.T) {
	groups := regexp.MustCompile(`^(\(\\d(\{[0-9,]+\})?\))+$`)
	for _, country := range everyCountry(t) {
		for _, f := range country.GetNumberFormat() {
			if !groups.MatchString(f.GetPattern()) {
				t.Errorf("%s has the format %s", country.GetId(), f.GetPattern())
			}
		}
	}
}

func TestMetadataDateIsThatOfTheLibrary(t *testing.T) {
	modules, err := os.ReadFile("../go.mod")
	if err != nil || !strings.Contains(string(modules), "nyaruka/phonenumbers v1.8.1\n") {
		t.Errorf("the library has changed: set MetadataDate, and the version here, by its CHANGELOG.md (%v)", err)
	}
}

// Package regexp is the oracle, on every pattern that a country has.
func TestDigitPatternsAgreeWithRegexp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 164))
	for _, m := range everyCountry(t) {
		code := theWorld().codes[m.GetCountryCode()]
		c, r := newCountry(code, m), code.ranges()
		patterns := []*digitPattern{c.assigned, c.short, c.premiumShort, r.premium, r.mobile, r.tollFree}
		for _, f := range c.formats {
			patterns = append(patterns, f.leading, f.grouping)
		}
		for _, s := range r.shares {
			if s.country == m.GetId() {
				patterns = append(patterns, s.numbers)
			}
		}
		for _, p := range patterns {
			if p != nil {
				compareWithRegexp(t, p, random)
			}
		}
	}
}

// compareWithRegexp grows digits along the pattern, and tries each turn that it does not take too.
func compareWithRegexp(t *testing.T, p *digitPattern, random *rand.Rand) {
	t.Helper()
	whole, leading := regexp.MustCompile("^(?:"+p.text+")$"), regexp.MustCompile("^(?:"+p.text+").")
	digits := ""
	for p.fits(digits, begun) {
		onward := ""
		for _, digit := range random.Perm(10) {
			next := digits + decimal[digit:digit+1]
			if p.fits(next, exact) != whole.MatchString(next) || p.fits(next, longer) != leading.MatchString(next) {
				t.Fatalf("%s: they disagree on %s", p.text, next)
			}
			if p.fits(next, exact|begun) {
				onward = next
			}
		}
		if onward == "" {
			t.Fatalf("%s: %q begins nothing after all", p.text, digits)
		}
		digits = onward
	}
	if !whole.MatchString(digits) {
		t.Fatalf("%s: the walk ends at %q, which is no match", p.text, digits)
	}
}

func TestHelpTable(t *testing.T) {
	row := regexp.MustCompile(`^(#.*|\[Europe\]|\[[A-Z]{2}( [A-Z]{2})*\]|(emergency|test) +\d{2,6} +[^|]+ \|( [a-z-]+)+|crisis +(\d{3,6}|\+\d+) +[^|]+ \|( [a-z-]+)+|)\n$`)
	for line := range strings.Lines(helpTable) {
		if !row.MatchString(line) {
			t.Errorf("malformed: %q", line)
		}
	}
	g20 := strings.Fields("AR AU BR CA CN ID IN JP KR MX RU SA TR US ZA")
	for id, load := range theWorld().countries {
		l, _ := LocaleOf(id)
		if (load().code.isEuropean() || slices.Contains(g20, id)) && !regexp.MustCompile(`\[.*`+id).MatchString(helpTable) {
			t.Errorf("%s is not in the table", id)
		}
		seen := map[string]bool{}
		for _, h := range l.HelpNumbers() {
			if digits, ordinary := strings.CutPrefix(h.Number, "+"); seen[h.Number] || ordinary && l.International(digits) != (Reading{"", digits, Whole}) {
				t.Errorf("%s: %s comes twice, or is no whole number", id, h.Number)
			}
			seen[h.Number] = true
		}
	}
	if us, _ := LocaleOf("US"); us.HelpNumbers()[0].Number != "911" || us.IsEmergency("988") || !us.IsCrisis(number.MustParse("e164:988")) {
		t.Errorf("the US has %v", us.HelpNumbers())
	}
}
