package console

import (
	"slices"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// destination is a number that stands for a sort of call in the grid of classes. It is never called.
type destination struct {
	what   string
	number number.Number // in its plan's full form
}

func (d destination) shown() string {
	if d.number.Kind() == number.International {
		return spaced(d.number)
	}
	return d.number.Digits()
}

// dialledOn returns the digits by which a phone calls the destination.
func (d destination) dialledOn(p *plan.Plan, phone *plan.Line) string {
	if d.number.Kind() == number.E164 && phone.Exchange.Locale.IsEmergency(d.number.Digits()) {
		return d.number.Digits()
	}
	return routing.AsDialled(p, phone, d.number).String()
}

var numberTypes = map[plan.NumberKind]phonenumbers.PhoneNumberType{
	"": phonenumbers.FIXED_LINE, plan.Mobile: phonenumbers.MOBILE, plan.TollFree: phonenumbers.TOLL_FREE, plan.Premium: phonenumbers.PREMIUM_RATE,
}

// destinationsAt returns the usual sorts of call at the columns' site, and one for each rule of some classes.
func destinationsAt(p *plan.Plan, columns []column, classes []*plan.Class) (all []destination) {
	x := columns[0].Phone.Exchange
	add := func(what string, n number.Number) {
		if !n.IsZero() && !slices.ContainsFunc(all, func(d destination) bool { return d.what == what }) {
			all = append(all, destination{what, n})
		}
	}
	// A phone's call to its own number would tell nothing of its class.
	colleague := func(fits func(*plan.Entity) bool) number.Number {
		for _, e := range p.Entities {
			if len(e.Accesses) > 0 && fits(e) && !slices.ContainsFunc(columns, func(c column) bool { return c.Phone.Access.Default == e }) {
				return e.Number
			}
		}
		return number.Number{}
	}
	if codes := x.EmergencyNumbers(); len(codes) > 0 {
		add("Emergency", number.New(number.E164, codes[0]))
	}
	add("An extension at this site", colleague(func(e *plan.Entity) bool { return e.Exchange == x }))
	add("An extension at another site", colleague(func(e *plan.Entity) bool { return e.Exchange != x }))
	home := x.Locale.Country
	add("A landline in this country", sampleOf(home, ""))
	add("A mobile in this country", sampleOf(home, plan.Mobile))
	add("A toll-free number", sampleOf(home, plan.TollFree))
	add("A premium-rate number", sampleOf(home, plan.Premium))
	abroad := "GB"
	if x.Locale.CallingCode() == "44" {
		abroad = "US"
	}
	add("A landline abroad", sampleOf(abroad, ""))

	usual := len(all)
	for _, class := range classes {
		for _, r := range firstOf(slices.Concat(class.Own, class.Rules), maxClassRules) {
			switch what := strings.Replace(r.String(), "any number", "numbers", 1); {
			case len(all) == usual+maxClassRules:
				return all
			case r.Prefix == "" && r.Country == "": // the usual sorts show it
			case r.Kind == plan.Own:
				add(what, colleague(func(e *plan.Entity) bool { return strings.HasPrefix(e.Number.Digits(), r.Prefix) }))
			case r.Kind == plan.Short && r.Prefix != "":
				add(what, shortCodeUnder(&x.Locale, r.Prefix))
			default:
				add(what, sampleUnder(&x.Locale, r))
			}
		}
	}
	return all
}

// sampleOf returns a country's number of a kind, or the zero Number if it has none.
func sampleOf(country string, kind plan.NumberKind) number.Number {
	if numbers := fiction[country]; kind == "" && numbers != nil {
		return number.New(number.International, numbers[0])
	}
	n := phonenumbers.GetExampleNumberForType(country, numberTypes[kind])
	if n == nil {
		return number.Number{}
	}
	return number.New(number.International, strings.TrimPrefix(phonenumbers.Format(n, phonenumbers.E164), "+"))
}

const (
	// filler makes a prefix up to a whole number.
	filler = "2345678901234"
	// usualLength is the digits that it aims for where no length gives a number that is in use.
	usualLength = 12
)

// sampleUnder returns a number that a rule for outside numbers speaks of: one of its country's examples if
// that has the prefix, or else the prefix made up to a length that is in use.
func sampleUnder(locale *plan.Locale, r *plan.ClassRule) (whole number.Number) {
	country, kinds := r.Country, []plan.NumberKind{r.Kind}
	begun, err := phonenumbers.Parse("+"+r.Prefix+filler[:4], "")
	if country == "" && err == nil {
		country = phonenumbers.GetRegionCodeForCountryCode(int(begun.GetCountryCode()))
	}
	if r.Kind == "" {
		kinds = append(kinds, plan.Mobile, plan.Premium, plan.TollFree)
	}
	for _, kind := range kinds {
		if n := sampleOf(country, kind); strings.HasPrefix(n.Digits(), r.Prefix) {
			return n
		}
	}
	for length := range len(filler) {
		n := number.New(number.International, r.Prefix+filler[:length])
		if locale.International(n.Digits()).Verdict != plan.Whole {
			continue
		}
		parsed, err := phonenumbers.Parse(n.String(), "")
		if err == nil && phonenumbers.IsValidNumber(parsed) {
			return n
		}
		if len(whole.Digits()) < usualLength {
			whole = n
		}
	}
	return whole
}

func shortCodeUnder(locale *plan.Locale, prefix string) number.Number {
	for length := range len(filler) {
		if code := prefix + filler[:length]; locale.Dial(code).Verdict == plan.ShortCode {
			return number.New(number.E164, code)
		}
	}
	return number.Number{}
}
