package calls_test

import (
	"regexp"
	"slices"
	"testing"

	"pinx/test/rig"
)

var application = regexp.MustCompile(`(VoiceMail|VoiceMailMain|Playback)\("[^"]*", "([^"]*)"\)`)

// runs waits for an answered call to reach one of Asterisk's applications, and no other, and hangs up.
func (c *caller) runs(name, arguments string) {
	c.s.Helper()
	c.isAnswered()
	var ran []string
	c.s.eventually(name+" runs", func() bool {
		pbx, _ := c.s.Logs(c.s.marks[0])
		ran = application.FindStringSubmatch(pbx)
		return ran != nil
	})
	if !slices.Equal(ran[1:], []string{name, arguments}) {
		c.s.Errorf("the call ran %s, want %s(%s)", ran[0], name, arguments)
	}
	c.hangsUp()
}

var readyServices = []scenario{
	{"the-owner-gets-the-menu", func(s *scene) { s.dial("201", "*98").runs("VoiceMailMain", "201@default") }},
	{"a-forwarded-caller-does-not", func(s *scene) {
		out := s.ddi("201")
		out.rings("201").forwards("*98")
		out.runs("VoiceMail", "201@default,u")
	}},
	{"nor-a-transferred-one", func(s *scene) {
		out := s.ddi("201")
		out.rings("201").answers().transfers("sip:*98@pbx")
		out.runs("VoiceMail", "201@default,u")
	}},
	{"the-busy-greeting", func(s *scene) {
		out := s.ddi("202")
		out.rings("202").replies(486)
		out.runs("VoiceMail", "202@default,b")
	}},
	{"no-mailbox", func(s *scene) {
		out := s.ddi("209")
		out.rings("209").replies(486)
		out.isRefused(17)
	}},
	{"closed-with-a-mailbox", func(s *scene) { s.ddi("300").runs("VoiceMail", "300@default,u") }},
	{"closed-without-one", func(s *scene) { s.ddi("220").runs("Playback", "vm-nobodyavail&vm-goodbye") }},
}

// TestAsteriskVoicemail runs pinx-services.conf. Debian's Asterisk 16 has voicemail in another package.
func TestAsteriskVoicemail(t *testing.T) {
	t.Parallel()
	rig.Asterisk22.Require(t)
	const code = "INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES ('office', '*98', '', 'service', 'voicemail')"
	berlin := rig.NewSite(t, rig.Asterisk22, rig.NewPlan(t, office+code), "berlin")
	berlin.Files = map[string]string{
		"services.conf":      "#include pinx-services.conf\n",
		"extra-modules.conf": "load = res_adsi.so\nload = res_smdi.so\nload = app_voicemail.so\n",
		"voicemail.conf":     "[general]\nformat = wav\n[default]\n201 => 2468,Accounts\n202 => 2468,Sales\n300 => 2468,Closed\n",
	}
	berlin.Start(t)
	play(t, readyServices, berlin)
}
