package calls_test

import (
	_ "embed"
	"slices"
	"strings"
	"testing"

	"pinx/test/rig"
	"pinx/test/sipua"
)

//go:embed testdata/office.sql
var office string

// TestOffice tries call handling, on the plan in testdata/office.sql. It has a PBX of its own because
// it changes what the PBX stores. The rig's services show what they were told by calling the probe.
func TestOffice(t *testing.T) {
	t.Parallel()
	for _, flavour := range rig.Flavours {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			flavour.Require(t)
			berlin := rig.NewSite(t, flavour, rig.NewPlan(t, office), "berlin")
			berlin.Start(t)
			play(t, slices.Concat(planForwards, groups, settings, payers, services, callBacks), berlin)
		})
	}
}

// leavesMessage waits for the call to reach a mailbox.
func (c *caller) leavesMessage(mailbox string) {
	c.s.Helper()
	c.rings(rig.Probe).to("leave-message-" + mailbox).answers()
	c.isAnswered().hangsUp()
}

// losesToAnother checks that a phone which rang is told not to show a missed call (RFC 3326 3.1).
func (c *callee) losesToAnother() {
	c.s.Helper()
	cancel, err := c.call.Await(c.s.soon(), func(m *sipua.Message) bool { return m.Method == "CANCEL" })
	c.s.must(err, "%s waits for CANCEL", c.agent.User)
	if reasons := strings.Join(cancel.Values("Reason"), ","); !strings.Contains(reasons, "SIP;cause=200") {
		c.s.Errorf("%s is told %q, want SIP;cause=200", c.agent.User, reasons)
	}
}

// accepts answers a call that wants a key, and presses it.
func (c *callee) accepts() *callee {
	c.s.Helper()
	c.answers().isConnected()
	c.presses("1")
	return c
}

// asked returns how many decisions the router has made in this scene.
func (s *scene) asked() int {
	_, router := s.Logs(s.marks[0])
	return strings.Count(router, `"action":`)
}

var planForwards = []scenario{
	{"forwards/busy-or-declined-reaches-voicemail", func(s *scene) {
		for _, status := range []int{486, 603, 480} {
			out := s.ddi("202")
			out.rings("202").replies(status)
			out.leavesMessage("202")
		}
	}},
	{"forwards/no-answer", func(s *scene) {
		out := s.dial("201", "203")
		out.rings("203").replies(180).isReleased()
		out.rings("204").to("204").from("201").named("Accounts").answersAndTalks(out)
	}},
	{"forwards/an-outcome-with-no-row-asks-nothing", func(s *scene) {
		out := s.dial("201", "205")
		out.rings("205").replies(480)
		out.fails()
		if asked := s.asked(); asked != 1 {
			s.Errorf("the router was asked %d times", asked)
		}
	}},
	{"forwards/unreachable-to-a-mobile-that-stays-secret", func(s *scene) {
		out := s.ddi("211")
		out.rings("carrier-a").to(mobile).from("+493023125211").answersAndTalks(out, pai(mobile))
		out.neverSaw("1713920012")
	}},
	{"forwards/not-after-an-answered-call", func(s *scene) {
		out, in := s.connect("201", "202", "202")
		in.sends("BYE", "Reason: Q.850;cause=17")
		out.isReleased()
	}},
	{"forwards/not-after-the-caller-gives-up", func(s *scene) {
		out := s.dial("201", "202")
		in := out.rings("202").replies(180)
		out.hangsUp()
		in.isReleased()
	}},
	{"forwards/the-mailbox-is-the-one-that-was-called", func(s *scene) {
		out := s.ddi("208")
		out.rings("202").from(outsiderDialled).replies(486)
		out.leavesMessage("208")

		out = s.ddi("204")
		out.rings("204").forwards("202")
		out.rings("202").replies(486)
		out.leavesMessage("204")
	}},
	{"forwards/a-transfer-starts-afresh", func(s *scene) {
		_, in := s.connect("201", "204", "204")
		in.transfers("sip:202@pbx")
		s.rings("202").replies(486)
		s.rings(rig.Probe).to("leave-message-202")
	}},
	{"forwards/hours", func(s *scene) {
		s.ddi("300").rings(rig.Probe).to("closed-300")
		s.ddi("301").rings("204")
	}},
	{"forwards/by-caller", func(s *scene) {
		s.ddi("302", from("anonymous")).isRefused(17)
		s.ddi("302").rings("205").from(outsiderDialled)
		s.dial("201", "302").rings("204")
	}},
	{"forwards/a-circle-entered-from-a-group", func(s *scene) {
		out := s.dial("201", "313")
		for _, phone := range []string{"204", "209", "205", "206"} {
			out.rings(phone).replies(486)
		}
		out.isRefused(17)
	}},
	{"forwards/history-from-a-tie", func(s *scene) {
		const history = "X-Pinx-History: level1:89251_no-answer."
		out := s.dial("munich", "30202", from("89251"), history)
		out.rings("202").replies(486)
		out.leavesMessage("251")

		out = s.ddi("202", history) // a carrier is not believed
		out.rings("202").replies(486)
		out.leavesMessage("202")
	}},
}

var groups = []scenario{
	{"group/a-desk-answers", func(s *scene) {
		out := s.dial("201", "310")
		desk, away := out.rings("202").replies(180), out.rings("carrier-a").to(mobile).from("+493023125201").replies(180)
		out.rings("204").from("201").answersAndTalks(out)
		desk.losesToAnother()
		away.losesToAnother()
	}},
	{"group/the-mobile-presses-a-key", func(s *scene) {
		out := s.ddi("310")
		desk := out.rings("202").replies(180)
		out.rings("204").replies(486)
		away := out.rings("carrier-a").to(mobile).from("+493023125310").accepts()
		talk(out.isAnswered().party, away.party)
		desk.losesToAnother()
		out.neverSaw("1713920012")
	}},
	{"group/a-mobiles-voicemail-does-not-take-the-call", func(s *scene) {
		out := s.dial("201", "310")
		out.rings("202").replies(486)
		desk := out.rings("204").replies(180)
		away := out.rings("carrier-a").answers()
		away.isConnected()
		desk.answersAndTalks(out)
		away.hangsUp()
	}},
	{"group/the-mailbox-is-the-groups", func(s *scene) {
		out := s.dial("201", "310")
		for _, member := range []string{"202", "204", "carrier-a"} {
			out.rings(member).replies(486)
		}
		out.leavesMessage("310")
	}},
	{"group/a-member-forwards-to-its-own-group", func(s *scene) {
		out := s.dial("201", "310")
		out.rings("204").forwards("310")
		out.rings("carrier-a").replies(486)
		out.rings("202").answersAndTalks(out)
	}},
	{"group/follow-me", func(s *scene) {
		out := s.ddi("311")
		out.rings("204").replies(486)
		away := out.rings("carrier-a").to(mobile).answers()
		away.isConnected()
		away.presses("2")
		away.isReleased()
		out.rings("201").answersAndTalks(out)
	}},
	{"group/a-member-at-another-site", func(s *scene) {
		out := s.dial("201", "312")
		desk := out.rings("204").replies(180)
		out.rings("munich").to("89251").from("30201").with("X-Pinx-History", "level1:30312_member.").answersAndTalks(out)
		desk.losesToAnother()
	}},
	{"group/no-answer-though-the-last-is-unplugged", func(s *scene) {
		out := s.dial("201", "314")
		out.rings("204").replies(180).isReleased()
		out.leavesMessage("314")
	}},
	{"group/busy-when-in-use", func(s *scene) {
		out, _ := s.connect("209", "204", "204")
		s.dial("201", "209").leavesMessage("209")
		s.dial("201", "313").rings("204").answers()
		out.hangsUp()

		s.eventually("209 is free", func() bool { return s.dial("201", "209").rings("209", rig.Probe).answers().agent.User == "209" })
		s.dial("205", "209").leavesMessage("209")
	}},
	{"group/two-devices-are-one-call", func(s *scene) {
		second := s.AddDevice(s, "209", "mobile-1")
		out := s.dial("201", "209")
		first := out.rings("209").replies(180)
		s.ringsDevice(second).answersAndTalks(out)
		first.losesToAnother()
	}},
}

var payers = []scenario{
	{"payer/a-contacts-name", func(s *scene) {
		s.ddi("201", from("06990009555")).rings("201").named("Frankfurt Freight")
		s.ddi("204", from("anonymous"), pai("+496990009555"), "Privacy: id").rings("204").anonymously().neverSaw("Freight")
	}},
	{"payer/a-trunk-for-some-callers", func(s *scene) {
		s.dial("205", mobileDialled).rings("carrier-b")
		s.dial("206", mobileDialled).rings("carrier-a")
	}},
	{"payer/a-guest-stays-on-site", func(s *scene) {
		s.dial("guest", "201").rings("201")
		out := s.dial("guest", "789251").isAnswered() // for a PIN
		out.keysIn("#")
		out.isReleased()
	}},
	{"payer/outside-calls-at-once", func(s *scene) {
		out, _ := s.connect("metered", mobileDialled, "carrier-a")
		s.dial("metered", outsiderDialled).fails()
		forwarded := s.dial("201", "221")
		forwarded.rings("metered").forwards(outsiderDialled)
		forwarded.fails()
		s.dial("metered", "204").rings("204")

		out.hangsUp()
		s.eventually("the phone may call out again", func() bool {
			_, err := s.dial("metered", outsiderDialled).mayRing("carrier-a")
			return err == nil
		})
	}},
	{"payer/pin", func(s *scene) {
		out := s.dial("guest", mobileDialled).isAnswered()
		out.keysIn("97531#")
		s.rings("carrier-a").to(mobile).answers()

		for digits, keys := range map[string]string{"000441134960555": "97531#", mobileDialled: "86420#"} {
			out = s.dial("guest", digits).isAnswered()
			out.keysIn(keys)
			out.isReleased()
		}
		if pbx, router := s.Logs(s.marks[0]); strings.Contains(pbx+router, "97531") || strings.Contains(pbx+router, "86420") {
			s.Error("a log shows a PIN")
		}
	}},
	{"payer/wrong-pins-are-slowed", func(s *scene) {
		for range 3 {
			out := s.dial("annex", mobileDialled).isAnswered()
			out.keysIn("1111#")
			out.isReleased()
		}
		s.dial("annex", mobileDialled).isRefused(21)
	}},
}
