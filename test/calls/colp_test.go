package calls_test

// falsehood is what a phone says when it answers as someone else.
var falsehood = []string{
	`P-Asserted-Identity: "Claimed" <sip:77777@pbx>`,
	`Remote-Party-ID: "Claimed" <sip:77777@pbx>;party=called;screen=yes`,
	"X-FS-Display-Number: 77777",
}

var colp = []scenario{
	{"colp/internal", func(s *scene) {
		out, _ := s.connect("201", "205", "205")
		out.connectedTo("205").connectedName("O'Neil, Pat")
	}},
	{"colp/msn", func(s *scene) {
		out := s.dial("201", "202")
		out.rings("202").answers(pai("203"))
		out.connectedTo("203").connectedName("Sales fax")
	}},
	{"colp/false-number", func(s *scene) {
		for _, phone := range []string{"202", "205"} {
			out := s.dial("201", phone)
			in := out.rings(phone).replies(180, falsehood...)
			out.hearsRinging()
			in.replies(183, falsehood...).answersAndTalks(out, falsehood...)
			out.connectedTo(phone).neverSaw("77777", "Claimed")
		}
	}},
	{"colp/false-number-in-mid-call", func(s *scene) {
		out, in := s.connect("201", "202", "202")
		in.sends("UPDATE", falsehood...)
		in.sends("INVITE", falsehood...)
		out.sends("INVITE")
		talk(out.party, in.party)
		out.neverSaw("77777", "Claimed")
	}},
	{"colp/false-number-in-a-refusal", func(s *scene) {
		out := s.dial("201", "202")
		out.rings("202").replies(180, falsehood...).replies(486, falsehood...)
		out.isRefused(17)
		out.neverSaw("77777", "Claimed")
	}},
	{"colp/parallel-hunt", func(s *scene) {
		out := s.dial("201", "301")
		out.rings("202").replies(180)
		out.rings("205").answers()
		out.connectedTo("205")
	}},
	{"colp/serial-hunt", func(s *scene) {
		out := s.dial("201", "300")
		out.rings("202").replies(180).replies(486)
		out.rings("205").answers()
		out.connectedTo("205")
	}},
	{"colp/after-a-forward", func(s *scene) {
		out := s.dial("201", "205")
		out.rings("205").forwards("202")
		out.rings("202").answers(pai("203"))
		out.connectedTo("203")
	}},
	{"colp/to-a-carrier", func(s *scene) {
		out := s.ddi("301")
		out.rings("202")
		out.rings("205").answers()
		out.connectedTo("+493023125205")
	}},
	{"colp/from-a-carrier", func(s *scene) {
		out := s.dial("201", mobileDialled)
		out.rings("carrier-a").answers(pai(outsider))
		out.connectedTo(outsiderDialled)
	}},
	{"colp/from-an-explicit-tie", func(s *scene) {
		out := s.dial("201", "7891251")
		out.rings("munich").answers(pai(typed("level1", "20271")))
		out.connectedTo("720271")
	}},
	{"colp/to-an-explicit-tie", func(s *scene) {
		out := s.dial("munich", typed("level1", "30201"), from(typed("level1", "891251")))
		out.rings("201").answers()
		out.connectedTo(typed("level1", "30201"))
	}},
	{"colp/phone-without-colp", func(s *scene) {
		out, _ := s.connect("210", "202", "202")
		out.connectedToNobody()
		out.neverSaw("Sales")
	}},
	{"colp/router-dead-at-answer", func(s *scene) { answerWithoutRouter(s, dead) }},
	{"colp/router-frozen-at-answer", func(s *scene) { answerWithoutRouter(s, frozen) }},
	{"colp/no-second-question-if-the-answer-cannot-matter", func(s *scene) {
		out := s.dial("reception", "204")
		in := out.rings("204")
		s.routerIs(dead)
		in.answers()
		out.connectedTo("204")
	}},

	{"colr/permanent", func(s *scene) {
		out := s.dial("201", "204")
		in := out.rings("204").replies(180, pai("204"))
		out.hearsRinging()
		in.answersAndTalks(out, pai("204"), "Privacy: none")
		out.connectedToNobody()
		out.neverSaw("204", "Personnel")
	}},
	{"colr/in-a-hunt", func(s *scene) {
		out := s.dial("201", "304")
		out.rings("205").replies(180)
		out.rings("204").replies(180, pai("204")).answersAndTalks(out, pai("204"))
		out.connectedToNobody()
		out.neverSaw("204", "Personnel")
	}},
	{"colr/after-a-forward", func(s *scene) {
		out := s.dial("201", "202")
		out.rings("202").forwards("204")
		out.rings("204").replies(180, pai("204")).answersAndTalks(out, pai("204"))
		out.connectedToNobody()
		out.neverSaw("204", "Personnel")
	}},
	{"colr/after-a-transfer", func(s *scene) {
		out, in := s.connect("201", "202", "202")
		in.transfers("sip:204@pbx")
		talk(out.party, s.rings("204").replies(180, pai("204")).answers(pai("204")).party)
		out.neverSaw("204", "Personnel")
	}},
	{"colr/by-the-phones-wish", func(s *scene) {
		out := s.dial("201", "300")
		out.rings("202").answersAndTalks(out, pai("202"), "Privacy: id")
		out.connectedToNobody()
		out.neverSaw("202", "Sales")
	}},
	{"colr/from-a-carrier", func(s *scene) {
		out := s.dial("201", mobileDialled)
		in := out.rings("carrier-a").replies(183, pai(outsider), "Privacy: id")
		out.hearsRinging()
		in.answersAndTalks(out, pai(outsider), "Privacy: id")
		out.connectedToNobody()
		out.neverSaw("66969123")
	}},
	{"colr/every-sign-that-a-carrier-gives", func(s *scene) {
		for _, headers := range [][]string{
			{pai(outsider), "Privacy: none", "Privacy: id"},
			{`P-Asserted-Identity: "Anonymous" <sip:` + outsider + "@pbx>"},
			{"P-Asserted-Identity: <sip:" + outsider + "@ANONYMOUS.invalid>"},
		} {
			out := s.dial("201", mobileDialled)
			out.rings("carrier-a").answersAndTalks(out, headers...)
			out.connectedToNobody()
			out.neverSaw("66969123")
		}
	}},
	{"colr/override", func(s *scene) {
		out := s.dial("reception", "304")
		out.rings("205")
		out.rings("204").answers()
		out.connectedTo("204")
	}},
	{"colr/to-a-trusted-carrier", func(s *scene) {
		out := s.ddi("304")
		out.rings("205")
		out.rings("204").answers()
		out.connectedInConfidence("+493023125204")
	}},
	{"colr/to-an-untrusted-carrier", func(s *scene) {
		out := s.dial("carrier-b", "03023125304", from(outsider))
		out.rings("205")
		out.rings("204").answersAndTalks(out, pai("204"))
		out.connectedToNobody()
		out.neverSaw("204", "Personnel")
	}},
}

func answerWithoutRouter(s *scene, f fault) {
	out := s.dial("201", "202")
	in := out.rings("202")
	s.routerIs(f)
	in.answersAndTalks(out, falsehood...)
	out.connectedToNobody()
	out.neverSaw("77777", "Claimed")
}
