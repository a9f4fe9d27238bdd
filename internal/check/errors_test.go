package check_test

import (
	"testing"

	"pinx/internal/check"
)

type (
	says = []string
	also = []check.Kind
)

func TestNoEmergencyCall(t *testing.T) {
	expect(t, check.Error, check.NoEmergencyCall,
		seeded{"no route", example, `DELETE FROM routes WHERE trunk = 'muc-main' AND plan = 'emergency'`,
			says{"Phone 201 at munich", "--exchange munich --from 201 11"}, nil},
		seeded{"the trunk is off", oneSite, `UPDATE trunks SET enabled = 0`, says{"trunks WHERE name = 'carrier'", "2 more like it"}, also{check.NoOutsideCalls}},
		seeded{"no route beyond a tie", oneLevel, `DELETE FROM routes WHERE trunk = 'london-out' AND plan = 'emergency'`,
			says{"Phone 301", "leeds -> london, and is refused", "trunk at london"}, nil},
		seeded{"a loop", oneLevel, `DELETE FROM routes WHERE plan = 'emergency';
			INSERT INTO routes (trunk, plan) VALUES ('leeds-london', 'emergency'), ('london-bristol', 'emergency'), ('bristol-leeds', 'emergency')`,
			says{"loop"}, also{check.Loop}},
		seeded{"no private numbering plan", noPNP, `DELETE FROM routes WHERE trunk = 'sydney-out' AND plan = 'emergency'`, says{"sydney"}, nil},
	)
}

func TestNoEmergencyIdentity(t *testing.T) {
	expect(t, check.Error, check.NoEmergencyIdentity,
		seeded{"none", oneSite, `UPDATE exchanges SET emergency_caller = NULL`, says{"exchanges WHERE name = 'main'"}, nil},
		seeded{"only some phones have their own", oneSite, `UPDATE exchanges SET emergency_caller = NULL;
			UPDATE accesses SET emergency_caller = '+12025550101' WHERE name <> '301'`, says{"Phone 301"}, nil},
		seeded{"the carrier is sent another site's", oneLevel, `UPDATE routes SET trunk = 'leeds-bristol' WHERE trunk = 'leeds-london' AND plan = 'emergency'`,
			says{"+441134960300", "bristol-out", "+441174960400"}, nil},
		seeded{"a remote phone's is replaced", example, `UPDATE accesses SET emergency_caller = '+496990009123' WHERE name = 'ber-204'`,
			says{"accesses WHERE name = 'ber-204'"}, also{check.NoCallBack}},
	)
}

func TestUnreachable(t *testing.T) {
	expect(t, check.Error, check.Unreachable,
		seeded{"no route on the way", example, `DELETE FROM routes WHERE trunk = 'lon-nyc'`, says{"london cannot reach 12001", "prefix such as '1'"}, nil},
		seeded{"overflow takes all but a number with no DDI", example, `UPDATE trunks SET enabled = 0 WHERE name = 'lon-ber';
			INSERT INTO routes (trunk, plan, priority) VALUES ('lon-main', 'pnp', 2)`, says{"430401", "trunks WHERE name = 'lon-ber'"}, nil},
		seeded{"one level", oneLevel, `DELETE FROM routes WHERE trunk = 'bristol-leeds'`, says{"bristol cannot reach 301"}, nil},
		seeded{"no private numbering plan", noPNP, `DELETE FROM routes WHERE trunk LIKE 'paris%' AND plan = 'e164'`, says{"paris cannot reach +61255501201"}, also{check.NoOutsideCalls}},
		seeded{"at night", oneLevel, `INSERT INTO schedules VALUES ('day');
			INSERT INTO schedule_windows VALUES ('day', 'mon', 'sun', '08:00', '18:00');
			UPDATE routes SET schedule = 'day' WHERE trunk = 'bristol-leeds'`, says{"on Monday 2027-01-04 at 18:00", "--at 2027-01-04T18:00:00Z"}, nil},
		seeded{"once a route has expired", oneLevel, `UPDATE routes SET valid_to = '2027-01-07' WHERE trunk = 'bristol-leeds'`, says{"on Friday 2027-01-08"}, nil},
		seeded{"too many hops", example, `UPDATE exchanges SET max_hops = 2 WHERE name = 'munich'`, says{"Raise max_hops of exchange munich"}, nil},
		seeded{"a PBX outside the plan", example, `UPDATE routes SET prefix = '48912' WHERE trunk = 'ber-muc'`,
			says{"berlin cannot reach 48915", "trunk = 'muc-old'"}, nil},
		seeded{"one number among thousands", star, `DELETE FROM routes WHERE trunk = 'down-site27';
			INSERT INTO routes (trunk, plan, prefix) SELECT 'down-site27', 'pnp', number FROM numbers WHERE exchange = 'site27' AND number <> '27263'`,
			says{"27263", "28 more like it"}, nil},
	)
}

func TestLoop(t *testing.T) {
	const circle = `INSERT INTO routes (trunk, plan, prefix, priority) VALUES
		('london-bristol', 'e164', '33', 0), ('bristol-leeds', 'e164', '33', 0);`
	expect(t, check.Error, check.Loop,
		seeded{"an outside number", oneLevel, circle, says{"+33", "trunk = 'london-bristol'", "trunk = 'bristol-leeds'", "trunk = 'leeds-london'"}, nil},
		seeded{"where a carrier is dearer than the tie", oneLevel, `
			INSERT INTO routes (trunk, prefix, cost) VALUES ('london-bristol', '', 1), ('bristol-leeds', '', 1), ('london-out', '2', 5), ('bristol-out', '27', 5)`,
			says{"A call to +27"}, nil},
		seeded{"an own number", example, `
			INSERT INTO trunks (name, exchange, kind, peer) VALUES ('muc-lon', 'munich', 'tie', 'london'), ('lon-muc', 'london', 'tie', 'munich');
			INSERT INTO routes (trunk, plan, prefix, priority) VALUES ('lon-ber', 'pnp', '1', 0), ('ber-muc', 'pnp', '1', 0), ('muc-lon', 'pnp', '1', 0)`,
			says{"12001", "berlin -> munich -> london -> berlin"}, nil},
		seeded{"two exchanges that each send it to the other", example, `UPDATE routes SET trunk = 'lon-ber' WHERE trunk = 'lon-nyc';
			DELETE FROM routes WHERE trunk = 'ber-main' AND plan = 'pnp'`, says{"berlin -> london -> berlin", "trunk = 'lon-ber'", "trunk = 'ber-lon'"}, nil},
		seeded{"on some draws of the weights", oneLevel, `UPDATE routes SET weight = 1 WHERE trunk = 'london-out';
			INSERT INTO routes (trunk, prefix, priority, weight) VALUES ('london-bristol', '33', 1, 1), ('bristol-leeds', '33', 0, 0)`, says{"+33"}, nil},
	)
}

func TestTransit(t *testing.T) {
	expect(t, check.Error, check.Transit,
		seeded{"to a number that only the same carrier delivers", oneLevel, `UPDATE routes SET trunk = 'london-out2' WHERE trunk = 'london-leeds';
			INSERT INTO trunks (name, exchange, unscreened) VALUES ('london-out2', 'london', 1);
			INSERT INTO trunk_ranges VALUES ('london-out2', '+4420794609')`,
			says{"by trunk london-out for +441134960300 leaves again by trunk london-out2"}, also{check.Unreachable}},
		seeded{"an alias for an outside number", example, `INSERT INTO aliases VALUES ('+493023125250', '+447700900123')`,
			says{"for +493023125250 would leave again"}, nil},
		seeded{"a tie turns an own number into an outside one", noPNP, `INSERT INTO trunk_ranges VALUES ('paris-out', '+612555012');
			UPDATE trunks SET access_number = '+447700900123' WHERE name = 'paris-sydney'`,
			says{"leaves again by trunk sydney-out, to +447700900123", "misreads"}, also{check.TieMismatch}},
	)
}

func TestDuplicatePublicNumber(t *testing.T) {
	expect(t, check.Error, check.DuplicatePublic,
		seeded{"by a number's own", example, `UPDATE numbers SET e164 = '+493023125201' WHERE number = '430401'`,
			says{"+493023125201", "number = '430201'", "number = '430401'", "ddi_ranges"}, nil},
		seeded{"by two ranges", oneSite, `INSERT INTO ddi_ranges VALUES ('3', '+120255501', 2)`, says{"+12025550101", "number_prefix = '3'"}, nil},
		seeded{"by an alias", oneLevel, `INSERT INTO aliases VALUES ('+442079460201', '202')`, says{"aliases WHERE alias = '+442079460201'"}, nil},
	)
}

func TestOutsideRegion(t *testing.T) {
	expect(t, check.Error, check.OutsideRegion,
		seeded{"a local number for a complete one", example, `INSERT INTO numbers (number, exchange, service) VALUES ('205', 'berlin', 'echo')`,
			says{"number = '205'", "whose numbers start with 430"}, also{check.Unreachable, check.Undiallable}},
		seeded{"at the wrong exchange", example, `UPDATE numbers SET exchange = 'london' WHERE number = '430500'`,
			says{"430500 at london"}, also{check.Unreachable}},
	)
}

func TestTieMismatch(t *testing.T) {
	expect(t, check.Error, check.TieMismatch,
		seeded{"formats", example, `UPDATE trunks SET format = 'complete' WHERE name = 'muc-ber'`, says{"name = 'ber-muc'", "name = 'muc-ber'", "same format"}, nil},
		seeded{"a missing end", noPNP, `DELETE FROM routes WHERE trunk = 'sydney-paris'; DELETE FROM trunks WHERE name = 'sydney-paris'`,
			says{"no tie trunk back to paris"}, nil},
		seeded{"an end that names another peer", example, `UPDATE trunks SET peer = 'london' WHERE name = 'muc-ber'`, says{"ber-muc leads to munich"}, nil},
		seeded{"a prefix that the far end does not expect", oneLevel, `UPDATE trunks SET tech_prefix = '77' WHERE name = 'london-bristol'`,
			says{"as 77401, and bristol cannot read it"}, nil},
	)
}
