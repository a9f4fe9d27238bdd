package check

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/internal/check/sample"
	"pinx/number"
	"pinx/plan"
)

// locations sets each exchange's country and area code beside its own public numbers. A site may
// have DIDs from elsewhere too, so one number that agrees is enough.
func (c *checker) locations() {
	public := map[*plan.Exchange][]number.Number{}
	for _, e := range c.plan.Entities {
		// The last two digits of a number say nothing of where it is.
		known, digits := public[e.Exchange], e.E164.Digits()
		if len(digits) > 2 && (known == nil || !strings.HasPrefix(known[len(known)-1].Digits(), digits[:len(digits)-2])) {
			public[e.Exchange] = append(known, e.E164)
		}
	}
	for _, x := range c.plan.Exchanges {
		numbers := public[x]
		if !x.EmergencyCaller.IsZero() {
			numbers = slices.Insert(numbers, 0, x.EmergencyCaller)
		}
		inCountry := func(n number.Number) bool { return mayBeIn(&x.Locale, n) }
		switch {
		case len(numbers) == 0:
		case !slices.ContainsFunc(numbers, inCountry):
			c.wrongCountry(x, numbers[0])
		case !x.EmergencyCaller.IsZero() && !inCountry(x.EmergencyCaller):
			c.foreignLocation(x)
		default:
			c.areaCode(x, numbers)
		}
	}
}

// parsed returns nil for digits that libphonenumber cannot place.
func parsed(n number.Number) *phonenumbers.PhoneNumber {
	p, err := phonenumbers.Parse(n.String(), "")
	if err != nil {
		return nil
	}
	return p
}

// countryOf returns "" if the metadata does not say. That is so for a range newer than it, under a
// calling code that several countries share.
func countryOf(n number.Number) string {
	if p := parsed(n); p != nil {
		return phonenumbers.GetRegionCodeForNumber(p)
	}
	return ""
}

func mayBeIn(l *plan.Locale, n number.Number) bool {
	if !strings.HasPrefix(n.Digits(), l.CallingCode()) {
		return false
	}
	// Where countries share a calling code, only their fixed numbers tell them apart, and not even all of those.
	p := parsed(n)
	return p == nil || phonenumbers.IsValidNumberForRegion(p, l.Country) || !isGeographic(p) || countryOf(n) == l.Country
}

func isGeographic(p *phonenumbers.PhoneNumber) bool {
	kind := phonenumbers.GetNumberType(p)
	return kind == phonenumbers.FIXED_LINE || kind == phonenumbers.FIXED_LINE_OR_MOBILE
}

// wrongCountry is an error if an emergency number of the country that the site seems to be in does not work there.
func (c *checker) wrongCountry(x *plan.Exchange, n number.Number) {
	country, lost := countryOf(n), ""
	if p := parsed(n); country == "" && p != nil {
		country = phonenumbers.GetRegionCodeForCountryCode(int(p.GetCountryCode()))
	}
	for code := 999; code >= 10; code-- {
		if digits := strconv.Itoa(code); phonenumbers.IsEmergencyNumber(digits, country) && !slices.Contains(x.EmergencyNumbers(), digits) {
			lost = digits
		}
	}
	c.add(cause{WrongCountry, x.Name, ""}, 1, func() Finding {
		f := Finding{
			Severity: warningUnless(lost != ""),
			Problem:  fmt.Sprintf("Exchange %s has the country %s, but none of its public numbers is there: %s is in %s.", x.Name, x.Locale.Country, n, country),
			Rows:     []Row{exchangeRow(x)}, Example: c.example(x, n),
			Mend: "Correct the exchange's country, or its numbers. The country decides the emergency numbers, and how outside numbers are read.",
		}
		if lost != "" {
			f.Problem += " The emergency number " + lost + " does not work at this site."
			if from := lineAt(x); from != nil {
				f.Example = new(sample.Call(from, number.New(number.Implicit, lost)))
			}
		}
		return f
	})
}

func (c *checker) foreignLocation(x *plan.Exchange) {
	c.add(cause{WrongCountry, x.Name, "emergency_caller"}, 1, func() Finding {
		return Finding{
			Severity: Warning,
			Problem:  fmt.Sprintf("Exchange %s is in %s, but its emergency caller ID %s is a number of another country.", x.Name, x.Locale.Country, x.EmergencyCaller),
			Rows:     []Row{exchangeRow(x)}, Example: c.example(x, x.EmergencyCaller),
			Mend: "Set emergency_caller to the DID that is registered for the site's address.",
		}
	})
}

// areaCode finds one that none of an exchange's numbers has. A mobile or a service number belongs to
// no area, and contradicts none.
func (c *checker) areaCode(x *plan.Exchange, numbers []number.Number) {
	area := x.Locale.AreaCode
	var other number.Number
	for i := 0; i < len(numbers) && area != ""; i++ {
		significant, home := strings.CutPrefix(numbers[i].Digits(), x.Locale.CallingCode())
		p := parsed(numbers[i])
		if !home || p == nil || flawOf(&x.Locale, numbers[i]) != "" {
			continue
		}
		length := 0
		if isGeographic(p) {
			length = phonenumbers.GetLengthOfGeographicalAreaCode(p)
		} else if phonenumbers.GetNumberType(p) != phonenumbers.UNKNOWN {
			continue
		}
		if strings.HasPrefix(significant, area) && (length == 0 || length == len(area)) {
			return
		}
		if other.IsZero() {
			other = numbers[i]
		}
	}
	if other.IsZero() {
		return
	}
	c.add(cause{WrongAreaCode, x.Name, ""}, 1, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("Exchange %s has the area code %s, but its own numbers, such as %s, are in another area. A number dialled without an area code goes to the wrong town.", x.Name, area, other),
			Rows:    []Row{exchangeRow(x)}, Example: c.example(x, other),
			Mend: "Correct area_code, or set it to NULL if nobody dials local numbers there.",
		}
	})
}
