package fallback

import (
	"fmt"
	"slices"
	"testing"

	"pinx/routing"
	"pinx/test/plantest"
)

func TestEveryWayToDialForHelpWorks(t *testing.T) {
	for country, outside := range map[string]string{"US": "9", "GB": "9", "FR": "0", "IT": "0", "JP": "0", "AU": "0", "BR": "0", "NL": "0", "CH": ""} {
		t.Run(country, func(t *testing.T) {
			p := plantest.Compile(t, fmt.Sprintf(`
				INSERT INTO dial_plans (name) VALUES ('office');
				INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES
				  ('office', '', '2XX', 'local'), ('office', '%s', 'X.', 'public'), ('office', '*31#', '.', 'hide');
				INSERT INTO exchanges (name, country, dial_plan, emergency_caller) VALUES ('office', '%s', 'office', '+12125550100');
				INSERT INTO numbers (number, exchange) VALUES ('201', 'office');
				INSERT INTO accesses (name, exchange, default_number) VALUES ('201', 'office', '201');
				INSERT INTO trunks (name, exchange) VALUES ('carrier', 'office');
				INSERT INTO routes (trunk, plan) VALUES ('carrier', 'emergency'), ('carrier', 'e164');`, outside, country))
			x := p.Exchanges[0]
			s, code, reached := build(t, p, x), x.Locale.CallingCode(), 0
			prefixes := []string{"", outside, "*31#", "*31#" + outside}
			for _, privacy := range x.Locale.PrivacyCodes() {
				prefixes = append(prefixes, outside+privacy.Digits)
			}
			for _, help := range x.Locale.HelpNumbers() {
				for _, prefix := range prefixes {
					for _, head := range []string{"", "0", "1", "+", "+" + code, "00" + code, "011" + code} {
						dialled := shape{Prefix: prefix + head + help.Number}
						d := routing.Route(p, routing.Call{Exchange: x.Name, From: "201", Dialled: dialled.text()})
						got, want := place(s, "201", dialled, ""), routed(p, x, "201", dialled, "")
						if (got != nil || d.Emergency || d.Crisis && head == "") && !slices.Equal(got, want) {
							t.Errorf("%s:\n got %q\nwant %q", dialled.Prefix, got, want)
						}
						reached += len(got)
					}
				}
			}
			if got := place(s, "201", shape{Prefix: outside + "0255500123"}, ""); got != nil {
				t.Errorf("an ordinary outside call goes %q", got)
			}
			if reached == 0 {
				t.Error("no call reached help")
			}
		})
	}
}
