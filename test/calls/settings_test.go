package calls_test

import "pinx/test/rig"

// sets dials a feature code, which must be answered with a tone and then end.
func (s *scene) sets(endpoint, code string) {
	s.Helper()
	out := s.dial(endpoint, code).isAnswered()
	s.must(out.call.Tone(s.soon()), "%s waits for a tone", endpoint)
	out.hangsUp()
}

// settings leaves everything off again.
var settings = []scenario{
	{"setting/night-switch", func(s *scene) {
		s.dial("201", "*280").isRefused(21)
		s.sets("reception", "*280")
		s.ddi("200").rings("carrier-a").to(mobile).from("+493023125200")

		s.dial("reception", "*280").isAnswered().isReleased()
		s.ddi("200").rings("reception")
	}},
	{"setting/forward", func(s *scene) {
		s.sets("204", "*72"+mobileDialled)
		s.dial("201", "204").rings("carrier-a").to(mobile).from("+493023125201")
		s.sets("204", "*72")
		s.dial("201", "204").rings("204")
	}},
	{"setting/dial-abroad-but-forward-only-at-home", func(s *scene) {
		const abroad = "000441134960555"
		s.dial("204", abroad).rings("carrier-a")
		s.dial("204", "*72"+abroad).isRefused(21)
		out := s.dial("201", "204")
		out.rings("204").forwards(abroad)
		out.isRefused(21)
	}},
	{"setting/no-forward-to-an-emergency-number", func(s *scene) { s.dial("204", "*72112").isRefused(21) }},
	{"setting/no-forward-reaches-a-code", func(s *scene) {
		out := s.dial("201", "204")
		out.rings("204").forwards("*76")
		out.isRefused(21)
		s.dial("201", "204").rings("204")
	}},
	{"setting/do-not-disturb", func(s *scene) {
		s.sets("202", "*76")
		s.ddi("202").leavesMessage("202")
		out := s.dial("201", "310") // one member's does not take the group's call
		out.rings("carrier-a").replies(486)
		out.rings("204").answersAndTalks(out)

		s.sets("202", "*76")
		s.ddi("202").rings("202")
	}},
}

// callBacks come last, since a call-back holds for an hour.
var callBacks = []scenario{
	{"call-back/rings-the-phone-that-called-for-help", func(s *scene) {
		s.ddi("220").rings(rig.Probe).to("closed-220")
		out := s.dial("annex", "112")
		out.rings("carrier-a").to("112").from("+493023125220").answersAndTalks(out)

		s.sets("annex", "*76")
		back := s.ddi("220")
		own := back.rings("206").replies(180)
		back.rings("annex").answersAndTalks(back)
		own.isReleased()
	}},
	{"restart/settings-outlive-the-pbx-and-the-router", func(s *scene) {
		s.sets("reception", "*280")
		s.sets("204", "*72205")
		s.sets("202", "*76")
		s.Restart(s)

		s.dial("201", "200").rings("carrier-a").to(mobile)
		s.dial("201", "204").rings("205")
		s.dial("201", "202").leavesMessage("202")
		back := s.ddi("220")
		back.rings("206")
		back.rings("annex")
	}},
}
