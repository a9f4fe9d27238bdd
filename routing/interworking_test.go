package routing_test

import (
	"testing"

	"pinx/number"
)

func TestExplicitInterworking(t *testing.T) {
	p := example(t, `INSERT INTO routes (trunk, plan) VALUES ('ber-x25', 'f69'), ('ber-x25old', 'f69');`)
	expect(t, p, called, calls{
		"berlin/201 x121:23420000012345":  "x25 x121:23420000012345, x25old 23420000012345",
		"berlin/201 f69:41123456":         "x25 f69:41123456, x25old 841123456",
		"berlin/201 x121:9496990009123":   "carrier-b 06990009123, carrier-a +496990009123",
		"berlin/lobby x121:9496990009123": "reject 21",
		"berlin/201 x121:234200000123456": "reject 28",
		"london/201 x121:23420000012345":  "reject 3",
		"london/201 f69:41123456":         "reject 3",
	})
	expect(t, p, shown, calls{
		`berlin/201 x121:23420000012345`:                           "x25 +493023125201 allowed, x25old 0493023125201 allowed",
		`berlin/lobby x121:23420000012345`:                         "x25 unavailable, x25old unavailable",
		`berlin/x25 +493023125204 "caller": "x121:23420000012345"`: "204 x121:23420000012345 allowed",
	})
}

func TestImplicitInterworking(t *testing.T) {
	p := example(t, `INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('de', '*8', 'X.', 'f69');`)
	expect(t, p, destination, calls{"berlin/201 *723420000012345": "x121:23420000012345", "berlin/201 *841123456": "reject 3"})
	expect(t, p, shown, calls{`berlin/x25 +493023125201 "caller": "x121:23420000012345"`: "201 *723420000012345 allowed"})
}

func TestEscapeAndNPIMethods(t *testing.T) {
	p := example(t, "")
	for call, want := range map[string]string{
		`berlin/x25 +493023125204 "caller": "+442079460999"`:     "+442079460999",
		`berlin/x25old 0493023125204 "caller": "0442079460999"`:  "+442079460999",
		`berlin/x25old 9493023125204 "caller": "9442079460999"`:  "+442079460999",
		`berlin/x25old 0493023125204 "caller": "23420000012345"`: "x121:23420000012345",
		`berlin/x25old 0493023125204 "caller": "841123456"`:      "f69:41123456",
	} {
		expect(t, p, shown, calls{call: "204 " + want + " allowed"})
	}
	expect(t, p, destination, calls{"berlin/x25old 0496990009123": "reject 1", "berlin/x25 x121:23420000012345": "reject 1"})
}

func TestNetworkSpecificEscapeAndPrefix(t *testing.T) {
	p := example(t, `
		UPDATE trunks SET format = 'x121-escape' WHERE name = 'ber-x25';
		UPDATE trunks SET escape_digit = '6', x121_prefix = '1' WHERE name = 'ber-x25old';`)
	expect(t, p, shown, calls{
		`berlin/201 *723420000012345`:                              "x25 0493023125201 allowed, x25old 16493023125201 allowed",
		`berlin/x25old 16498999998201 "caller": "16442079460999"`:  "munich +442079460999 allowed, carrier-a +493023125200 allowed",
		`berlin/x25old 16493023125204 "caller": "123420000012345"`: "204 x121:23420000012345 allowed",
	})
}

// E.166 table 1.
func TestLengthsAtAGateway(t *testing.T) {
	const changes = `
		UPDATE accesses SET clir = 'allowed';
		INSERT INTO trunks (name, exchange, kind, format, x121_prefix) VALUES ('prefixed', 'berlin', 'gateway', 'x121-escape', '1');
		INSERT INTO routes (trunk, plan, priority) VALUES ('prefixed', 'x121', 3);`
	from := func(caller string) string { return `berlin/204 x121:23420000012345 "caller": "` + caller + `"` }
	expect(t, example(t, changes), shown, calls{
		from("+4969900091234"):   "x25 +4969900091234 allowed, x25old 04969900091234 allowed, prefixed 104969900091234 allowed",
		from("+49699000912345"):  "x25 +49699000912345 allowed, x25old 049699000912345 allowed, prefixed unavailable",
		from("+496990009123456"): "x25 +496990009123456 allowed, x25old unavailable, prefixed unavailable",
	})
	expect(t, example(t, changes+`UPDATE trunks SET long_caller = 'clear', enabled = name <> 'ber-x25';`), vias, calls{
		from("+49699000912345"):  "x25old",
		from("+496990009123456"): "reject 28",
	})
}

func TestEscapeFromE164(t *testing.T) {
	expect(t, example(t, ""), destination, calls{"berlin/201 +023420000012345": "reject 28"})
	p := example(t, `UPDATE exchanges SET e164_escape = 1; INSERT INTO routes (trunk, plan) VALUES ('lon-main', 'x121');`)
	expect(t, p, destination, calls{
		"berlin/201 +023420000012345":       "x121:23420000012345",
		"berlin/201 000023420000012345":     "x121:23420000012345",
		"berlin/carrier-a +026245300012345": "level2:430203",
	})
	expect(t, p, called, calls{"london/201 x121:23420000012345": "carrier 00023420000012345"})
}

func TestDNICRoutes(t *testing.T) {
	expect(t, example(t, `UPDATE routes SET prefix = iif(trunk = 'ber-x25', '2342', '26245') WHERE plan = 'x121';`), vias, calls{
		"berlin/201 x121:23420000012345": "x25",
		"berlin/201 x121:26245000012345": "x25old",
		"berlin/201 x121:26246000012345": "reject 3",
	})
}

func TestDualNumbers(t *testing.T) {
	expect(t, example(t, ""), destination, calls{
		"berlin/x25 x121:26245300012345": "level2:430203",
		"berlin/x25old 26245300012345":   "level2:430203",
		"berlin/x25 +493023125203":       "level2:430203",
		"berlin/201 *726245300012345":    "level2:430203",
	})
}

func TestForeignNetwork(t *testing.T) {
	p := example(t, `
		INSERT INTO trunks (name, exchange, kind) VALUES ('partner', 'berlin', 'foreign');
		INSERT INTO mappings VALUES ('partner', '499', '5'), ('partner', '4302', '88');
		INSERT INTO routes (trunk, plan, prefix) VALUES ('partner', 'pnp', '499'), ('partner', 'e164', '');`)
	expect(t, p, called, calls{
		"berlin/201 799123":            "partner 5123",
		"berlin/201 +447700900123":     "london +447700900123, carrier-a +447700900123",
		"berlin/partner 8801":          "201 201",
		"berlin/partner 430201":        "reject 1",
		"berlin/partner 5123":          "reject 1",
		"berlin/partner +447700900123": "reject 1",
	})
	expect(t, p, shown, calls{
		`berlin/201 799123`:                    "partner 8801 allowed",
		`berlin/lobby 799123`:                  "partner unavailable",
		`berlin/partner 8801 "caller": "5123"`: "201 799123 allowed",
		`berlin/partner 8801 "caller": "8802"`: "201 unavailable", // they cannot speak for one of ours
		`berlin/partner 8801 "caller": "7123"`: "201 unavailable",
	})
}

func binary(t *testing.T, text string) string {
	t.Helper()
	n, err := number.MustParse(text).ToNSAP()
	if err != nil {
		t.Fatal(err)
	}
	return n.String()
}

func TestBinaryCoding(t *testing.T) {
	p := example(t, `UPDATE trunks SET format = 'nsap' WHERE name IN ('ber-muc', 'ber-main');`)
	expect(t, p, called, calls{
		"berlin/201 7891201":                             "munich " + binary(t, "level2:4891201") + ", carrier-a " + binary(t, "+498999998201"),
		"berlin/munich " + binary(t, "level2:430201"):    "201 201",
		"berlin/munich " + binary(t, "local:201"):        "reject 1", // always taken for complete
		"berlin/carrier-a " + binary(t, "+493023125201"): "201 201",
		"berlin/carrier-a " + binary(t, "level2:430201"): "reject 1",
	})
}

func TestNSAPAddresses(t *testing.T) {
	const dcc, icd = "nsap:39276f00000000000000000001", "nsap:47000500000000000000000002"
	p := example(t, `
		INSERT INTO numbers (number, exchange, e164) VALUES ('`+dcc+`', 'berlin', '+493023125700');
		INSERT INTO accesses (name, exchange, format) VALUES ('host', 'berlin', 'explicit');
		INSERT INTO assignments (number, access) VALUES ('`+dcc+`', 'host');
		INSERT INTO routes (trunk, plan, prefix) VALUES ('ber-x25', 'nsap', '470005');`)
	expect(t, p, called, calls{
		"berlin/201 " + dcc:              "host " + dcc,
		"berlin/carrier-a +493023125700": "host " + dcc,
		"berlin/201 " + icd:              "x25 " + icd,
		"berlin/201 nsap:39276f02":       "reject 3",
	})
	expect(t, p, shown, calls{"berlin/host " + icd: "x25 +493023125700 allowed"})
	expect(t, example(t, ""), destination, calls{"berlin/201 " + dcc: "reject 28", "berlin/201 " + icd: "reject 28"})
}
