package calls_test

import (
	"net/netip"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pinx/test/rig"
	"pinx/test/sipua"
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
	{"own-dialplan/forwards-as-a-phone", func(s *scene) {
		s.dial(rig.Custom, "*4"+mobileDialled).isRefused(21)
		s.dial(rig.Custom, "*4202").rings("202").from("212")
	}},
	{"own-dialplan/silent-router", func(s *scene) {
		s.routerIs(frozen)
		s.dial(rig.Custom, "202").rings(rig.Probe).to("decision").with("X-Action", "")
	}},

	{"attended/neither-is-told-the-other", func(s *scene) {
		first, last := attendedTransfer(s, "206", "204", "204")
		talk(first, last)
		first.neverSaw("204", "Personnel")
		last.neverSaw("206", "Counsel")
	}},
	{"attended/while-the-target-rings", func(s *scene) {
		out, held := s.connect("201", "202", "202")
		consulting := s.dial("202", "204")
		in := consulting.rings("204").replies(180)
		ringing, err := consulting.call.Await(s.soon(), func(m *sipua.Message) bool { return m.Status == 180 })
		s.must(err, "202 waits for ringing")
		held.transfers(replacing("204", ringing))
		held.isReleased()
		talk(in.answers().party, out.party)
	}},
	{"attended/to-a-service", func(s *scene) {
		out, held := s.connect("201", "202", "202")
		consulting := s.dial("202", "501").isAnswered()
		held.transfers(replacing("501", consulting.final()))
		consulting.isReleased()
		out.hears("5")
	}},
	{"attended/passes-on-no-rights", func(s *scene) {
		first, last := attendedTransfer(s, "201", "401", "lobby")
		first.presses("1")
		last.hears("1")
		last.transfersInVain(first, "sip:"+mobileDialled+"@pbx")
	}},

	{"channel/own-dial-string", func(s *scene) {
		out := s.dial("201", "205")
		out.rings(rig.Probe).with("X-Pager", "yes").from("201").answersAndTalks(out)
		out.connectedTo("205")
	}},
	{"channel/variables-in-a-dial-string", func(s *scene) {
		s.dial("201", "210").rings(rig.Probe).to("210").with("X-Caller", "201")
	}},
	{"identity/a-trunks-name-with-any-password", func(s *scene) {
		if final := impostor(s).fails(); final.Status != 403 {
			s.Errorf("the impostor got %s, want 403", final.StartLine())
		}
	}},
	{"without-mod_db/calls-go-through-and-codes-are-refused", func(s *scene) {
		s.dial("202", "*53").isRefused(69)
		s.dial("201", "202").rings("202")
		s.dial("201", "112").rings("carrier-a")
	}},
	{"identity/name-cannot-pass-for-the-number", func(s *scene) {
		s.ddi("201", `P-Asserted-Identity: "x%22 tel:`+mobile+`" <sip:`+outsider+"@pbx>").rings("201").from(outsiderDialled)
		s.ddi("202", `From: "x%22 %3Ctel:`+mobile+`%3E" <sip:`+outsider+"@pbx>").rings("202").neverSaw("1713920012")
	}},
}

func TestFreeSWITCH(t *testing.T) {
	t.Parallel()
	rig.FreeSWITCH.Require(t)
	plan := rig.NewPlan(t, network+`
		UPDATE accesses SET dial_string = '{sip_h_X-Pager=yes}sofia/gateway/probe/{number}' WHERE name = '205';
		UPDATE accesses SET dial_string = '{sip_h_X-Caller=${user_name}}sofia/gateway/${pager}/{number}' WHERE name = '210';
		INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('office', '*53', '', 'dnd');
		INSERT INTO numbers (number, exchange, service) VALUES ('430501', 'berlin', 'key')`)
	berlin := rig.NewSite(t, rig.FreeSWITCH, plan, "berlin")
	if err := os.CopyFS(berlin.Dir, os.DirFS("testdata/freeswitch")); err != nil {
		t.Fatal(err)
	}
	berlin.Upgraded = true
	berlin.Files = map[string]string{"globals.xml": `<X-PRE-PROCESS cmd="set" data="pager=probe"/>` + "\n"}
	berlin.Start(t)
	play(t, freeswitchOnly, berlin)
}

// impostor calls 201 from a stranger's address, with carrier-a's name and a password of its own.
func impostor(s *scene) *caller {
	s.Helper()
	agent, err := sipua.Listen(sipua.Config{
		User: "carrier-a", Password: "guessed", Addr: netip.AddrPortFrom(s.Peer(rig.Stranger).Addr.Addr(), 0), PBX: s.Addr,
	})
	s.must(err, "start the impostor")
	s.Cleanup(func() { agent.Close() })
	call, err := agent.Dial(sipua.Invite{URI: agent.URI("+493023125201")})
	s.must(err, "the impostor dials")
	return &caller{party{s, agent, call}}
}

// TestFreeSWITCHFirstRelease has today's router serve the files that the first release shipped, as it
// must after an upgrade.
func TestFreeSWITCHFirstRelease(t *testing.T) {
	t.Parallel()
	rig.FreeSWITCH.Require(t)
	berlin := rig.NewSite(t, rig.FreeSWITCH, rig.NewPlan(t, network), "berlin")
	berlin.Files = rig.FilesIn(t, "testdata/freeswitch-release1")
	berlin.Upgraded = true
	berlin.Start(t)

	sample := regexp.MustCompile(`^(internal|outbound|ddi|emergency|service|hunt|decision-only)/|^colp/(internal|msn|parallel)|` +
		`^clir/(by-prefix|trusted)|^forward/(to-a|mobile|by-a-member|not-with)|^transfer/(by-|not-with)|^two-stage/(from|no-open)|^trunk/channel-limit$`)
	play(t, slices.DeleteFunc(slices.Clone(scenarios), func(s scenario) bool { return !sample.MatchString(s.name) }), berlin)
	if _, log := berlin.Logs(rig.Mark{}); strings.Count(log, "older release") != 1 {
		t.Errorf("the router has not said just once that the dialplan is old:\n%s", log)
	}
}
