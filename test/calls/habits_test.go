package calls_test

import (
	"strings"

	"pinx/test/sipua"
)

func init() { scenarios = append(scenarios, habits...) }

// divertedBy checks the one Diversion header of a forwarded call.
func (c *callee) divertedBy(user, reason string) *callee {
	c.s.Helper()
	header := strings.Join(c.invite.Values("Diversion"), ", ")
	c.shown("Diversion", sipua.ParseAddress(header), user)
	if !strings.Contains(header, ";reason="+reason) || strings.Contains(header, ",") {
		c.s.Errorf("%s got Diversion %q, want one with the reason %s", c.agent.User, header, reason)
	}
	return c
}

// habits are those of real carriers, on the trunks in testdata/topics/habits.sql.
var habits = []scenario{
	{"habit/called-and-caller-in-different-forms", func(s *scene) {
		s.dial("201", "006990007112").rings("habit-forms").to("+496990007112").from("03023125201")
	}},
	{"habit/a-prefix-before-incoming-numbers", func(s *scene) {
		s.dial("habit-forms", "77#+493023125202", from(outsider)).rings("202").from(outsiderDialled)
		s.dial("habit-forms", "+493023125205", from(outsider)).rings("205")
	}},
	{"habit/calls-s-or-the-accounts-name", func(s *scene) {
		for _, user := range []string{"s", "acme-berlin", "1234567e0"} {
			out := s.dial("habit-forms", user, from(outsider))
			out.rings("201").from(outsiderDialled).replies(486)
			out.fails()
		}
	}},
	{"habit/the-did-is-only-in-a-header", func(s *scene) {
		for trunk, header := range map[string]string{
			"habit-called":    "P-Called-Party-ID: <sip:+493023125202@pbx>",
			"habit-diversion": "Diversion: <sip:03023125202@pbx>;reason=unconditional, <sip:+496990009123@pbx>;reason=no-answer",
			"habit-preferred": "P-Preferred-Identity: <sip:+493023125202@pbx>",
		} {
			out := s.dial(trunk, "account", from(outsider), header)
			out.rings("202").to("202").from(outsiderDialled).replies(486)
			out.fails()

			out = s.dial(trunk, "+493023125205", from(outsider)) // without the header
			out.rings("205").replies(486)
			out.fails()

			out = s.ddi("201", header) // on a trunk without the habit
			out.rings("201").replies(486)
			out.fails()
		}
	}},
	{"habit/the-did-is-in-the-first-of-two-diversion-lines", func(s *scene) {
		s.dial("habit-diversion", "account", from(outsider),
			"Diversion: <sip:+493023125202@pbx>;reason=unconditional", "Diversion: <sip:+496990009123@pbx>;reason=no-answer").rings("202")
	}},
	{"habit/diversion-for-a-forward-in-the-plan", func(s *scene) {
		s.ddi("380").rings("habit-diversion").to("+496990007212").from(outsider).divertedBy("+493023125380", "unconditional")
	}},
	{"habit/diversion-for-a-phones-302", func(s *scene) {
		out := s.ddi("202")
		out.rings("202").forwards("006990007212", "Diversion: <sip:77777@pbx>;reason=unconditional")
		out.rings("habit-diversion").from(outsider).divertedBy("+493023125202", "deflection").neverSaw("77777")
	}},
	{"habit/no-diversion-on-a-call-that-is-not-forwarded", func(s *scene) {
		s.dial("201", "006990007212", "Diversion: <sip:77777@pbx>").rings("habit-diversion").with("Diversion", "")
	}},
	{"habit/the-caller-is-the-emergency-service", func(s *scene) {
		for _, digits := range []string{"110", "112", "911", "999"} {
			out := s.ddi("201", from(digits))
			out.rings("201").from(digits).replies(486)
			out.fails()
		}
	}},
	{"habit/the-caller-spells-anonymous", func(s *scene) {
		s.ddi("201", `From: "+266696687" <sip:+266696687@pbx>`).rings("201").anonymously().neverSaw("266696687")
	}},
	{"habit/a-blocked-number-in-either-header", func(s *scene) {
		const blocked = "+494066969666"
		s.ddi("201", from(blocked), pai(outsider)).isRefused(21)
		s.ddi("201", from(outsider), pai(blocked)).isRefused(21)
	}},
	{"habit/verstat", func(s *scene) {
		const failed = ";verstat=TN-Validation-Failed"
		s.ddi("381", pai(outsider+failed)).isRefused(17)
		s.ddi("381", from(outsider+failed)).isRefused(17)
		s.ddi("381", "From: <sip:"+outsider+"@pbx"+failed+">").isRefused(17)
		s.ddi("381", "P-Asserted-Identity: <tel:"+outsider+failed+">").isRefused(17)
		s.ddi("381", pai(outsider+";verstat=TN-Validation-Passed")).rings("205").from(outsiderDialled)
		if _, log := s.Logs(s.marks[0]); !strings.Contains(log, `"verstat":"TN-Validation-Passed"`) {
			s.Errorf("the router logged no verstat:\n%s", log)
		}
	}},
}
