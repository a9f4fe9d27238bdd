package freeswitch_test

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"

	"pinx/internal/pbx/freeswitch"
)

// standIn is the question about a call from 201, as the shipped dialplan asks it.
func standIn(digits string) string {
	return question("201", digits, "pinx_call: call", "Control: full")
}

func event(lines ...string) string {
	body := headers(lines...)
	return fmt.Sprintf("Content-Length: %d\nContent-Type: text/event-plain\n\n%s", len(body), body)
}

func says(leg, status, header, value string) string {
	return event("Event-Name: CUSTOM", "Unique-ID: "+leg, "SIP-Message: SIP/2.0 "+status, "Header-Name: "+header, "Header-Value: "+value)
}

func answers(leg, endpoint string) string {
	return event("Event-Name: CHANNEL_ANSWER", "Unique-ID: "+leg, "pinx_by: "+endpoint)
}

func TestConnectedLine(t *testing.T) {
	const pai = "P-Asserted-Identity"
	responder := berlin(t, "")
	for name, tt := range map[string]struct {
		input string
		want  []string
	}{
		"no claim":   {standIn("202") + answers("b", "202"), []string{" b ", "connected=202~", "%22Desk%20202%22", "wait=0"}},
		"own number": {standIn("202") + says("b", "200 OK", pai, "<sip:203@h>") + answers("b", "202"), []string{"connected=203~"}},
		"false number": {standIn("202") + says("b", "200 OK", pai, "<sip:200@h>") + answers("b", "202"),
			[]string{"connected=202~"}},
		"said while ringing": {standIn("202") + says("b", "180 Ringing", pai, "<sip:203@h>") + answers("b", "202"),
			[]string{"connected=202~"}},
		"said by another leg": {standIn("300") + says("c", "200 OK", pai, "<sip:203@h>") + answers("b", "202"),
			[]string{"connected=202~"}},
		"restricted": {standIn("202") + says("b", "200 OK", "privacy", "id") + answers("b", "202"),
			[]string{"!pinx_connected=", "!Desk", "connected_privacy=id", "presentation=restricted"}},
		"hostile name": {standIn("004066969123") + says("b", "200 OK", pai, `"${x}'~a=\"" <sip:+494066969123@h>`) +
			answers("b", "carrier-b"), []string{"connected=004066969123~", "!%7B", "!~a", "!$", "!'"}},
	} {
		t.Run(name, func(t *testing.T) {
			out, err := serve(responder, tt.input)
			_, settled, ok := strings.Cut(out, "api uuid_setvar_multi")
			if err != nil || !ok {
				t.Fatalf("got %q and %v, want the leg's variables", out, err)
			}
			holds(t, settled, tt.want...)
		})
	}
}

func TestWatchEndsWithoutAnAnswer(t *testing.T) {
	responder := berlin(t, "")
	for name, tt := range map[string]struct {
		events string
		fails  bool
	}{
		"FreeSWITCH leaves":   {"", false},
		"the caller hangs up": {event("Event-Name: CHANNEL_HANGUP", "Unique-ID: call") + answers("b", "202"), false},
		"a forged leg":        {answers("b\n\napi status", "202"), true},
		"a flood of headers":  {strings.Repeat(says("b", "200 OK", "Privacy", strings.Repeat("x", 1000)), 100) + answers("b", "202"), true},
	} {
		out, err := serve(responder, standIn("202")+tt.events)
		if (err != nil) != tt.fails || !strings.Contains(out, "pinx_action=dial") || strings.Contains(out, "\napi ") {
			t.Errorf("%s: got %q and %v, want only the decision, and an error: %t", name, out, err, tt.fails)
		}
	}
}

func TestNoWatchWhereTheAnswerCannotMatter(t *testing.T) {
	responder := berlin(t, "")
	for digits, want := range map[string]string{"204": "pinx_connected_privacy=id", "112": "pinx_confirm=~", "299": "pinx_cause=1"} {
		out, err := serve(responder, standIn(digits))
		must(t, err)
		holds(t, out, "${uuid_setvar(call pinx_reply pinx_action=", want, "!linger", "exit\n\n")
	}
}

func TestRingingCallDoesNotHoldUpAStop(t *testing.T) {
	responder := berlin(t, "")
	ctx, stop := context.WithCancel(t.Context())
	responder.Running = ctx
	router, pbx := net.Pipe()
	defer router.Close()
	go func() { _, _ = io.Copy(io.Discard, pbx) }()
	go func() {
		_, _ = io.WriteString(pbx, standIn("202"))
		_, _ = io.WriteString(pbx, says("b", "180 Ringing", "Privacy", "id")) // returns once the watch has read it
		stop()
	}()
	if err := freeswitch.Serve(router, responder); err != nil {
		t.Error(err)
	}
}
