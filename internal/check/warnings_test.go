package check_test

import (
	"testing"

	"pinx/internal/check"
)

func TestHiddenEmergencyNumber(t *testing.T) {
	expect(t, check.Warning, check.HiddenEmergency,
		seeded{"112 in the US", oneSite, `INSERT INTO numbers (number, exchange) VALUES ('112', 'main'); INSERT INTO assignments VALUES ('112', '200', 1)`,
			says{"112 rings extension", "number = '112'"}, nil},
		seeded{"110 in Germany", example, `INSERT INTO dial_rules (dial_plan, pattern, means) VALUES ('de', '1XX', 'local');
			INSERT INTO numbers (number, exchange, service) VALUES ('430110', 'berlin', 'echo')`, says{"430110", "--from 201 110"}, nil},
	)
}

func TestEmergencyGap(t *testing.T) {
	expect(t, check.Warning, check.EmergencyGap,
		seeded{"a route for one number", example, `UPDATE routes SET prefix = '112' WHERE trunk = 'muc-main' AND plan = 'emergency'`,
			says{"cannot call the emergency number 110"}, nil})
}

func TestEmergencyAbroad(t *testing.T) {
	expect(t, check.Warning, check.EmergencyAbroad,
		seeded{"over a tie", noPNP, `UPDATE routes SET trunk = 'paris-sydney' WHERE trunk = 'paris-out' AND plan = 'emergency';
			UPDATE trunks SET unscreened = 1`, says{"in FR, leaves by trunk sydney-out in AU"}, nil})
}

func TestUndiallable(t *testing.T) {
	expect(t, check.Warning, check.Undiallable,
		seeded{"by anybody", oneSite, `INSERT INTO numbers (number, exchange, service) VALUES ('3000', 'main', 'echo')`, says{"Nobody can dial extension 3000"}, nil},
		seeded{"behind a service code", oneLevel, `INSERT INTO numbers (number, exchange, service) VALUES ('500', 'london', 'echo');
			INSERT INTO routes (trunk, plan, prefix) VALUES ('leeds-london', 'pnp', '5'), ('bristol-london', 'pnp', '5');
			INSERT INTO dial_rules (dial_plan, prefix, means, target) VALUES ('gb', '500', 'service', 'voicemail')`, says{"Nobody can dial extension 500"}, nil},
		seeded{"but by its public number", oneSite, `UPDATE dial_rules SET pattern = '3XX' WHERE means = 'local'`,
			says{"their own extension 200 only by its DID", "1 more like it"}, nil},
		seeded{"from one site", example, `DELETE FROM dial_rules WHERE dial_plan = 'us' AND means = 'level2'`,
			says{"at newyork cannot dial extension 430401", "dial_plans WHERE name = 'us'"}, also{check.NoDialBack}},
	)
}

func TestRingsNobody(t *testing.T) {
	expect(t, check.Warning, check.RingsNobody,
		seeded{"no assignment", noPNP, `INSERT INTO numbers (number, exchange) VALUES ('+33199001203', 'paris')`, says{"number = '+33199001203'"}, nil})
}

func TestNoDialBack(t *testing.T) {
	expect(t, check.Warning, check.NoDialBack,
		seeded{"a format without the outside prefix", oneLevel, `UPDATE accesses SET format = 'national' WHERE name = '401'`, says{"401 at bristol is shown the caller ID 0"}, nil},
		seeded{"a caller whom no rule leads to", oneSite, `UPDATE dial_rules SET pattern = '2XX' WHERE means = 'local'`,
			says{"for 301"}, also{check.Undiallable}},
		seeded{"the last phone of a site", example, `UPDATE accesses SET format = 'international' WHERE name = 'ber-reception'`, says{"Phone reception"}, nil},
	)
}

func TestRefusedIdentity(t *testing.T) {
	expect(t, check.Warning, check.RefusedIdentity,
		seeded{"no number and no default", oneSite, `UPDATE trunks SET default_caller = NULL`, says{"301 calls out by trunk carrier with no caller ID"}, nil},
		seeded{"a default outside the ranges", oneLevel, `UPDATE trunks SET default_caller = '+442079460999' WHERE name = 'london-out'`,
			says{"default caller ID +442079460999"}, nil},
		seeded{"a public number in no range", oneLevel, `UPDATE numbers SET e164 = '+442079460999' WHERE number = '202'`,
			says{"+442079460999 is in no carrier's ranges"}, nil},
		seeded{"an emergency identity outside the ranges", noPNP, `UPDATE exchanges SET emergency_caller = '+33199009998' WHERE name = 'paris'`,
			says{"would refuse it"}, nil},
	)
}

func TestOneWayTrust(t *testing.T) {
	expect(t, check.Warning, check.OneWayTrust,
		seeded{"one end", noPNP, `UPDATE trunks SET trusted = 1 WHERE name = 'sydney-paris'`, says{"paris-sydney and sydney-paris"}, nil})
}

func TestNoClass(t *testing.T) {
	expect(t, check.Warning, check.NoClass,
		seeded{"one phone", oneLevel, `UPDATE accesses SET class = NULL WHERE name = '202'`, says{"accesses WHERE name = '202'"}, nil})
}

func TestShadowedRule(t *testing.T) {
	const rule = `INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES `
	expect(t, check.Warning, check.ShadowedRule,
		seeded{"by one rule", oneLevel, rule + `('gb', '', '9X.', 'local', NULL)`, says{"pattern 9X.", "prefix = '9'"}, nil},
		seeded{"by two together", oneLevel, rule + `('gb', '', '[23]XX', 'local', NULL), ('gb', '', '[45]XX', 'local', NULL)`, says{"pattern [2-5]XX"}, nil},
		seeded{"by an emergency number", oneLevel, rule + `('gb', '112', '', 'service', 'echo')`, says{"an emergency call"}, nil},
	)
}

func TestShadowedRoute(t *testing.T) {
	expect(t, check.Warning, check.ShadowedRoute,
		seeded{"by a later row", oneSite, `INSERT INTO routes (trunk, prefix, valid_from) VALUES ('carrier', '44', ''), ('carrier', '44', '2026-01-01')`,
			says{"for 44 is never used", "later valid_from"}, nil},
		seeded{"by ten longer ones", oneSite, `INSERT INTO routes (trunk, prefix) VALUES ('carrier', '331');
			INSERT INTO routes (trunk, prefix) SELECT 'carrier', '331' || key FROM json_each('[0,0,0,0,0,0,0,0,0,0]')`, says{"for 331 is never used"}, nil},
		seeded{"by the exchange's own numbers", example, `INSERT INTO routes (trunk, plan, prefix) VALUES ('ber-lon', 'pnp', '4302')`,
			says{"at its own site"}, nil},
	)
}
