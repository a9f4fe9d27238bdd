package routing_test

import (
	"fmt"
	"strings"
	"testing"

	"pinx/plan"
	"pinx/routing"
)

// site is one exchange, named after its country. Phone 201 has the class national, 202 may call
// nothing, and 203 anything. The trunk's format is national.
func site(t *testing.T, country, area, outside, changes string) *plan.Plan {
	t.Helper()
	return compile(t, strings.NewReplacer("COUNTRY", country, "AREA", area, "OUTSIDE", outside).Replace(`
		INSERT INTO dial_plans VALUES ('site');
		INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES
			('site', '', '[1-8]XX', 'local'), ('site', 'OUTSIDE', 'X.', 'public'), ('site', '**', '.', 'hide');
		INSERT INTO exchanges (name, country, area_code, dial_plan, emergency_caller) VALUES ('COUNTRY', 'COUNTRY', nullif('AREA', ''), 'site', '+12125550100');
		INSERT INTO classes (name) VALUES ('national'), ('none');
		INSERT INTO class_rules (class, country, kind, allow) VALUES ('national', 'COUNTRY', '', 1), ('national', '', 'premium', 0);
		INSERT INTO numbers (number, exchange, e164) VALUES ('201', 'COUNTRY', '+12125550101'), ('202', 'COUNTRY', '+12125550102'), ('203', 'COUNTRY', NULL);
		INSERT INTO accesses (name, exchange, class) VALUES ('201', 'COUNTRY', 'national'), ('202', 'COUNTRY', 'none'), ('203', 'COUNTRY', NULL);
		INSERT INTO assignments (number, access) SELECT number, number FROM numbers;
		INSERT INTO trunks (name, exchange, format) VALUES ('carrier', 'COUNTRY', 'national');
		INSERT INTO routes (trunk, plan) VALUES ('carrier', 'e164'), ('carrier', 'short'), ('carrier', 'emergency');`)+changes)
}

// abroad runs tables of calls, each at a site written as "country area outside-prefix". A - is no area.
func abroad(t *testing.T, view func(routing.Decision) string, tables map[string]calls) {
	t.Helper()
	for where, table := range tables {
		parts := strings.Fields(where)
		at := calls{}
		for call, want := range table {
			at[parts[0]+"/"+call] = want
		}
		expect(t, site(t, parts[0], strings.Trim(parts[1], "-"), parts[2], ""), view, at)
	}
}

func helped(d routing.Decision) string {
	if d.Crisis && d.Action == routing.Dial {
		return words("crisis", d.Legs[0].Called, d.Legs[0].Presentation)
	}
	return destination(d)
}

func TestEveryWayToWriteAnEmergencyNumber(t *testing.T) {
	abroad(t, helped, map[string]calls{
		"US 212 9": {
			"202 +911": "emergency 911", "202 91911": "emergency 911", "202 1911": "emergency 911", "202 +1911": "emergency 911",
			"202 9*67911": "emergency 911", "202 **+911": "emergency 911", "nobody +911": "emergency 911", "202 tel:911": "emergency 911",
			"202 933": "emergency 933", "202 9933": "emergency 933", "203 +911123456789": "+911123456789", "203 9191": "incomplete",
		},
		"GB 20 9": {
			"202 +44999": "emergency 999", "202 90044999": "emergency 999", "202 +44112": "emergency 112", "202 9141999": "emergency 999",
			"202 18000": "emergency 18000", "202 918000": "emergency 18000", "202 +49112": "incomplete",
		},
		"FR - 0":   {"202 0114": "emergency 114", "202 196": "emergency 196", "202 +3315": "emergency 15", "203 0015": "incomplete"},
		"NG - 0":   {"202 0112": "emergency 112"},
		"JP 3 0":   {"202 0118": "emergency 118"},
		"CH - 0":   {"202 0145": "emergency 145"},
		"ES - 0":   {"202 061": "emergency 061", "202 0061": "emergency 061"},
		"RU 495 9": {"203 98101": "incomplete"}, // the start of a call to North America
	})
}

func TestAnAddedEmergencyNumberWorksBehindTheOutsidePrefix(t *testing.T) {
	p := site(t, "DE", "30", "0", `INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
		('site', '', '19222', 'emergency', '19222'), ('site', '999', '', 'emergency', '112'), ('site', '', '23.', 'emergency', '112');`)
	expect(t, p, destination, calls{
		"DE/202 019222": "emergency 19222", "DE/202 **019222": "emergency 19222", "DE/202 0999": "emergency 112",
		"DE/203 023125888": "+493023125888",
	})
}

func TestCrisisLines(t *testing.T) {
	abroad(t, helped, map[string]calls{
		"US 212 9": {
			"202 988": "crisis 988 allowed", "202 9988": "crisis 988 allowed", "202 +1988": "crisis 988 allowed",
			"202 **988": "crisis 988 restricted", "202 9*67988": "crisis 988 restricted", "202 918002738255": "crisis 18002738255 allowed",
			"nobody 988": "reject 21", "carrier 988": "reject 1", "202 9411": "reject 21",
			`carrier 988 "forward": {"by": "202"}`:                   "reject 21",
			`carrier 988 "forward": {"by": "202", "transfer": true}`: "crisis 988 allowed",
		},
		"NL - 0":  {"202 0113": "crisis 113 allowed", "202 113": "crisis 113 allowed"},
		"BR 11 0": {"202 0188": "crisis 188 allowed"},
		"GB 20 9": {"202 9116123": "crisis 116123 allowed", "202 9141116123": "crisis 116123 restricted"},
		"DE 30 0": {"202 0116111": "crisis 116111 allowed", "202 008001110111": "crisis 08001110111 allowed"},
		"FR - 0":  {"201 03919": "crisis 3919 allowed"}, // in a premium range
	})
}

func TestNothingStopsACrisisLine(t *testing.T) {
	const hindered = `
		UPDATE classes SET ask_pin = 1, max_outside_calls = 1;
		UPDATE trunks SET max_channels = 1;
		INSERT INTO trunk_callers VALUES ('carrier', '201');`
	unlimited := func(d routing.Decision) string {
		return eachLeg(d, ", ", func(l routing.Leg) string { return words(l.Called, l.MaxChannels, l.MaxOutside, d.Emergency) })
	}
	for _, routes := range []string{"short", "emergency", "e164"} {
		p := site(t, "US", "", "9", hindered+fmt.Sprintf(`DELETE FROM routes WHERE plan <> '%s';`, routes))
		expect(t, p, unlimited, calls{"US/202 988": "988 0 0 false"})
	}
}

func TestTheTestNumberGoesAs911Would(t *testing.T) {
	p := site(t, "US", "", "9", `
		INSERT INTO trunks (name, exchange) VALUES ('e911', 'US');
		UPDATE routes SET trunk = 'e911', prefix = '911' WHERE plan = 'emergency';`)
	expect(t, p, shown, calls{"US/202 **911": "e911 +12125550100 allowed", "US/202 **933": "e911 +12125550100 allowed"})
}

func TestEveryHelpNumberOfEveryCountry(t *testing.T) {
	p := everyCountry(t, false)
	for _, x := range p.Exchanges {
		for _, h := range x.Locale.HelpNumbers() {
			digits := "*" + h.Number
			if strings.HasPrefix(h.Number, "+") {
				prefix, rest := x.Locale.Write(h.Number[1:])
				digits = "*" + prefix + rest
			}
			d := routing.Route(p, parseCall(t, x.Name+"/barred "+digits))
			if d.Action != routing.Dial || d.Emergency != h.Emergency || d.Crisis == h.Emergency || "*"+d.Legs[0].Called.String() != digits {
				t.Errorf("%s: %s gives %s", x.Name, digits, helped(d))
			}
		}
	}
}
