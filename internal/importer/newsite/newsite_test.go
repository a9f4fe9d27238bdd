package newsite_test

import (
	"encoding/json"
	"fmt"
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
			showing := x.DialPlan.Showing()
			outside := showing[len(showing)-1].Prefix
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
		Extensions: []string{"400-402", "510"}, TimeZone: "Europe/Berlin", Emergency: []string{"19222", "112"}, Class: "national"})
	wantCalls(t, p,
		[3]string{"carrier", "+493023125200", "400 400"},
		[3]string{"carrier", "03023125202", "402 402"},
		[3]string{"401", "023125999", "carrier 493023125999 493023125201"},
		[3]string{"510", "023125999", "carrier 493023125999 493023125200"},
		[3]string{"401", "*31#023125999", "carrier 493023125999"},
		[3]string{"401", "0115", "carrier 115 493023125201"},
		[3]string{"401", "019222", "carrier 19222 493023125200"},
		[3]string{"401", "009001234567", "reject"})
	if text := strings.Join(notes, "\n"); strings.Contains(text, "abroad") || strings.Contains(text, "time zone") {
		t.Errorf("notes: %q", notes)
	}
}

func TestTheClassIsChosenOrWarnedOf(t *testing.T) {
	for class, want := range map[string][2]string{
		"": {"dial", "dial"}, "international": {"dial", "dial"}, "national": {"dial", "reject"}, "internal": {"reject", "reject"},
	} {
		p, notes := compile(t, newsite.Site{Country: "GB", MainNumber: "+442079460200", Class: class})
		for i, digits := range []number.Text{"902079460999", "+12025550123"} {
			if d := routing.Route(p, routing.Call{Exchange: "o'main", From: "201", Dialled: digits}); string(d.Action) != want[i] {
				t.Errorf("class %q, %s: got %s", class, digits, d.Action)
			}
		}
		if warned := strings.Contains(strings.Join(notes, ""), "may call abroad"); warned != (class == "") {
			t.Errorf("class %q: notes %q", class, notes)
		}
	}
}

func TestNorthAmericaDialsWithOrWithoutTheNine(t *testing.T) {
	for country, main := range map[string]string{"US": "12125550100", "CA": "14165550100"} {
		p, _ := compile(t, newsite.Site{Country: country, AreaCode: main[1:4], MainNumber: main, Extensions: []string{"2000-2003"}})
		for _, area := range []string{"202", "917", "905"} {
			for _, prefix := range []string{"", "1", "9", "91"} {
				wantCalls(t, p, [3]string{"2001", prefix + area + "5550123", "carrier 1" + area + "5550123 " + main})
			}
		}
		wantCalls(t, p, [3]string{"2001", "*679175550123", "carrier 19175550123"}, [3]string{"2001", "2002", "2002 2002 2001"},
			[3]string{"2001", "95550123", "carrier " + main[:4] + "5550123 " + main}, [3]string{"2001", "988", "carrier 988 " + main})
	}
}

func TestTheCountrysCodesWithholdTheCallerID(t *testing.T) {
	p, _ := compile(t, newsite.Site{Country: "GB", MainNumber: "+442079460200", Extensions: []string{"1410-1412"}})
	wantCalls(t, p, [3]string{"1410", "141902079460999", "carrier 442079460999"}, [3]string{"1410", "914102079460999", "carrier 442079460999"},
		[3]string{"1410", "1411", "1411 1411 1410"}, [3]string{"1410", "1411412", "1412 1412"})
	p, _ = compile(t, newsite.Site{Country: "ES", MainNumber: "+34910000000"})
	wantCalls(t, p, [3]string{"201", "0670000000", "carrier 34670000000 34910000000"}, [3]string{"201", "0067670000000", "carrier 34670000000"})
}

func TestVoicemailHoursAndNightSwitch(t *testing.T) {
	p, _ := compile(t, newsite.Site{Country: "US", MainNumber: "+12125550100"})
	const open, closed = `"at": "2027-01-04T14:00:00Z"`, `"at": "2027-01-04T13:59:59Z"` // 09:00 in New York
	const outside = `"from": "carrier", "dialled": "+12125550100", `
	for fields, want := range map[string]string{
		outside + open:   "dial",
		outside + closed: "dial",
		outside + open + `, "outcome": "no-answer"`:              "service leave-message 200",
		outside + closed + `, "outcome": "no-answer"`:            "service closed 200",
		outside + open + `, "switches": ["night"]`:               "service closed 200",
		`"from": "201", "dialled": "200", "switches": ["night"]`: "dial",
		`"from": "201", "dialled": "202", "outcome": "busy"`:     "service leave-message 202",
		`"from": "201", "dialled": "*98"`:                        "service voicemail",
		`"from": "201", "dialled": "*280"`:                       "set on",
		`"from": "201", "dialled": "*76"`:                        "set on",
		`"from": "201", "dialled": "*72202"`:                     "set 202",
		`"from": "201", "dialled": "*73"`:                        "set",
	} {
		call := routing.Call{Exchange: "o'main"}
		if err := json.Unmarshal([]byte("{"+fields+"}"), &call); err != nil {
			t.Fatal(err)
		}
		d := routing.Route(p, call)
		got := fmt.Sprintln(d.Action, d.Service, d.Argument)
		for _, s := range d.Settings {
			got += s.Value
		}
		if got = strings.Join(strings.Fields(got), " "); got != want {
			t.Errorf("%s: got %q, want %q", fields, got, want)
		}
	}
}

func TestAMainNumberInNoAreaContradictsNone(t *testing.T) {
	p, _ := compile(t, newsite.Site{Country: "US", AreaCode: "212", MainNumber: "+18005550100"})
	wantCalls(t, p, [3]string{"201", "95550123", "carrier 12125550123 18005550100"})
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
		"has the area code 30":    {AreaCode: "89", MainNumber: main},
		"is 3, but":               {AreaCode: "3", MainNumber: main},
		"not in that area":        {Country: "GB", AreaCode: "20", MainNumber: "+441632960123"},
		"--class":                 {Class: "all"},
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
