package routing_test

import (
	"strings"
	"testing"
)

// oneSite has no private numbering plan: its numbers are public ones.
const oneSite = `
	INSERT INTO dial_plans VALUES ('us');
	INSERT INTO dial_rules (dial_plan, prefix, pattern, prepend, means) VALUES
		('us', '9', 'X.', '', 'public'), ('us', '', '1XX', '+12125550', 'public');
	INSERT INTO exchanges (name, country, area_code, dial_plan, emergency_caller) VALUES ('hq', 'US', '212', 'us', '+12125550100');
	INSERT INTO numbers (number, exchange) VALUES ('+12125550101', 'hq'), ('+12125550102', 'hq');
	INSERT INTO accesses (name, exchange) VALUES ('a', 'hq'), ('b', 'hq');
	INSERT INTO assignments (number, access) VALUES ('+12125550101', 'a'), ('+12125550102', 'b');
	INSERT INTO trunks (name, exchange) VALUES ('carrier', 'hq');
	INSERT INTO routes (trunk, plan) VALUES ('carrier', 'e164'), ('carrier', 'emergency');`

// oneLevel has a private numbering plan of a single region.
const oneLevel = `
	INSERT INTO regions (name) VALUES ('all');
	INSERT INTO exchanges (name, region, country) VALUES ('hq', 'all', 'GB');
	INSERT INTO numbers (number, exchange) VALUES ('21', 'hq'), ('2200', 'hq');
	INSERT INTO accesses (name, exchange) VALUES ('a', 'hq'), ('b', 'hq');
	INSERT INTO assignments (number, access) VALUES ('21', 'a'), ('2200', 'b');`

func TestEntities(t *testing.T) {
	expect(t, example(t, ""), vias, calls{
		"berlin/lobby 201": "201",
		"berlin/lobby 300": "202 201",
		"berlin/lobby 202": "202",
		"berlin/lobby 203": "202",
		"berlin/lobby 500": "service conference",
		"berlin/lobby *98": "service voicemail",
		"berlin/lobby 299": "reject 1",
	})
}

func TestNativePlans(t *testing.T) {
	expect(t, compile(t, oneSite), destination, calls{
		"hq/a 102":                  "+12125550102",
		"hq/a +12125550102":         "+12125550102",
		"hq/a subscriber:5550102":   "+12125550102",
		"hq/a national:2125550102":  "+12125550102",
		"hq/a local:102":            "reject 28",
		"hq/a pnp:102":              "reject 28",
		"hq/a abbreviated:10":       "reject 28",
		"hq/a specific:77":          "reject 28",
		"hq/a nsap:39276f000000001": "reject 28",
	})
	expect(t, compile(t, oneLevel), destination, calls{
		"hq/a local:2200":  "local:2200",
		"hq/a pnp:2200":    "local:2200",
		"hq/a level1:2200": "reject 28",
		"hq/a 2200":        "reject 28", // it has no implicit plan
	})
	implicitOnly := strings.NewReplacer("+12125550101", "101", "+12125550102", "102", "'+12125550', 'public'", "'', 'local'").Replace(oneSite)
	expect(t, compile(t, implicitOnly), shown, calls{"hq/a 102": "b 101 allowed", "hq/a local:102": "reject 28"})
}

func TestTypesOfNumber(t *testing.T) {
	p := example(t, `INSERT INTO aliases VALUES ('specific:77', '430202');`)
	for _, origin := range []string{"berlin/201", "berlin/munich"} {
		expect(t, p, destination, calls{
			origin + " +493023125202":       "level2:430202",
			origin + " national:3023125202": "level2:430202",
			origin + " subscriber:23125202": "level2:430202",
			origin + " e164:03023125202":    "level2:430202",
			origin + " level2:430202":       "level2:430202",
			origin + " level1:30202":        "level2:430202",
			origin + " local:202":           "level2:430202",
			origin + " pnp:730202":          "level2:430202",
			origin + " 730202":              "level2:430202",
			origin + " specific:77":         "level2:430202",
			origin + " abbreviated:10":      "level2:12001",
			origin + " specific:78":         "reject 1",
			origin + " partial:02":          "reject 28",
			origin + " level1:730202":       "reject 1", // a typed number holds no prefix
		})
	}
}

func TestPrivateNumberLength(t *testing.T) {
	p := example(t, `INSERT INTO numbers (number, exchange, service) VALUES ('430599999999999', 'berlin', 'long');`)
	expect(t, p, destination, calls{
		"berlin/201 8430599999999999":        "service long", // the prefix comes on top of the 15 digits
		"berlin/201 level2:4305999999999999": "reject 28",
		"berlin/201 level2:430*01":           "reject 28",
	})
}

func TestRegions(t *testing.T) {
	expect(t, example(t, ""), destination, calls{
		"berlin/201 local:201":      "level2:430201",
		"london/201 local:201":      "level2:420201",
		"berlin/201 level1:891201":  "level2:4891201",
		"newyork/2001 level1:2001":  "level2:12001", // an empty region code
		"newyork/2001 level1:30201": "reject 1",
	})
}

func TestBoundaryInsideAnExchange(t *testing.T) {
	p := example(t, `
		INSERT INTO regions VALUES ('annex', 'europe', 0, '31');
		INSERT INTO numbers (number, exchange, region) VALUES ('431201', 'berlin', 'annex');
		INSERT INTO accesses (name, exchange, region) VALUES ('annex', 'berlin', 'annex');
		INSERT INTO assignments (number, access) VALUES ('431201', 'annex');`)
	expect(t, p, shown, calls{
		"berlin/annex 201":    "annex 201 allowed",
		"berlin/annex 730201": "201 731201 allowed",
		"berlin/201 731201":   "annex 730201 allowed",
	})
}

func TestPrivateAndPublicNumbers(t *testing.T) {
	p := example(t, "")
	expect(t, p, called, calls{
		"berlin/201 003023125202":        "202 202",
		"berlin/201 0089 99998201":       "munich level1:891201, carrier-a +498999998201",
		"berlin/carrier-a +493023125999": "202 300, 201 300",
	})
	expect(t, p, shown, calls{"newyork/2001 912025550123": "carrier +12125550101 allowed"})
}

func TestPublicDialling(t *testing.T) {
	expect(t, example(t, ""), destination, calls{
		"berlin/201 023125888":             "+493023125888",
		"berlin/201 006990009123":          "+496990009123",
		"berlin/201 000442079460999":       "+442079460999",
		"berlin/201 +44 (0)20 7946 0999":   "+442079460999",
		"berlin/201 +1-(202)-555 0123":     "+12025550123",
		"berlin/201 0115":                  "e164:115",
		"berlin/201 000442079":             "incomplete",
		"berlin/201 +4420794609991":        "reject 28",
		"berlin/201 +999123456789":         "reject 28",
		"newyork/2001 95550123":            "+12125550123",
		"newyork/2001 912025550123":        "+12025550123",
		"newyork/2001 9011442079460999":    "+442079460999",
		"london/201 907700900123":          "+447700900123",
		"london/201 national:02079460999":  "reject 28",
		"london/201 national:2079460999":   "+442079460999",
		"london/201 e164:0012025550123":    "+12025550123",
		"london/201 subscriber:7946 0999":  "+442079460999",
		"london/201 +44207946*999":         "reject 28",
		"london/201 9${SHELL(touch /pwn)}": "reject 28",
	})
}

func TestLongNumbers(t *testing.T) {
	expect(t, example(t, `UPDATE exchanges SET max_digits = 17 WHERE name = 'munich';`), destination, calls{
		"berlin/201 +496990009123456":   "+496990009123456",
		"berlin/201 +4969900091234567":  "reject 28",
		"munich/201 +49699000912345678": "+49699000912345678",
	})
}

func TestEndOfNumber(t *testing.T) {
	p := example(t, `INSERT INTO dial_rules (dial_plan, prefix, means, target) VALUES ('de', '*21#', 'service', 'forward');`)
	expect(t, p, destination, calls{
		"berlin/201 20":   "incomplete",
		"berlin/201 20#":  "reject 28",
		"berlin/201 202#": "level2:430202",
		"berlin/201 112#": "emergency 112",
		"berlin/201 *21#": "service forward",
		"berlin/201 *31#": "incomplete",
	})
}

func TestMostSpecificRule(t *testing.T) {
	p := example(t, `INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
		('de', '', '9X.', 'service', 'any'), ('de', '', '9N.', 'service', 'n'), ('de', '', '9[23]X', 'service', 'set'),
		('de', '', '92!', 'service', 'open'), ('de', '', '925', 'service', 'exact');`)
	expect(t, p, destination, calls{
		"berlin/201 911":  "service any 911",
		"berlin/201 941":  "service n 941",
		"berlin/201 931":  "service set 931",
		"berlin/201 921":  "service open 921",
		"berlin/201 925":  "service exact 925",
		"berlin/201 9251": "service open 9251",
	})
}

func TestDirectDialIn(t *testing.T) {
	p := example(t, "")
	for _, form := range strings.Fields(`+493023125201 00493023125201 493023125201 03023125201 3023125201 23125201 201 5201
		national:3023125201 subscriber:23125201 partial:201 e164:201`) {
		expect(t, p, destination, calls{"berlin/carrier-a " + form: "level2:430201"})
	}
	expect(t, p, destination, calls{
		"berlin/carrier-a 401":           "reject 1", // a private number means nothing there
		"berlin/carrier-a level2:430201": "reject 1",
		"berlin/carrier-a +442079460999": "reject 1",
		"berlin/carrier-a 112":           "reject 1",
		"berlin/carrier-a *98":           "reject 1",
		"berlin/carrier-b 201":           "reject 1", // with no ranges, three sites end so
	})
}

func TestAttendant(t *testing.T) {
	expect(t, example(t, `UPDATE trunks SET attendant = '430200' WHERE name = 'ber-main';`), vias, calls{
		"berlin/carrier-a +493023125277": "reception",
		"berlin/carrier-a 277":           "reception",
		"berlin/carrier-a +493023125201": "201",
		"berlin/carrier-a +442079460999": "reject 1",
	})
}

func TestClasses(t *testing.T) {
	p := compile(t, oneSite+`
		INSERT INTO classes (name) VALUES ('national'), ('world');
		INSERT INTO class_rules (class, prefix, country, kind, allow) VALUES
			('national', '', 'US', '', 1),
			('world', '', '', '', 1), ('world', '', '', 'premium', 0), ('world', '', 'DE', 'mobile', 0), ('world', '49171392009', '', '', 1);
		UPDATE accesses SET class = iif(name = 'a', 'national', 'world');`)
	expect(t, p, destination, calls{
		"hq/a 912025550100":  "+12025550100",
		"hq/a 918005550100":  "+18005550100",
		"hq/a 912425550100":  "reject 21", // the Bahamas
		"hq/a 914165550100":  "reject 21", // Canada
		"hq/a +442079460999": "reject 21",
		"hq/a 102":           "+12125550102",
		"hq/a 9911":          "emergency 911",
		"hq/b +442079460999": "+442079460999",
		"hq/b +19005550100":  "reject 21",
		"hq/b +449098790123": "reject 21",
		"hq/b +491713920012": "reject 21",
		"hq/b +491713920092": "+491713920092",
	})
}

func TestBlockList(t *testing.T) {
	p := example(t, `INSERT INTO blocked_callers (prefix) VALUES ('+496990009');`)
	for _, form := range strings.Fields("+496990009123 00496990009123 496990009123 06990009123 national:6990009123") {
		expect(t, p, vias, calls{`berlin/carrier-a 201 "caller": "` + form + `"`: "reject 21"})
	}
	expect(t, p, vias, calls{
		`berlin/carrier-a 201 "caller": "+494066969123"`: "201",
		`berlin/munich 112 "caller": "+496990009123"`:    "carrier-a",
	})
}

func TestForwards(t *testing.T) {
	p := example(t, `DELETE FROM routes WHERE trunk = 'ber-cheap';`)
	const outside = `berlin/carrier-a 006990009123 "caller": "+494066969123", `
	expect(t, p, shown, calls{
		`berlin/201 006990009123 "forward": {"by": "202"}`:              "carrier-a +493023125201 allowed",
		`berlin/lobby 006990009123 "forward": {"by": "202"}`:            "carrier-a +493023125202 allowed",
		`berlin/201 006990009123 "forward": {"by": "lobby"}`:            "reject 21",
		`berlin/201 006990009123 "forward": {"by": "carrier-b"}`:        "reject 1",
		`berlin/201 202 "forward": {"by": "nobody"}`:                    "reject 21",
		`berlin/201 202 "forward": {"by": "lobby", "count": 6}`:         "reject 25",
		`berlin/204 #31#201 "forward": {"by": "202"}`:                   "201 restricted",
		outside + `"forward": {"by": "202"}`:                            "carrier-a +493023125202 allowed",
		outside + `"forward": {"by": "204"}`:                            "carrier-a +493023125200 allowed",
		`berlin/munich local:201 "caller": "level1:891201", "hops": 17`: "reject 25",
	})
}

func TestSecondDialTone(t *testing.T) {
	p := example(t, `INSERT INTO numbers (number, exchange, second_stage) VALUES ('430250', 'berlin', 'dialled'), ('430251', 'berlin', 'x121');`)
	expect(t, p, destination, calls{
		`berlin/201 250`: "collect",
		`berlin/201 251 "second_stage": "23420000012345"`:                               "x121:23420000012345",
		`berlin/201 250 "second_stage": "006990009123"`:                                 "+496990009123",
		`berlin/201 250 "second_stage": "251"`:                                          "reject 28",
		`berlin/lobby 250 "second_stage": "006990009123"`:                               "reject 21",
		`berlin/carrier-a 250 "second_stage": "401"`:                                    "level2:430401",
		`berlin/carrier-a 250 "second_stage": "006990009123"`:                           "reject 21",
		`berlin/carrier-a 250 "second_stage": "112"`:                                    "reject 21",
		`berlin/carrier-a 250 "second_stage": "*98"`:                                    "reject 21",
		`berlin/carrier-a 251 "second_stage": "23420000012345"`:                         "reject 21",
		`berlin/munich local:250 "second_stage": "006990009123"`:                        "reject 21",
		`berlin/carrier-a 250 "second_stage": "006990009123", "forward": {"by": "201"}`: "reject 21",
	})
}
