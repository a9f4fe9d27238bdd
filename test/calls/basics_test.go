package calls_test

var basics = []scenario{
	{"internal/desk-to-desk", func(s *scene) {
		out := s.dial("201", "202")
		in := out.rings("202").from("201").named("Accounts").replies(180)
		out.hearsRinging()
		in.answers()
		out.isAnswered()
		talk(out.party, in.party)
	}},
}
