package calls_test

import (
	"net/netip"
	"strings"
	"time"

	"pinx/test/sipua"
)

func init() { scenarios = append(scenarios, devices...) }

// devices has phones that register a Contact of their own making, as real ones do.
var devices = []scenario{
	{"device/all-ring-at-their-own-contacts", func(s *scene) {
		second := s.AddDevice(s, "202", "desk-7f3a")
		for _, digits := range []string{"202", "203", "300"} {
			out := s.dial("201", digits)
			first := out.rings("202").replies(180)
			s.ringsDevice(second).to(digits).from("201").answersAndTalks(out)
			first.losesToAnother()
		}
	}},
	{"device/in-a-group-whose-members-see-different-things", func(s *scene) {
		second := s.AddDevice(s, "reception", "desk-7f3a")
		out := s.dial("206", "305")
		out.rings("205").anonymously()
		out.rings("reception")
		in := s.ringsDevice(second).to("305")
		in.shown("From", in.invite.Address("From"), "206")
	}},
	{"device/a-contact-adds-no-call", func(s *scene) {
		second := s.AddDevice(s, "lobby", "x&PJSIP/205&,,($")
		out := s.dial("201", "401")
		out.rings("lobby").from("201").replies(486)
		// A PBX may ring such a contact or leave it out. The scene fails if anybody else rings.
		time.Sleep(300 * time.Millisecond)
		for _, call := range second.Waiting() {
			s.hangUp(second, call)
		}
	}},
	{"device/a-trunks-name-is-no-proof", func(s *scene) {
		nobodys := netip.AddrPortFrom(s.Addr.Addr().Next(), 0)
		impostor, err := sipua.Listen(sipua.Config{User: "carrier-a", Password: "guess", Addr: nobodys, PBX: s.Addr})
		s.must(err, "listen")
		defer impostor.Close()
		call, err := impostor.Dial(sipua.Invite{URI: impostor.URI("+493023125201")})
		s.must(err, "dial")
		final, err := call.Final(s.soon())
		s.must(err, "wait for the refusal")
		if !strings.HasPrefix(final.StartLine(), "SIP/2.0 40") {
			s.Errorf("a caller who only names a trunk gets %s", final.StartLine())
		}
	}},
}
