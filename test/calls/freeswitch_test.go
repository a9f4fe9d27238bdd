package calls_test

import (
	"os"
	"testing"

	"pinx/test/rig"
)

// freeswitchOnly runs on the extensions in testdata/freeswitch, which the phone rig.Custom reaches.
var freeswitchOnly = []scenario{
	{"own-dialplan/dials-the-first-step", func(s *scene) {
		out := s.dial(rig.Custom, "*1"+viaBThenA)
		out.rings("carrier-b").to("06990009123").from("03023125212").answersAndTalks(out)
	}},
	{"own-dialplan/restricted", func(s *scene) {
		out := s.dial(rig.Custom, "*1*31#202", "X-Extension: 212")
		out.rings("202").anonymously().answersAndTalks(out).neverSaw("212", "Custom")
	}},
	{"own-dialplan/runs-the-socket", func(s *scene) {
		out := s.dial(rig.Custom, "*2202")
		out.rings("202").from("212").named("Custom").answersAndTalks(out)
	}},
	{"own-dialplan/names-the-endpoint", func(s *scene) {
		s.dial(rig.Custom, "*3"+mobileDialled).isRefused(21)
		s.dial(rig.Custom, "*3202").rings("202").from("401")
	}},
	{"own-dialplan/silent-router", func(s *scene) {
		s.routerIs(frozen)
		s.dial(rig.Custom, "202").rings(rig.Probe).to("decision").with("X-Action", "")
	}},

	{"channel/own-dial-string", func(s *scene) {
		out := s.dial("201", "205")
		out.rings(rig.Probe).with("X-Pager", "yes").from("201").answersAndTalks(out)
		out.connectedTo("205")
	}},
	{"identity/name-cannot-pass-for-the-number", func(s *scene) {
		s.ddi("201", `P-Asserted-Identity: "x%22 tel:`+mobile+`" <sip:`+outsider+"@pbx>").rings("201").from(outsiderDialled)
		s.ddi("202", `From: "x%22 %3Ctel:`+mobile+`%3E" <sip:`+outsider+"@pbx>").rings("202").neverSaw("1713920012")
	}},
}

func TestFreeSWITCH(t *testing.T) {
	t.Parallel()
	rig.FreeSWITCH.Require(t)
	plan := rig.NewPlan(t, network+"UPDATE accesses SET dial_string = '{sip_h_X-Pager=yes}sofia/gateway/probe/{number}' WHERE name = '205'")
	berlin := rig.NewSite(t, rig.FreeSWITCH, plan, "berlin")
	if err := os.CopyFS(berlin.Dir, os.DirFS("testdata/freeswitch")); err != nil {
		t.Fatal(err)
	}
	berlin.Start(t)
	play(t, freeswitchOnly, berlin)
}
