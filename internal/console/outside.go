package console

import (
	"slices"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/number"
	"pinx/plan"
)

// fiction holds fixed-line numbers that their countries reserve for fiction, so nobody is called.
var fiction = map[string][]string{
	"AU": {"61255501234"},
	"CA": {"14165550123", "16135550123"},
	"DE": {"496990009123", "494066969123", "493023125678", "498999998678"},
	"FR": {"33199001234"},
	"GB": {"441632960123", "442079460678"},
	"US": {"12025550123", "13125550123"},
}

// samples returns the digits of some international numbers in a country.
func samples(country string) []string {
	if numbers := fiction[country]; numbers != nil {
		return numbers
	}
	if n := phonenumbers.GetExampleNumber(country); n != nil {
		return []string{strings.TrimPrefix(phonenumbers.Format(n, phonenumbers.E164), "+")}
	}
	return nil
}

// spaced writes an international number as a letterhead would, and any other as it is.
func spaced(n number.Number) string {
	parsed, err := phonenumbers.Parse(n.String(), "")
	if err != nil || phonenumbers.Format(parsed, phonenumbers.E164) != n.String() {
		return n.String()
	}
	return phonenumbers.Format(parsed, phonenumbers.INTERNATIONAL)
}

// addOutside has a local, a national and an international call, as far as the dial rules offer them.
func (g *guide) addOutside() {
	locale := &g.phone.Exchange.Locale
	code, area := locale.CallingCode(), locale.CallingCode()+locale.AreaCode
	var local, national, abroad []string
	for _, digits := range samples(locale.Country) {
		if locale.AreaCode != "" && strings.HasPrefix(digits, area) {
			local = append(local, digits)
			continue
		}
		if national = append(national, digits); code == "1" && locale.AreaCode != "" {
			local = append(local, area+digits[len("1202"):]) // 555 01xx is fiction in every area
		}
	}
	for _, digits := range slices.Concat(fiction["GB"], fiction["US"]) {
		if !strings.HasPrefix(digits, code) {
			abroad = append(abroad, digits)
		}
	}
	written := func(digits string) []string {
		prefix, rest := locale.Write(digits)
		return []string{prefix + rest, strings.TrimPrefix(digits, code), "+" + digits}
	}
	g.addPublic("A local number", "the number", local, func(digits string) []string { return []string{digits[len(area):]} })
	g.addPublic("In this country", "the national number", slices.Concat(national, local), written)
	g.addPublic("Abroad", "the country code and the number", abroad, written)
}

// addPublic adds a call to the first of some numbers that is not one of our own, in one of its forms.
func (g *guide) addPublic(what, then string, numbers []string, forms func(digits string) []string) {
	for _, digits := range numbers {
		n := number.New(number.International, digits)
		if ex, ok := g.byRule(plan.MeansPublic, n, forms(digits)...); ok {
			ex.What, ex.Then, ex.Reaches = what, then, spaced(n)
			if exit, ok := strings.CutSuffix(ex.Rest, digits); ok && exit != "" {
				ex.Code, ex.Rest = ex.Code+exit, digits
			}
			g.Outside = append(g.Outside, ex)
			return
		}
	}
}
