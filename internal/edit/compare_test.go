package edit_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pinx/internal/callfmt"
	"pinx/internal/edit"
)

func TestEachSortOfEditShowsItsCalls(t *testing.T) {
	path := example(t, dayShift)
	for script, want := range map[string][3]string{ // parts of the call, of what it did and of what it would do
		harmless: {"--from 201", "via carrier-b, then carrier-a", "via carrier-a"},
		`INSERT INTO routes (trunk, prefix) VALUES ('ber-cheap', '35391')`:                        {"00035391", "via carrier-a", "via carrier-b"},
		`INSERT INTO routes (trunk, prefix, valid_from) VALUES ('ber-cheap', '81', '2027-06-01')`: {"--at 2027-06-01", "via carrier-a", "via carrier-b"},
		`UPDATE routes SET cost = 0.01, weight = 1 WHERE prefix = '49'`:                           {"--from 201", "carrier-b, then carrier-a", "carrier-a, then carrier-b"},
		`UPDATE schedule_windows SET closes = '17:00'`:                                            {"--at 2027-01-04T15:00", "via carrier-a", "via carrier-b"},
		`INSERT INTO holidays (exchange, day) VALUES ('berlin', '2027-12-24')`:                    {"--at 2027-12-24", "via carrier-b", "via carrier-a"},
		`INSERT INTO class_rules (class, prefix, allow) VALUES ('staff', '53', 0)`:                {"00053", "dial", "cause 21"},
		`INSERT INTO class_rules (class, country, allow) VALUES ('staff', 'JM', 0)`:               {"0001876", "dial", "cause 21"},
		`INSERT INTO class_rules (class, kind, allow) VALUES ('staff', 'toll-free', 0)`:           {"800", "dial", "cause 21"},
		`UPDATE accesses SET clir = 'permanent' WHERE name = 'ber-204'`:                           {"--from 204 '#31#", `presentation "allowed"`, `presentation "restricted"`},
		`UPDATE accesses SET clip = 0 WHERE name = 'ber-202'`:                                     {"202", `caller "201"`, `caller ""`},
		`UPDATE accesses SET emergency_caller = '+493023125202' WHERE name = 'ber-202'`:           {"--from 202 11", "+493023125200", "+493023125202"},
		`UPDATE numbers SET name = 'Fax' WHERE number = '430202'`:                                 {"--from 202", `"Desk 202"`, `"Fax"`},
		`UPDATE numbers SET ring_seconds = 5 WHERE number = '430300'`:                             {"300", "20 s", "5 s"},
		`DELETE FROM assignments WHERE number = '430203'`:                                         {"203", "via 202", "cause 1"},
		`INSERT INTO numbers (number, exchange, service) VALUES ('420299', 'london', 'echo')`:     {"299", "cause 1", "service echo"},
		`UPDATE aliases SET number = '+441134960124' WHERE alias = 'abbreviated:11'`:              {"abbreviated:11", "+441134960123", "+441134960124"},
		`UPDATE ddi_ranges SET e164_prefix = '+4930231257' WHERE number_prefix = '4303'`:          {"+493023125300", "level2:430300", "reject"},
		`UPDATE dial_rules SET prefix = '*99' WHERE prefix = '*98'`:                               {"*98", "voicemail", "reject"},
		`UPDATE trunks SET tech_prefix = '77' WHERE name = 'nyc-main'`:                            {"newyork", `is sent "112"`, `is sent "77112"`},
		`UPDATE trunks SET attendant = '430200' WHERE name = 'ber-main'`:                          {"--from carrier-a", "cause 1", "via reception"},
		`INSERT INTO failover_causes VALUES ('lon-main', 34)`:                                     {"00044", "[3 18", "[34]"},
		`INSERT INTO ported_numbers VALUES ('+4969900', '44')`:                                    {"0069900", "via carrier-b", "berlin -> london"},
		`INSERT INTO blocked_callers (prefix) VALUES ('+447700900123')`:                           {"--caller +447700900123", "dial", "block list"},
	} {
		r := apply(t, path, script, edit.Options{DryRun: true})
		shows := func(d edit.Difference) bool {
			return strings.Contains(callfmt.Arguments(d.Call), want[0]) && strings.Contains(d.Before, want[1]) && strings.Contains(d.After, want[2])
		}
		if r.Calls == nil || !slices.ContainsFunc(r.Calls.Differences, shows) {
			t.Errorf("%s\nwant %q in\n%s", script, want, r)
			continue
		}
		for _, d := range r.Calls.Differences {
			if d.Before == d.After {
				t.Errorf("%s: a difference does not say what differs: %+v", script, d)
			}
		}
	}
}

func TestAnEditThatMovesNoCallShowsNone(t *testing.T) {
	r := apply(t, example(t, ""), `UPDATE routes SET cost = cost * 2; UPDATE trunks SET name = 'ber-second' WHERE name = 'ber-cheap';
		UPDATE classes SET name = 'lobby' WHERE name = 'internal'`, edit.Options{})
	if r.Calls.Different != 0 || r.Calls.Tried < 100 {
		t.Error(r)
	}
}

func TestADeckDoesNotCrowdOutAnotherEdit(t *testing.T) {
	r := apply(t, example(t, ""), `WITH RECURSIVE n(i) AS (SELECT 330000 UNION ALL SELECT i + 1 FROM n WHERE i < 334999)
		INSERT INTO routes (trunk, prefix) SELECT 'ber-cheap', i FROM n;
		INSERT INTO class_rules (class, prefix, allow) VALUES ('staff', '53', 0)`, edit.Options{DryRun: true})
	if text := fmt.Sprint(r); !strings.Contains(text, "bars +53") || !strings.Contains(text, "routes: 5000 added") || r.Calls.Tried > 20_000 {
		t.Error(text)
	}
}
