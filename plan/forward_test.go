package plan_test

import (
	"strings"
	"testing"

	"pinx/store"
)

func TestBadCallHandlingNamesItsRow(t *testing.T) {
	const forward = `INSERT INTO forwards (number, target) VALUES ('430201', `
	for statement, want := range map[string]string{
		forward + `'202')`:         `target "202" is not in numbers`,
		forward + `'112')`:         `is an emergency number`,
		forward + `'+49112')`:      `is an emergency number`,
		forward + `'+4420')`:       `the whole outside number`,
		forward + `'service:a b')`: `forwards (number = '430201'`,
		`INSERT INTO forwards (number, target, schedule) VALUES ('4891201', 'busy', 'sales-hours')`:    `has no time zone`,
		`INSERT INTO members (number, member) VALUES ('430300', '430300')`:                             `members (number = '430300'`,
		`INSERT INTO members (number, member) VALUES ('430300', '430500')`:                             `rings no phone`,
		`INSERT INTO dial_rules (dial_plan, prefix, means, target) VALUES ('de', '*1', 'switch', 'x')`: `is not in switches`,
		`UPDATE accesses SET dial_string = 'PJSIP/${X' WHERE name = 'ber-201'`:                         `accesses (name = 'ber-201')`,
	} {
		if _, err := store.Compile(t.Context(), store.ExampleSQL+statement); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", statement, err, want)
		}
	}
}
