package newsite_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nyaruka/phonenumbers"

	"pinx/internal/check"
	"pinx/internal/importer/newsite"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
	"pinx/store"
)

func compile(t *testing.T, site newsite.Site) (*plan.Plan, []string) {
	t.Helper()
	site.Exchange, site.Trunk = "o'main", "carrier"
	draft, err := site.Plan(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	p, err := store.Compile(t.Context(), draft.SQL)
	if err != nil {
		t.Fatal(err)
	}
	if report, err := check.Plan(t.Context(), p, time.Now()); err != nil || len(report.Findings) > 0 {
		t.Errorf("%v\n%s", err, report)
	}
	return p, draft.Notes
}

// outcome returns "ENDPOINT CALLED CALLER" of a call's first leg, or else the action.
func outcome(p *plan.Plan, from, digits string) string {
	d := routing.Route(p, routing.Call{Exchange: "o'main", From: from, Dialled: number.Text(digits)})
	if len(d.Legs) == 0 {
		return string(d.Action)
	}
	return strings.TrimSpace(d.Legs[0].Via + " " + d.Legs[0].Called.Number.Digits() + " " + d.Legs[0].Caller.Number.Digits())
}

func wantCalls(t *testing.T, p *plan.Plan, calls ...[3]string) {
	t.Helper()
	for _, c := range calls {
		if got := outcome(p, c[0], c[1]); got != c[2] {
			t.Errorf("%s dials %s: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestEveryCountryGetsASoundPlan(t *testing.T) {
	for _, country := range slices.Sorted(maps.Keys(phonenumbers.GetSupportedRegions())) {
		t.Run(country, func(t *testing.T) {
			t.Parallel()
			example := phonenumbers.GetExampleNumberForType(country, phonenumbers.FIXED_LINE)
			main := phonenumbers.Format(example, phonenumbers.E164)
			area := phonenumbers.GetNationalSignificantNumber(example)[:phonenumbers.GetLengthOfGeographicalAreaCode(example)]
			p, _ := compile(t, newsite.Site{Country: country, AreaCode: area, MainNumber: main})
			x := p.Exchanges[0]
			outside := x.DialPlan.Showing()[1].Prefix
			abroad := "447700900123"
			exit, rest := x.Locale.Write(abroad)
			wantCalls(t, p, [3]string{"201", "202", "202 202 201"}, [3]string{"carrier", main, "200 200"},
				[3]string{"201", outside + exit + rest, "carrier " + abroad + " " + main[1:]})
			if len(x.EmergencyNumbers()) == 0 {
				t.Error("it has no emergency number")
			}
			for _, code := range x.EmergencyNumbers() {
				want := "carrier " + code + " " + main[1:]
				if wantCalls(t, p, [3]string{"201", code, want}); !x.Locale.IsEmergency(outside + code) {
					wantCalls(t, p, [3]string{"201", outside + code, want})
				}
			}
		})
	}
}

func TestASiteWithDirectDialIn(t *testing.T) {
	p, notes := compile(t, newsite.Site{Country: "de", AreaCode: "30", MainNumber: "(030) 23125-200", DDI: "030 231252xx",
		Extensions: []string{"400-402", "510"}, TimeZone: "Europe/Berlin", Emergency: []string{"19222", "112"}})
	wantCalls(t, p,
		[3]string{"carrier", "+493023125200", "400 400"},
		[3]string{"carrier", "03023125202", "402 402"},
		[3]string{"401", "023125999", "carrier 493023125999 493023125201"},
		[3]string{"510", "023125999", "carrier 493023125999 493023125200"},
		[3]string{"401", "*31#023125999", "carrier 493023125999"},
		[3]string{"401", "0115", "carrier 115 493023125201"},
		[3]string{"401", "019222", "carrier 19222 493023125200"},
		[3]string{"401", "009001234567", "reject"})
	if len(notes) > 0 {
		t.Errorf("notes: %q", notes)
	}
}

func TestASiteWithNoOutsidePrefix(t *testing.T) {
	p, _ := compile(t, newsite.Site{Country: "US", MainNumber: "212-555-0100", OutsidePrefix: newsite.NoPrefix})
	wantCalls(t, p, [3]string{"201", "2025550123", "carrier 12025550123 12125550100"}, [3]string{"201", "202", "202 202 201"},
		[3]string{"201", "411", "carrier 411 12125550100"}, [3]string{"201", "911", "carrier 911 12125550100"})
}

func TestNoEmergencyIdentityIsMadeUp(t *testing.T) {
	p, notes := compile(t, newsite.Site{Country: "DE", AreaCode: "30"})
	if x := p.Exchanges[0]; len(x.Accesses) > 0 || !x.EmergencyCaller.IsZero() || len(notes) != 1 || !strings.Contains(notes[0], "--main-number") {
		t.Errorf("got %d phones, the identity %q and the notes %q", len(x.Accesses), x.EmergencyCaller, notes)
	}
}

func TestFaultySitesAreRefused(t *testing.T) {
	const main = "+493023125200"
	for want, site := range map[string]newsite.Site{
		"two letters":             {Country: "Germany"},
		"has a telephone network": {Country: "XX"},
		"write '30'":              {AreaCode: "030"},
		"--area-code":             {AreaCode: "3');"},
		"time_zone":               {TimeZone: "Berlin"},
		"--outside-prefix":        {OutsidePrefix: "x"},
		"--emergency":             {Emergency: []string{"help"}},
		"need --main-number":      {Extensions: []string{"201"}},
		"start with +49":          {MainNumber: "+12125550100"},
		"no whole public number":  {MainNumber: "+4930"},
		"110 is an emergency":     {MainNumber: main, Extensions: []string{"100-120"}},
		"with the outside prefix": {MainNumber: main, Extensions: []string{"010"}},
		"not as long as 200":      {MainNumber: main, Extensions: []string{"200", "2000"}},
		"comes twice":             {MainNumber: main, Extensions: []string{"200-205", "205"}},
		"nor a range":             {MainNumber: main, Extensions: []string{"209-200"}},
		"more than 10000":         {MainNumber: main, Extensions: []string{"20000000-89999999"}},
		"must end in an X":        {MainNumber: main, DDI: "+493023125"},
	} {
		if site.Exchange, site.Trunk = "main", "carrier"; site.Country == "" {
			site.Country = "DE"
		}
		if _, err := site.Plan(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
