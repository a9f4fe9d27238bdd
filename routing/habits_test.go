package routing_test

import (
	"testing"

	"pinx/routing"
)

func sent(d routing.Decision) string {
	if d.Action != routing.Dial {
		return destination(d)
	}
	return words(d.Destination, d.Legs[0].Called, d.Legs[0].Presentation)
}

func TestNationalHabits(t *testing.T) {
	abroad(t, sent, map[string]calls{
		"GB 20 9":  {"201 914102079460999": "+442079460999 02079460999 restricted", "201 9141": "incomplete", "201 91471": "e164:1471 1471 allowed"},
		"JP 3 0":   {"201 01840320001234": "+81320001234 0320001234 restricted", "201 0171": "e164:171 171 allowed", "201 0032": "incomplete"},
		"US 212 9": {"201 9*672025550123": "+12025550123 12025550123 restricted", "201 9120": "incomplete"},
		"DE 30 0":  {"201 0*31#06990009123": "+496990009123 06990009123 restricted"},
		"FR - 0": {
			"203 00692123456": "+262692123456 00262692123456 unavailable", "203 +33692123456": "+262692123456 00262692123456 unavailable",
			"203 00590201234": "+590590201234 00590590201234 unavailable", "201 00692123456": "reject 21", "201 00639981234": "reject 21",
		},
		"RE - 0":  {"203 00199001234": "+33199001234 0033199001234 unavailable", "201 00692123456": "+262692123456 0692123456 allowed"},
		"CN 10 0": {"201 012345": "e164:12345 12345 allowed", "201 0138": "incomplete"},
		"MX - 9":  {"201 +5215520001234": "+525520001234 5520001234 allowed"},
		"IN 22 0": {
			"201 01930": "e164:1930 1930 allowed", "201 018001": "incomplete",
			"201 018001234567": "+9118001234567 18001234567 allowed", "201 018001234": "+9118001234 18001234 allowed",
			"201 00008001234567": "+910008001234567 0008001234567 allowed", "201 020001234": "+912220001234 02220001234 allowed",
		},
		"BR 11 0": {
			"201 00152120001234": "+552120001234 0152120001234 allowed", "203 00021442079460999": "+442079460999 0021442079460999 unavailable",
			"201 020001234": "+551120001234 1120001234 allowed",
		},
		"AR 11 0": {
			"201 01520001234": "+5491120001234 0111520001234 allowed", "201 00351152001234": "+5493512001234 0351152001234 allowed",
			"201 +5492966201234": "+5492966201234 0296615201234 allowed",
		},
	})
}

func TestTheCountrysCodeShowsAWithheldNumber(t *testing.T) {
	p := site(t, "GB", "20", "9", `UPDATE accesses SET clir = 'restricted';`)
	expect(t, p, shown, calls{"GB/201 902079460999": "carrier restricted", "GB/201 9147002079460999": "carrier 0012125550101 allowed"})
}

func TestCallerFormat(t *testing.T) {
	p := example(t, `UPDATE trunks SET caller_format = 'e164' WHERE name = 'ber-cheap';`)
	expect(t, p, called, calls{"berlin/201 006990009123": "carrier-b 06990009123, carrier-a +496990009123"})
	expect(t, p, shown, calls{"berlin/201 006990009123": "carrier-b +493023125201 allowed, carrier-a +493023125201 allowed"})
	p = example(t, `UPDATE trunks SET caller_format = 'international' WHERE name = 'ber-cheap';`)
	expect(t, p, caller, calls{`berlin/carrier-b 03023125201 "caller": "442079460999"`: "+442079460999 network allowed"})
}

func TestInboundPrefix(t *testing.T) {
	for _, prefix := range []string{"77", "1234#", "+99", "49"} {
		p := example(t, `UPDATE trunks SET inbound_prefix = '`+prefix+`' WHERE name = 'ber-main';`)
		for _, form := range []string{prefix + "+493023125201", prefix + "03023125201", prefix + "201", "493023125201", "+493023125201"} {
			expect(t, p, vias, calls{"berlin/carrier-a " + form: "201"})
		}
		expect(t, p, vias, calls{"berlin/carrier-a " + prefix + "+442079460999": "reject 1"})
	}
	p := example(t, `UPDATE trunks SET inbound_prefix = '77' WHERE name IN ('ber-lon', 'ber-main');`)
	expect(t, p, vias, calls{"berlin/london 77430201": "201", "berlin/london 430201": "201"})
	expect(t, p, caller, calls{`berlin/carrier-a 201 "caller": "77+442079460999"`: "+442079460999 network allowed"})
}

func TestACarrierThatCallsNoNumber(t *testing.T) {
	p := example(t, `UPDATE trunks SET attendant = '430200', endpoint = '55501990001' WHERE name = 'ber-main';`)
	expect(t, p, vias, calls{
		"berlin/55501990001 s": "reception", "berlin/55501990001 acme-pbx": "reception", "berlin/55501990001 1234567e0": "reception",
		"berlin/55501990001 55501990001": "reception", "berlin/55501990001 201;isub=%zz": "reject 28",
		"berlin/carrier-b s": "reject 1", "berlin/201 s": "reject 28",
	})
}

func TestCallersThatAreNoSubscribers(t *testing.T) {
	p := example(t, "")
	for _, code := range []string{"110", "112", "911", "999"} {
		expect(t, p, shown, calls{
			`berlin/carrier-a 201 "caller": "` + code + `"`:           "201 " + code + " allowed",
			`london/berlin 420201 "caller": "` + code + `"`:           "201 " + code + " allowed",
			`berlin/carrier-a +442079460201 "caller": "` + code + `"`: "london " + code + " allowed",
		})
	}
	expect(t, p, shown, calls{
		`berlin/carrier-a 201 "caller": "+49110"`:      "201 110 allowed",
		`berlin/carrier-a 201 "caller": "202"`:         "201 unavailable",
		`berlin/carrier-a 200 "caller": "+266696687"`:  "reception restricted",
		`berlin/carrier-a 201 "caller": "266696687"`:   "201 restricted",
		`berlin/carrier-a 201 "caller": "00266696687"`: "201 restricted",
	})
	p = example(t, `
		INSERT INTO dial_rules (dial_plan, pattern, means) VALUES ('de', '1XX', 'local');
		INSERT INTO numbers (number, exchange, service) VALUES ('430110', 'berlin', 'porter');`)
	expect(t, p, shown, calls{`berlin/carrier-a 201 "caller": "110"`: "201 0110 allowed"})
}
