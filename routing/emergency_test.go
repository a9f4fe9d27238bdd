package routing_test

import "testing"

func TestEmergencyNeedsNoRule(t *testing.T) {
	expect(t, example(t, ""), destination, calls{
		"newyork/2001 911":           "emergency 911",
		"newyork/2001 9911":          "emergency 911",
		"newyork/2001 *67911":        "emergency 911",
		"newyork/2001 *679911":       "emergency 911",
		"london/201 999":             "emergency 999",
		"london/201 9999":            "emergency 999",
		"london/201 112":             "emergency 112",
		"berlin/201 0110":            "emergency 110",
		"berlin/201 1 1 2":           "emergency 112",
		"berlin/201 e164:112":        "emergency 112",
		"berlin/201 112;isub=%zz":    "emergency 112",
		"berlin/201 11":              "incomplete",
		"berlin/lobby 112":           "emergency 112",
		"berlin/nobody 112":          "emergency 112",
		"berlin/nobody 0112":         "emergency 112",
		"berlin/nobody 201":          "reject 21",
		"berlin/london 999":          "emergency 999",
		"berlin/munich e164:112":     "emergency 112",
		"berlin/201 *31##31#*31#110": "emergency 110",
	})
}

func TestExtensionHidesOnlyTheBareEmergencyNumber(t *testing.T) {
	p := example(t, `
		INSERT INTO dial_rules (dial_plan, pattern, means) VALUES ('de', '1XX', 'local');
		INSERT INTO dial_rules (dial_plan, prefix, means, target) VALUES ('de', '999', 'emergency', '112');
		INSERT INTO numbers (number, exchange, service) VALUES ('430110', 'berlin', 'porter');`)
	expect(t, p, destination, calls{
		"berlin/201 110":  "service porter",
		"berlin/201 0110": "emergency 110",
		"berlin/201 112":  "emergency 112",
		"berlin/201 999":  "emergency 112",
	})
}

func TestEmergencyIdentity(t *testing.T) {
	expect(t, example(t, `UPDATE accesses SET emergency_caller = '+493023125900' WHERE name = 'ber-202';`), shown, calls{
		`berlin/201 112 "caller": "201"`: "carrier-a +493023125200 allowed",
		`berlin/204 *31#112`:             "carrier-a +493023125200 allowed",
		`munich/201 112`:                 "carrier 498999998200 allowed",
		`berlin/202 112`:                 "carrier-a +493023125900 allowed",
		`berlin/nobody 112`:              "carrier-a +493023125200 allowed",
	})
}

func TestEmergencyIgnoresSchedulesAndLimits(t *testing.T) {
	p := example(t, `
		INSERT INTO schedules VALUES ('never');
		UPDATE exchanges SET time_zone = 'Europe/Berlin';
		UPDATE routes SET schedule = 'never', valid_to = '2001-01-01' WHERE trunk = 'ber-main';
		UPDATE trunks SET max_channels = 1, access_number = '+493023125888' WHERE name = 'ber-main';`)
	expect(t, p, called, calls{"berlin/201 112": "carrier-a 112", "berlin/201 0115": "reject 3"})
	expect(t, p, limits, calls{"berlin/201 112": "carrier-a 0 []"})
}
