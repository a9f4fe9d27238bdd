package asterisk_test

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"pinx/internal/pbx"
)

func TestContacts(t *testing.T) {
	responder := berlin(t, "")
	for name, test := range map[string]struct{ contacts, want string }{
		"unplugged":         {"", "PJSIP/201"},
		"one":               {"PJSIP/201/sip:desk-7f3a@192.0.2.1", "PJSIP/201"},
		"one with no user":  {"PJSIP/201/sip:192.0.2.1", "PJSIP/201@201"},
		"two":               {"PJSIP/201/sip:a@[2001:db8::1];transport=tls&PJSIP/201/sip:192.0.2.2", "PJSIP/201/sip:a@[2001:db8::1];transport=tls&PJSIP/201@201/sip:192.0.2.2"},
		"another call":      {"PJSIP/201/sip:a@h&PJSIP/201/sip:b&Local/900,,(@h;x=[$", "PJSIP/201/sip:a@h&PJSIP/201/sip:b%26Local/900%2C%2C%28@h;x=%5B%24"},
		"another's contact": {"PJSIP/201/sip:a@h&PJSIP/201/sip:b@h;x=&PJSIP/201/carrier-a", "PJSIP/201/sip:a@h&PJSIP/201/sip:b@h;x="},
	} {
		c := ask(t, responder, dials("PJSIP/202", "201", "PJSIP_DIAL_CONTACTS(201)", test.contacts))
		if got, _, _ := strings.Cut(c["PINX_DIAL_1"], ","); got != test.want {
			t.Errorf("%s: dials %s, want %s", name, got, test.want)
		}
	}
	many := "PJSIP/201/sip:a@h" + strings.Repeat("&PJSIP/201/sip:"+strings.Repeat("x", 100)+"@h", 100)
	if c := ask(t, responder, dials("PJSIP/202", "201", "PJSIP_DIAL_CONTACTS(201)", many)); strings.Count(c["PINX_DIAL_1"], "&") < 9 {
		t.Errorf("of many devices it dials %s", c["PINX_DIAL_1"])
	}
}

func TestExpandedDialString(t *testing.T) {
	responder := berlin(t, "UPDATE accesses SET dial_string = '${DB(pager/{number})}' WHERE endpoint = '201' AND exchange = 'berlin'")
	for value, want := range map[string]string{"IAX2/a&IAX2/b": "IAX2/a&IAX2/b", "IAX2/a,,T": "IAX2/a%2C%2CT", "": "PJSIP/pinx-nobody"} {
		c := ask(t, responder, dials("PJSIP/202", "201", "DB(pager/201)", value))
		if got, _, _ := strings.Cut(c["PINX_DIAL_1"], ","); got != want {
			t.Errorf("%q dials %s, want %s", value, got, want)
		}
	}
}

func TestAnyLineOfPrivacyWithholds(t *testing.T) {
	responder := berlin(t, "")
	for _, version := range []string{"16.28.0", "22.10.1"} {
		for lines := 2; lines <= 6; lines++ {
			call := dials("PJSIP/carrier-a", "+493023125201", "VERSION()", version, header("From"), "<sip:+494066969123@carrier>", header("Privacy"), "none")
			for n := 2; n < lines; n++ {
				call[header(fmt.Sprint("Privacy,", n))] = "none"
			}
			call[header(fmt.Sprint("Privacy,", lines))] = "id"
			has(t, ask(t, responder, call), channel{"PINX_PRESENTATION": "restricted"})
		}
	}
}

func TestVersions(t *testing.T) {
	for version, want := range map[string]struct{ unfit, watched bool }{
		"13.38.3": {true, true}, "16.27.0": {true, true}, "17.9.4": {true, true}, "18.10.0~dfsg+~cs6.10.40431411-2": {true, true},
		"certified/18.9-cert4": {true, true}, "19.5.0": {true, true},
		"16.28.0~dfsg-0+deb11u4": {false, true}, "18.14.0": {false, true}, "20.6.0": {false, true}, "GIT-master-1a2b": {false, true},
		"18.22.0": {}, "certified-20.7-cert1": {}, "22.10.1+dfsg": {},
	} {
		t.Run(version, func(t *testing.T) {
			var log bytes.Buffer
			responder := berlin(t, "")
			responder.Log = zerolog.New(&log)
			c := ask(t, responder, dials("PJSIP/201", "004066969123", "VERSION()", version))
			loud := strings.Contains(log.String(), "too old for pinx") && c["PINX_NEXT"] == "pinx-ask,unfit,1" && strings.HasSuffix(c["PINX_THEN"], ",dial")
			tells := strings.Contains(c["PINX_DIAL_1"], "U(")
			if loud != want.unfit || tells == want.unfit {
				t.Errorf("goes on at %s, dials %s and logs %s", c["PINX_NEXT"], c["PINX_DIAL_1"], &log)
			}
			if watched := callee(c, "1")["PINX_SILENCE"] == "20"; watched != want.watched || watched == strings.Contains(c["PINX_DIAL_1"], ",^20,") {
				t.Errorf("dials %s, with %s", c["PINX_DIAL_1"], c["PINX_LEG_1"])
			}
		})
	}
}

func TestLentRightsServeOnce(t *testing.T) {
	responder := berlin(t, "")
	for variable, value := range map[string]string{"FORWARDERNAME": "PJSIP/201-0000002b", "BLINDTRANSFER": "PJSIP/201-0000002b"} {
		for _, release := range []string{"", "2"} {
			c := ask(t, responder, dials("PJSIP/carrier-a", "*98", variable, value, "PINX_RELEASE", release))
			has(t, c, channel{"PINX_SERVICE": "voicemail", "PINX_FORWARDER": "201"})
			c["PINX_DIALLED"] = "004066969123"
			if next := ask(t, responder, c)["PINX_NEXT"]; !strings.HasSuffix(next, ",refuse") {
				t.Errorf("after %s, a service's digits go to %s", variable, next)
			}
		}
	}
}

// An attended transfer to a service puts another channel in the place of the phone's.
func TestAServiceKeepsNoRightsForAnotherChannel(t *testing.T) {
	responder := berlin(t, "")
	c := ask(t, responder, dials("PJSIP/other-name", "*98", "PINX_ENDPOINT", "201"))
	c["CHANNEL"], c["PINX_DIALLED"] = "Local/_attended@transfer-00000001;2", "004066969123"
	has(t, ask(t, responder, c), channel{"PINX_CAUSE": "21", "PINX_DIAL_1": ""})
}

func TestWhoMayPressKeys(t *testing.T) {
	responder := berlin(t, "")
	for name, test := range map[string]struct {
		call channel
		want string
	}{
		"two phones":                 {dials("PJSIP/202", "201"), "tkTK"},
		"turned off":                 {dials("PJSIP/202", "201", "PINX_KEYS", "no"), ""},
		"from a trunk":               {dials("PJSIP/carrier-a", "+493023125201"), "tk"},
		"from a trunk named a phone": {dials("PJSIP/carrier-a", "201", "PINX_ENDPOINT", "202"), "tk"},
		"from a Local channel":       {dials("Local/201@pinx", "201", "PINX_ENDPOINT", "202"), "tk"},
		"out, where # is needed":     {dials("PJSIP/202", "004066969123"), ""},
		"out, with another key":      {dials("PJSIP/202", "004066969123", "FEATUREMAP(blindxfer)", "##"), "TK"},
		"an emergency":               {dials("PJSIP/202", "112", "FEATUREMAP(blindxfer)", "##"), ""},
	} {
		dial := ask(t, responder, test.call)["PINX_DIAL_1"]
		if got := dial[strings.LastIndex(dial, ")")+1:]; got != test.want || dial == "" {
			t.Errorf("%s: dials %q, want the options %q at its end", name, dial, test.want)
		}
	}
}

func TestDialplanAgreesWithTheRouter(t *testing.T) {
	dialplan, err := os.ReadFile("../../../dialplan-examples/asterisk/pinx.conf")
	if err != nil {
		t.Fatal(err)
	}
	causes := strings.ReplaceAll(strings.Trim(fmt.Sprint(pbx.PathCauses), "[]"), " ", "|")
	for _, want := range []string{
		"^(" + causes + ")$", fmt.Sprintf("%s):0:1})}?Hangup(%d)", pbx.HopsHeader, pbx.CongestionCause),
		fmt.Sprintf("[pinx-release]\nexten => %d,", pbx.Release), fmt.Sprintf("TIMEOUT(absolute))=%d,", pbx.Release),
	} {
		if !bytes.Contains(dialplan, []byte(want)) {
			t.Errorf("pinx.conf lacks %s", want)
		}
	}
}
