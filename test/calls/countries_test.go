package calls_test

import (
	_ "embed"
	"testing"

	"pinx/test/rig"
)

//go:embed testdata/countries.sql
var countries string

// abroad has what goes wrong only in some countries, by the exchange that it is tried on.
var abroad = map[string][]scenario{
	"washington": {
		{"emergency-is-never-11", emergencyInWashington},
		{"emergency-is-never-11-without-a-router", func(s *scene) {
			s.routerIs(dead)
			emergencyInWashington(s)
		}},
		{"the-bahamas-are-another-country", func(s *scene) {
			s.dial("101", "912425550100").isRefused(21)
			s.dial("101", "912025550188").rings("us-carrier").to("12025550188").from("12025550101")
		}},
	},
	"milan": {
		{"no-national-prefix", func(s *scene) {
			for dialled, sent := range map[string]string{"+390212345678": "0212345678", "+393123456789": "3123456789"} {
				out := s.dial("101", dialled)
				out.rings("it-carrier").to(sent).from("0212345101").replies(486)
				out.isRefused(17)
			}
		}},
	},
}

func emergencyInWashington(s *scene) {
	for _, digits := range []string{"911", "9911"} {
		out := s.dial("101", digits)
		out.rings("us-carrier").to("911").from("12025550100").answersAndTalks(out)
	}
}

// TestCountries runs on the plan in testdata/countries.sql.
func TestCountries(t *testing.T) {
	t.Parallel()
	for _, flavour := range rig.Flavours {
		for exchange, scenarios := range abroad {
			t.Run(string(flavour)+"/"+exchange, func(t *testing.T) {
				t.Parallel()
				flavour.Require(t)
				site := rig.NewSite(t, flavour, rig.NewPlan(t, countries), exchange)
				site.Start(t)
				play(t, scenarios, site)
			})
		}
	}
}
