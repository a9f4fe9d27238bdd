package calls_test

import (
	"testing"

	"pinx/test/rig"
)

const (
	hops           = "X-Pinx-Hops"
	viaMunichThenA = "006990008123"
)

// ties has scripted agents at the far ends.
var ties = []scenario{
	{"tie/complete-numbers", func(s *scene) {
		out := s.dial("201", "720271")
		out.rings("london").to("420271").from("430201").named("Accounts").answersAndTalks(out)
		s.dial("london", "430201", from("420271")).rings("201").to("201").from("720271").named("Trading")
	}},
	{"tie/explicit-numbers-out", func(s *scene) {
		s.dial("201", "7891251").rings("munich").to(typed("level1", "891251")).from(typed("level1", "30201"))
		s.dial("201", "812001").rings("newyork").to(typed("level2", "12001")).from(typed("level2", "430201"))
	}},
	{"tie/explicit-numbers-in", func(s *scene) {
		s.dial("munich", typed("level1", "30201"), from(typed("level1", "891251"))).rings("201").from("7891251")
		s.dial("newyork", typed("level2", "430202"), pai(typed("level2", "12001"))).rings("202").from("812001")
		s.dial("munich", typed("local", "205"), from(outsider)).rings("205").from(outsiderDialled)
	}},
	{"tie/explicit-numbers-to-a-phone", func(s *scene) {
		s.dial("201", "209").rings("209").to(typed("local", "209")).from(typed("local", "201"))
	}},
	{"tie/explicit-numbers-to-a-gateway", func(s *scene) {
		s.dial("201", "*726245300099999").rings("x25").to(typed("x121", "26245300099999")).from("+493023125201")
	}},
	{"tie/transit", func(s *scene) {
		s.dial("london", "4891251;isub=12", from("420271")).rings("munich").
			to(typed("level1", "891251") + ";isub=12").from(typed("level1", "20271"))
	}},
	{"tie/overflow-to-the-carrier", func(s *scene) {
		out := s.dial("201", "7891251")
		out.rings("munich").replies(503)
		out.rings("carrier-a").to("+498999998251").from("+493023125201").with(hops, "").neverSaw("30201", "pinx.invalid")
	}},
	{"tie/overflow-whatever-the-status", func(s *scene) {
		for status, reason := range map[int]string{404: "Reason: Q.850;cause=3", 603: "Reason: Q.850;cause=41"} {
			out := s.dial("201", "7891251")
			out.rings("munich").replies(status, reason)
			out.rings("carrier-a").replies(486)
			out.isRefused(17)
		}
	}},
	{"tie/no-overflow-if-the-far-end-refuses", func(s *scene) {
		out := s.dial("201", "7891251")
		out.rings("munich").replies(403, "Reason: Q.850;cause=21")
		out.isRefused(21)
		out = s.dial("201", viaMunichThenA)
		out.rings("munich").replies(404, "Reason: Q.850;cause=1")
		out.isRefused(1)
	}},
	{"tie/hops-are-counted", func(s *scene) {
		s.dial("201", "720271", hops+": 60").rings("london").with(hops, "1")
		s.dial("london", "4891251", from("420271"), hops+": 3").rings("munich").with(hops, "4")
	}},
	{"tie/hops-are-limited", func(s *scene) {
		s.dial("london", "4891251", from("420271"), hops+": 17").isRefused(25)
	}},
	{"tie/hops-outlast-a-forward", func(s *scene) {
		out := s.dial("london", "430202", from("420271"), hops+": 3")
		out.rings("202").forwards("7891251")
		out.rings("munich").with(hops, "4")
	}},
}

// joined has a real PBX in Munich, where the phones are 251 and 252.
var joined = []scenario{
	{"there", func(s *scene) {
		out := s.dial("201", "7891251")
		out.rings("251").to("251").from("730201").named("Accounts").answersAndTalks(out)
		out.connectedTo("7891251")
	}},
	{"back", func(s *scene) {
		out := s.dial("251", "730301")
		out.rings("202")
		out.rings("205").to("301").from("7891251").named("Dispatch").answersAndTalks(out)
		out.connectedTo("730205")
	}},
	{"subaddress", func(s *scene) {
		s.dial("201", "7891251;isub=12", from("201;isub=77")).rings("251").to("251;isub=12").from("730201;isub=77")
		s.dial("251", "730207;isub=11", from("251;isub=88")).rings("modem").from("7891251;isub=88")
	}},
	{"clir", func(s *scene) {
		there := s.dial("206", "7891251")
		there.rings("251").anonymously().answersAndTalks(there).neverSaw("206", "Counsel")
		back := s.dial("252", "730201")
		back.rings("201").anonymously().answersAndTalks(back).neverSaw("252", "Stores")
	}},
	{"override", func(s *scene) {
		in := s.dial("252", "730200").rings("reception")
		in.shown("From", in.invite.Address("From"), "7891252")
	}},
	{"colr", func(s *scene) {
		there := s.dial("201", "7891252")
		there.rings("252").answersAndTalks(there)
		there.connectedToNobody()
		there.neverSaw("252", "Stores")
		back := s.dial("251", "730204")
		back.rings("204").answersAndTalks(back)
		back.connectedToNobody()
		back.neverSaw("204", "Personnel")
	}},
	{"busy", func(s *scene) {
		out := s.dial("201", "7891251")
		out.rings("251").replies(486)
		out.isRefused(17)
	}},
	{"outsider", func(s *scene) {
		out := s.ddi("202")
		out.rings("202").forwards("7891251")
		out.rings("251").from(outsiderDialled)
	}},
	{"transit", func(s *scene) {
		s.dial("251", "720271").rings("london").to("420271").from("4891251").with(hops, "2")
	}},
	{"no-route-there-fails-over", func(s *scene) { // Munich's only way out is the tie that the call came in on
		s.dial("201", viaMunichThenA).rings("carrier-a").to("+496990008123")
	}},
	{"a-refusal-there-does-not", func(s *scene) {
		out := s.dial("201", "7891251")
		out.rings("251").replies(603)
		out.isRefused(21)
	}},
	{"the-mailbox-is-known-there", func(s *scene) {
		out := s.dial("251", "253")
		out.rings("220").from("7891251").replies(486)
		out.leavesMessage("253")
	}},
	{"a-circle-through-both-ends", func(s *scene) { s.dial("201", "7891254").fails() }},
	{"emergency", func(s *scene) { s.dial("251", "112").rings("carrier-a").to("112") }},
}

// TestTies joins two real PBXs by an explicit tie. The first of each pair is Berlin.
func TestTies(t *testing.T) {
	t.Parallel()
	for _, pair := range [][2]rig.Flavour{
		{rig.Asterisk22, rig.FreeSWITCH},
		{rig.FreeSWITCH, rig.Asterisk16},
		{rig.Asterisk16, rig.Asterisk22},
	} {
		t.Run(string(pair[0]+"-to-"+pair[1]), func(t *testing.T) {
			t.Parallel()
			pair[0].Require(t)
			pair[1].Require(t)
			plan := rig.NewPlan(t, network)
			berlin, munich := rig.NewSite(t, pair[0], plan, "berlin"), rig.NewSite(t, pair[1], plan, "munich")
			rig.Join(berlin, munich)
			berlin.Start(t)
			munich.Start(t)
			play(t, joined, berlin, munich)
		})
	}
}
