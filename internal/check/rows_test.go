package check_test

import (
	"testing"

	"pinx/internal/check"
)

const emergencyRule = `INSERT INTO dial_rules (dial_plan, prefix, means, target) VALUES `

func TestWrongEmergencyNumber(t *testing.T) {
	expect(t, check.Error, check.WrongEmergencyNumber,
		seeded{"in place of the real one", example, emergencyRule + `('gb', '999', 'emergency', '99')`, says{"dialling 999 makes an emergency call to 99"}, nil})
	expect(t, check.Warning, check.WrongEmergencyNumber,
		seeded{"behind a code", example, emergencyRule + `('de', '*1', 'emergency', '911')`, says{"no emergency number in DE"}, nil},
		seeded{"one that has lost a digit", example, emergencyRule + `('gb', '99', 'emergency', '99')`, says{"prefix = '99'"}, nil})
}

func TestEmergencyGateway(t *testing.T) {
	expect(t, check.Error, check.EmergencyGateway,
		seeded{"the route", example, `UPDATE routes SET trunk = 'ber-x25' WHERE trunk = 'ber-main' AND plan = 'emergency'`, says{"leaves by trunk ber-x25"}, nil},
		seeded{"the trunk's kind", example, `UPDATE trunks SET kind = 'gateway' WHERE name = 'nyc-main'`, says{"name = 'nyc-main'"}, also{check.RefusedIdentity}})
	expect(t, check.Warning, check.EmergencyGateway,
		seeded{"a standby", example, `INSERT INTO routes (trunk, plan, priority) VALUES ('ber-x25', 'emergency', 2)`, says{"once its other trunks have failed"}, nil})
}

func TestWrongCountry(t *testing.T) {
	expect(t, check.Error, check.WrongCountry,
		seeded{"999 is lost", example, `UPDATE exchanges SET country = 'DE' WHERE name = 'london'`, says{"is in GB", "999 does not work"}, nil})
	expect(t, check.Warning, check.WrongCountry,
		seeded{"under a shared calling code", oneSite, `UPDATE exchanges SET country = 'CA'`, says{"is in US"}, nil},
		seeded{"the emergency caller ID alone", oneSite, `UPDATE exchanges SET emergency_caller = '+442079460200';
			INSERT INTO aliases VALUES ('+442079460200', '200')`, says{"a number of another country"}, nil})
}

func TestWrongAreaCode(t *testing.T) {
	expect(t, check.Warning, check.WrongAreaCode,
		seeded{"another town's", example, `UPDATE exchanges SET area_code = '40' WHERE name = 'berlin'`, says{"area code 40", "+493023125200"}, nil},
		seeded{"a digit short", example, `UPDATE exchanges SET area_code = '21' WHERE name = 'newyork'`, says{"area code 21"}, nil})
}

func TestImpossibleEmergencyCaller(t *testing.T) {
	expect(t, check.Error, check.NoEmergencyIdentity,
		seeded{"too short", oneSite, `UPDATE exchanges SET emergency_caller = '+1202555010'`, says{"too short"}, nil},
		seeded{"a phone's, too long", oneSite, `UPDATE accesses SET emergency_caller = '+120255501000' WHERE name = '201'`, says{"too long", "accesses WHERE"}, nil})
}

func TestNoCallBack(t *testing.T) {
	expect(t, check.Warning, check.NoCallBack,
		seeded{"nobody's number", example, `UPDATE exchanges SET emergency_caller = '+493023125299' WHERE name = 'berlin'`, says{"cannot call back +493023125299"}, nil},
		seeded{"busy at night", example, `INSERT INTO forwards (number, target, schedule, closed) VALUES ('430200', 'busy', 'sales-hours', 1)`,
			says{"--at 2027-01-04T17:00:00+01:00"}, nil},
		seeded{"busy with a switch on", example, `INSERT INTO forwards (number, target, switch) VALUES ('430200', 'busy', 'sales-night')`, says{"--switch sales-night"}, nil})
}

func TestImpossibleNumber(t *testing.T) {
	expect(t, check.Warning, check.ImpossibleNumber,
		seeded{"a national prefix in a DID", example, `UPDATE numbers SET e164 = '+4903023125209' WHERE number = '430500'`, says{"should be +493023125209"}, nil},
		seeded{"in a block of them", oneLevel, `UPDATE ddi_ranges SET e164_prefix = '+44011749604' WHERE number_prefix = '4'`, says{"ddi_ranges"}, also{check.RefusedIdentity}},
		seeded{"a default caller ID", oneSite, `UPDATE trunks SET default_caller = '+1202555'`, says{"too short"}, nil},
		seeded{"a speed dial", example, `UPDATE aliases SET number = '+441134' WHERE alias = 'abbreviated:11'`, says{"abbreviated:11"}, nil},
		seeded{"a contact", example, `INSERT INTO contacts VALUES ('+4407700900123', 'Pat')`, says{"should be +447700900123"}, nil})
}

func TestImpossiblePrefix(t *testing.T) {
	expect(t, check.Warning, check.ImpossiblePrefix,
		seeded{"a class rule as it is dialled", example, `INSERT INTO class_rules (class, prefix, allow) VALUES ('staff', '0180', 0)`, says{"class staff has the prefix 0180"}, nil},
		seeded{"with a national prefix inside", example, `UPDATE class_rules SET prefix = '490900' WHERE prefix = '49900'`, says{"490900"}, nil},
		seeded{"of another country than its own", example, `INSERT INTO class_rules (class, prefix, country, allow) VALUES ('staff', '900', 'DE', 0)`, says{"with 49"}, nil},
		seeded{"for own numbers", example, `INSERT INTO class_rules (class, prefix, kind, allow) VALUES ('internal', '20', 'own', 0)`, says{"prefix 20"}, nil},
		seeded{"a route", example, `UPDATE routes SET prefix = '0044' WHERE prefix = '44'`, says{"trunk ber-lon has the prefix 0044"}, nil},
		seeded{"a private route", example, `INSERT INTO routes (trunk, plan, prefix) VALUES ('ber-lon', 'pnp', '720')`, says{"prefix 720"}, nil},
		seeded{"an emergency route", example, `INSERT INTO routes (trunk, plan, prefix) VALUES ('ber-cheap', 'emergency', '49')`, says{"emergency route"}, nil},
		seeded{"a range", example, `INSERT INTO trunk_ranges VALUES ('ber-main', '+4903023126')`, says{"trunk_ranges"}, nil},
		seeded{"a trunk's callers", example, `INSERT INTO trunk_callers VALUES ('ber-cheap', '201')`, says{"trunk_callers"}, nil},
		seeded{"a blocked caller", example, `INSERT INTO blocked_callers (prefix) VALUES ('+49069')`, says{"blocked_callers"}, nil},
		seeded{"a forward's callers", example, `INSERT INTO forwards (number, target, caller) VALUES ('430202', 'busy', '+4407')`, says{"forwards WHERE"}, nil})
}

func TestNoOutsideCalls(t *testing.T) {
	expect(t, check.Warning, check.NoOutsideCalls,
		seeded{"no route", example, `DELETE FROM routes WHERE trunk = 'muc-main' AND plan = 'e164'`, says{"munich have no outbound route"}, nil},
		seeded{"none beyond a tie", oneLevel, `DELETE FROM routes WHERE trunk = 'london-out' AND plan = 'e164'`, says{"leeds -> london"}, nil},
		seeded{"no dial rule", example, `DELETE FROM dial_rules WHERE dial_plan = 'gb' AND means = 'public'`, says{"dial_plans WHERE name = 'gb'"}, nil})
}

func TestNoNumber(t *testing.T) {
	expect(t, check.Warning, check.NoNumber,
		seeded{"one phone", oneSite, `INSERT INTO accesses (name, exchange, class) VALUES ('spare', 'main', 'all')`, says{"Phone spare at main"}, nil})
}

func TestSitesThatPassANumberToEachOther(t *testing.T) {
	expect(t, check.Error, check.Loop,
		seeded{"and the far one overflows", example, `UPDATE routes SET trunk = 'lon-ber' WHERE trunk = 'lon-nyc'`,
			says{"each route 12001 to the other", "trunk ber-main", "trunk = 'lon-ber'"}, nil},
		seeded{"one by its route for any number", example, `UPDATE routes SET trunk = 'ber-muc' WHERE trunk = 'ber-lon' AND prefix = '1'`, says{"trunk = 'muc-ber'"}, nil})
	expect(t, check.Warning, check.Loop,
		seeded{"an outside number", example, `INSERT INTO routes (trunk, prefix, priority) VALUES ('lon-ber', '44', 0)`, says{"each route +44"}, nil})
}
