package calls_test

const viaLimited = "006990009412"

var trunks = []scenario{
	{"trunk/technical-prefix", func(s *scene) {
		out := s.dial("201", "006990009312")
		out.rings("carrier-c").to("99#496990009312").from("493023125201").replies(403)
		out.rings("carrier-a").to("+496990009312").from("+493023125201")
	}},
	{"trunk/own-failover-causes-replace-the-usual", func(s *scene) {
		out := s.dial("201", "006990009312")
		out.rings("carrier-c").replies(503, "Reason: Q.850;cause=34")
		out.isRefused(34)
	}},
	{"trunk/switched-off", func(s *scene) {
		s.dial("201", "006990009512").rings("carrier-a")
		s.dial("disabled", "+493023125202", from(outsider)).rings("202")
	}},
	{"trunk/switched-on-while-running", func(s *scene) {
		s.Plan.Edit(s, "UPDATE trunks SET enabled = 1 WHERE name = 'disabled'")
		s.eventuallyTakes("006990009512", "disabled", "carrier-a")
		s.Plan.Edit(s, "UPDATE trunks SET enabled = 0 WHERE name = 'disabled'")
		s.eventuallyTakes("006990009512", "carrier-a", "disabled")
	}},
	{"trunk/channel-limit", func(s *scene) {
		first := s.eventuallyTakes(viaLimited, "limited", "carrier-a")
		s.dial("202", viaLimited).rings("carrier-a").from("+493023125202")
		first.hangsUp()
		s.eventuallyTakes(viaLimited, "limited", "carrier-a")
	}},
	{"trunk/channel-limit-counts-incoming-calls", func(s *scene) {
		s.dial("limited", "+493023125205", from(outsider)).rings("205").answers()
		s.dial("202", viaLimited).rings("carrier-a")
	}},
	{"trunk/channel-limit-spares-emergency-calls", func(s *scene) {
		s.eventuallyTakes(viaLimited, "limited", "carrier-a")
		s.dial("202", "110").rings("limited").to("110")
	}},

	{"route/weights", func(s *scene) {
		// With weights 1 and 4, 16 are expected. Chance leaves these bounds in 1 run of 200,000.
		const calls, fewest, most = 80, 2, 33
		light := 0
		for range calls {
			out := s.dial("201", "006990009612")
			if out.rings("carrier-b", "carrier-d").replies(486).agent.User == "carrier-b" {
				light++
			}
			out.fails()
		}
		if light < fewest || light > most {
			s.Errorf("the lighter route took %d of %d calls, want about a fifth", light, calls)
		}
	}},
	{"route/schedule", func(s *scene) {
		s.dial("201", "006990009712").rings("carrier-b")
		s.dial("201", "006990009722").rings("carrier-a")
	}},
	{"route/holiday", func(s *scene) {
		// Three days, so that one of them is today in Berlin.
		s.Plan.Edit(s, `INSERT INTO holidays (exchange, day)
			SELECT 'berlin', date('now', column1) FROM (VALUES ('-1 day'), ('0 days'), ('1 day'))`)
		s.eventuallyTakes("006990009722", "carrier-b", "carrier-a")
		s.dial("201", "006990009712").rings("carrier-a")
		s.Plan.Edit(s, "DELETE FROM holidays")
		s.eventuallyTakes("006990009712", "carrier-b", "carrier-a")
	}},
	{"route/dates", func(s *scene) {
		s.dial("201", "006990009732").rings("carrier-a").to("+496990009732")
		s.dial("201", "006990009742").rings("carrier-a").to("+496990009742")
	}},
	{"route/ported-number", func(s *scene) {
		s.dial("201", "006990009900").rings("carrier-b").to("06990009900")
		s.dial("201", "006990009901").rings("carrier-a")
	}},
}

// eventuallyTakes calls until the call leaves by the trunk want and not by other, and answers it.
// An edit takes a moment to go live, and a channel a moment to be free.
func (s *scene) eventuallyTakes(digits, want, other string) *caller {
	s.Helper()
	var out *caller
	s.eventually(digits+" leaves by "+want, func() bool {
		out = s.dial("201", digits)
		in := out.rings(want, other)
		if in.agent.User == want {
			in.answers()
		} else {
			in.replies(486)
		}
		return out.final().Status == 200
	})
	return out
}

var twoStage = []scenario{
	{"two-stage/from-a-carrier-to-an-extension", func(s *scene) {
		out := s.ddi("399").dialsOn("401#")
		out.rings("lobby").to("401").from(outsiderDialled).answersAndTalks(out)
	}},
	{"two-stage/without-a-final-hash", func(s *scene) {
		s.ddi("399").dialsOn("202").rings("202")
	}},
	{"two-stage/from-a-phone-to-the-public-network", func(s *scene) {
		s.dial("201", "398").dialsOn("04066969123#").rings("carrier-a").to(outsider).from("+493023125201")
	}},
	{"two-stage/restricted-caller-stays-hidden", func(s *scene) {
		s.dial("201", "*31#399").dialsOn("202#").rings("202").anonymously().neverSaw("201", "Accounts")
	}},
	{"two-stage/class-still-applies", func(s *scene) {
		s.dial("lobby", "398").dialsOn("04066969123#").isReleased()
	}},
	{"two-stage/no-open-door", func(s *scene) {
		s.ddi("398").dialsOn("01713920012#").isReleased()
		s.ddi("398").dialsOn("23125202#").rings("202")
	}},
	{"two-stage/digits-sent-after-answer", func(s *scene) {
		out := s.dial("201", "006990009812")
		out.rings("call-through").to("493023125900").from("493023125201").answers().hears("496990009812")
		out.isAnswered()
	}},
}

// dialsOn waits for the second dial tone and dials into it.
func (c *caller) dialsOn(keys string) *caller {
	c.s.Helper()
	c.s.must(c.call.Tone(c.s.soon()), "%s waits for a dial tone", c.agent.User)
	c.presses(keys)
	return c
}
