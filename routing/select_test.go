package routing_test

import (
	"math"
	"testing"

	"pinx/routing"
)

func limits(d routing.Decision) string {
	return eachLeg(d, ", ", func(l routing.Leg) string { return words(l.Via, l.MaxChannels, l.Failover) })
}

func TestLeastCost(t *testing.T) {
	expect(t, example(t, ""), vias, calls{
		"berlin/201 +496990009123":    "carrier-b carrier-a",
		"berlin/201 +491713920012":    "carrier-a carrier-b",
		"berlin/201 +447700900123":    "london carrier-a",
		"berlin/london +447700900123": "carrier-a", // never back by the same tie
		"munich/201 501":              "oldpbx",
		"berlin/201 7891501":          "munich",
		"berlin/201 7891401":          "reject 1",
	})
}

func TestTrunkSettings(t *testing.T) {
	p := example(t, `
		UPDATE trunks SET enabled = 0 WHERE name = 'ber-lon';
		UPDATE trunks SET max_channels = 30 WHERE name = 'ber-main';
		INSERT INTO failover_causes VALUES ('ber-main', 17), ('ber-main', 34);`)
	expect(t, p, limits, calls{"berlin/201 +447700900123": "carrier-a 30 [17 34]"})
	expect(t, p, vias, calls{"berlin/london 430201": "201"})
}

func TestPortedNumbers(t *testing.T) {
	expect(t, example(t, `INSERT INTO ported_numbers VALUES ('+496990009123', '4917');`), called, calls{
		"berlin/201 +496990009123": "carrier-a +496990009123, carrier-b 06990009123",
		"berlin/201 +496990009124": "carrier-b 06990009124, carrier-a +496990009124",
	})
}

func TestWeights(t *testing.T) {
	p := example(t, `UPDATE routes SET cost = 0, weight = iif(trunk = 'ber-main', 1, 2) WHERE prefix = '49';`)
	const total = 30000
	call, first := parseCall(t, "berlin/201 +496990009123"), map[string]float64{}
	for call.Seed = range uint64(total) {
		first[vias(routing.Route(p, call))] += 1.0 / total
	}
	if math.Abs(first["carrier-a carrier-b"]-1.0/3) > 0.01 || math.Abs(first["carrier-b carrier-a"]-2.0/3) > 0.01 {
		t.Errorf("shares = %v, want a third and two thirds", first)
	}
}

func TestSchedules(t *testing.T) {
	p := example(t, `
		UPDATE exchanges SET time_zone = 'Europe/Berlin' WHERE name = 'berlin';
		INSERT INTO schedules VALUES ('office');
		INSERT INTO schedule_windows VALUES ('office', 'mon', 'fri', '08:00', '16:00'), ('office', 'sat', NULL, '22:00', '02:00');
		INSERT INTO holidays VALUES ('berlin', '2027-03-30', NULL);
		UPDATE routes SET schedule = 'office' WHERE trunk = 'ber-cheap';`)
	const open, shut = "carrier-b carrier-a", "carrier-a"
	at := func(time string) string { return `berlin/201 +496990009123 "at": "` + time + `"` }
	expect(t, p, vias, calls{
		at("2027-03-22T06:30:00Z"): shut, // Monday 07:30
		at("2027-03-22T07:00:00Z"): open,
		at("2027-03-22T14:59:59Z"): open,
		at("2027-03-22T15:00:00Z"): shut,
		at("2027-03-27T12:00:00Z"): shut, // Saturday
		at("2027-03-28T00:30:00Z"): open, // Saturday's window runs into Sunday
		at("2027-03-29T05:30:00Z"): shut, // the clocks have gone forward
		at("2027-03-29T06:30:00Z"): open,
		at("2027-03-29T14:30:00Z"): shut,
		at("2027-03-30T10:00:00Z"): shut, // the holiday
	})
}

func TestValidity(t *testing.T) {
	p := example(t, `
		UPDATE exchanges SET time_zone = 'Europe/Berlin' WHERE name = 'berlin';
		INSERT INTO routes (trunk, prefix, priority, cost, valid_from, valid_to) VALUES ('ber-cheap', '49', 2, 1, '2027-01-01', '2027-01-31');`)
	at := func(time string) string { return `berlin/201 +496990009123 "at": "` + time + `"` }
	expect(t, p, vias, calls{
		at("2026-12-31T22:59:00Z"): "carrier-b carrier-a",
		at("2026-12-31T23:00:00Z"): "carrier-a carrier-b",
		at("2027-01-31T22:59:00Z"): "carrier-a carrier-b",
		at("2027-01-31T23:00:00Z"): "carrier-b carrier-a",
	})
}

func TestSelectionBySubaddress(t *testing.T) {
	expect(t, example(t, `UPDATE accesses SET subaddress = '7' WHERE name = 'ber-202';`), vias, calls{
		"berlin/lobby 300":        "201",
		"berlin/lobby 300;isub=8": "201",
		"berlin/lobby 300;isub=7": "202 201",
		"berlin/lobby 202;isub=7": "202",
		"berlin/lobby 202;isub=8": "reject 88",
		"berlin/lobby 401;isub=7": "lobby",
	})
}

func TestSecondStageOnALeg(t *testing.T) {
	expect(t, example(t, `UPDATE trunks SET access_number = '03023125888' WHERE name = 'ber-x25old';`), called, calls{
		"berlin/201 *723420000012345": "x25 x121:23420000012345, x25old 03023125888 23420000012345",
	})
}
