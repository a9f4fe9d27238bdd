package plan_test

import (
	"errors"
	"strings"
	"testing"

	"pinx/plan"
	"pinx/store"
)

// faults returns those of the example after some changes, made with every constraint off.
func faults(t *testing.T, changes string) plan.Faults {
	t.Helper()
	_, err := store.Compile(t.Context(), store.ExampleSQL+"PRAGMA ignore_check_constraints = ON;"+changes)
	found, ok := errors.AsType[plan.Faults](err)
	if !ok {
		t.Fatalf("%s\ngives %v, want faults", changes, err)
	}
	return found
}

func TestEachFaultNamesItsRow(t *testing.T) {
	for change, want := range map[string]string{
		`UPDATE regions SET parent = 'world' WHERE name = 'munich'`:                                              `regions (name = 'munich'): it is at level 0`,
		`UPDATE regions SET parent = 'mars' WHERE name = 'munich'`:                                               `regions (name = 'munich'): parent "mars"`,
		`UPDATE regions SET code = '9' WHERE name = 'world'`:                                                     `regions (name = 'world'): the root`,
		`INSERT INTO regions (name) VALUES ('other')`:                                                            `regions (name = 'other'): it has no parent`,
		`UPDATE exchanges SET country = 'XX' WHERE name = 'munich'`:                                              `exchanges (name = 'munich'): country is "XX"`,
		`UPDATE exchanges SET area_code = '089' WHERE name = 'munich'`:                                           `exchanges (name = 'munich'): area_code starts with`,
		`UPDATE exchanges SET region = 'europe' WHERE name = 'munich'`:                                           `exchanges (name = 'munich'): region "europe" is at level 1`,
		`UPDATE exchanges SET region = NULL WHERE name = 'munich'`:                                               `exchanges (name = 'munich'): it has no region`,
		`UPDATE exchanges SET time_zone = 'Munich' WHERE name = 'munich'`:                                        `exchanges (name = 'munich'): time_zone is "Munich"`,
		`UPDATE dial_rules SET pattern = '[5-2]' WHERE prefix = '6'`:                                             `dial_rules (dial_plan = 'de' AND prefix = '6' AND pattern = '[5-2]')`,
		`UPDATE dial_rules SET target = 'a,b' WHERE prefix = '*98' AND dial_plan = 'de'`:                         `dial_rules (dial_plan = 'de' AND prefix = '*98' AND pattern = ''): target`,
		`UPDATE dial_rules SET prefix = '' WHERE prefix = '141'`:                                                 `dial_rules (dial_plan = 'gb' AND prefix = '' AND pattern = '.'): it removes no prefix`,
		`UPDATE numbers SET exchange = 'paris' WHERE number = '430201'`:                                          `numbers (number = '430201'): exchange "paris"`,
		`INSERT INTO numbers (number, exchange) VALUES ('4302000000000000', 'berlin')`:                           `numbers (number = '4302000000000000'): number is`,
		`INSERT INTO aliases VALUES ('430201', '430202')`:                                                        `aliases (alias = '430201'): extension 430201 has that number`,
		`INSERT INTO aliases VALUES ('abbreviated:12', '430299')`:                                                `aliases (alias = 'abbreviated:12'): number "430299"`,
		`UPDATE accesses SET endpoint = 'a&b' WHERE name = 'ber-202'`:                                            `accesses (name = 'ber-202'): its endpoint "a&b" is not safe`,
		`UPDATE accesses SET class = 'boss' WHERE name = 'ber-202'`:                                              `accesses (name = 'ber-202'): class "boss"`,
		`UPDATE accesses SET clir = 'yes' WHERE name = 'ber-202'`:                                                `accesses (name = 'ber-202'): clir is "yes"`,
		`INSERT INTO assignments VALUES ('430201', 'muc-201', 1)`:                                                `assignments (number = '430201' AND access = 'muc-201'): the extension is at berlin`,
		`UPDATE trunks SET endpoint = '201' WHERE name = 'ber-main'`:                                             `accesses (name = 'ber-201'): "ber-main" has the same endpoint`,
		`UPDATE trunks SET format = 'complete' WHERE name = 'ber-main'`:                                          `trunks (name = 'ber-main'): format is "complete"`,
		`UPDATE trunks SET far_end = 'lon-ber' WHERE name = 'ber-muc'`:                                           `trunks (name = 'ber-muc'): far_end "lon-ber"`,
		`INSERT INTO mappings VALUES ('ber-main', '4', '5')`:                                                     `mappings (trunk = 'ber-main' AND number_prefix = '4'): only a foreign`,
		`INSERT INTO routes (trunk) VALUES ('o''neil')`:                                                          `routes (trunk = 'o''neil'): the trunk is not in trunks`,
		`INSERT INTO routes (trunk, prefix) VALUES ('ber-main', '+33')`:                                          `routes (trunk = 'ber-main' AND plan = 'e164' AND prefix = '+33')`,
		`UPDATE routes SET priority = 'high' WHERE trunk = 'ber-muc'`:                                            `routes (trunk = 'ber-muc' AND prefix = '4891'): it breaks a constraint`,
		`INSERT INTO class_rules (class, country) VALUES ('staff', 'UK')`:                                        `class_rules (class = 'staff' AND prefix = '' AND country = 'UK'`,
		`INSERT INTO schedules VALUES ('s'); UPDATE routes SET schedule = 's' WHERE trunk = 'muc-ber'`:           `routes (trunk = 'muc-ber' AND schedule = 's'): the route has a schedule, but`,
		`INSERT INTO schedules VALUES ('s'); INSERT INTO schedule_windows (schedule, opens) VALUES ('s', '8am')`: `schedule_windows (schedule = 's' AND first_day = 'mon' AND opens = '8am')`,
	} {
		if found := faults(t, change); len(found) != 1 || !strings.HasPrefix(found[0].String(), want) || found[0].Mend == "" {
			t.Errorf("%s\n got %v\nwant only %s", change, found, want)
		}
	}
}

func TestEveryFaultAtOnce(t *testing.T) {
	found := faults(t, `
		UPDATE exchanges SET country = 'XX' WHERE name = 'munich';
		UPDATE accesses SET class = 'boss', colr = 'no' WHERE name = 'ber-202';
		INSERT INTO routes (trunk) VALUES ('gone');`)
	if len(found) != 4 {
		t.Errorf("got %v, want 4 faults", found)
	}
}

func TestGroupLimit(t *testing.T) {
	found := faults(t, `
		WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 200)
		INSERT INTO accesses (name, exchange) SELECT 'seat' || i, 'berlin' FROM n;
		INSERT INTO assignments (number, access) SELECT '430201', name FROM accesses WHERE name GLOB 'seat*';`)
	if len(found) != 1 || !strings.Contains(found[0].Problem, "more than 200") {
		t.Errorf("got %v, want one fault about the group's size", found)
	}
}
