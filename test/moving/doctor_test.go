package moving_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"pinx/test/rig"
)

// wantFindings runs the doctor, and wants each finding as its severity, kind and names.
func wantFindings(t *testing.T, site *rig.Site, want ...string) {
	t.Helper()
	out, status := planctl(t, "", "doctor", "--plan", site.Plan.Path, "--console", strings.Join(site.Console(), " "), "--json")
	var report struct {
		Errors   int
		Findings []struct {
			Severity, Kind, Mend string
			Names                []string
		}
	}
	check(t, json.Unmarshal([]byte(out), &report))
	var got []string
	for _, f := range report.Findings {
		got = append(got, strings.Join(append([]string{f.Severity, f.Kind}, slices.Sorted(slices.Values(f.Names))...), " "))
		if f.Mend == "" {
			t.Errorf("%s has no mend", f.Kind)
		}
	}
	if slices.Sort(got); !slices.Equal(got, want) || (status == 1) != (report.Errors > 0) {
		t.Fatalf("the doctor finds\n%q, want\n%q\nwith exit status %d and %s", got, want, status, out)
	}
}

// patient has every endpoint of a site of the rig.
const patient = `
INSERT INTO exchanges (name, country, emergency_caller) VALUES ('main', 'DE', '+493023125200');
INSERT INTO numbers (number, exchange, service) VALUES ('+493023125200', 'main', NULL), ('+493023125201', 'main', 'conference');
INSERT INTO accesses (name, exchange) VALUES ('201', 'main'), ('202', 'main');
INSERT INTO assignments (number, access) VALUES ('+493023125200', '201');
INSERT INTO trunks (name, exchange) VALUES ('carrier', 'main');
INSERT INTO routes (trunk, plan) VALUES ('carrier', 'emergency')`

func TestDoctor(t *testing.T) {
	t.Parallel()
	for _, flavour := range rig.Flavours {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			flavour.Require(t)
			site := rig.NewSite(t, flavour, rig.NewPlan(t, patient), "main")
			site.Plan.Edit(t, `INSERT INTO accesses (name, exchange) VALUES ('stranger', 'main'); INSERT INTO trunks (name, exchange) VALUES ('probe', 'main')`)
			site.Start(t)
			site.Spare.Start(t)
			mark := site.Mark()
			wantFindings(t, site)
			if _, router := site.Logs(mark); strings.Contains(router, "connection") {
				t.Errorf("the doctor's greeting has made the router log %s", router)
			}

			site.Plan.Edit(t, `UPDATE accesses SET name = '203' WHERE name = 'stranger'; UPDATE numbers SET service = 'lost' WHERE service NOTNULL`)
			site.Router.Freeze(t)
			site.Spare.Kill()
			module, setting := "app_originate", "202"
			if flavour == rig.FreeSWITCH {
				module, setting = "mod_hash", "pinx"
				rewrite(t, site, "freeswitch.xml", `<param name="allow-empty-password"[^>]*>`, "", `<param name="password" value="secret-201"/>`, "")
				rewrite(t, site, "pinx-profile.xml", `"manual-redirect" value="true"`, `"manual-redirect" value="false"`)
				rewrite(t, site, "pinx.xml", `pinx_release=2`, `pinx_release=1`)
				site.Ask(t, "unload "+module)
				site.Ask(t, "reloadxml")
			} else {
				rewrite(t, site, "pjsip.conf", `auth = 201\n`, "", `auth = 202\n`, "auth = 202\ntrust_id_inbound = yes\n",
					`\(pinx-trunk\)\n`, "(pinx-trunk)\nidentify_by = username,ip\n")
				rewrite(t, site, "pinx.conf", `\[pinx-release\]`, "[gone]")
				site.Ask(t, "module unload "+module)
				site.Ask(t, "dialplan reload")
				site.Ask(t, "module reload res_pjsip.so")
			}
			want := []string{
				"error dialplan", "error fallback", "error module " + module, "error no-password 201", "error not-in-pbx 203", "error not-in-plan stranger",
				"error open-trunk carrier probe", "error router", "error service lost", "error setting " + setting, "warning router",
			}
			wantFindings(t, site, want...)
		})
	}
}
