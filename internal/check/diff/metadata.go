package diff

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/nyaruka/phonenumbers"

	"pinx/internal/check/cells"
	"pinx/plan"
)

// unspoken leads a label that makes a class, but would tell a reader nothing.
const unspoken = "."

// publicPatterns returns the ranges of libphonenumber's metadata that some class rules can tell
// apart. Each calling code is a pattern too, since each has its own lengths.
func publicPatterns(rules []row) (patterns []cells.Pattern) {
	kinds, shared := map[plan.NumberKind]bool{}, map[string]bool{}
	for _, r := range rules {
		kinds[plan.NumberKind(r["kind"])], shared[callingCodeOf(r["country"])] = true, true
	}
	collection, _ := phonenumbers.MetadataCollection() // read when the library started, or it would have panicked
	for _, m := range collection.GetMetadata() {
		code := strconv.Itoa(int(m.GetCountryCode()))
		add := func(label, expr string) {
			if expr != "" && expr != "NA" {
				patterns = append(patterns, cells.Pattern{Label: label, Expr: code + "(?:" + expr + `)\d*`})
			}
		}
		add("", `\d`)
		fixed := m.GetFixedLine().GetNationalNumberPattern()
		for _, k := range []struct {
			kind    plan.NumberKind
			numbers *phonenumbers.PhoneNumberDesc
		}{{plan.Premium, m.GetPremiumRate()}, {plan.Mobile, m.GetMobile()}, {plan.TollFree, m.GetTollFree()}} {
			// Toll-free numbers are at home in every country that shares their code.
			wanted := kinds[k.kind] || k.kind == plan.TollFree && shared[code]
			if expr := k.numbers.GetNationalNumberPattern(); wanted && expr != fixed {
				add(string(k.kind), expr)
			}
		}
		if shared[code] && len(phonenumbers.GetRegionCodesForCountryCode(int(m.GetCountryCode()))) > 1 && !m.GetMainCountryForCode() {
			if m.GetLeadingDigits() != "" {
				add(m.GetId(), m.GetLeadingDigits())
			} else {
				add(m.GetId(), fixed)
				add(unspoken+m.GetId(), m.GetMobile().GetNationalNumberPattern())
			}
		}
	}
	return patterns
}

// shortPatterns returns the sorts of short code that a country has.
func shortPatterns(country string) []cells.Pattern {
	patterns := []cells.Pattern{
		// Directory enquiries are premium in much of Europe, whatever the metadata says.
		{Label: unspoken + "118", Expr: `118`}, {Label: unspoken + "118x", Expr: `118\d+`}, {Label: unspoken + "18xx", Expr: `18\d\d\d*`},
		{Expr: `1\d*`}, {Expr: `0\d*`}, // under which unknown codes go to the carrier too
	}
	collection, _ := phonenumbers.ShortNumberMetadataCollection()
	if i := slices.IndexFunc(collection.GetMetadata(), func(m *phonenumbers.PhoneMetadata) bool { return m.GetId() == country }); i >= 0 {
		m := collection.GetMetadata()[i]
		patterns = append(patterns,
			cells.Pattern{Label: unspoken + "known", Expr: m.GetShortCode().GetNationalNumberPattern()},
			cells.Pattern{Label: string(plan.Premium), Expr: "(?:" + cmp.Or(m.GetPremiumRate().GetNationalNumberPattern(), "NA") + `)\d*`})
	}
	return patterns
}

func callingCodeOf(country string) string {
	return strconv.Itoa(phonenumbers.GetCountryCodeForRegion(country))
}
