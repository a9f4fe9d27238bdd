package calls_test

import (
	"strings"

	"pinx/test/rig"
)

// wishes are the ways in which the phone 201 can ask for privacy in SIP.
var wishes = []string{
	"Privacy: id",
	"Privacy: user",
	"Privacy: header;critical",
	`From: "Anonymous" <sip:anonymous@anonymous.invalid>`,
	"Remote-Party-ID: <sip:201@pbx>;party=calling;privacy=full",
	"Remote-Party-ID: <sip:201@pbx>;party=calling;privacy=uri",
}

// indiscreet are headers in which the phone 206 gives itself away.
var indiscreet = []string{
	`From: "Counsel" <sip:206@pbx>`,
	`P-Preferred-Identity: "Counsel" <sip:206@pbx>`,
	`Remote-Party-ID: "Counsel" <sip:206@pbx>;party=calling;privacy=off`,
	`Diversion: "Counsel" <sip:206@pbx>;reason=unconditional`,
	"History-Info: <sip:206@pbx>;index=1",
	"Referred-By: <sip:206@pbx>",
	"Call-Info: <sip:206@pbx>;purpose=info",
	"User-to-User: 206;encoding=hex",
	"P-Charge-Info: <sip:206@pbx>",
	"X-Extension: 206",
}

var clir = []scenario{
	{"clir/by-prefix", func(s *scene) {
		out := s.dial("201", "*31#202")
		out.rings("202").to("202").anonymously().answersAndTalks(out).neverSaw("201", "Accounts")
	}},
	{"clir/by-the-phones-wish", func(s *scene) {
		for _, wish := range wishes {
			out := s.dial("201", "202", wish)
			out.rings("202").anonymously().replies(486).neverSaw("201", "Accounts")
			out.fails()
		}
	}},
	{"clir/by-default", func(s *scene) {
		s.dial("204", "202").rings("202").anonymously().neverSaw("204", "Personnel")
	}},
	{"clir/default-lifted", func(s *scene) {
		s.dial("204", "#31#202").rings("202").from("204").named("Personnel")
		s.dial("204", "205", "Privacy: none").rings("205").from("204")
	}},
	{"clir/permanent", func(s *scene) {
		s.dial("206", "#31#202", "Privacy: none").rings("202").anonymously().neverSaw("206", "Counsel")
	}},
	{"clir/override", func(s *scene) {
		in := s.dial("206", "200").rings("reception")
		in.shown("From", in.invite.Address("From"), "206")
	}},
	{"clir/override-beside-an-ordinary-phone", func(s *scene) {
		out := s.dial("206", "305")
		desk := out.rings("reception")
		desk.shown("From", desk.invite.Address("From"), "206")
		out.rings("205").anonymously().answersAndTalks(out).neverSaw("206", "Counsel")
	}},
	{"clir/trusted-carrier", func(s *scene) {
		s.dial("206", mobileDialled).rings("carrier-a").to(mobile).inConfidence("+493023125206")
	}},
	{"clir/trusted-tie", func(s *scene) {
		s.dial("206", "720271").rings("london").inConfidence("430206")
	}},
	{"clir/untrusted-tie", func(s *scene) {
		s.dial("206", "740261").rings("hamburg").anonymously().neverSaw("206", "Counsel")
	}},
	{"clir/untrusted-carrier", func(s *scene) {
		out := s.dial("206", viaBThenA, indiscreet...)
		out.rings("carrier-b").anonymously().answersAndTalks(out).neverSaw("206", "Counsel")
	}},
	{"clir/untrusted-leg-after-a-trusted-one", func(s *scene) {
		out := s.dial("206", viaAThenB, indiscreet...)
		out.rings("carrier-a").inConfidence("+493023125206").replies(503)
		out.rings("carrier-b").anonymously().answersAndTalks(out).neverSaw("206", "Counsel")
	}},
	{"clir/trusted-leg-after-an-untrusted-one", func(s *scene) {
		out := s.dial("201", "*31#"+viaBThenA)
		out.rings("carrier-b").anonymously().replies(503).neverSaw("201", "Accounts")
		out.rings("carrier-a").inConfidence("+493023125201")
	}},
	{"clir/every-member-of-a-hunt", func(s *scene) {
		out := s.dial("206", "300", indiscreet...)
		out.rings("202").anonymously().replies(486).neverSaw("206", "Counsel")
		out.rings("205").anonymously().answersAndTalks(out).neverSaw("206", "Counsel")
	}},
	{"clir/in-mid-call", func(s *scene) {
		for digits, answerer := range map[string]string{"202": "202", viaBThenA: "carrier-b"} {
			out, in := s.connect("206", digits, answerer)
			for _, method := range []string{"UPDATE", "INVITE"} {
				out.sends(method, `P-Asserted-Identity: "Counsel" <sip:206@pbx>`, "Privacy: none", "X-Extension: 206")
				in.sends(method)
			}
			talk(out.party, in.party)
			in.neverSaw("206", "Counsel")
		}
	}},
	{"clir/from-a-carrier", func(s *scene) {
		out := s.ddi("201", `From: "Anonymous" <sip:anonymous@anonymous.invalid>`,
			`P-Asserted-Identity: "Clinic" <sip:`+outsider+"@pbx>", "Privacy: id")
		out.rings("201").anonymously().answersAndTalks(out).neverSaw("66969123", "Clinic")
	}},
	{"clir/every-sign-that-a-carrier-gives", func(s *scene) {
		for _, headers := range [][]string{
			{"Privacy: header", "Privacy: id"},
			{"Privacy: session", "Privacy: id"},
			{"Privacy: critical", "Privacy: history", "privacy: ID"},
			{"Privacy: none;id"},
			{`From: "Anonymous" <sip:` + outsider + "@pbx>"},
			{"From: anonymous <sip:" + outsider + "@pbx>", "Privacy: none"},
			{`From: "Private number" <sip:` + outsider + "@pbx>"},
			{"From: <sip:" + outsider + "@Anonymous.INVALID>"},
			{"From: <sip:ANONYMOUS@pbx>", pai(outsider)},
			{`P-Asserted-Identity: "Anonymous" <sip:` + outsider + "@pbx>"},
		} {
			out := s.ddi("201", headers...)
			out.rings("201").anonymously().replies(486).neverSaw("66969123")
			out.fails()
		}
	}},
	{"clir/id-in-a-second-line-after-none", func(s *scene) {
		if s.Flavour == rig.FreeSWITCH {
			s.Skip("FreeSWITCH's parser drops a second Privacy line without a trace")
		}
		s.ddi("201", "Privacy: none", "Privacy: id").rings("201").anonymously().neverSaw("66969123")
	}},
	{"clir/from-a-carrier-to-an-override", func(s *scene) {
		in := s.ddi("213", from("anonymous"), pai(outsider), "Privacy: id").rings("reception")
		in.shown("From", in.invite.Address("From"), outsiderDialled)
	}},
	{"clir/passed-on-between-ties", func(s *scene) {
		restricted := []string{from("anonymous"), pai("420271"), "Privacy: id"}
		s.dial("london", "4891251", restricted...).rings("munich").inConfidence(typed("level1", "20271"))
		s.dial("london", "440261", restricted...).rings("hamburg").anonymously().neverSaw("271", "Trading")
	}},
	{"clir/privacy-off", func(s *scene) {
		s.ddi("201", "Privacy: off").rings("201").anonymously().neverSaw("66969123")
		s.dial("carrier-c", "+493023125202", from(outsider), "Privacy: off").rings("202").from(outsiderDialled)
	}},
	{"clir/masked-in-the-routers-log", func(s *scene) {
		out := s.ddi("201", "Privacy: id")
		out.rings("201").answersAndTalks(out)
		if _, log := s.Logs(s.marks[0]); log == "" || strings.Contains(log, "66969123") {
			s.Errorf("the router logged %q, want the decision without the caller's number", log)
		}
	}},
}
