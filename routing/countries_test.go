package routing_test

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nyaruka/phonenumbers"

	"pinx/number"
	"pinx/routing"
)

// The numbers here are the metadata's own examples, dialled as the library would write them.
func TestEveryCountry(t *testing.T) {
	countries := slices.Sorted(maps.Keys(phonenumbers.GetSupportedRegions()))
	p := everyCountry(t, false)
	manual, err := os.ReadFile("../docs/countries.md")
	if err != nil {
		t.Fatal(err)
	}

	total, wrong := 0, 0
	for _, country := range countries {
		dial := func(digits string) routing.Decision {
			return routing.Route(p, routing.Call{Exchange: country, From: "phone", Dialled: number.Text("*" + digits)})
		}
		for digits, want := range examples(t, country) {
			total++
			d := dial(digits)
			if destination(d) != want {
				wrong++
				if !strings.Contains(string(manual), "`"+digits+"`") {
					t.Errorf("%s: %s is %s, want %s, and the manual does not list it", country, digits, destination(d), want)
				}
			} else if sent := d.Legs[0].Called.String(); destination(dial(sent)) != want {
				t.Errorf("%s: %s goes to a national trunk as %s, which is another number", country, want, sent)
			}
		}
	}
	t.Logf("%d of %d examples in %d countries resolve rightly", total-wrong, total, len(countries))
	if wrong*100 > total {
		t.Errorf("%d of %d examples are wrong, want at most 1%%", wrong, total)
	}
}

// examples maps digits as dialled in a country to the number that they are.
func examples(t *testing.T, country string) map[string]string {
	t.Helper()
	all := map[string]string{}
	for _, kind := range []phonenumbers.PhoneNumberType{phonenumbers.FIXED_LINE, phonenumbers.MOBILE, phonenumbers.TOLL_FREE} {
		if n := phonenumbers.GetExampleNumberForType(country, kind); n != nil {
			all[phonenumbers.NormalizeDigitsOnly(phonenumbers.Format(n, phonenumbers.NATIONAL))] = phonenumbers.Format(n, phonenumbers.E164)
		}
	}
	abroad := "442079460999"
	if phonenumbers.GetCountryCodeForRegion(country) == 44 {
		abroad = "12025550123"
	}
	all[internationalPrefix(t, country)+abroad] = "+" + abroad
	return all
}

// internationalPrefix finds the shortest digits that the library's own parser takes for one.
func internationalPrefix(t *testing.T, country string) string {
	t.Helper()
	for length, count := 1, 10; length <= 4; length, count = length+1, count*10 {
		for i := range count {
			prefix := fmt.Sprintf("%0*d", length, i)
			n, err := phonenumbers.ParseAndKeepRawInput(prefix+"496990009123", country)
			if err == nil && n.GetCountryCodeSource() == phonenumbers.PhoneNumber_FROM_NUMBER_WITH_IDD && n.GetNationalNumber() == 6990009123 {
				return prefix
			}
		}
	}
	t.Fatalf("%s has no international prefix", country)
	return ""
}
