package calls_test

import "pinx/test/rig"

// Outside numbers, and how a Berlin phone dials them.
const (
	outsider        = "+494066969123"
	outsiderDialled = "004066969123"
	mobile          = "+491713920012"
	mobileDialled   = "001713920012"

	viaBThenA = "006990009123" // the untrusted carrier first
	viaAThenB = "006990009234" // the trusted carrier first
)

var basics = []scenario{
	{"internal/desk-to-desk", func(s *scene) {
		out := s.dial("201", "202")
		in := out.rings("202").to("202").from("201").named("Accounts").replies(180)
		out.hearsRinging()
		in.answersAndTalks(out)
	}},
	{"internal/callee-hangs-up", func(s *scene) {
		out, in := s.connect("201", "202", "202")
		in.hangsUp()
		out.isReleased()
	}},
	{"internal/caller-gives-up", func(s *scene) {
		out := s.dial("201", "202")
		in := out.rings("202").replies(180)
		out.hangsUp()
		in.isReleased()
	}},
	{"internal/second-number-of-a-phone", func(s *scene) {
		s.dial("201", "203").rings("202").to("203").from("201")
	}},
	{"internal/every-way-to-dial", func(s *scene) {
		for _, digits := range []string{"202#", "730202", "8430202", "023125202", "003023125202", "+493023125202"} {
			out := s.dial("201", digits)
			out.rings("202").to("202").from("201").replies(486)
			out.fails()
		}
	}},

	{"outbound/national", func(s *scene) {
		out := s.dial("201", mobileDialled)
		out.rings("carrier-a").to(mobile).from("+493023125201").answersAndTalks(out)
	}},
	{"outbound/international", func(s *scene) {
		s.dial("201", "000441134960555").rings("carrier-a").to("+441134960555").from("+493023125201")
	}},
	{"outbound/abbreviated", func(s *scene) {
		s.dial("201", "611").rings("carrier-a").to("+441134960123")
	}},
	{"outbound/short-code", func(s *scene) {
		s.dial("201", "0115").rings("carrier-a").to("115").from("+493023125201")
	}},
	{"outbound/failover", func(s *scene) {
		out := s.dial("201", viaBThenA)
		out.rings("carrier-b").to("06990009123").from("03023125201").replies(503)
		out.rings("carrier-a").to("+496990009123").from("+493023125201").answersAndTalks(out)
	}},
	{"outbound/early-media", func(s *scene) {
		out := s.dial("201", mobileDialled)
		in := out.rings("carrier-a").replies(183)
		out.hearsRinging()
		in.answersAndTalks(out)
	}},
	{"outbound/pasted-from-an-address-book", func(s *scene) {
		s.dial("201", "+1-(202)-555%200123").rings("carrier-d").to("12025550123").from("493023125201")
	}},
	{"outbound/italy-keeps-its-zero", func(s *scene) {
		s.dial("201", "+390212345678").rings("carrier-b").to("00390212345678")
	}},

	{"ddi/answered", func(s *scene) {
		out := s.ddi("201")
		out.rings("201").to("201").from(outsiderDialled).answersAndTalks(out)
	}},
	{"ddi/every-form", func(s *scene) {
		for _, digits := range []string{"00493023125201", "493023125201", "03023125201", "23125201", "201"} {
			out := s.dial("carrier-a", digits, from("04066969123"))
			out.rings("201").from(outsiderDialled).replies(486)
			out.fails()
		}
	}},
	{"ddi/number-only-in-to", func(s *scene) {
		s.dial("carrier-c", "account", from(outsider), "To: <sip:+493023125202@pbx>").rings("202").to("202")
	}},
	{"ddi/to-is-otherwise-ignored", func(s *scene) {
		s.ddi("201", "To: <sip:+493023125202@pbx>").rings("201")
	}},
	{"ddi/unassigned", func(s *scene) { s.ddi("299").isRefused(1) }},
	{"ddi/attendant", func(s *scene) {
		s.dial("carrier-c", "+493023125299", from(outsider)).rings("reception").from(outsiderDialled)
	}},
	{"ddi/no-transit", func(s *scene) {
		for _, digits := range []string{mobile, mobileDialled, "112"} {
			s.dial("carrier-a", digits, from(outsider)).fails()
		}
	}},
	{"ddi/blocked-caller", func(s *scene) {
		for _, caller := range []string{"+494066969666", "04066969666", "00494066969666"} {
			s.ddi("201", from(caller)).isRefused(21)
		}
	}},

	{"service/by-number", func(s *scene) { s.dial("201", "500").isAnswered() }},
	{"service/with-argument", func(s *scene) {
		s.dial("201", "*98205").rings(rig.Probe).to("voicemail-205")
	}},

	{"decision-only/dial", func(s *scene) {
		s.dial(rig.Custom, mobileDialled).rings(rig.Probe).to("decision").
			with("X-Action", "dial").with("X-Destination", mobile)
	}},
	{"decision-only/reject", func(s *scene) {
		s.dial(rig.Custom, "299").rings(rig.Probe).to("decision").with("X-Action", "reject").with("X-Cause", "1")
	}},
}

var emergencies = []scenario{
	{"emergency/answered", func(s *scene) {
		out := s.dial("201", "112")
		out.rings("carrier-a").to("112").from("+493023125200").answersAndTalks(out)
	}},
	{"emergency/behind-the-outside-prefix", func(s *scene) {
		s.dial("201", "0112").rings("carrier-a").to("112").from("+493023125200")
	}},
	{"emergency/barred-phone", func(s *scene) {
		s.dial("lobby", "112").rings("carrier-a").to("112").from("+493023125200")
	}},
	{"emergency/unknown-phone", func(s *scene) {
		s.dial(rig.Stranger, "112").rings("carrier-a").to("112").from("+493023125200")
	}},
	{"emergency/never-restricted", func(s *scene) {
		s.dial("206", "*31#112", "Privacy: id").rings("carrier-a").to("112").from("+493023125200")
	}},
	{"emergency/phone-away-from-the-site", func(s *scene) {
		s.dial("home", "112").rings("carrier-a").to("112").from("+493023125208")
	}},
	{"emergency/next-leg-after-early-media", func(s *scene) {
		out := s.dial("201", "112")
		in := out.rings("carrier-a").replies(183)
		out.hearsRinging()
		in.replies(486)
		out.rings("carrier-b").to("112").answersAndTalks(out)
	}},
	{"emergency/no-next-leg-after-an-answer", func(s *scene) {
		out := s.dial("201", "112")
		in := out.rings("carrier-a").replies(183)
		out.hearsRinging()
		in.answers()
		out.isAnswered()
		in.sends("BYE", "Reason: Q.850;cause=41")
		out.isReleased()
	}},
	{"emergency/next-leg-after-any-failure", func(s *scene) {
		for _, status := range []int{503, 486, 404, 403} {
			out := s.dial("201", "112")
			out.rings("carrier-a").replies(status)
			out.rings("carrier-b").to("112").from("03023125200").answers()
			out.isAnswered().hangsUp()
		}
	}},
}
