package freeswitch_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

func TestLampKeeper(t *testing.T) {
	isSet := func(dnd string) string {
		body := "||" + dnd + "|"
		return fmt.Sprintf("Content-Type: api/response\nContent-Length: %d\n\n%s", len(body), body)
	}
	call := func(user, id, state string) string {
		return event("Event-Name: PRESENCE_IN", "Unique-ID: "+id, "Answer-State: "+state, "From: "+user+"@pbx")
	}
	shown := regexp.MustCompile(`from: (\S+)@pbx\n.*\n.*\nanswer-state: (\w+)`)
	responder := berlin(t, handling)
	for name, tt := range map[string]struct{ events, lamp, want string }{
		"a setting":            {isSet("201,202") + isSet("202"), "dnd-201", "confirmed terminated"},
		"a new subscription":   {isSet("201") + event("Event-Name: PRESENCE_PROBE", "To: 201@pbx"), "201", "confirmed confirmed"},
		"the end of a call":    {isSet("201") + call("201", "a", "answered") + call("201", "a", "hangup"), "201", "confirmed confirmed"},
		"FreeSWITCH's own":     {isSet("") + call("201", "a", "answered") + call("201", "a", "hangup"), "201", ""},
		"another name":         {call("reception", "a", "ringing") + call("reception", "a", "hangup"), "200", "confirmed terminated"},
		"one of a group's two": {call("202", "a", "ringing") + call("204", "b", "ringing") + call("202", "a", "hangup"), "301", "confirmed"},
	} {
		// These two headers are in lower case, but no variables.
		events := strings.NewReplacer("\nFrom: ", "\nfrom: ", "\nTo: ", "\nto: ").Replace(tt.events)
		out, err := serve(responder, question("", "keep", "pinx_lamp_domain: pbx")+events)
		var got []string
		for _, m := range shown.FindAllStringSubmatch(out, -1) {
			if m[1] == tt.lamp {
				got = append(got, m[2])
			}
		}
		if err != nil || strings.Join(got, " ") != tt.want {
			t.Errorf("%s: the lamp %s shows %q, with %v, want %q", name, tt.lamp, got, err, tt.want)
		}
	}
}
