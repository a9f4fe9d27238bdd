package freeswitch_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"pinx/internal/pbx"
	"pinx/internal/pbx/freeswitch"
	"pinx/internal/pbx/freeswitch/esl"
	"pinx/plan"
	"pinx/store"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// berlin returns the responder of that exchange of the reference network, after some edits.
func berlin(t testing.TB, edits string) *pbx.Responder {
	t.Helper()
	p, err := store.Compile(context.Background(), store.ExampleSQL+edits)
	must(t, err)
	return &pbx.Responder{Plan: func() *plan.Plan { return p }, Exchange: "berlin", Log: zerolog.Nop()}
}

// headers encodes "Name: value" lines. As in FreeSWITCH's dialplan, a lower-case name is a variable's.
func headers(lines ...string) string {
	var b []byte
	for _, line := range lines {
		name, value, _ := strings.Cut(line, ": ")
		if name[0] >= 'a' {
			b = append(b, "variable_"...)
		}
		b = append(esl.AppendEncoded(append(b, name+": "...), value), '\n')
	}
	return string(b) + "\n"
}

// question is the data of a channel that runs the socket application itself. Later lines win.
func question(endpoint, digits string, more ...string) string {
	return "Content-Type: command/reply\n" + headers(append([]string{
		"Unique-ID: asker", "user_name: " + endpoint, "Caller-Destination-Number: " + digits,
	}, more...)...)
}

type readWriter struct {
	io.Reader
	io.Writer
}

// serve returns what the router writes to a FreeSWITCH that sends the input.
func serve(responder *pbx.Responder, input string) (string, error) {
	var out bytes.Buffer
	err := freeswitch.Serve(readWriter{strings.NewReader(input), &out}, responder)
	return out.String(), err
}

var multiset = regexp.MustCompile(`sendmsg\ncall-command: execute\nexecute-app-name: multiset\n` +
	`content-type: text/plain\ncontent-length: (\d+)\n\n(\^\^~(.*?))(sendmsg|exit)\n`)

// evaluated is FreeSWITCH's reply to a question of the router's on a socket that is not full.
func evaluated(values ...string) string {
	return "Content-Type: command/reply\nReply-Text: +OK\n\n" +
		"Content-Type: command/reply\nReply-Text: |" + strings.Join(values, "|") + "|\n\n"
}

// decide returns the variables that a question's one multiset sets.
func decide(t testing.TB, responder *pbx.Responder, input string) map[string]string {
	t.Helper()
	out, err := serve(responder, input)
	m := multiset.FindStringSubmatch(out)
	if err != nil || m == nil || m[1] != strconv.Itoa(len(m[2])) || !strings.HasSuffix(out, "exit\n\n") {
		t.Fatalf("got %q and %v, want one multiset", out, err)
	}
	variables := map[string]string{}
	for pair := range strings.SplitSeq(m[3], "~") {
		name, value, _ := strings.Cut(pair, "=")
		variables[name] = value
	}
	return variables
}

// holds checks that a text has each of the parts, but none that begins with !.
func holds(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if part, unwanted := strings.CutPrefix(part, "!"); strings.Contains(text, part) == unwanted {
			t.Errorf("%q is in it: %t, want %t:\n%s", part, unwanted, !unwanted, text)
		}
	}
}

func TestDecisions(t *testing.T) {
	responder := berlin(t, "")
	for _, tt := range []struct {
		input string
		want  map[string]string
	}{
		{question("201", "202"), map[string]string{"action": "dial", "destination": "level2:430202", "cause": "", "emergency": "false"}},
		{question("201", "299"), map[string]string{"action": "reject", "cause": "1", "steps": "", "caller": "level2:430201", "name": "Desk%20201"}},
		{question("201", "20"), map[string]string{"action": "incomplete", "cause": "28"}},
		{question("201", "*98"), map[string]string{"action": "service", "service": "voicemail"}},
		{question("201", "*31#202"), map[string]string{"presentation": "restricted"}},
		{question("nobody", "112"), map[string]string{"action": "dial", "emergency": "true", "confirm": ""}},
		{question("nobody", "202", "sip_full_from: <sip:201@pbx>", "Caller-Username: 201"), map[string]string{"cause": "21"}},
		{question("201", "001713920012", "pinx_endpoint: lobby"), map[string]string{"cause": "21"}},
		{question("201", "x", "pinx_dialled: 202"), map[string]string{"destination": "level2:430202"}},
		{question("lobby", "001713920012", "pinx_by: 201"), map[string]string{"action": "dial", "forwards": "1"}},
		{question("201", "001713920012", "pinx_by: lobby"), map[string]string{"cause": "21"}},
		{question("201", "202", "pinx_by: reception", "pinx_forwards: 5"), map[string]string{"cause": "25"}},
		{question("london", "4891201", "sip_h_x-pinx-hops: 17"), map[string]string{"cause": "25"}},
	} {
		got := decide(t, responder, tt.input)
		for name, want := range tt.want {
			if value, ok := got["pinx_"+name]; !ok || value != want {
				t.Errorf("%q: pinx_%s is %q (set: %t), want %q", tt.input, name, value, ok, want)
			}
		}
	}
}

func TestOnlyAChannelIsAnswered(t *testing.T) {
	responder := berlin(t, "")
	if _, err := serve(responder, ""); !errors.Is(err, io.EOF) {
		t.Errorf("a peer that says nothing: got %v, want EOF", err)
	}
	for _, forged := range []string{"Unique-ID: ", "Unique-ID: a\n\napi status", "pinx_call: a)}${status(", "pinx_call: a b"} {
		if out, err := serve(responder, question("201", "202", forged)); err == nil || out != "connect\n\n" {
			t.Errorf("%q: got %q and %v, want no answer and an error", forged, out, err)
		}
	}
}

func TestLargestHuntGroups(t *testing.T) {
	const seats, multisetLimit, forkLimit = 200, 256, 128 // the limits are FreeSWITCH's
	for _, hunt := range []plan.Hunt{plan.Serial, plan.Parallel} {
		got := decide(t, berlin(t, fmt.Sprintf(`
			INSERT INTO numbers (number, exchange, hunt) VALUES ('430301', 'berlin', '%s');
			WITH RECURSIVE seat (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM seat WHERE n < %d)
			INSERT INTO accesses (name, exchange) SELECT 'seat' || n, 'berlin' FROM seat;
			INSERT INTO assignments (number, access) SELECT '430301', name FROM accesses WHERE name GLOB 'seat*';`,
			hunt, seats)), question("201", "301"))
		if len(got) > multisetLimit {
			t.Errorf("%s: %d variables in one multiset", hunt, len(got))
		}
		rung := 0
		for step := range strings.Count(got["pinx_steps"], ";") {
			for fork := range strings.SplitSeq(got[fmt.Sprint("pinx_dial_", step+1)], ":_:") {
				n := strings.Count(fork, "]user/seat")
				if rung += n; n > forkLimit || hunt == plan.Serial && n != 1 {
					t.Errorf("%s: step %d rings %d phones at once", hunt, step+1, n)
				}
			}
		}
		if rung != seats {
			t.Errorf("%s: %d phones ring, want %d", hunt, rung, seats)
		}
	}
}
