package routing_test

import "testing"

func TestLevelOnATie(t *testing.T) {
	p := example(t, "")
	expect(t, p, called, calls{
		"munich/201 730201":        "berlin level1:30201",
		"london/201 812001":        "newyork level2:12001",
		"london/201 730201":        "berlin 430201",
		"berlin/201 +447700900123": "london +447700900123, carrier-a +447700900123",
	})
	expect(t, p, shown, calls{
		"london/201 812001": "newyork level2:420201 allowed",
		`london/berlin 12001 "presentation": "restricted"`: "newyork restricted",
		`london/berlin 12001 "caller": "+496990009123"`:    "newyork +496990009123 allowed",
		`london/berlin 12001`:                              "newyork unavailable",
	})
}

func TestFormatsToACarrier(t *testing.T) {
	for format, want := range map[string][2]string{
		"e164":          {"+447700900123", "+12025550123"},
		"explicit":      {"+447700900123", "+12025550123"},
		"international": {"447700900123", "12025550123"},
		"significant":   {"7700900123", "0012025550123"},
		"national":      {"07700900123", "0012025550123"},
	} {
		expect(t, example(t, `UPDATE trunks SET format = '`+format+`' WHERE name = 'lon-main';`), called, calls{
			"london/201 907700900123":   "carrier " + want[0],
			"london/201 90012025550123": "carrier " + want[1],
		})
	}
}

func TestItalyHasNoNationalPrefix(t *testing.T) {
	p := compile(t, oneSite+`UPDATE exchanges SET country = 'IT', area_code = NULL; UPDATE trunks SET format = 'national';`)
	expect(t, p, called, calls{"hq/a +390212345678": "carrier 0212345678", "hq/a +393123456789": "carrier 3123456789"})
}

func TestEachLegHasItsOwnNumbers(t *testing.T) {
	p := example(t, `UPDATE trunks SET tech_prefix = '99#' WHERE name = 'ber-cheap';`)
	expect(t, p, called, calls{"berlin/201 006990009123": "carrier-b 99#06990009123, carrier-a +496990009123"})
	expect(t, p, shown, calls{"berlin/201 006990009123": "carrier-b 03023125201 allowed, carrier-a +493023125201 allowed"})
}

func TestIdentityToACarrier(t *testing.T) {
	expect(t, example(t, `UPDATE accesses SET class = NULL, clir = 'allowed';`), shown, calls{
		`berlin/lobby 006990009123`:                         "carrier-b unavailable, carrier-a +493023125200 allowed",
		`berlin/204 006990009123 "caller": "+494066969123"`: "carrier-b 04066969123 allowed, carrier-a +493023125200 allowed",
		`london/berlin +447700900123 "caller": "430201"`:    "carrier 02079460200 allowed",
	})
}

func TestIdentityToAPhone(t *testing.T) {
	expect(t, example(t, ""), shown, calls{
		`berlin/201 202`: "202 201 allowed",
		`berlin/201 204`: "204 local:201 allowed",
		`berlin/london 430201 "caller": "420201"`:        "201 720201 allowed",
		`berlin/london 430201 "caller": "12001"`:         "201 812001 allowed",
		`berlin/carrier-a 201 "caller": "+496990009123"`: "201 006990009123 allowed",
		`berlin/carrier-a 204 "caller": "+496990009123"`: "204 +496990009123 allowed",
		`berlin/carrier-a 201`:                           "201 unavailable",
	})
}

func TestMSNArrangement(t *testing.T) {
	p := example(t, `
		UPDATE numbers SET msn_format = 'explicit', msn_digits = 1 WHERE number = '430203';
		UPDATE numbers SET msn_format = 'national' WHERE number = '430300';`)
	expect(t, p, called, calls{
		"berlin/lobby 202": "202 202",
		"berlin/lobby 203": "202 partial:3",
		"berlin/lobby 300": "202 03023125300, 201 03023125300",
	})
}

func TestSubaddresses(t *testing.T) {
	p := example(t, "")
	expect(t, p, called, calls{
		"berlin/201 202;isub=1234":                        "202 202;isub=1234",
		"berlin/201 7891201;isub=12":                      "munich level1:891201;isub=12, carrier-a +498999998201;isub=12",
		"berlin/carrier-a 201;isub=0a;isub-encoding=user": "201 201;isub=0a;isub-encoding=user",
		"berlin/201 202;isub=1234567890123456789":         "202 202;isub=1234567890123456789",
		"berlin/201 202;isub=12345678901234567890":        "reject 28",
	})
	expect(t, p, shown, calls{
		`berlin/201 202 "caller": "201;isub=9"`:     "202 201;isub=9 allowed",
		`berlin/201 *31#202 "caller": "201;isub=9"`: "202 ;isub=9 restricted",
	})
}

func TestShorterSubaddressOnATrunk(t *testing.T) {
	expect(t, example(t, `UPDATE trunks SET max_subaddress = 4 WHERE name = 'ber-main';`), called, calls{
		"berlin/201 7891201;isub=123":  "munich level1:891201;isub=123, carrier-a +498999998201;isub=123",
		"berlin/201 7891201;isub=1234": "munich level1:891201;isub=1234, carrier-a +498999998201",
	})
}
