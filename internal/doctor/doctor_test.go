package doctor

import (
	"context"
	"encoding/xml"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The doctor examines real PBXs in test/moving.

func shipped(t *testing.T, name string) []byte {
	t.Helper()
	text, err := os.ReadFile("../../dialplan-examples/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestSettingsAreThoseOfTheShippedFiles(t *testing.T) {
	templates := map[string]map[string]string{}
	for _, section := range strings.Split(string(shipped(t, "asterisk/pinx-pjsip.conf")), "\n[")[1:] {
		name, _, _ := strings.Cut(section, "]")
		templates[name] = all(regexp.MustCompile(`(?m)^(\w+) = (.*)$`), section)
	}
	for name, settings := range map[string][]setting{"pinx-access": phoneSettings, "pinx-trunk": trunkSettings} {
		for _, s := range settings {
			if value := templates[name][s.name] + templates["pinx-endpoint"][s.name]; s.differs(value) {
				t.Errorf("%s has %s = %s, and the doctor wants %s", name, s.name, value, s.want)
			}
		}
	}
	for name := range templates["pinx-endpoint"] {
		if name != "type" && name != "context" && !slices.ContainsFunc(endpointSettings, func(s setting) bool { return s.name == name }) {
			t.Errorf("the doctor does not know the template's %s", name)
		}
	}

	var include node
	if err := xml.Unmarshal(shipped(t, "freeswitch/pinx-profile.xml"), &include); err != nil {
		t.Fatal(err)
	}
	for _, s := range profileSettings {
		if value := include.Children[0].settings(nil)[s.name]; s.differs(value) {
			t.Errorf("the profile has %s=%s, and the doctor wants %s", s.name, value, s.want)
		}
	}
}

func TestVersions(t *testing.T) {
	for version, old := range map[string]bool{
		"13.38.3": true, "16.27.0": true, "16.28.0~dfsg-0+deb11u4": false, "17.9.4": true, "certified-18.9-cert8": true, "certified/18.9-cert1": true,
		"18.14.0": false, "19.5.0": true, "20.0.0": false, "certified-20.7-cert2": false, "GIT-master-f0c1c1a": false,
	} {
		if isTooOld(version) != old {
			t.Errorf("%s: too old is %v", version, !old)
		}
	}
}

func TestParseCommand(t *testing.T) {
	for text, want := range map[string]string{
		"asterisk": "asterisk -rx", "sudo /usr/sbin/asterisk -C x.conf": "sudo /usr/sbin/asterisk -C x.conf -rx", "asterisk -r -x": "asterisk -r -x",
		"fs_cli -P 8022": "fs_cli -P 8022 -x", "./ask": "./ask",
	} {
		if got, err := ParseCommand(text); err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, %v", text, []string(got), err)
		}
	}
}

func TestNoPBX(t *testing.T) {
	consoles := []Console{Command{"pinx-no-such-console", "-p", "hunter"}, Command{"true"}, Command{"sh", "-c", "echo no socket >&2; exit 1"}}
	_, err := Examine(t.Context(), Options{Consoles: consoles})
	for _, want := range []string{"it is not on PATH", "true: it answers as neither", `sh: "no socket"`, "--console"} {
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// parrot gives one answer to everything but the question for its version. Its router is a program,
// so the doctor opens no connection.
type parrot struct{ version, answer string }

func (p parrot) String() string { return "parrot" }

func (p parrot) Ask(_ context.Context, command string) (string, error) {
	switch {
	case strings.HasSuffix(command, "version"):
		return p.version, nil
	case command == "dialplan show globals":
		return "PINX_ROUTER=/absent", nil
	case strings.HasSuffix(command, "_router"):
		return "/absent", nil
	}
	return p.answer, nil
}

// FuzzAnswers holds that no answer of a console puts a password, or anything that acts on a terminal, into a report.
func FuzzAnswers(f *testing.F) {
	f.Add(" Endpoint:  201/201\n context : pinx\n auth : 201\n send_rpid : true\n")
	f.Add(`<domain><profile name="a"><param name="context" value="pinx"/><gateway name="g"/></profile><user id="201" cidr="x"/></domain>`)
	f.Fuzz(func(t *testing.T, answer string) {
		const secret = "Zq7xWv9"
		for version, text := range map[string]string{
			"Asterisk 22.1.0":           answer + "\n password : " + secret,
			"FreeSWITCH Version 1.10.1": `<a><param name="password" value="` + secret + `"/>` + answer + "</a>",
		} {
			report, err := Examine(t.Context(), Options{Consoles: []Console{parrot{version, text}}})
			shown := report.String()
			if err != nil {
				shown += err.Error()
			}
			if strings.Contains(shown, secret) && !strings.Contains(answer, secret) || strings.ContainsAny(shown, "\x1b\r") {
				t.Errorf("%q", shown)
			}
		}
	})
}

// script is a console that knows some answers.
type script map[string]string

func (s script) Ask(_ context.Context, command string) (string, error) { return s[command], nil }
func (script) String() string                                          { return "script" }

func TestVoicemailThatAnotherModuleHasUnregistered(t *testing.T) {
	for applications, lacking := range map[string]bool{"0 Applications Matching": true, "     VoiceMail: Leave a Voicemail message.": false} {
		report, err := Examine(t.Context(), Options{Consoles: []Console{script{
			"core show version":                     "Asterisk 22.10.1",
			"dialplan show pinx-services":           "     [take]  6. VoiceMail(${MAILBOX},u)",
			"core show applications like VoiceMail": applications,
		}}})
		if err != nil || strings.Contains(report.String(), "no application VoiceMail") != lacking {
			t.Errorf("with %q: %v\n%s", applications, err, report)
		}
	}
}
