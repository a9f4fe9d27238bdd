package edit_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"pinx/internal/callfmt"
	"pinx/internal/check/diff"
	"pinx/internal/edit"
)

func TestEachSortOfEditShowsItsCalls(t *testing.T) {
	path := example(t, dayShift)
	for script, want := range map[string][3]string{ // parts of the call, of what it did and of what it would do
		harmless: {"--from 201", "via carrier-b, then carrier-a", "via carrier-a"},
		`INSERT INTO routes (trunk, prefix) VALUES ('ber-cheap', '35391')`:                        {"00035391", "via carrier-a", "via carrier-b"},
		`INSERT INTO routes (trunk, prefix, valid_from) VALUES ('ber-cheap', '81', '2027-06-01')`: {"--at 2027-06-01", "via carrier-a", "via carrier-b"},
		`UPDATE routes SET cost = 0.01, weight = 1 WHERE prefix = '49'`:                           {"--from 201", "carrier-b, then carrier-a", "carrier-a, then carrier-b"},
		`UPDATE schedule_windows SET closes = '17:00'`:                                            {"--at 2027-01-04T16:00:00+01:00", "via carrier-a", "via carrier-b"},
		`INSERT INTO holidays (exchange, day) VALUES ('berlin', '2027-12-24')`:                    {"--at 2027-12-24", "via carrier-b", "via carrier-a"},
		`INSERT INTO class_rules (class, prefix, allow) VALUES ('staff', '53', 0)`:                {"00053", "dial", "cause 21"},
		`INSERT INTO class_rules (class, country, allow) VALUES ('staff', 'JM', 0)`:               {"0001658", "dial", "cause 21"},
		`INSERT INTO class_rules (class, kind, allow) VALUES ('staff', 'toll-free', 0)`:           {"800", "dial", "cause 21"},
		`UPDATE accesses SET clir = 'permanent' WHERE name = 'ber-204'`:                           {"--from 204 --presentation allowed", `privacy "allowed"`, `privacy "restricted"`},
		`UPDATE accesses SET clip = 0 WHERE name = 'ber-202'`:                                     {"202", `caller ID "201"`, `caller ID ""`},
		`UPDATE accesses SET emergency_caller = '+493023125202' WHERE name = 'ber-202'`:           {"--from 202 11", "+493023125200", "+493023125202"},
		`UPDATE numbers SET name = 'Fax' WHERE number = '430202'`:                                 {"--from 202", `"Desk 202"`, `"Fax"`},
		`UPDATE numbers SET ring_seconds = 5 WHERE number = '430300'`:                             {"300", `ring time "20"`, `ring time "5"`},
		`DELETE FROM assignments WHERE number = '430203'`:                                         {"203", "via 202", "cause 1"},
		`INSERT INTO numbers (number, exchange, service) VALUES ('420299', 'london', 'echo')`:     {"299", "cause 1", "service echo"},
		`UPDATE aliases SET number = '+441134960124' WHERE alias = 'abbreviated:11'`:              {"abbreviated:11", "+441134960123", "+441134960124"},
		`UPDATE ddi_ranges SET e164_prefix = '+4930231257' WHERE number_prefix = '4303'`:          {"+493023125300", "level2:430300", "reject"},
		`UPDATE dial_rules SET prefix = '*99' WHERE prefix = '*98'`:                               {"*98", "voicemail", "reject"},
		`UPDATE trunks SET tech_prefix = '77' WHERE name = 'nyc-main'`:                            {"newyork", `sent "112"`, `sent "77112"`},
		`UPDATE trunks SET attendant = '430200' WHERE name = 'ber-main'`:                          {"--from carrier-a", "cause 1", "via reception"},
		`UPDATE trunks SET max_subaddress = 4 WHERE name = 'ber-lon'`:                             {";isub=555", "isub=555", "caller ID"},
		`UPDATE trunks SET called_from = 'to' WHERE name = 'lon-main'`:                            {"--from carrier", "'request-uri'", "'to'"},
		`INSERT INTO failover_causes VALUES ('lon-main', 34)`:                                     {"--from 201", "[3 18", "[34]"},
		`INSERT INTO ported_numbers VALUES ('+4969900', '44')`:                                    {"0069900", "via carrier-b", "berlin -> london"},
		`INSERT INTO blocked_callers (prefix) VALUES ('+447700900123')`:                           {"--caller +447700900123", "dial", "block list"},
	} {
		r := apply(t, path, script, edit.Options{DryRun: true})
		shows := func(d diff.Difference) bool {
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
	if !strings.Contains(r.String(), "calls  no call changes") || !r.Calls.Exact || r.Calls.Tried < 100 {
		t.Error(r)
	}
}

func TestRisksSpeakOfSets(t *testing.T) {
	path := example(t, "")
	for script, want := range map[string]string{ // the worst risk
		`UPDATE exchanges SET emergency_caller = '+493023125201' WHERE name = 'berlin'`:          "emergency: Emergency calls from every phone at berlin to 112 and 110 now give trunk carrier-a another caller ID.",
		`INSERT INTO class_rules (class, kind, allow) VALUES ('staff', 'mobile', 0)`:             "unreachable: Calls from class staff to mobile numbers went through, and now are barred.",
		`UPDATE routes SET valid_to = '2027-03-31' WHERE trunk = 'nyc-main' AND plan = 'e164'`:   "unreachable: Calls from phone 2001 at newyork to abbreviated:11, and to outside numbers (except +449… and +49900…) at times like Thursday 2027-04-01 00:00 UTC went through, and now have no route.",
		`UPDATE aliases SET number = '+441134960124' WHERE alias = 'abbreviated:11'`:             "misdirected: Calls from class staff and trunk oldpbx at munich to abbreviated:11 now reach another party.",
		`UPDATE numbers SET e164 = '+447700900123' WHERE number = '430401'`:                      "misdirected: Calls from class staff and trunk oldpbx at munich to +447700900123 now reach another party.",
		`UPDATE trunks SET kind = 'gateway' WHERE name = 'nyc-main'`:                             "emergency: Emergency calls from phone 2001 at newyork to 112, 911 and 933 now leave by trunk carrier, which has become a trunk of kind gateway.",
		`UPDATE trunks SET trusted = 1 WHERE name = 'ber-cheap'`:                                 "exposed: Calls from phones 201, 202 and reception at berlin to +1… and +49… (except +49900…) that withhold the caller ID now show the withheld caller ID to trunk carrier-b.",
		`INSERT INTO forwards (number, reason, target) VALUES ('12001', 'busy', '+12025550123')`: "opened: Calls from every phone at berlin, phone 201 at london, phone 201 at munich and trunk oldpbx at munich to 12001 that find it busy are now passed on to +12025550123, and leave by trunk carrier at newyork.",
	} {
		r := apply(t, path, script, edit.Options{DryRun: true})
		if len(r.Risks) == 0 || string(r.Risks[0].Kind)+": "+r.Risks[0].Text != want {
			t.Errorf("%s\nwant %s\n%s", script, want, r)
		}
	}
}

// Reception's DID is also the trunk's default, so its calls look the same whichever of them is sent.
func TestAPhoneWithTheMainNumberStandsForNoOther(t *testing.T) {
	path := example(t, `UPDATE accesses SET override = 0, identity = 'fixed'; DELETE FROM trunk_ranges;
		UPDATE accesses SET name = 'ber-0' WHERE name = 'ber-reception'; UPDATE accesses SET emergency_caller = '+493023125200' WHERE name IN ('ber-204', 'ber-lobby')`)
	r := apply(t, path, `UPDATE exchanges SET emergency_caller = NULL WHERE name = 'berlin'`, edit.Options{DryRun: true})
	if len(r.Risks) != 1 || !strings.HasPrefix(r.Risks[0].Text, "Emergency calls from phones 201 and 202 at berlin") {
		t.Error(r)
	}
}

func TestAPINIsNeverShown(t *testing.T) {
	path := example(t, `UPDATE classes SET ask_pin = 1; INSERT INTO pins VALUES ('guest', '73914682', 'internal')`)
	r := apply(t, path, `UPDATE pins SET class = 'staff'`, edit.Options{})
	details, err := edit.ReadEdit(t.Context(), path, r.Revision)
	if err != nil {
		t.Fatal(err)
	}
	data, err := json.Marshal([]any{r, details})
	if err != nil {
		t.Fatal(err)
	}
	const want = "with the PIN of guest were barred, and now leave"
	if all := r.String() + details.String() + string(data); strings.Contains(all, "73914682") || !strings.Contains(r.String(), want) || !strings.Contains(details.String(), want) {
		t.Error(all)
	}
}

func TestEveryRateOfADeckIsCompared(t *testing.T) {
	const deck = `WITH RECURSIVE n(i) AS (SELECT 3320000 UNION ALL SELECT i + 1 FROM n WHERE i < 3359999)
		INSERT INTO routes (trunk, prefix) SELECT 'nyc-main', i FROM n; DELETE FROM routes WHERE trunk = 'nyc-main' AND plan = 'e164' AND prefix = ''`
	path := example(t, deck)
	r := apply(t, path, `UPDATE routes SET cost = 0.5 WHERE trunk = 'nyc-main'; DELETE FROM routes WHERE prefix = '3341237'`, edit.Options{DryRun: true})
	if len(r.Risks) != 1 || !strings.Contains(r.Risks[0].Text, "to +3341237… went through") || !r.Calls.Exact {
		t.Error(r)
	}
	r = apply(t, path, `UPDATE accesses SET clip = 0 WHERE name = 'nyc-2001'`, edit.Options{DryRun: true})
	if text := r.String(); r.Calls.Exact || !strings.Contains(text, "sampled: The rate decks") || !strings.Contains(text, "only a sample") {
		t.Errorf("a limit is not owned up to:\n%s", text)
	}
}
