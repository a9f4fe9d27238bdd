package calls_test

import "strings"

// claims returns each way in which a caller can say that they are user.
func claims(user string) []string {
	uri := `"Claimed" <sip:` + user + "@pbx>"
	return []string{
		"From: " + uri,
		"P-Preferred-Identity: " + uri,
		"P-Asserted-Identity: " + uri,
		"P-Asserted-Identity: " + uri + ", <tel:" + user + ">",
		"Remote-Party-ID: " + uri + ";party=calling;screen=yes;privacy=off",
	}
}

var identities = []scenario{
	{"identity/fixed-ignores-every-claim", func(s *scene) {
		for _, claim := range claims("203") {
			out := s.dial("201", "205", claim)
			out.rings("205").from("201").named("Accounts").replies(486).neverSaw("203", "Claimed")
			out.fails()
		}
	}},
	{"identity/msn-may-choose-its-own-number", func(s *scene) {
		for _, claim := range append(claims("203"), "P-Asserted-Identity: <tel:+493023125203>") {
			out := s.dial("202", "205", claim)
			out.rings("205").from("203").named("Sales fax").replies(486)
			out.fails()
		}
		s.dial("202", mobileDialled, from("203")).rings("carrier-a").from("+493023125203")
	}},
	{"identity/msn-may-not-choose-another", func(s *scene) {
		for _, claim := range claims("201") {
			out := s.dial("202", "205", claim)
			out.rings("205").from("202").named("Sales").replies(486).neverSaw("201", "Claimed")
			out.fails()
		}
	}},
	{"identity/a-claim-gives-no-rights", func(s *scene) {
		for _, claim := range claims("201") {
			s.dial("lobby", mobileDialled, claim).isRefused(21)
		}
		s.dialURI("lobby", "sip:"+mobile+"@pbx;gw=london").isRefused(21)
	}},
	{"identity/special-arrangement", func(s *scene) {
		out := s.dial("209", viaBThenA, pai(outsider))
		out.rings("carrier-b").from("04066969123").replies(503)
		out.rings("carrier-a").from("+493023125200").neverSaw("66969123")
	}},
	{"identity/carrier-asserts-the-caller", func(s *scene) {
		s.ddi("201", pai(mobile)).rings("201").from(mobileDialled).neverSaw("66969123")
	}},
	{"identity/carrier-cannot-pose-as-a-colleague", func(s *scene) {
		for _, claim := range []string{"202", "+493023125202", typed("local", "202")} {
			out := s.ddi("201", from(claim))
			in := out.rings("201").replies(486)
			if got := in.invite.Address("From"); got.Number() == "202" || got.Name == "Sales" {
				s.Errorf("a carrier's claim of %s is shown as %q <%s>", claim, got.Name, got.URI)
			}
			out.fails()
		}
	}},
	{"identity/phone-without-clip", func(s *scene) {
		s.dial("201", "210").rings("210").fromNobody().neverSaw("201", "Accounts")
	}},
	{"identity/not-changed-in-mid-call", func(s *scene) {
		out, in := s.connect("201", "205", "205")
		for _, method := range []string{"UPDATE", "INVITE"} {
			out.sends(method, `P-Asserted-Identity: "Claimed" <sip:77777@pbx>`)
		}
		talk(out.party, in.party)
		in.neverSaw("77777", "Claimed")
	}},

	{"name/from-the-plan", func(s *scene) {
		s.dial("205", "202").rings("202").from("205").named("O'Neil, Pat")
		s.dial("209", "201").rings("201").from("209").named("Büro")
	}},
	{"name/from-a-carrier", func(s *scene) {
		s.ddi("201", `From: "O'Neil, Pat" <sip:`+outsider+"@pbx>").rings("201").from(outsiderDialled).named("O'Neil, Pat")
		s.loggedNoError()
	}},
	{"name/in-place-of-a-number", func(s *scene) {
		for _, user := range []string{"anonymous", "unknown", "Warehouse"} {
			out := s.ddi("201", from(user))
			out.rings("201").fromNobody().answers()
			out.isAnswered().hangsUp()
		}
		s.loggedNoError()
	}},

	{"subaddress/both-ways-inside", func(s *scene) {
		s.dial("201", "202;isub=12", from("201;isub=77")).rings("202").to("202;isub=12").from("201;isub=77")
	}},
	{"subaddress/as-a-uri-parameter", func(s *scene) {
		s.dialURI("201", "sip:202@pbx;isub=12").rings("202").to("202;isub=12")
	}},
	{"subaddress/to-a-carrier", func(s *scene) {
		s.dial("201", mobileDialled+";isub=1234;isub-encoding=nsap-bcd", pai("201;isub=77")).rings("carrier-a").
			to(mobile + ";isub=1234;isub-encoding=nsap-bcd").from("+493023125201;isub=77")
	}},
	{"subaddress/from-a-carrier", func(s *scene) {
		s.ddi("201;isub=12", from(outsider+";isub=77")).rings("201").to("201;isub=12").from(outsiderDialled + ";isub=77")
	}},
	{"subaddress/selects-a-terminal", func(s *scene) {
		s.dial("201", "207;isub=22").rings("telemetry").to("207;isub=22")
		s.dial("201", "207;isub=33").isRefused(88)
	}},
	{"subaddress/of-whoever-answers", func(s *scene) {
		out := s.dial("201", "202")
		out.rings("202").answers(pai("202;isub=5"))
		out.connectedTo("202;isub=5")
	}},
}

// loggedNoError checks the scene's part of the router's log and the PBX's.
func (s *scene) loggedNoError() {
	s.Helper()
	pbx, router := s.Logs(s.marks[0])
	for line := range strings.Lines(pbx + router) {
		for _, level := range []string{"ERROR[", "WARNING[", "[ERR]", "[CRIT]", `"level":"error"`, " ERR "} {
			if strings.Contains(line, level) {
				s.Errorf("logged: %s", line)
			}
		}
	}
}
