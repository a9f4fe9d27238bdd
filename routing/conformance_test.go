package routing_test

import (
	"strings"
	"testing"

	"pinx/routing"
)

// These are the clauses of docs/conformance.md that the tests of each stage do not show in passing.

const (
	dccAddress = "nsap:39276f00000000000000000001"
	icdAddress = "nsap:47000500000000000000000002"
)

// ECMA-155 7: no E.164, private or implicit number is native here.
func TestOnlyNSAPPlans(t *testing.T) {
	p := compile(t, `
		INSERT INTO exchanges (name, country) VALUES ('east', 'DE'), ('west', 'DE');
		INSERT INTO numbers (number, exchange) VALUES ('`+dccAddress+`', 'east'), ('`+icdAddress+`', 'west');
		INSERT INTO accesses (name, exchange, format) VALUES ('a', 'east', 'explicit'), ('b', 'west', 'explicit');
		INSERT INTO assignments (number, access) VALUES ('`+dccAddress+`', 'a'), ('`+icdAddress+`', 'b');
		INSERT INTO trunks (name, exchange, kind, peer) VALUES ('to-west', 'east', 'tie', 'west'), ('to-east', 'west', 'tie', 'east');
		INSERT INTO routes (trunk, plan, prefix) VALUES ('to-west', 'nsap', '47'), ('to-east', 'nsap', '39');`)
	expect(t, p, called, calls{
		"east/a " + icdAddress:           "to-west " + icdAddress,
		"west/to-east " + icdAddress:     "b " + icdAddress,
		"west/b " + dccAddress:           "to-east " + dccAddress,
		"east/a 201":                     "reject 28",
		"east/a local:201":               "reject 28",
		"east/a " + binary(t, "pnp:201"): "reject 28",
	})
	expect(t, p, shown, calls{
		"east/a " + icdAddress: "to-west " + dccAddress + " allowed",
		"west/to-east " + icdAddress + ` "caller": "` + dccAddress + `"`: "b " + dccAddress + " allowed",
	})
}

// ECMA-155 7, 7.5 and 7.6.
func TestOneEntityInEveryPlan(t *testing.T) {
	p := example(t, `
		INSERT INTO aliases VALUES ('`+dccAddress+`', '430202'), ('`+icdAddress+`', '430202'), ('specific:77', '430202'), ('abbreviated:12', '430202');
		INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('de', '*5', 'XX', 'specific');`)
	for _, form := range []string{"202", "local:202", "+493023125202", binary(t, "+493023125202"), dccAddress, icdAddress, "*577", "612"} {
		expect(t, p, destination, calls{"berlin/201 " + form: "level2:430202"})
	}
}

// ECMA-155 7.3.3 and 7.6.
func TestImplicitPlanBesideThePublicOne(t *testing.T) {
	p := compile(t, strings.NewReplacer("+12125550101", "101", "+12125550102", "102", "'+12125550', 'public'", "'', 'local'").Replace(oneSite)+`
		INSERT INTO ddi_ranges VALUES ('1', '+121255501', 2);
		INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('us', '8', 'X.', 'local');
		INSERT INTO numbers (number, exchange, service) VALUES ('599999999999999', 'hq', 'long');`)
	expect(t, p, shown, calls{"hq/a 912025550123": "carrier +12125550101 allowed"})
	expect(t, p, vias, calls{
		"hq/carrier +12125550102": "b",
		"hq/a 8599999999999999":   "service long",
		"hq/a 85999999999999999":  "reject 28",
	})
}

// ECMA-155 table 1, note 1: one code point, which e164: stands for, has two meanings.
func TestPartialOrUnknownByDirection(t *testing.T) {
	p := example(t, "")
	expect(t, p, destination, calls{
		"berlin/carrier-a e164:5201":  "level2:430201",
		"berlin/201 e164:115":         "e164:115",
		"berlin/201 e164:03023125202": "level2:430202",
	})
	expect(t, p, caller, calls{
		`berlin/202 201 "caller": "e164:5203"`:              "level2:430203 verified allowed",
		`berlin/carrier-a 201 "caller": "e164:203"`:         "unavailable",
		`berlin/carrier-a 201 "caller": "e164:06990009123"`: "+496990009123 network allowed",
	})
}

// ECMA-155 8.1.2.2.
func TestEveryFormIdentifiesOnATie(t *testing.T) {
	p := example(t, `INSERT INTO aliases VALUES ('specific:77', '430202'), ('abbreviated:12', '430202'), ('`+dccAddress+`', '430202');`)
	for want, forms := range map[string][]string{
		"level2:430202": {"local:202", "level1:30202", "level2:430202", "pnp:730202", "730202", "specific:77", "abbreviated:12", dccAddress, binary(t, "level2:430202")},
		"+493023125888": {"+493023125888", "national:3023125888", "subscriber:23125888", "e164:03023125888", binary(t, "+493023125888")},
	} {
		for _, form := range forms {
			expect(t, p, caller, calls{`berlin/munich local:201 "caller": "` + form + `"`: want + " network allowed"})
		}
	}
}

// ECMA-155 8.2.
func TestLocalNumbersOnATieWithinARegion(t *testing.T) {
	p := example(t, `
		INSERT INTO exchanges (name, region, country) VALUES ('annex', 'berlin', 'DE');
		INSERT INTO numbers (number, exchange, service) VALUES ('430450', 'annex', 'door');
		INSERT INTO trunks (name, exchange, kind, peer, format) VALUES ('annex', 'berlin', 'tie', 'annex', 'explicit');
		INSERT INTO routes (trunk, plan, prefix) VALUES ('annex', 'pnp', '43045');`)
	expect(t, p, called, calls{"berlin/201 450": "annex local:450"})
	expect(t, p, shown, calls{
		`berlin/201 450`: "annex local:201 allowed",
		`berlin/london 430450 "caller": "420201"`: "annex level1:20201 allowed",
		`berlin/london 430450 "caller": "12001"`:  "annex level2:12001 allowed",
	})
}

// ECMA-155 8.1.2.1, 8.2.2.1 and C.2: the arrangement shapes the called number and is accepted back,
// but nobody else sees the number in that shape.
func TestMSNIsClaimedAsItIsTold(t *testing.T) {
	for _, format := range strings.Fields("dialled explicit complete e164 international significant national") {
		for _, digits := range []string{"NULL", "1"} {
			p := example(t, `UPDATE numbers SET msn_format = '`+format+`', msn_digits = `+digits+` WHERE number = '430203';`)
			told := routing.Route(p, parseCall(t, "berlin/201 203")).Legs[0].Called.String()
			expect(t, p, shown, calls{`berlin/202 204 "caller": "` + told + `"`: "204 local:203 allowed"})
		}
	}
}

const partnerNetwork = `
	INSERT INTO trunks (name, exchange, kind, format) VALUES ('partner', 'berlin', 'foreign', 'explicit');
	INSERT INTO mappings VALUES ('partner', '499', '5'), ('partner', '4302', '88'), ('partner', '4202', '87');
	INSERT INTO routes (trunk, plan, prefix) VALUES ('partner', 'pnp', '499');`

// ECMA-155 7.7.
func TestForeignNetworkFromAnotherSite(t *testing.T) {
	p := example(t, partnerNetwork)
	expect(t, p, called, calls{
		"london/201 799123":       "berlin 499123",
		"berlin/london 499123":    "partner pnp:5123",
		"berlin/partner pnp:8701": "london 420201, carrier-a +442079460201",
	})
	expect(t, p, shown, calls{
		`berlin/london 499123 "caller": "420201"`: "partner pnp:8701 allowed",
		`berlin/london 499123 "caller": "12001"`:  "partner unavailable",
		`london/berlin 420201 "caller": "499123"`: "201 799123 allowed",
	})
	expect(t, p, connected, calls{
		`berlin/201 799123 "answer": {"via": "partner", "connected": "5124"}`: "799124 network allowed",
		`berlin/partner 8801 "answer": {"via": "202"}`:                        "pnp:8802 network allowed",
		`berlin/partner 8801 "answer": {"via": "lobby"}`:                      "unavailable",
	})
}

// ECMA-155 10 and E.164 11.2.
func TestLongestSubaddressesOnACall(t *testing.T) {
	p := example(t, "")
	for encoding, digits := range map[string]int{"nsap-bcd": 38, "nsap": 40, "user": 40} {
		isub := func(n int) string { return ";isub=" + strings.Repeat("4", n) + ";isub-encoding=" + encoding }
		expect(t, p, called, calls{"berlin/201 202" + isub(digits): "202 202" + isub(digits), "berlin/201 202" + isub(digits+2): "reject 28"})
	}
}

// ECMA-155 10.3.
func TestShorterSubaddressOfAnIdentity(t *testing.T) {
	p := example(t, `UPDATE trunks SET max_subaddress = 4 WHERE name = 'ber-main';`)
	expect(t, p, shown, calls{
		`berlin/201 006990009123 "caller": "201;isub=1234"`: "carrier-b 03023125201;isub=1234 allowed, carrier-a +493023125201 allowed",
	})
	expect(t, p, connected, calls{`berlin/carrier-a 201 "answer": {"via": "201", "connected": ";isub=1234"}`: "+493023125201 network allowed"})
}

// ETS 300 189 7.6.1, note 23.
func TestGatewayAtAnotherSite(t *testing.T) {
	p := example(t, `INSERT INTO routes (trunk, plan) VALUES ('muc-ber', 'x121');`)
	expect(t, p, called, calls{
		"munich/201 *723420000012345":       "berlin x121:23420000012345",
		"berlin/munich x121:23420000012345": "x25 x121:23420000012345, x25old 23420000012345",
	})
	expect(t, p, shown, calls{
		`berlin/x25 +498999998201 "caller": "x121:23420000012345"`: "munich x121:23420000012345 allowed, carrier-a +493023125200 allowed",
		`berlin/x25 +442079460201 "caller": "x121:23420000012345"`: "london unavailable, carrier-a +493023125200 allowed",
	})
}

// E.166 6.1.1, 6.1.2 and table 1, for a called number.
func TestTelephoneNumberThroughAGateway(t *testing.T) {
	p := example(t, `
		DELETE FROM routes WHERE plan IN ('e164', 'pnp');
		INSERT INTO trunks (name, exchange, kind, format, x121_prefix, escape_digit) VALUES ('prefixed', 'berlin', 'gateway', 'x121-escape', '1', '6');
		INSERT INTO routes (trunk, priority) VALUES ('ber-x25', 1), ('ber-x25old', 2), ('prefixed', 3);
		INSERT INTO routes (trunk, plan) VALUES ('ber-x25old', 'pnp');`)
	expect(t, p, called, calls{
		"berlin/201 0069900091234":       "x25 +4969900091234, x25old 04969900091234, prefixed 164969900091234",
		"berlin/201 00699000912345":      "x25 +49699000912345, x25old 049699000912345",
		"berlin/201 006990009123456":     "x25 +496990009123456",
		"berlin/prefixed 16498999998201": "x25old 0498999998201",
	})
}

// E.164 3.4.
func TestDepthOfNumberAnalysis(t *testing.T) {
	expect(t, example(t, `INSERT INTO routes (trunk, prefix, priority) VALUES ('ber-main', '1202555', 1), ('ber-main', '496990009123', 1);`), vias, calls{
		"berlin/201 +12025550123":  "carrier-a carrier-b",
		"berlin/201 +13125550123":  "carrier-b carrier-a",
		"berlin/201 +496990009123": "carrier-a carrier-b",
		"berlin/201 +496990009124": "carrier-b carrier-a",
	})
}

// EN 300 097-1 table 1, note 1.
func TestConnectedNumberAcrossABorder(t *testing.T) {
	expect(t, example(t, ""), connected, calls{
		`berlin/london +496990009123 "answer": {"via": "carrier-a", "connected": "national:6990009123"}`: "+496990009123 network allowed",
		`london/201 730201 "answer": {"via": "berlin", "connected": "+496990009123"}`:                    "900496990009123 network allowed",
		`berlin/carrier-b 03023125201 "answer": {"via": "201"}`:                                          "03023125201 network allowed",
	})
}

// EN 300 097-1 9.3.2.
func TestUnreadableConnectedNumber(t *testing.T) {
	expect(t, example(t, ""), connected, calls{
		`berlin/201 203 "answer": {"via": "202", "connected": "Warehouse"}`: "202 network allowed",
		`berlin/201 203 "answer": {"via": "stranger", "connected": "203"}`:  "unavailable",
	})
}

// ECMA-155 8.1.2.3.
func TestIdentitiesThatCannotBeCompleted(t *testing.T) {
	from := func(claim string) string { return `berlin/carrier-a 201 "caller": "` + claim + `"` }
	expect(t, example(t, ""), caller, calls{
		from("subscriber:23125888"): "+493023125888 network allowed",
		from("+4420794609991"):      "unavailable",
		from("2312"):                "unavailable",
		from("+023420000012345"):    "unavailable",
	})
	expect(t, example(t, `UPDATE exchanges SET area_code = NULL, e164_escape = 1;`), caller, calls{
		from("subscriber:23125888"): "unavailable",
		from("+023420000012345"):    "x121:23420000012345 network allowed",
	})
}

// ECMA-155 8.2.2.3.
func TestIdentitiesOutsideTheRanges(t *testing.T) {
	const narrow = `UPDATE trunk_ranges SET prefix = '+4930231253' WHERE trunk = 'ber-main';`
	expect(t, example(t, narrow), shown, calls{"berlin/201 0115": "carrier-a +493023125200 allowed"})
	expect(t, example(t, narrow+`UPDATE trunks SET default_caller = NULL;`), shown, calls{
		"berlin/201 0115": "carrier-a unavailable",
		"berlin/201 112":  "carrier-a +493023125200 allowed",
	})
	expect(t, example(t, `UPDATE trunks SET diversion = 1;`), shown, calls{
		`berlin/carrier-b 0115 "caller": "+494066969123", "forward": {"by": "202"}`: "carrier-a +494066969123 allowed",
	})
}

// ECMA-155 C.2.
func TestWhatAnMSNTakesFromItsAccess(t *testing.T) {
	const changes = `
		UPDATE accesses SET format = 'e164', default_number = NULL WHERE name = 'ber-201';
		INSERT INTO accesses (name, exchange) VALUES ('spare', 'berlin');`
	p := example(t, changes)
	expect(t, p, called, calls{"berlin/lobby 300": "202 300, 201 +493023125300"})
	expect(t, p, caller, calls{"berlin/201 202": "level2:430201 network allowed", "berlin/spare 202": "unavailable"})
	p = example(t, changes+`UPDATE numbers SET msn_format = 'dialled' WHERE number = '430300';`)
	expect(t, p, called, calls{"berlin/lobby 300": "202 300, 201 300"})
}

// ETS 300 189 7.6.1.
func TestAForeignIdentityPassesForNoTelephoneNumber(t *testing.T) {
	p := example(t, `
		UPDATE accesses SET format = 'international' WHERE name = 'ber-201';
		UPDATE trunks SET format = 'international' WHERE name = 'ber-muc';`)
	expect(t, p, shown, calls{
		`berlin/x25 +493023125201 "caller": "x121:23420000012345"`: "201 *723420000012345 allowed",
		`berlin/x25 +498999998201 "caller": "x121:23420000012345"`: "munich unavailable, carrier-a +493023125200 allowed",
	})
}
