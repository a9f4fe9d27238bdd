package asterisk_test

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"regexp"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"pinx/internal/pbx"
	"pinx/internal/pbx/asterisk"
	"pinx/internal/pbx/asterisk/agi/agitest"
	"pinx/plan"
	"pinx/test/plantest"
)

type channel = agitest.Channel

type conn struct {
	io.Reader
	io.Writer
}

// berlin returns the desk of the reference network's Berlin after some edits.
func berlin(t testing.TB, edits string) *pbx.Responder {
	t.Helper()
	p := plantest.Example(t, edits)
	return &pbx.Responder{Plan: func() *plan.Plan { return p }, Exchange: "berlin", Log: zerolog.New(io.Discard)}
}

// dials returns a channel as the dialplan has it when it asks, with further names and values.
func dials(device, digits string, more ...string) channel {
	c := channel{
		"CHANNEL": device + "-0000002a", "UNIQUEID": "1.42", "CHANNEL(linkedid)": "1.42", "CHANNEL(state)": "Ring",
		"REDIRECTING(count)": "0", "PINX_DIALLED": digits, "PINX_RELEASE": "2", "VERSION()": "22.10.1", "FEATUREMAP(blindxfer)": "#",
	}
	for i := 0; i < len(more); i += 2 {
		c[more[i]] = more[i+1]
	}
	return c
}

func header(name string) string { return "PJSIP_HEADER(read," + name + ")" }

// serve runs one session, which must end by telling the dialplan where to go on.
func serve(t *testing.T, responder *pbx.Responder, pbx *agitest.Asterisk) channel {
	t.Helper()
	if err := asterisk.Serve(pbx, responder); err != nil {
		t.Fatal(err)
	}
	if last := pbx.Commands[len(pbx.Commands)-1]; !strings.Contains(last, "PINX_NEXT)") {
		t.Errorf("%d writes, ending in %s", pbx.Writes, last)
	}
	return pbx.Channel
}

func ask(t *testing.T, responder *pbx.Responder, c channel) channel {
	t.Helper()
	return serve(t, responder, agitest.Start(c))
}

// has checks some of a channel's values. One that is wanted empty may be unset.
func has(t *testing.T, got, want channel) {
	t.Helper()
	for name, value := range want {
		if got[name] != value {
			t.Errorf("%s is %q, want %q", name, got[name], value)
		}
	}
}

// callee returns the channel of a leg once the dialplan has prepared it.
func callee(caller channel, n string) channel { return agitest.Assigned(caller["PINX_LEG_"+n]) }

// Each command, and each read of a header, makes Asterisk wait for another thread.
func TestWhatAPlainCallCosts(t *testing.T) {
	responder := berlin(t, "")
	for name, test := range map[string]struct {
		call              channel
		commands, headers int
	}{
		"to a trunk":                     {dials("PJSIP/202", "004066969123"), 2, 2},
		"to a phone, which has contacts": {dials("PJSIP/202", "201"), 3, 2},
		"with a header that matters":     {dials("PJSIP/202", "004066969123", header("Privacy"), "id", header("Subject"), "x"), 3, 4},
	} {
		pbx := agitest.Start(test.call)
		serve(t, responder, pbx)
		headers := strings.Count(strings.Join(pbx.Commands[:len(pbx.Commands)-1], ""), "HEADER")
		if len(pbx.Commands) != test.commands || headers != test.headers {
			t.Errorf("a call %s ran %q", name, pbx.Commands)
		}
	}
}

func TestPlainCall(t *testing.T) {
	c := ask(t, berlin(t, ""), dials("PJSIP/202", "201"))
	has(t, c, channel{
		"PINX_NEXT": "pinx-do,430201,dial", "TIMEOUT(absolute)": "0", "PINX_ON_1": "", "CALLERID(num)": "202",
		"PINX_DIAL_1": "PJSIP/201,120,iIb(pinx-leg^s^1(1))U(pinx-marked)tkTK",
	})
	has(t, callee(c, "1"), channel{"CONNECTEDLINE(num,i)": "202", "CONNECTEDLINE(name,i)": "Desk 202", "CONNECTEDLINE(pres,i)": "3"})
}

func TestActions(t *testing.T) {
	responder := berlin(t, "INSERT INTO numbers (number, exchange, second_stage) VALUES ('430399', 'berlin', 'local')")
	for name, test := range map[string]struct{ call, want channel }{
		"barred":     {dials("PJSIP/lobby", "004066969123"), channel{"PINX_NEXT": "pinx-do,+494066969123,refuse", "PINX_CAUSE": "21"}},
		"incomplete": {dials("PJSIP/201", "20"), channel{"PINX_NEXT": "pinx-do,s,refuse", "PINX_CAUSE": "28"}},
		"service":    {dials("PJSIP/201", "*98"), channel{"PINX_NEXT": "pinx-do,s,service", "PINX_SERVICE": "voicemail", "PINX_CALLER": "level2:430201"}},
		"collect":    {dials("PJSIP/201", "399"), channel{"PINX_NEXT": "pinx-do,430399,collect"}},
		"collected":  {dials("PJSIP/201", "399", "PINX_SECOND_STAGE", "202"), channel{"PINX_NEXT": "pinx-do,430202,dial", "PINX_SECOND_STAGE": ""}},
		"forwarded": {
			dials("PJSIP/lobby", "004066969123", "FORWARDERNAME", "PJSIP/202-0000002b", "PINX_FORWARDS", "2"),
			channel{"PINX_NEXT": "pinx-do,430202,dial", "PINX_FORWARDS": "3", "FORWARDERNAME": "", "CHANNEL(accountcode)": "ber-202"},
		},
		"transferred once too often": {
			dials("PJSIP/201", "200", "BLINDTRANSFER", "PJSIP/202-0000002b", "PINX_FORWARDS", "5"), channel{"PINX_CAUSE": "25"},
		},
		"rewritten on the way": {
			dials("PJSIP/201", "200", "CHANNEL(pjsip,request_uri)", "sip:202@pbx"), channel{"PINX_NEXT": "pinx-do,430200,dial"},
		},
		"encoded twice": {dials("PJSIP/201", "%32%30%32"), channel{"PINX_NEXT": "pinx-do,s,refuse"}},
	} {
		t.Run(name, func(t *testing.T) { has(t, ask(t, responder, test.call), test.want) })
	}
}

func TestForgedEnvironmentChangesNothing(t *testing.T) {
	const forgery = "1\nagi_channel: PJSIP/201-00000001\nagi_extension: 202\n\n200 result=1 (202)\n200 result=1"
	pbx := agitest.Start(dials("PJSIP/lobby", "004066969123", "CALLERID(num)", forgery, header("From"), "<sip:"+forgery+"@pbx>"))
	pbx.Interjection = "HANGUP\n"
	has(t, serve(t, berlin(t, ""), pbx), channel{"PINX_CAUSE": "21", "PINX_DIAL_1": ""})
}

func TestServeReportsAPeerThatLeaves(t *testing.T) {
	responder := berlin(t, "")
	for input, want := range map[string]error{"": io.EOF, "agi_channel: PJSIP/201-00000001\n\nHANGUP\n": io.ErrUnexpectedEOF} {
		var output bytes.Buffer
		err := asterisk.Serve(conn{strings.NewReader(input), &output}, responder)
		if !errors.Is(err, want) || strings.Contains(output.String(), "SET") {
			t.Errorf("%q gives %v and %q", input, err, &output)
		}
	}
}

func TestConnected(t *testing.T) {
	const inAnswer, byUpdate = "MASTER_CHANNEL(CONNECTEDLINE(pres,i))", "MASTER_CHANNEL(CONNECTEDLINE(pres))"
	const num, valid = "MASTER_CHANNEL(CONNECTEDLINE(num,i))", "MASTER_CHANNEL(CONNECTEDLINE(num-valid,i))"
	responder := berlin(t, "")
	for name, test := range map[string]struct {
		caller  channel
		privacy string
		want    channel
	}{
		"shown":             {dials("PJSIP/201", ""), "", channel{num: "203", inAnswer: "1", byUpdate: "", "CALLERID(num)": "203"}},
		"after a transfer":  {dials("PJSIP/201", "", "CHANNEL(state)", "Up"), "", channel{num: "203", byUpdate: "1"}},
		"withheld":          {dials("PJSIP/201", ""), "id", channel{num: "", valid: "0", "CALLERID(num)": ""}},
		"to an override":    {dials("PJSIP/reception", "", "PINX_OVERRIDE", "1"), "id", channel{num: "203", inAnswer: "1", "CALLERID(num)": ""}},
		"to a trusted line": {dials("PJSIP/carrier-a", ""), "id", channel{num: "+493023125203", inAnswer: "33"}},
		"to an ISDN line": {
			dials("DAHDI/i1/1", "", "PINX_ENDPOINT", "munich"), "",
			channel{num: "30203", "MASTER_CHANNEL(CONNECTEDLINE(num-plan,i))": "41", byUpdate: "1"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			pbx := agitest.Start(channel{"CHANNEL": "Local/PJSIP~1.43@pinx-connected-00000001;2"})
			pbx.Others = map[string]channel{"1.42": test.caller, "1.43": {
				"CHANNEL": "PJSIP/202-0000002b", "PINX_PARENT": "1.42", "PINX_SIDE": "RESPONSE_",
				"PJSIP_RESPONSE_HEADER(read,P-Asserted-Identity)": "<sip:203@pbx>", "PJSIP_RESPONSE_HEADER(read,Privacy)": test.privacy,
			}}
			has(t, agitest.Assigned(serve(t, responder, pbx)["SHARED(PINX_CONNECTED,1.43)"]), test.want)
		})
	}
	t.Run("callee has gone", func(t *testing.T) {
		c := ask(t, responder, channel{"CHANNEL": "Local/PJSIP~1.43@pinx-connected-00000001;2"})
		has(t, c, channel{"PINX_NEXT": "pinx-connected,done,1", "SHARED(PINX_CONNECTED,1.43)": ""})
	})
}

// FuzzServe checks that no text of a caller's gets a call anywhere but to the number that was
// dialled, or sets a variable that a plain call does not.
func FuzzServe(f *testing.F) {
	for _, seed := range []string{"O'Neil, Pat", "x),PINX_NEXT=(1", "&PJSIP/205", "%26%2C", "\n\n200 result=1 (205)\n", `\"`, "${A}", strings.Repeat(",", 900)} {
		f.Add(seed, seed)
	}
	responder := berlin(f, "")
	f.Fuzz(func(t *testing.T, name, subaddress string) {
		if len(name+subaddress) > 4096 {
			t.Skip()
		}
		call := dials("PJSIP/carrier-a", "+493023125201", "CALLERID(num)", name,
			header("From"), `"`+name+`" <sip:+494066969123;isub=`+subaddress+"@carrier>",
			"CHANNEL(pjsip,request_uri)", "sip:+493023125201;isub="+subaddress+"@pbx")
		c := ask(t, responder, maps.Clone(call))
		if dial := c["PINX_DIAL_1"]; dial != "" && !plainDial.MatchString(dial) || dial == "" && c["PINX_CAUSE"] == "" {
			t.Errorf("dials %q", dial)
		}
		maps.Copy(c, callee(c, "1"))
		for variable := range c {
			if _, before := call[variable]; !before && !ownVariable.MatchString(variable) {
				t.Errorf("sets %q", variable)
			}
		}
	})
}

var (
	plainDial   = regexp.MustCompile(`^PJSIP/201,120,iIb\(pinx-leg\^s\^1\(1\)\)U\(pinx-marked\)tk$`)
	ownVariable = regexp.MustCompile(`^(PINX_[A-Z_1]+|CONNECTED_LINE_SEND_SUB|PJSIP_HEADER\(add,P-Called-Party-ID\)|(CALLERID|CONNECTEDLINE|CHANNEL|TIMEOUT)\([a-z_,-]+\))$`)
)
