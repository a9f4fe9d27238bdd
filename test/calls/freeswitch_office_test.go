package calls_test

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"pinx/test/rig"
)

// TestFreeSWITCHOffice runs the shipped pinx-services.xml with FreeSWITCH's own voicemail, queues,
// parking and call records, the manual's examples, and the files in testdata/freeswitch-office.
func TestFreeSWITCHOffice(t *testing.T) {
	t.Parallel()
	rig.FreeSWITCH.Require(t)
	const start = `<context name="pinx-services">`
	files := rig.FilesIn(t, "testdata/freeswitch-office")
	shipped := rig.FilesIn(t, "../../dialplan-examples/freeswitch")["pinx-services.xml"]
	files["dialplan.xml"] = strings.Replace(shipped, start, start+files["more-services.xml"]+freeswitchExample(t, `name="menu"`), 1) + files["old-context.xml"]
	files["dialplan.xml"] = regexp.MustCompile(`</?include>`).ReplaceAllString(files["dialplan.xml"], "")
	files["pinx-hooks.xml"] = freeswitchExample(t, `name="pinx-hooks"`)

	berlin := rig.NewSite(t, rig.FreeSWITCH, rig.NewPlan(t, network+files["plan.sql"]), "berlin")
	berlin.Files = files
	berlin.Start(t)
	play(t, freeswitchOffice, berlin)
}

// freeswitchExample returns the manual's example that holds a text.
func freeswitchExample(t *testing.T, text string) string {
	t.Helper()
	page, err := os.ReadFile("../../docs/freeswitch.md")
	for _, block := range strings.Split(string(page), "\n```xml\n")[1:] {
		if example, _, _ := strings.Cut(block, "```"); strings.Contains(example, text) {
			return example
		}
	}
	t.Fatalf("the manual has no example with %s: %v", text, err)
	return ""
}

// findsFile waits for a file of the PBX's that holds a text, and returns its path.
func (s *scene) findsFile(pattern, text string) (path string) {
	s.Helper()
	s.eventually(pattern+" holds "+text, func() bool {
		paths, _ := filepath.Glob(filepath.Join(s.Dir, pattern)) // the pattern is well formed
		for _, path = range paths {
			if content, _ := os.ReadFile(path); len(content) > 0 && strings.Contains(string(content), text) {
				return true
			}
		}
		return false
	})
	return path
}

// isBridgedTo presses a key until the other party hears it. A queue or parking takes a moment to join the two.
func (p party) isBridgedTo(other party) {
	p.s.Helper()
	p.s.eventually(p.agent.User+" is heard by "+other.agent.User, func() bool {
		p.presses("5")
		ctx, cancel := context.WithTimeout(p.s.soon(), 300*time.Millisecond)
		defer cancel()
		_, err := other.call.Keys(ctx, 1)
		return err == nil
	})
}

// watches subscribes a phone to a lamp, and returns a check of what that shows.
func (s *scene) watches(name string) (shows func(lit bool)) {
	s.Helper()
	lamp, err := s.agent("home").Watch(s.soon(), name)
	s.must(err, "watch %s", name)
	s.Cleanup(func() { _ = lamp.Close(s.soon()) })
	return func(lit bool) {
		s.Helper()
		s.must(lamp.Shows(s.soon(), lit), "the lamp %s is lit: %t", name, lit)
	}
}

var freeswitchOffice = []scenario{
	{"voicemail/takes-a-message-and-keeps-no-withheld-number", func(s *scene) {
		out := s.ddi("205", "Privacy: id")
		out.rings("205").replies(486)
		out.isAnswered()
		s.findsFile("voicemail/default/*/205/msg_*.wav", "RIFF")
		time.Sleep(2500 * time.Millisecond) // the least that is kept
		out.hangsUp()

		database, _ := os.ReadFile(s.findsFile("voicemail_default.db", "anonymous"))
		if strings.Contains(string(database), "66969123") {
			s.Error("the mailbox has the caller's withheld number")
		}
	}},
	{"voicemail/a-forward-to-its-code-takes-a-message", func(s *scene) {
		out := s.ddi("202")
		out.rings("202").forwards("*98202")
		out.isAnswered()
		s.findsFile("voicemail/default/*/202/msg_*.wav", "RIFF")
	}},
	{"voicemail/a-number-with-no-mailbox-stays-busy", func(s *scene) {
		out := s.dial("201", "208")
		out.rings("home").replies(486)
		out.isRefused(17)
	}},

	{"queue/the-member-sees-the-caller-and-colr-holds", func(s *scene) {
		out := s.ddi("390").isAnswered()
		in := s.rings("204").from(outsiderDialled).answers(pai("204"))
		out.isBridgedTo(in.party)
		out.neverSaw("204", "Personnel")
	}},
	{"queue/a-withheld-caller-stays-hidden-and-a-302-is-followed", func(s *scene) {
		out := s.dial("201", "*31#391").isAnswered()
		s.rings("205").anonymously().forwards("202")
		in := s.rings("202").anonymously().answers()
		out.isBridgedTo(in.party)
		in.neverSaw("201", "Accounts")
	}},
	{"queue/a-members-mailbox-does-not-take-the-call", func(s *scene) {
		out := s.dial("201", "*52205")
		out.rings("205").from("201").named("Accounts").replies(486)
		out.isRefused(17)
	}},
	{"queue/a-member-transfers-with-its-own-rights", func(s *scene) {
		out := s.dial("201", "*52401")
		in := out.rings("lobby").answers()
		out.isAnswered().isBridgedTo(in.party)
		in.transfersInVain(out.party, "sip:"+mobileDialled+"@pbx")
	}},

	{"parking/neither-is-told-a-restricted-number", func(s *scene) {
		out, in := s.connect("206", "202", "202")
		in.transfers("sip:392@pbx")
		in.isReleased()
		time.Sleep(300 * time.Millisecond)
		taker := s.dial("204", "*511").isAnswered()
		out.isBridgedTo(taker.party)
		out.neverSaw("204", "Personnel")
		taker.neverSaw("206", "Counsel")
	}},

	{"keys/the-callee-transfers", func(s *scene) {
		out, in := s.connect("lobby", "202", "202")
		in.isConnected()
		in.presses("*1")
		in.keysIn(mobileDialled + "#")
		target := s.rings("carrier-a").to(mobile).from("+493023125202").answers()
		in.isReleased()
		out.isBridgedTo(target.party)
	}},
	{"keys/the-caller-transfers-with-its-own-rights", func(s *scene) {
		out, in := s.connect("lobby", "202", "202")
		in.isConnected()
		out.presses("*1")
		out.keysIn(mobileDialled + "#")
		in.isReleased()
	}},
	{"keys/a-trunk-has-none", func(s *scene) {
		out := s.ddi("202")
		in := out.rings("202").answers()
		out.isAnswered()
		in.isConnected()
		out.presses("*1205#")
		in.hears("*1205#")

		out, in = s.connect("201", mobileDialled, "carrier-a")
		in.isConnected()
		in.presses("*7")
		out.hears("*7")
	}},
	{"keys/park", func(s *scene) {
		out := s.ddi("202")
		in := out.rings("202").answers()
		out.isAnswered()
		in.isConnected()
		in.presses("*7")
		in.isReleased()
		time.Sleep(1500 * time.Millisecond) // FreeSWITCH pauses for a second before it parks
		out.isBridgedTo(s.dial("201", "*55").isAnswered().party)
	}},

	{"record/has-the-first-numbers-and-who-pays", func(s *scene) {
		out := s.ddi("206")
		out.rings("206").replies(486)
		out.rings("carrier-a").to(mobile).answersAndTalks(out)
		s.findsFile("cdr-csv/Master.csv", `"`+outsiderDialled+`","430206","206"`)
	}},
	{"hook/records-a-call", func(s *scene) {
		out := s.dial("209", "202")
		out.rings("202").answersAndTalks(out)
		s.findsFile("209-*.wav", "RIFF")
	}},

	{"hook/rings-reception", func(s *scene) {
		s.dial("201", "112").rings("carrier-a")
		s.rings("reception").from("201").named("Called 112").replies(486)
	}},

	{"manual/menu", func(s *scene) {
		s.ddi("393").isAnswered().keysIn("401")
		s.rings("lobby").from(outsiderDialled)
	}},
	{"manual/operator", func(s *scene) { s.ddi("394").rings("202").to("300").from(outsiderDialled) }},
	{"manual/old-feature-codes", func(s *scene) {
		s.dial("201", "*843").rings(rig.Probe).to("old-43")
		s.dial("201", "*869").fails()
		out := s.ddi("202")
		out.rings("202").forwards("*843")
		out.fails()
	}},
	{"manual/empty-passwords-are-refused", func(s *scene) {
		impostor(s).fails()
		if pbx, _ := s.Logs(s.marks[0]); strings.Contains(pbx, "calls as carrier-a") {
			s.Error("the impostor got as far as the dialplan")
		}
	}},

	{"lamp/do-not-disturb-outlasts-a-call-and-a-new-subscription", func(s *scene) {
		shows := s.watches("202")
		shows(false)
		s.sets("202", "*53")
		shows(true)
		out := s.dial("202", "201")
		out.rings("201").answersAndTalks(out)
		time.Sleep(500 * time.Millisecond)
		shows(true)
		s.watches("dnd-202")(true)
		s.sets("202", "*53")
		shows(false)
	}},
	{"lamp/of-a-phone-with-another-name", func(s *scene) {
		shows := s.watches("200")
		out, _ := s.connect("201", "200", "reception")
		shows(true)
		out.hangsUp()
		shows(false)
	}},
	{"lamp/a-switch-after-the-router-restarts", func(s *scene) {
		s.sets("201", "*54")
		s.Router.Start(s)
		shows := s.watches("*54")
		shows(true)
		s.sets("201", "*54")
		shows(false)
	}},
}
