package pbx_test

import (
	"fmt"
	"slices"
	"testing"

	"pinx/internal/pbx"
	"pinx/test/plantest"
)

func TestLamps(t *testing.T) {
	p := plantest.Compile(t, `
		INSERT INTO regions (name, level, code, parent) VALUES ('all', 1, '', NULL), ('berlin', 0, '30', 'all');
		INSERT INTO dial_plans (name) VALUES ('de');
		INSERT INTO exchanges (name, region, country, dial_plan) VALUES ('berlin', 'berlin', 'DE', 'de');
		INSERT INTO switches (name, exchange) VALUES ('night', 'berlin');
		INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
		  ('de', '', 'XXX', 'local', NULL), ('de', '*50', '', 'switch', 'night'), ('de', '*6', 'X', 'switch', 'night'),
		  ('de', '*76', '', 'dnd', NULL), ('de', '*21', '!', 'forward', NULL);
		INSERT INTO numbers (number, exchange, service) VALUES
		  ('30201', 'berlin', NULL), ('30202', 'berlin', NULL), ('30203', 'berlin', NULL), ('30300', 'berlin', NULL), ('30500', 'berlin', 'menu');
		INSERT INTO accesses (name, exchange, default_number) VALUES ('anna', 'berlin', '30201'), ('bob', 'berlin', '30202');
		INSERT INTO assignments (number, access) VALUES ('30201', 'anna'), ('30202', 'bob'), ('30203', 'bob'), ('30300', 'anna');
		INSERT INTO members (number, member) VALUES ('30300', '30201'), ('30300', '30202');`)
	var got []string
	for _, lamp := range pbx.Lamps(p, p.Exchanges[0]) {
		got = append(got, fmt.Sprint(lamp.Name, " ", lamp.Endpoints, lamp.Facts))
	}
	want := []string{
		"201 [anna] [dnd/anna]", "dnd-201 [] [dnd/anna]", "forward-201 [] [forward/anna]",
		"202 [bob] [dnd/bob]", "dnd-202 [] [dnd/bob]", "forward-202 [] [forward/bob]",
		"203 [bob] [dnd/bob]", "dnd-203 [] [dnd/bob]",
		"300 [anna bob] []",
		"switch-night [] [switch/night]", "*50 [] [switch/night]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
