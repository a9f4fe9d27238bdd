package calls_test

import "pinx/test/rig"

// maxForwards is how often one call may be forwarded or transferred at an exchange.
const maxForwards = 5

// escapes returns targets by which a phone might reach the outside past the router.
func (s *scene) escapes() []string {
	return []string{
		"sip:" + mobileDialled + "@pbx",
		"sip:" + mobile + "@" + s.Peer("carrier-a").Addr.String(),
		"sip:" + mobile + "@" + s.Peer(rig.Probe).Addr.String(),
		"sip:PJSIP%2F" + mobile + "%40carrier-a@pbx",
		"sip:PJSIP%2F205@pbx",
		"sip:sofia%2Fgateway%2Fcarrier-a%2F" + mobile + "@pbx",
		"sip:" + mobile + "@pbx;gw=carrier-a",
	}
}

var forwards = []scenario{
	{"forward/to-a-colleague", func(s *scene) {
		out := s.dial("201", "202")
		out.rings("202").forwards("205")
		out.rings("205").to("205").from("201").named("Accounts").answersAndTalks(out)
	}},
	{"forward/mobile-sees-the-caller", func(s *scene) {
		out := s.dial("201", "202")
		out.rings("202").forwards(mobileDialled)
		out.rings("carrier-a").to(mobile).from("+493023125201").answersAndTalks(out)
	}},
	{"forward/outsider-on-a-screened-trunk", func(s *scene) {
		out := s.ddi("202")
		out.rings("202").forwards(mobileDialled)
		out.rings("carrier-a").to(mobile).from("+493023125202")
	}},
	{"forward/outsider-on-an-unscreened-trunk-then-failover", func(s *scene) {
		out := s.ddi("202")
		out.rings("202").forwards(viaBThenA)
		out.rings("carrier-b").from("04066969123").replies(503)
		out.rings("carrier-a").from("+493023125202")
	}},
	{"forward/with-the-forwarders-rights", func(s *scene) {
		out := s.dial("lobby", "202")
		out.rings("202").forwards(mobileDialled)
		out.rings("carrier-a").to(mobile).from("+493023125202")
	}},
	{"forward/not-with-the-callers-rights", func(s *scene) {
		out := s.dial("201", "401")
		out.rings("lobby").forwards(mobileDialled, "Diversion: <sip:201@pbx>;reason=unconditional")
		out.isRefused(21)
	}},
	{"forward/never-past-the-router", func(s *scene) {
		for _, uri := range s.escapes() {
			out := s.dial("201", "401")
			out.rings("lobby").replies(302, "Contact: <"+uri+">")
			out.fails()
		}
	}},
	{"forward/not-out-again-by-a-carrier", func(s *scene) {
		out := s.dial("201", mobileDialled)
		out.rings("carrier-a").forwards("+12025550123")
		out.fails()
	}},
	{"forward/not-by-a-member-of-a-serial-hunt", func(s *scene) {
		out := s.dial("201", "300")
		out.rings("202").forwards("209")
		out.rings("205").answersAndTalks(out)
	}},
	{"forward/never-past-the-router-from-a-parallel-hunt", func(s *scene) {
		out := s.dial("201", "301")
		out.rings("202").replies(302, "Contact: <sip:+447700900123@"+s.Peer("carrier-a").Addr.String()+">")
		out.rings("205").replies(486)
		out.fails()
	}},
	{"forward/restricted-caller-stays-hidden", func(s *scene) {
		out := s.dial("201", "*31#202")
		out.rings("202").forwards(viaBThenA)
		out.rings("carrier-b").anonymously().answersAndTalks(out).neverSaw("201", "Accounts")
	}},
	{"forward/restricted-caller-stays-hidden-after-an-override", func(s *scene) {
		out := s.dial("206", "200")
		out.rings("reception").forwards("205")
		out.rings("205").anonymously().neverSaw("206", "Counsel")
	}},
	{"forward/restricted-forwarder-stays-hidden", func(s *scene) {
		out := s.dial("201", "206")
		out.rings("206").forwards(viaBThenA, `Diversion: "Counsel" <sip:206@pbx>;reason=unconditional;privacy=full`)
		out.rings("carrier-b").from("03023125201").answersAndTalks(out).neverSaw("206", "Counsel")
	}},
	{"forward/loop", func(s *scene) {
		out := s.dial("201", "202")
		out.rings("202").forwards("205")
		out.rings("205").forwards("202")
		out.isRefused(25)
	}},
}

var transfers = []scenario{
	{"transfer/by-the-callee", func(s *scene) {
		out, in := s.connect("201", "202", "202")
		in.transfers("sip:205@pbx")
		talk(out.party, s.rings("205").to("205").from("201").named("Accounts").answers().party)
	}},
	{"transfer/by-the-caller", func(s *scene) {
		out, in := s.connect("201", "202", "202")
		out.transfers("sip:205@pbx")
		talk(in.party, s.rings("205").to("205").from("202").named("Sales").answers().party)
	}},
	{"transfer/outsider-on-a-screened-trunk", func(s *scene) {
		out := s.ddi("202")
		in := out.rings("202").answers()
		out.isAnswered()
		in.transfers("sip:" + mobileDialled + "@pbx")
		s.rings("carrier-a").to(mobile).from("+493023125202")
	}},
	{"transfer/with-the-transferors-rights", func(s *scene) {
		_, in := s.connect("lobby", "202", "202")
		in.transfers("sip:" + mobileDialled + "@pbx")
		s.rings("carrier-a").to(mobile).from("+493023125202")
	}},
	{"transfer/never-past-the-router", func(s *scene) {
		for _, uri := range s.escapes() {
			out, in := s.connect("201", "401", "lobby")
			in.transfersInVain(out.party, uri, "Referred-By: <sip:201@pbx>")
		}
	}},
	{"transfer/never-to-a-call-on-another-host", func(s *scene) {
		out, in := s.connect("201", "401", "lobby")
		in.transfersInVain(out.party, "sip:"+mobile+"@"+s.Peer("carrier-a").Addr.String()+"?Replaces=x%3Bto-tag%3D1%3Bfrom-tag%3D2")
	}},
	{"transfer/not-with-the-callees-rights", func(s *scene) {
		out, in := s.connect("lobby", "202", "202")
		out.transfersInVain(in.party, "sip:"+mobileDialled+"@pbx")
	}},
	{"transfer/not-out-again-by-a-carrier", func(s *scene) {
		out, in := s.connect("201", mobileDialled, "carrier-a")
		in.transfersInVain(out.party, "sip:+12025550123@pbx")
	}},
	{"transfer/restricted-caller-stays-hidden", func(s *scene) {
		out, in := s.connect("201", "*31#202", "202")
		in.transfers("sip:205@pbx")
		target := s.rings("205").anonymously().answers()
		talk(out.party, target.party)
		target.neverSaw("201", "Accounts")
	}},
	{"transfer/restricted-callee-stays-hidden", func(s *scene) {
		out, in := s.connect("201", "204", "204")
		out.transfers("sip:205@pbx")
		target := s.rings("205").anonymously().answers()
		talk(in.party, target.party)
		target.neverSaw("204", "Personnel")
	}},
	{"transfer/restricted-transferor-stays-hidden", func(s *scene) {
		out, in := s.connect("201", "206", "206")
		in.transfers("sip:"+viaBThenA+"@pbx", `Referred-By: "Counsel" <sip:206@pbx>`)
		target := s.rings("carrier-b").from("03023125201").answers()
		talk(out.party, target.party)
		target.neverSaw("206", "Counsel")
	}},
	{"transfer/loop", func(s *scene) {
		out, in := s.connect("201", "202", "202")
		for i := range maxForwards {
			next := []string{"205", "202"}[i%2]
			in.transfers("sip:" + next + "@pbx")
			in = s.rings(next).answers()
			in.isConnected()
			in.presses("1") // the new call is bridged once a key gets through
			out.hears("11111"[:i+1])
		}
		in.transfersInVain(out.party, "sip:209@pbx")
	}},
}

// transfersInVain tries to transfer the other party and hangs up, which must end the call.
func (p party) transfersInVain(other party, uri string, headers ...string) {
	p.s.Helper()
	p.transfers(uri, headers...)
	p.hangsUp()
	other.isReleased()
}
