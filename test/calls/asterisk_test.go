package calls_test

import (
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pinx/store"
	"pinx/test/rig"
	"pinx/test/sipua"
)

// ownContexts leads the plan into testdata/asterisk/extra.conf.
const ownContexts = `
	UPDATE accesses SET dial_string = 'Local/{number}@pager/n' WHERE name = '210';
	UPDATE accesses SET dial_string = 'PJSIP/${TOLOWER(MODEM)}-$[{number} + 1]@probe' WHERE name = '220';
	INSERT INTO classes (name, ask_pin) VALUES ('by-pin', 1);
	INSERT INTO pins (name, pin, class) VALUES ('pat', '97531', 'staff');
	INSERT INTO accesses (name, exchange, default_number, class) VALUES ('kiosk', 'berlin', '430401', 'by-pin');
	INSERT INTO switches (name, exchange) VALUES ('lunch', 'berlin');
	INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES ('office', '*280', '', 'switch', 'lunch');
	INSERT INTO numbers (number, exchange) VALUES ('430312', 'berlin');
	INSERT INTO accesses (name, exchange) VALUES ('absent-gateway', 'berlin');
	INSERT INTO assignments (number, access) VALUES ('430312', 'absent-gateway');
	INSERT INTO numbers (number, exchange, service) VALUES ('430310', 'berlin', 'operator'), ('430311', 'berlin', 'queue')`

// asteriskOnly runs on the contexts in testdata/asterisk.
var asteriskOnly = []scenario{
	{"freepbx/each-leg-has-its-own-numbers", func(s *scene) {
		out := s.dial("204", "#31#"+viaBThenA)
		out.rings("carrier-b").to("06990009123").from("03023125204").replies(503)
		out.rings("carrier-a").to("+496990009123").from("+493023125204").replies(503, "Reason: Q.850;cause=34")
		out.isRefused(34)
	}},
	{"freepbx/restricted", func(s *scene) {
		out := s.dial("204", viaAThenB)
		out.rings("carrier-a").inConfidence("+493023125204").replies(503)
		out.rings("carrier-b").anonymously().answersAndTalks(out).neverSaw("204", "Personnel")
	}},
	{"freepbx/emergency", func(s *scene) {
		out := s.dial("lobby", "112")
		out.rings("carrier-a").to("112").from("+493023125200").replies(404)
		out.rings("carrier-b").to("112").answersAndTalks(out)
	}},
	{"freepbx/barred", func(s *scene) { s.dial("lobby", mobileDialled).isRefused(21) }},
	{"freepbx/asks-for-a-pin", func(s *scene) {
		s.dial("kiosk", mobileDialled).isAnswered().keysIn("97531#")
		s.rings("carrier-a").to(mobile)
	}},
	{"freepbx/feature-code", func(s *scene) { s.sets("kiosk", "*280") }},
	{"freepbx/keeps-its-own-numbers", func(s *scene) {
		s.dial("lobby", "202").rings(rig.Probe).to("freepbx-202")
		s.dial("lobby", "*43").rings(rig.Probe).to("freepbx-*43")
	}},
	{"freepbx/takes-over-from-a-silent-router", func(s *scene) {
		s.routerIs(frozen)
		out := s.dial("lobby", "112")
		out.rings(rig.Probe).to("freepbx-112").answersAndTalks(out)
	}},

	{"channel/isdn-fields", func(s *scene) {
		s.dial("x25", "01").rings("201").to("201;isub=12").from("7891251;isub=77")
	}},
	{"channel/isdn-restriction", func(s *scene) {
		s.dial("x25", "33").rings("201").neverSaw("891251", "Dispatch")
	}},
	{"channel/service-passes-the-caller-on", func(s *scene) {
		s.ddi("310").rings("lobby").from(outsiderDialled)
	}},
	{"channel/local-shows-the-real-caller", func(s *scene) {
		out := s.ddi("311")
		out.rings("202").from(outsiderDialled).answersAndTalks(out)
	}},
	{"channel/own-dial-string", func(s *scene) {
		out := s.dial("201", "210")
		out.rings(rig.Probe).to("pager-210").answersAndTalks(out)
		out.connectedTo("210")
	}},
	{"channel/dial-string-with-expressions", func(s *scene) { s.dial("201", "220").rings(rig.Probe).to("modem-221") }},
	{"channel/fixed-contact-gets-the-number", func(s *scene) { s.dial("201", "312").rings(rig.Probe).to("312") }},

	{"colp/told-in-the-answer-alone", func(s *scene) {
		out := s.dial("201", "205")
		out.rings("205").answersAndTalks(out)
		for _, m := range out.connectedTo("205").received() {
			if m.Method != "" {
				s.Errorf("the caller was sent %s", m.StartLine())
			}
		}
	}},
	{"colp/privacy-with-no-other-header", func(s *scene) {
		out := s.dial("201", "205")
		out.rings("205").answersAndTalks(out, "Privacy: id")
		out.connectedToNobody()
	}},

	{"attended/each-is-told-the-other", func(s *scene) {
		first, last := attendedTransfer(s, "201", "205", "205")
		first.isTold("205")
		last.isTold("201")
	}},
	{"attended/restricted-caller-stays-hidden", func(s *scene) {
		first, last := attendedTransfer(s, "206", "205", "205")
		first.isTold("205")
		talk(first, last)
		last.neverSaw("206", "Counsel")
	}},
	{"attended/restricted-target-stays-hidden", func(s *scene) {
		first, last := attendedTransfer(s, "201", "204", "204")
		last.isTold("201")
		talk(first, last)
		first.neverSaw("204", "Personnel")
	}},
	{"attended/no-private-number-leaves", func(s *scene) {
		first, last := attendedTransfer(s, "201", viaBThenA, "carrier-b")
		talk(first, last)
		last.neverSaw("Accounts", "sip:201")
	}},
}

// attendedTransfer has the phone 202 take a call, consult another party and join the two.
func attendedTransfer(s *scene, endpoint, digits, target string) (first, last party) {
	s.Helper()
	out, held := s.connect(endpoint, "202", "202")
	consulting, in := s.connect("202", digits, target)
	consulting.isConnected()
	held.transfers(replacing(digits, consulting.final()))
	consulting.isReleased()
	return out.party, in.party
}

// replacing returns the target of an attended transfer to the call that a response belongs to.
func replacing(digits string, response *sipua.Message) string {
	dialogue := response.Header("Call-ID") + ";to-tag=" + tagOf(response.Header("To")) + ";from-tag=" + tagOf(response.Header("From"))
	return "sip:" + digits + "@pbx?Replaces=" + url.QueryEscape(dialogue)
}

func tagOf(header string) string {
	_, tag, _ := strings.Cut(header, ";tag=")
	return tag
}

// isTold waits for a request in mid-call that asserts a user part.
func (p party) isTold(user string) {
	p.s.Helper()
	_, err := p.call.Await(p.s.soon(), func(m *sipua.Message) bool {
		return m.Method != "" && m.Address("P-Asserted-Identity").User() == user
	})
	p.s.must(err, "%s waits to be told of %s", p.agent.User, user)
}

// classicAGI has Asterisk start the router for the call. A loaded machine may be too slow for that,
// and the fallback then refuses the call.
func classicAGI(s *scene) {
	program, err := os.ReadFile(rig.Command("agi-router"))
	s.must(err, "read the router")
	s.must(os.WriteFile(filepath.Join(s.Dir, "agi-router"), program, 0o755), "install the router")
	s.must(store.Create(s.Context(), filepath.Join(s.Dir, "plan.db"), network), "install the plan")
	s.routerIs(dead)
	s.eventually("the call leaves", func() bool {
		out := s.dial("home", outsiderDialled)
		in, err := out.mayRing("carrier-a")
		if err == nil {
			in.to(outsider).from("+493023125208").answersAndTalks(out)
		}
		return err == nil
	})
}

// TestAsteriskFirstRelease runs today's router under the files that the first release shipped.
func TestAsteriskFirstRelease(t *testing.T) {
	t.Parallel()
	since := []string{"failover/silence", "tie/overflow-whatever", "forward/not-by-a-member", "device/a-trunks-name"}
	then := slices.DeleteFunc(slices.Concat(basics, causes, hunts, emergencies, clir, colp, forwards, transfers, ties, twoStage, trunks, devices),
		func(each scenario) bool {
			return slices.ContainsFunc(since, func(name string) bool { return strings.HasPrefix(each.name, name) })
		})
	then = append(then, scenario{"forward/by-a-member-of-a-serial-hunt", func(s *scene) {
		out := s.dial("201", "300")
		out.rings("202").forwards("209")
		out.rings("209").answersAndTalks(out)
	}}, scenario{"fallback/emergency", func(s *scene) {
		s.routerIs(dead)
		s.dial("201", "112").rings("carrier-a").to("112")
	}})

	rig.Asterisk22.Require(t)
	berlin := rig.NewSite(t, rig.Asterisk22, rig.NewPlan(t, network), "berlin")
	berlin.Files = rig.FilesIn(t, "testdata/asterisk-release1")
	berlin.Start(t)
	play(t, then, berlin)
	if _, router := berlin.Logs(rig.Mark{}); !strings.Contains(router, `"dialplan_release":1`) {
		t.Error("the router does not say that the dialplan is old")
	}
}

// TestAsteriskUnfit runs an Asterisk that cannot read a caller's wish for privacy.
func TestAsteriskUnfit(t *testing.T) {
	t.Parallel()
	rig.Asterisk22.Require(t)
	berlin := rig.NewSite(t, rig.Asterisk22, rig.NewPlan(t, office), "berlin")
	berlin.Files = map[string]string{"extra-modules.conf": "noload = res_pjsip_header_funcs.so\n"}
	berlin.Start(t)
	play(t, []scenario{{"fails-loudly-and-safely", func(s *scene) {
		out := s.ddi("201", "Privacy: id")
		out.rings("201").anonymously().answersAndTalks(out, "Privacy: id")
		out.connectedToNobody()
		s.dial("201", "112").rings("carrier-a").to("112").from("+493023125200")
		const complaint = "Load res_pjsip_header_funcs"
		if pbx, router := s.Logs(s.marks[0]); !regexp.MustCompile("ERROR.*"+complaint).MatchString(pbx) || !strings.Contains(router, complaint) {
			s.Error("Asterisk and the router do not both complain")
		}
	}}}, berlin)
}

// TestAsterisk tries the ways into the dialplan that only Asterisk has.
func TestAsterisk(t *testing.T) {
	t.Parallel()
	for flavour, more := range map[rig.Flavour][]scenario{
		rig.Asterisk22: {{"router/classic-agi", classicAGI}},
		rig.Asterisk16: nil, // its C library may be older than the one that the router was built with
	} {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			flavour.Require(t)
			plan := rig.NewPlan(t, network+ownContexts)
			berlin := rig.NewSite(t, flavour, plan, "berlin")
			berlin.Files = rig.FilesIn(t, "testdata/asterisk")
			berlin.Start(t)
			play(t, slices.Concat(asteriskOnly, more), berlin)
		})
	}
}
