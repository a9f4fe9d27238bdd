package calls_test

import (
	_ "embed"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"pinx/test/rig"
	"pinx/test/sipua"
)

//go:embed testdata/fallback.sql
var fallbackOffice string

// TestOfficeWithoutRouter runs on a plan of its own, testdata/fallback.sql. Its router runs only for a
// phone to change a setting. Each service calls Probe as SERVICE-ARGUMENT-MAILBOX-FORWARDER-REASON.
func TestOfficeWithoutRouter(t *testing.T) {
	t.Parallel()
	for _, flavour := range rig.Flavours {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			flavour.Require(t)
			site := newOfficeWithoutRouter(t, flavour)
			site.Start(t)
			site.Router.Kill()
			play(t, withoutRouter, site)
		})
	}
}

func newOfficeWithoutRouter(t *testing.T, flavour rig.Flavour) *rig.Site {
	t.Helper()
	plan := rig.NewPlan(t, fallbackOffice)
	zone, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	// Read in UTC, the hour around now would be over or yet to come. Tomorrow may begin during the test.
	now := time.Now().In(zone)
	clock := func(d time.Duration) string { return now.Add(d).Format("15:04") }
	plan.Edit(t, fmt.Sprintf(`
		INSERT INTO schedule_windows (schedule, first_day, last_day, opens, closes) VALUES
		  ('now', 'holiday', NULL, '%s', '%s'), ('later', 'holiday', NULL, '%s', '%s'), ('workdays', 'mon', 'sun', '00:00', '24:00');
		INSERT INTO holidays (exchange, day) VALUES ('berlin', '%s'), ('berlin', '%s'), ('berlin', '%s')`,
		clock(-5*time.Minute), clock(40*time.Minute), clock(3*time.Hour), clock(4*time.Hour),
		now.AddDate(0, 0, -1).Format(time.DateOnly), now.Format(time.DateOnly), now.AddDate(0, 0, 1).Format(time.DateOnly)))

	dialString := "PJSIP/${CUT(PINX_ROUTER,.,1)}-{number}@206"
	if flavour == rig.FreeSWITCH {
		dialString = "sofia/gateway/probe/${pinx_sip_port}-{number}"
	}
	plan.Edit(t, "UPDATE accesses SET dial_string = '"+dialString+"' WHERE name = '206'")

	site := rig.NewSite(t, flavour, plan, "berlin")
	for _, phone := range []string{"reception", "201", "205"} {
		site.Peer(phone).Contact = "desk-7f3a"
	}
	site.Files = rig.FilesIn(t, "testdata/fallback")
	return site
}

// reachesService waits for a service to say what it was told, and ends the call.
func (c *caller) reachesService(told string) {
	c.s.Helper()
	c.rings(rig.Probe).to(told).answers()
	c.isAnswered().hangsUp()
}

// turnsWithRouter has a phone dial a code that turns something on, and again when the scene ends.
func (s *scene) turnsWithRouter(endpoint, code string) {
	s.Helper()
	turn := func() {
		s.Router.Start(s)
		defer s.Router.Kill()
		s.dial(endpoint, code).isAnswered().isReleased()
	}
	turn()
	s.Cleanup(turn)
}

// answersOn waits for a call to a further device of a phone, and answers it.
func (s *scene) answersOn(device *sipua.Agent) *callee {
	s.Helper()
	call, err := device.Accept(s.soon())
	s.must(err, "no call came to %s", device.Contact)
	return (&callee{party{s, device, call}, call.Invite()}).answers()
}

// subscribesTo has reception subscribe to a lamp, until the scene ends.
func (s *scene) subscribesTo(name string) *sipua.Lamp {
	s.Helper()
	lamp, err := s.agent("reception").Watch(s.soon(), name)
	s.must(err, "watch %s", name)
	s.Cleanup(func() { s.must(lamp.Close(s.soon()), "stop watching %s", name) })
	return lamp
}

func (s *scene) lampsShow(lit bool, lamps ...*sipua.Lamp) {
	s.Helper()
	for i, lamp := range lamps {
		s.must(lamp.Shows(s.soon(), lit), "lamp %d should have lit = %t", i+1, lit)
	}
}

var withoutRouter = []scenario{
	{"registered-contact", func(s *scene) {
		out := s.dial("202", "200")
		out.rings("reception").to("200").from("202").answersAndTalks(out)
	}},
	{"all-devices", func(s *scene) {
		laptop := s.AddDevice(s, "201", "laptop-1")
		for _, number := range []string{"201", "300"} {
			out := s.dial("202", number)
			desk := out.rings("201").replies(180)
			out.hearsRinging()
			if number == "300" {
				out.rings("205")
			}
			talk(out.party, s.answersOn(laptop).from("202").party)
			desk.isReleased()
		}
	}},
	{"contact-cannot-add-a-call", func(s *scene) {
		desk := s.agent("guest")
		s.must(desk.Unregister(s.soon()), "unplug the guest's phone")
		odd := s.AddDevice(s, "guest", "x&PJSIP/carrier-a&y")
		out := s.dial("202", "204")
		talk(out.party, s.answersOn(odd).party)
		s.must(desk.Register(s.soon()), "plug the guest's phone in")
	}},
	{"dial-string", func(s *scene) {
		out := s.dial("202", "206")
		in := out.rings("206", rig.Probe)
		if !strings.Contains(in.invite.URI, ":127-206@") && !strings.Contains(in.invite.URI, ":5060-206@") {
			s.Errorf("the dial string gave %s", in.invite.URI)
		}
	}},
	{"voicemail-on-busy", func(s *scene) {
		out := s.ddi("202")
		out.rings("202").replies(486)
		out.reachesService("leave-message-202-202-202-busy")
	}},
	{"voicemail-on-no-answer", func(s *scene) {
		out := s.dial("201", "202")
		out.rings("202").replies(180).isReleased()
		out.reachesService("leave-message-202-202-202-no-answer")
	}},
	{"voicemail-when-unplugged", func(s *scene) { s.dial("201", "203").reachesService("leave-message-203-203-203-unreachable") }},
	{"voicemail-when-the-router-dies-meanwhile", func(s *scene) {
		s.Router.Start(s)
		out := s.dial("202", "205")
		in := out.rings("205").replies(180)
		s.Router.Kill()
		in.replies(480)
		out.reachesService("leave-message-205-205-205-no-answer")
	}},
	{"circle-ends-in-the-first-mailbox", func(s *scene) {
		out := s.dial("202", "201")
		out.rings("201").replies(486)
		out.rings("205").from("202").replies(486)
		out.reachesService("leave-message-201-201-205-busy")
	}},
	{"no-forward-for-that-outcome", func(s *scene) {
		out := s.dial("202", "200")
		out.rings("reception").replies(486)
		out.isRefused(17)
	}},
	{"members-voicemail-does-not-take-the-group", func(s *scene) {
		out := s.dial("202", "300")
		out.rings("201").replies(486)
		out.rings("205").replies(486)
		out.isRefused(17)
	}},
	{"owner-and-transferred-caller", func(s *scene) {
		s.dial("201", "500").reachesService("voicemail--201--")
		out, in := s.connect("202", "201", "201")
		in.transfers("sip:500@pbx")
		s.rings(rig.Probe).to("voicemail--201-201-").neverSaw("202", "Bob")
		out.hangsUp()
	}},
	{"hours", func(s *scene) {
		s.ddi("302").reachesService("closed-evening-302-302-always")
		s.ddi("303").reachesService("closed-303-303-303-always")
		s.ddi("301").rings("201")
	}},
	{"by-caller", func(s *scene) {
		s.ddi("304", "Privacy: id").isRefused(17)
		s.dial("carrier-a", "+493023125304", from("+496990009123")).rings("205")
		s.ddi("304").rings("reception")
		s.dial("202", "304").rings("201")
	}},
	{"night-switch", func(s *scene) {
		s.turnsWithRouter("201", "*50")
		s.ddi("200").reachesService("closed-200-200-200-always")
	}},
	{"do-not-disturb", func(s *scene) {
		s.turnsWithRouter("205", "*76")
		out := s.dial("202", "300")
		out.rings("201").answersAndTalks(out)
		out = s.dial("202", "205")
		out.rings("201").replies(486)
		out.isRefused(17)
	}},
	{"lamps", func(s *scene) {
		if s.Flavour == rig.FreeSWITCH {
			s.Skip("on FreeSWITCH the router lights the lamps")
		}
		extension, group, dnd, night := s.subscribesTo("205"), s.subscribesTo("300"), s.subscribesTo("dnd-205"), s.subscribesTo("*50")
		out, _ := s.connect("202", "205", "205")
		s.lampsShow(true, extension, group)
		out.hangsUp()
		s.lampsShow(false, extension, group, dnd, night)

		s.turnsWithRouter("205", "*76")
		s.turnsWithRouter("202", "*50")
		s.lampsShow(true, extension, dnd, night)
		s.lampsShow(false, group)
	}},
	{"says-its-revision", func(s *scene) {
		question := "dialplan show pinx-fallback-revision"
		if s.Flavour == rig.FreeSWITCH {
			question = "global_getvar pinx_fallback"
		}
		if answer := s.Ask(s, question); !regexp.MustCompile(`exchange=berlin revision=[1-9]\d* release=2`).MatchString(answer) {
			s.Errorf("%s gives %q", question, answer)
		}
	}},
	{"service-hands-the-call-back", func(s *scene) { s.ddi("305").rings("201").from(outsiderDialled) }},
	{"menu", func(s *scene) {
		s.ddi("501", "X-Digits: 205").rings("205").from(outsiderDialled)
		s.ddi("501", "X-Digits: 112").fails()
		s.dial("201", "501", "X-Digits: "+mobileDialled).fails()
	}},
	{"lent-rights-end-at-a-service", func(s *scene) {
		s.dial("201", "502", "X-Digits: 0116123").rings("carrier-a").to("116123")
		out := s.ddi("205", "X-Digits: 0116123")
		out.rings("205").answers().transfers("sip:502@pbx")
		out.isAnswered().isReleased()
	}},
	{"no-mailbox-takes-a-queues-call", func(s *scene) {
		out := s.ddi("503")
		out.rings("202").replies(486)
		out.fails()
	}},
	{"class-bars-own-numbers", func(s *scene) {
		s.dial("guest", "201").isRefused(21)
		s.dial("guest", "205").rings("205").from("204")
	}},
	{"carriers-habits", func(s *scene) {
		s.dial("carrier-b", "account", from(outsider), "P-Called-Party-ID: <sip:77+493023125201@pbx>").rings("201")
		s.dial("carrier-b", "s", from(outsider)).rings("205")
	}},
	{"withheld-in-other-words", func(s *scene) {
		signs := [][]string{
			{`From: "Anonymous" <sip:` + outsider + "@pbx>"},
			{"From: <sip:" + outsider + "@Anonymous.Invalid>"},
			{from("+266696687")},
		}
		if s.Flavour != rig.FreeSWITCH { // whose parser drops a second Privacy line
			signs = append(signs, []string{"Privacy: none", "Privacy: id"})
		}
		for _, headers := range signs {
			out := s.ddi("200", headers...)
			out.rings("reception").anonymously().replies(486).neverSaw("66969123", "266696687")
			out.fails()
		}
	}},
	{"crisis-line", func(s *scene) {
		s.dial("guest", "0116123").rings("carrier-a").to("116123").from("+493023125204")
		s.dial("201", "*31#0116123").rings("carrier-a").to("116123").anonymously().neverSaw("23125201", "Anna")
	}},
	// The call-back holds for an hour, so the emergency calls come last.
	{"emergency-hook-and-call-back", func(s *scene) {
		s.turnsWithRouter("201", "*50")
		out := s.dial("205", "+49112")
		out.rings("carrier-a").to("112").from("+493023125200").answersAndTalks(out)
		s.rings(rig.Probe).to("alert-205-+493023125200-112").replies(486)

		back := s.ddi("200")
		back.rings("reception")
		back.rings("205").from(outsiderDialled).answersAndTalks(back)
	}},
	{"call-back-passes-a-menu-and-rings-no-phone-twice", func(s *scene) {
		for phone, did := range map[string]string{"guest": "501", "reception": "200"} {
			out := s.dial(phone, "112")
			out.rings("carrier-a").from("+493023125" + did).answersAndTalks(out)
			s.rings(rig.Probe).replies(486)
			back := s.ddi(did)
			back.rings(phone).answersAndTalks(back)
		}
	}},
	{"emergency-trunk-is-silent", func(s *scene) {
		silent, ringing := s.dial("201", "112"), s.dial("202", "110")
		var rung *callee
		for range 2 {
			if in := s.rings("carrier-a"); strings.Contains(in.invite.URI, "110") {
				rung = in.replies(180)
			}
			s.rings(rig.Probe).replies(486)
		}
		silent.rings("carrier-b").to("112").answersAndTalks(silent)
		time.Sleep(time.Second) // the other call's limit has now passed too
		rung.answersAndTalks(ringing)
	}},
}
