package pbx_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/routing"
)

const callHandling = `
	INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('de', '*21', '!', 'forward'), ('de', '*26', '', 'dnd');
	INSERT INTO routes (trunk, plan, priority) VALUES ('ber-cheap', 'emergency', 2);
	INSERT INTO forwards (number, reason, target) VALUES ('430204', 'no-answer', '4891201');
	INSERT INTO members (number, member, confirm) VALUES ('430203', '+496990009123', 1);
	UPDATE classes SET ask_pin = 1, max_outside_calls = 2;
	UPDATE trunks SET max_channels = 30, diversion = 1 WHERE name = 'ber-cheap';`

// describe writes each step as its targets, then its ring and silence limits, what leads on, and 302.
func describe(o *pbx.Order) string {
	var steps []string
	for _, s := range o.Steps {
		var text string
		for _, t := range s.Targets {
			text += strings.ReplaceAll(fmt.Sprint(t.Via, t.Headers, t.Limits, " "), "[]", "")
		}
		steps = append(steps, fmt.Sprintln(text, s.RingSeconds, s.SilentSeconds, []string{"stop", "causes", "any"}[s.Next], s.FollowsRedirect))
	}
	return strings.Join(strings.Fields(strings.Join(steps, "| ")), " ")
}

func TestSteps(t *testing.T) {
	responder, _ := berlin(t, callHandling)
	for digits, want := range map[number.Text]string{
		"202": "202 120 0 stop true",
		"300": "202 20 0 any false | 201 20 0 stop false",
		"112": "carrier-a 0 8 any false | carrier-b [{pinx carrier-b 0}] 0 0 stop false",
		"006990009123": "carrier-b [{pinx carrier-b 30} {pinx-outside reception 2}] 0 20 causes true | " +
			"carrier-a [{pinx-outside reception 2}] 0 0 stop true",
		"203": "202 carrier-b[{Diversion <sip:03023125203@pinx.invalid>;reason=follow-me;counter=1;privacy=off}] [{pinx carrier-b 30}] 120 0 stop false",
	} {
		if got := describe(responder.Route(dials("reception", digits, sipheader.Headers{}))); got != want {
			t.Errorf("%s\n got %s\nwant %s", digits, got, want)
		}
	}
}

func TestHistoryIsBelievedOnlyFromTheChannelAndFromTies(t *testing.T) {
	responder, _ := berlin(t, callHandling)
	report := dials("201", "204", sipheader.Headers{})
	report.History, report.Outcome = responder.Route(report).History, routing.NoAnswer
	const history = "level2:430204_no-answer."
	if got := describe(responder.Route(report)); !strings.Contains(got, "{X-Pinx-History "+history+"}") {
		t.Errorf("after no answer: %s", got)
	}
	for from, want := range map[string]routing.Action{"london": routing.Reject, "carrier-a": routing.Dial, "201": routing.Dial} {
		report := dials(from, "+493023125204", sipheader.Headers{})
		if report.TieHistory = history + "junk_.level2:430201_rang."; responder.Route(report).Action != want {
			t.Errorf("from %s, a call that has been at 204 is not decided as %s", from, want)
		}
	}
}

// store counts how often it is read.
type store struct {
	values map[string]string
	err    error
	reads  int
}

func (s *store) Read(facts []routing.Fact) (values []string, err error) {
	s.reads++
	for _, f := range facts {
		values = append(values, s.values[f.String()])
	}
	return values, s.err
}

func TestStoreIsReadOnlyAsFarAsItMatters(t *testing.T) {
	responder, _ := berlin(t, callHandling)
	for _, c := range []struct {
		digits number.Text
		store  store
		want   string
	}{
		{"006990009123", store{}, "dial +496990009123 after 0"},
		{"202", store{}, "dial level2:430202 after 1"},
		{"202", store{values: map[string]string{"forward/202": "200", "dnd/reception": "on"}}, "reject level2:430200 after 2"},
		{"112", store{err: errors.New("no database")}, "dial e164:112 after 1"},
	} {
		report := dials("201", c.digits, sipheader.Headers{})
		report.Store = &c.store
		o := responder.Route(report)
		if got := fmt.Sprint(o.Action, " ", o.Destination, " after ", c.store.reads); got != c.want {
			t.Errorf("%s with %v: got %s, want %s", c.digits, c.store.values, got, c.want)
		}
	}
}

func TestOldDialplanGetsWhatItCanDo(t *testing.T) {
	responder, log := berlin(t, callHandling)
	for digits, want := range map[number.Text]string{
		"204": "dial 0 1 []", "203": "dial 0 1 []", "*26": "reject 79 0 []", "006990009123": "reject 21 0 []",
	} {
		report := dials("lobby", digits, sipheader.Headers{})
		report.Release = 0
		o := responder.Route(report)
		if got := fmt.Sprintln(o.Action, o.Cause, len(o.Legs), o.Outcomes); got != want+"\n" {
			t.Errorf("%s: got %s, want %s", digits, got, want)
		}
	}
	if n := strings.Count(log.String(), "older release"); n != 1 {
		t.Errorf("the log says %d times that the dialplan is old", n)
	}
}

func TestAlertTellsOfEmergencyCallsOnly(t *testing.T) {
	responder, _ := berlin(t, "")
	var alerts []string
	responder.Alert = func(a pbx.Alert) {
		alerts = append(alerts, fmt.Sprintln(a.Phone, a.Dialled, a.Location, a.Routed, a.Time.IsZero()))
	}
	responder.Route(dials("lobby", "202", sipheader.Headers{}))
	responder.Route(dials("lobby", "0112", sipheader.Headers{}))
	if len(alerts) != 1 || alerts[0] != "lobby 112 +493023125200 true false\n" {
		t.Errorf("got %q", alerts)
	}
}

func TestAnsweredCallStartsAfresh(t *testing.T) {
	responder, _ := berlin(t, "")
	report := dials("carrier-a", "+493023125201", sipheader.Headers{})
	report.History = "level2:430201_no-answer.level2:430202_rang."
	if o := responder.Route(report); o.Action != routing.Dial || len(o.Forwarded) > 0 {
		t.Errorf("got %+v", o.Decision)
	}
}
