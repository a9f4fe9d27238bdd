package calls_test

import "pinx/test/rig"

// keysIn waits for a tone or a prompt, and presses keys.
func (p party) keysIn(keys string) {
	p.s.Helper()
	p.s.must(p.call.Tone(p.s.soon()), "%s waits for a tone", p.agent.User)
	p.presses(keys)
}

// services has the rig's menu, which reads three digits for pinx-own, and its doorway, which reads
// digits up to # for pinx. hand-back gives the call to the number that was called, and told calls the
// probe as told-ARGUMENT-MAILBOX-CALLED-DIALLED-FORWARDER.
var services = []scenario{
	{"service/is-told-the-mailbox", func(s *scene) {
		s.dial("201", "*97").rings(rig.Probe).to("told--201--*97-")
	}},
	{"service/is-told-who-forwarded", func(s *scene) {
		out := s.ddi("204")
		out.rings("204").forwards("*97")
		out.rings(rig.Probe).to("told--204-204-*97-204")
	}},
	{"service/a-menu-reaches-a-phone-with-no-did", func(s *scene) {
		out := s.ddi("320").isAnswered()
		out.keysIn("401")
		talk(out.party, s.rings("guest").to("401").from(outsiderDialled).answers().party)
	}},
	{"service/a-menu-reaches-the-phones-own-mailbox", func(s *scene) {
		s.ddi("320").isAnswered().keysIn("202")
		s.rings("202").replies(486)
		s.rings(rig.Probe).to("leave-message-202")
	}},
	{"service/a-menu-does-not-call-out", func(s *scene) {
		for _, keys := range []string{"112", "*76"} {
			out := s.dial("201", "320").isAnswered()
			out.keysIn(keys)
			out.isReleased()
		}
		s.dial("204", "201").rings("201")
	}},
	{"service/hands-the-call-back", func(s *scene) {
		out := s.ddi("322")
		out.rings("204").to("322").from(outsiderDialled).answersAndTalks(out)
	}},
	{"service/a-forwarders-rights-end-there", func(s *scene) {
		out := s.ddi("201")
		out.rings("201").forwards("321")
		out.isAnswered().keysIn(mobileDialled + "#")
		out.isReleased()
	}},
	{"service/a-transferors-rights-end-there", func(s *scene) {
		out := s.ddi("201")
		in := out.rings("201").answers()
		out.isAnswered()
		in.transfers("sip:321@pbx")
		out.keysIn(mobileDialled + "#")
		out.isReleased()
	}},
	{"service/a-phone-keeps-its-own-rights", func(s *scene) {
		s.dial("201", "321").isAnswered().keysIn(mobileDialled + "#")
		s.rings("carrier-a").to(mobile)
	}},
}
