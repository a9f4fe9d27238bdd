package calls_test

import (
	"net"
	"time"

	"pinx/test/rig"
)

// A fault is a way for the router to fail.
type fault string

const (
	dead    fault = "dead"
	frozen  fault = "frozen"
	closing fault = "closing-early"
)

// routerIs gives Berlin's router a fault until the scene ends.
func (s *scene) routerIs(f fault) {
	s.Helper()
	s.Cleanup(func() { s.Router.Start(s) })
	if f == frozen {
		s.Router.Freeze(s)
		return
	}
	s.Router.Kill()
	if f == closing {
		listener, err := net.Listen("tcp", s.Router.Addr.String())
		s.must(err, "take the router's place")
		s.Cleanup(func() { listener.Close() })
		go func() {
			for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
				conn.Close()
			}
		}()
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
		out.rings("202").from("201").answersAndTalks(out)
	}},
	{"ddi", func(s *scene) { s.ddi("201").rings("201") }},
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
		out := s.dial("201", "112")
		out.rings("carrier-a").replies(503)
		out.rings("carrier-b").to("112").from("03023125200")
	}},
	{"ddi-in-national-form", func(s *scene) {
		s.dial("carrier-b", "03023125202", from("04066969123")).rings("202")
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
		out.rings("204").answersAndTalks(out, pai("204"))
		out.neverSaw("204", "Personnel")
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
	{"hostile-digits", func(s *scene) {
		for _, payload := range payloads {
			s.dial("201", "202"+percentEncode(payload.text)).fails()
		}
	}},
}

func failures() []scenario {
	all := []scenario{
		{"router/silent-one-is-given-up", func(s *scene) {
			const promised, slack = 2 * time.Second, time.Second // the slack is for a loaded machine
			s.routerIs(frozen)
			out := s.dial("201", mobileDialled)
			if took := out.fails().At.Sub(out.call.Invite().At); took > promised+slack {
				s.Errorf("the call waited %v, want at most %v", took, promised)
			}
		}},
		{"router/deadline-does-not-end-the-call", func(s *scene) {
			out := s.dial("201", "202")
			in := out.rings("202").replies(180)
			time.Sleep(4 * time.Second) // longer than any deadline for the router
			in.answersAndTalks(out)
		}},
		{"router/restart-drops-nobody", func(s *scene) {
			out, in := s.connect("201", "202", "202")
			s.Router.Start(s)
			talk(out.party, in.party)
		}},
	}
	add := func(f fault, scenarios []scenario) {
		for _, each := range scenarios {
			all = append(all, scenario{"fallback/" + string(f) + "/" + each.name, func(s *scene) {
				s.routerIs(f)
				each.play(s)
			}})
		}
	}
	add(dead, fallbacks)
	add(dead, fallbackDetails)
	add(frozen, fallbacks)
	add(closing, fallbacks)
	return all
}
