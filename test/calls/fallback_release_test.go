package calls_test

import (
	_ "embed"
	"strings"
	"testing"

	"pinx/test/rig"
)

//go:embed testdata/fallback-release1.sql
var fallbackRelease1 string

// An administrator copies the dialplan and exports the fallback in either order, or forgets one.
func TestFallbackAcrossReleases(t *testing.T) {
	t.Parallel()
	for _, flavour := range []rig.Flavour{rig.Asterisk22, rig.FreeSWITCH} {
		kind, _, _ := strings.Cut(string(flavour), "-")
		for name, old := range map[string]string{"old-fallback": "fallback-release1", "old-dialplan": kind + "-release1"} {
			t.Run(string(flavour)+"/"+name, func(t *testing.T) {
				t.Parallel()
				flavour.Require(t)
				site := rig.NewSite(t, flavour, rig.NewPlan(t, fallbackRelease1), "berlin")
				site.Files = rig.FilesIn(t, "testdata/"+old)
				site.Start(t)
				site.Router.Kill()
				play(t, acrossReleases, site)
			})
		}
	}
}

var acrossReleases = []scenario{
	{"emergency", func(s *scene) {
		out := s.dial("201", "112")
		out.rings("carrier-a").to("112").from("+493023125200").answersAndTalks(out)
	}},
	{"did", func(s *scene) {
		out := s.ddi("201")
		out.rings("201").to("201").from(outsiderDialled).answersAndTalks(out)
	}},
	{"withheld", func(s *scene) { s.ddi("201", "Privacy: id").rings("201").anonymously().neverSaw("66969123") }},
	{"transfer", func(s *scene) {
		out, in := s.connect("201", "202", "202")
		in.transfers("sip:205@pbx")
		talk(out.party, s.rings("205").answers().party)
	}},
	{"nothing-else-out", func(s *scene) { s.dial("201", mobileDialled).fails() }},
}
