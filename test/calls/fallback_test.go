package calls_test

import "pinx/test/rig"

// forgetCallBacks keeps the emergency calls of earlier scenes from making more phones ring for reception.
func (s *scene) forgetCallBacks() {
	s.Helper()
	if s.Flavour == rig.FreeSWITCH {
		s.Ask(s, "db delete/pinx-callback/+493023125200")
	} else {
		s.Ask(s, "database deltree pinx callback")
	}
}

// fallbacks must hold whatever the fault.
var fallbacks = []scenario{
	{"emergency", func(s *scene) {
		out := s.dial("206", "112")
		out.rings("carrier-a").to("112").from("+493023125200").answersAndTalks(out)
	}},
	{"internal", func(s *scene) {
		out := s.dial("201", "202", pai("205"))
		out.rings("202").to("202").from("201").named("Accounts").answersAndTalks(out)
	}},
	{"ddi", func(s *scene) { s.ddi("201").rings("201").to("201").from(outsiderDialled) }},
	{"nothing-else-out", func(s *scene) { s.dial("201", mobileDialled).fails() }},
	{"second-router", func(s *scene) {
		s.Spare.Start(s)
		s.Cleanup(s.Spare.Kill)
		out := s.dial("201", mobileDialled)
		out.rings("carrier-a").to(mobile).from("+493023125201").answersAndTalks(out)
	}},
}

// fallbackDetails are tried with a dead router only, which costs no waiting.
var fallbackDetails = []scenario{
	{"emergency-behind-a-prefix", func(s *scene) {
		s.dial("lobby", "0112").rings("carrier-a").to("112").from("+493023125200")
		s.dial("201", "*31#112").rings("carrier-a").to("112").from("+493023125200")
	}},
	{"emergency-away-from-the-site", func(s *scene) {
		s.dial("home", "112").rings("carrier-a").to("112").from("+493023125208")
	}},
	{"emergency-from-an-unknown-phone", func(s *scene) {
		s.dial(rig.Stranger, "112").rings("carrier-a").to("112").from("+493023125200")
	}},
	{"emergency-failover", func(s *scene) {
		for _, status := range []int{503, 486, 403, 302} {
			out := s.dial("206", "110", "Privacy: id")
			out.rings("limited").to("110").from("+493023125200").replies(status, "Contact: <sip:205@pbx>")
			out.rings("carrier-a").to("110").from("+493023125200").replies(183).replies(status, "Contact: <sip:205@pbx>")
			out.rings("carrier-b").to("110").from("03023125200").answers()
			out.isAnswered().hangsUp()
		}
	}},
	{"emergency-from-another-site", func(s *scene) {
		out := s.dial("munich", typed("e164", "112"), from("+498999998200"))
		out.rings("carrier-a").to("112").from("+493023125200").replies(503)
		out.rings("carrier-b").to("112").from("08999998200")
	}},
	{"every-way-to-dial", func(s *scene) {
		for _, digits := range []string{"202#", "730202", "8430202", "023125202", "+49-(30)-23125%20202", "202;isub=1"} {
			out := s.dial("205", digits)
			out.rings("202").from("205").named("O'Neil, Pat").replies(486)
			out.isRefused(17)
		}
	}},
	{"ddi-in-every-form", func(s *scene) {
		s.forgetCallBacks()
		for _, digits := range []string{"03023125202", "493023125202", "23125202", "23125202;phone-context=carrier.example", "+493023125202;npdi"} {
			out := s.dial("carrier-b", digits, from("04066969123"))
			out.rings("202").from(outsiderDialled).replies(486)
			out.fails()
		}
		s.dial("carrier-a", "201", from("202")).rings("201").fromNobody()
		s.dial("carrier-c", "account", from(mobile), pai(outsider), "To: <sip:+493023125205@pbx>").rings("205").from(outsiderDialled)
		s.dial("carrier-c", "+493023125299", from(outsider)).rings("reception")
	}},
	{"from-a-tie", func(s *scene) {
		s.dial("london", "430201", from(outsider)).rings("201").from(outsiderDialled)
		s.dial("munich", typed("level1", "30202"), from(typed("level1", "891251"))).rings("202")
	}},
	{"each-phone-in-its-own-format", func(s *scene) {
		out := s.dial("201", "306")
		out.rings("205").from("201")
		out.rings("209").from(typed("local", "201"))
		out.rings("210").fromNobody().neverSaw("201", "Accounts")
	}},
	{"service", func(s *scene) { s.dial("201", "500").isAnswered() }},
	{"serial-hunt", func(s *scene) {
		out := s.dial("201", "302")
		out.rings("202").replies(180).isReleased()
		out.rings("205").answersAndTalks(out)
	}},
	{"two-hundred-members", func(s *scene) { s.dial("201", "303").rings("205").from("201") }},
	{"transfer", func(s *scene) {
		out, in := s.connect("201", "*31#202", "202")
		in.transfers("sip:205@pbx")
		target := s.rings("205").anonymously().answers()
		talk(out.party, target.party)
		target.neverSaw("201", "Accounts")
	}},
	{"hunt", func(s *scene) {
		out := s.ddi("301")
		out.rings("202")
		out.rings("205").answersAndTalks(out)
	}},
	{"restricted-by-the-plan", func(s *scene) {
		out := s.dial("206", "202", indiscreet...)
		out.rings("202").anonymously().answersAndTalks(out).neverSaw("206", "Counsel")
		s.dial("204", "205").rings("205").anonymously().neverSaw("204", "Personnel")
		s.dial("204", "#31#201").rings("201").from("204")
		s.dial("206", "#31#200").rings("reception").anonymously().neverSaw("206", "Counsel")
	}},
	{"restricted-by-the-caller", func(s *scene) {
		for _, wish := range wishes {
			out := s.dial("201", "202", wish)
			out.rings("202").anonymously().replies(486).neverSaw("201", "Accounts")
			out.fails()
		}
		s.dial("201", "*31#202").rings("202").anonymously().neverSaw("201", "Accounts")
	}},
	{"restricted-by-a-carrier", func(s *scene) {
		out := s.ddi("201", pai(outsider), "Privacy: id")
		out.rings("201").anonymously().answersAndTalks(out).neverSaw("66969123")
	}},
	{"restricted-answer", func(s *scene) {
		out := s.dial("201", "304")
		out.rings("205")
		out.rings("204").replies(180, pai("204")).answersAndTalks(out, pai("204"))
		out.neverSaw("204", "Personnel")
	}},
	{"restricted-in-mid-call", func(s *scene) {
		out, in := s.connect("206", "202", "202")
		for _, method := range []string{"UPDATE", "INVITE"} {
			out.sends(method, `P-Asserted-Identity: "Counsel" <sip:206@pbx>`, "Privacy: none")
			in.sends(method)
		}
		talk(out.party, in.party)
		in.neverSaw("206", "Counsel")
	}},
	{"no-transit", func(s *scene) {
		s.dial("carrier-a", mobile, from(outsider)).fails()
		s.dial("carrier-b", "112", from(outsider)).fails()
		s.dial("carrier-a", "401", from(outsider)).fails()
		s.dial("201", "720271").fails()
		s.dial(rig.Stranger, "202").fails()
	}},
	{"no-forward-out", func(s *scene) {
		for _, uri := range s.escapes() {
			out := s.dial("201", "202")
			out.rings("202").replies(302, "Contact: <"+uri+">")
			out.fails()
		}
	}},
	{"no-transfer-out", func(s *scene) {
		out, in := s.connect("201", "202", "202")
		in.transfersInVain(out.party, "sip:"+mobileDialled+"@pbx")
	}},
	{"hostile-headers", func(s *scene) {
		s.forgetCallBacks()
		for _, payload := range payloads {
			once := percentEncode(payload.text)
			for _, text := range []string{once, percentEncode(once)} {
				out := s.ddi("201", `From: "x`+text+`" <sip:`+outsider+text+"@pbx>", pai(outsider+text))
				out.rings("201").to("201").isUnharmed(out)
				s.ddi("201;phone-context=x" + text).isRefusedOrRings("201")
				s.dial("carrier-c", "account", from(outsider), "To: <sip:+493023125202"+text+"@pbx>").isRefusedOrRings("reception")
			}
		}
	}},
	{"hostile-digits", func(s *scene) {
		for _, payload := range payloads {
			s.dial("201", "202"+percentEncode(payload.text)).fails()
		}
	}},
}
