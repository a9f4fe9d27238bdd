package pbx_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
	"pinx/test/plantest"
)

const outsider = "<sip:+494066969123@carrier>"

// berlin returns the responder of the reference network's Berlin after some edits, and its log.
func berlin(t *testing.T, edits string) (*pbx.Responder, *strings.Builder) {
	t.Helper()
	p := plantest.Example(t, edits)
	log := new(strings.Builder)
	return &pbx.Responder{Plan: func() *plan.Plan { return p }, Exchange: "berlin", Log: zerolog.New(log).Level(zerolog.InfoLevel)}, log
}

func dials(endpoint string, digits number.Text, headers sipheader.Headers) *pbx.Report {
	return &pbx.Report{ID: "1.2", Release: pbx.Release, Caller: pbx.Party{Endpoint: endpoint, Headers: headers}, Dialled: digits}
}

func TestRouteTakesThePlanOnceAndIsObserved(t *testing.T) {
	responder, _ := berlin(t, "")
	p, taken := responder.Plan(), 0
	responder.Plan = func() *plan.Plan { taken++; return p }
	var observed []routing.Action
	responder.Observe = func(d *routing.Decision, _ time.Duration) { observed = append(observed, d.Action) }
	o := responder.Route(dials("202", "201", sipheader.Headers{}))
	if taken != 1 || len(observed) != 1 || observed[0] != routing.Dial || o.Origin.Name != "ber-202" {
		t.Errorf("took the plan %d times and observed %v from %s", taken, observed, o.Origin.Name)
	}
}

func TestRouteAtAnExchangeThatThePlanHasLost(t *testing.T) {
	responder, _ := berlin(t, "")
	responder.Exchange = "paris"
	if o := responder.Route(dials("201", "202", sipheader.Headers{})); o.Action != routing.Reject || o.Origin != nil {
		t.Errorf("got %+v", o)
	}
}

func TestRouteReadsByTheLinesSettings(t *testing.T) {
	responder, _ := berlin(t, "UPDATE trunks SET called_from = 'to', privacy_off = 'allowed' WHERE name = 'ber-cheap'")
	for endpoint, want := range map[string]struct {
		via          string
		presentation number.Presentation
	}{"carrier-a": {"201", number.Restricted}, "carrier-b": {"202", number.Allowed}} {
		r := dials(endpoint, "+493023125201", sipheader.Headers{Preferred: "<sip:+4930@x>", Asserted: outsider, Privacy: "off"})
		r.To = `"Sales" <sip:+493023125202@pbx>`
		o := responder.Route(r)
		if id := o.Identity; o.Legs[0].Via != want.via || id.Presentation != want.presentation || id.Number.String() != "+494066969123" {
			t.Errorf("%s: %+v calls %s, want %+v", endpoint, id, o.Legs[0].Via, want)
		}
		r.Dialled, r.Forward = "200", &routing.Forward{By: "202", Count: 1}
		if via := responder.Route(r).Legs[0].Via; via != "reception" {
			t.Errorf("%s: a forward goes to %s", endpoint, via)
		}
	}
}

func TestAnEarlierRestrictionOutranksTheHeaders(t *testing.T) {
	responder, _ := berlin(t, "")
	r := dials("201", "202", sipheader.Headers{Privacy: "none"})
	r.Caller.Claim.Presentation = number.Restricted
	if leg := responder.Route(r).Legs[0]; !leg.Caller.IsZero() {
		t.Errorf("the callee sees %s", leg.Caller)
	}
}

func TestHopsCountOnlyOnTies(t *testing.T) {
	responder, _ := berlin(t, "")
	for _, test := range []struct {
		from, header string
		dialled      number.Text
		want         int // 0 is a refusal
	}{
		{"201", "60", "7891201", 1},
		{"london", "", "4891201", 1},
		{"london", " 3", "4891201", 4},
		{"london", "-3", "4891201", 1},
		{"london", "17", "4891201", 0},
		{"london", "99999999999999999999", "4891201", 0},
	} {
		r := dials(test.from, test.dialled, sipheader.Headers{})
		r.Hops = test.header
		switch o := responder.Route(r); {
		case test.want == 0 && o.Cause == routing.Looping:
		case len(o.Steps) != 2 || o.Steps[0].Targets[0].Headers[0].Value != strconv.Itoa(test.want) || o.Steps[1].Targets[0].Headers != nil:
			t.Errorf("%+v: got %+v", test, o)
		}
	}
}

func TestTheAnswerIsForeseen(t *testing.T) {
	responder, _ := berlin(t, "UPDATE accesses SET colp = 0 WHERE name = 'ber-lobby'")
	for name, test := range map[string]struct {
		from      string
		dialled   number.Text
		ask       pbx.Ask
		connected string
	}{
		"a fixed number":            {"202", "201", pbx.AskIfMarked, "201"},
		"a choice of numbers":       {"201", "202", pbx.AskAlways, ""},
		"a group":                   {"reception", "300", pbx.AskAlways, ""},
		"a trunk":                   {"201", "+494066969123", pbx.AskAlways, ""},
		"always withheld":           {"201", "204", pbx.AskNever, ""},
		"withheld, but overridden":  {"reception", "204", pbx.AskAlways, ""},
		"a caller who is told none": {"lobby", "202", pbx.AskNever, ""},
		"an emergency":              {"201", "112", pbx.AskNever, ""},
		"a refusal":                 {"201", "299", pbx.AskNever, ""},
	} {
		if o := responder.Route(dials(test.from, test.dialled, sipheader.Headers{})); o.Ask != test.ask || o.Connected.Number.String() != test.connected {
			t.Errorf("%s: got %d and %q, want %d and %q", name, o.Ask, o.Connected.Number, test.ask, test.connected)
		}
	}
}

func TestConnectedScreensTheAnswer(t *testing.T) {
	responder, _ := berlin(t, "")
	for headers, want := range map[sipheader.Headers]string{
		{}:                          "202",
		{Asserted: "<sip:203@pbx>"}: "203",
		{Asserted: "<sip:200@pbx>"}: "202",
		{Asserted: "<sip:203@pbx>", Privacy: "id"}: "",
	} {
		if got := responder.Connected(&pbx.Answer{From: "201", Callee: pbx.Party{Endpoint: "202", Headers: headers}}); got.Number.String() != want {
			t.Errorf("%+v: got %q, want %q", headers, got.Number, want)
		}
	}
}
