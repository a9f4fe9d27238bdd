package routing_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"pinx/plan"
	"pinx/routing"
)

const (
	mobile   = "+447700900123"
	outsider = `"caller": "+496990009123"`
	// codes gives Berlin's phones a forward and do-not-disturb.
	codes = `INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('de', '*21', '!', 'forward'), ('de', '*26', '', 'dnd');`
)

// forwards returns SQL for rows that are each written "number reason target".
func forwards(rows ...string) string {
	var b strings.Builder
	for _, row := range rows {
		cells := strings.Fields(row)
		fmt.Fprintf(&b, "INSERT INTO forwards (number, reason, target) VALUES ('%s', '%s', '%s');", cells[0], cells[1], cells[2])
	}
	return b.String()
}

// way shows where a call ends, and who passed it on.
func way(d routing.Decision) string {
	parts := []any{vias(d)}
	for _, f := range d.Forwarded {
		parts = append(parts, "<"+f.From.Digits(), f.Reason)
	}
	return words(parts...)
}

// next asks again about a call, as its PBX would after a decision.
func next(p *plan.Plan, call routing.Call, d routing.Decision, outcome routing.Outcome) routing.Decision {
	call.History, call.Outcome = d.History(), outcome
	return routing.Route(p, call)
}

func TestForwardsByOutcome(t *testing.T) {
	p := example(t, forwards("430201 busy 430202", "430201 unanswered service:leave-message", "430202 no-answer 430200", "430401 always busy"))
	expect(t, p, way, calls{
		`berlin/lobby 201`:                          "201",
		`berlin/lobby 201 "outcome": "busy"`:        "202 <430201 busy",
		`berlin/lobby 201 "outcome": "no-answer"`:   "service leave-message 201 <430201 no-answer",
		`berlin/lobby 201 "outcome": "unreachable"`: "service leave-message 201 <430201 unreachable",
		`berlin/201 202 "outcome": "busy"`:          "reject 17",
		`berlin/201 200 "outcome": "no-answer"`:     "reject 19",
		`berlin/201 202 "outcome": "unreachable"`:   "reject 20",
		`berlin/201 401`:                            "reject 17",
		`berlin/201 112 "outcome": "busy"`:          "carrier-a",
		`munich/201 730201 "outcome": "busy"`:       "reject 17", // Berlin applies its own rows
	})
	expect(t, p, func(d routing.Decision) string { return words(d.Outcomes, d.RingSeconds) }, calls{
		"berlin/lobby 201": "[busy no-answer unreachable] 20",
		"berlin/lobby 202": "[no-answer] 20",
		"berlin/lobby 200": "[] 120",
	})
}

func TestMessageIsForTheNumberThatWasCalled(t *testing.T) {
	p := example(t, forwards("430201 no-answer 430202", "430202 unanswered service:leave-message"))
	call := parseCall(t, "berlin/carrier-a +493023125201")
	d := next(p, call, next(p, call, routing.Route(p, call), routing.NoAnswer), routing.Busy)
	if got := words(way(d), d.Mailbox, d.Forwarder, d.Called); got != "service leave-message 201 <430201 no-answer <430202 busy 201 202 level2:430201" {
		t.Errorf("got %s", got)
	}
	expect(t, p, func(d routing.Decision) string { return words(d.Service, d.Mailbox, "by", d.Forwarder) }, calls{
		`berlin/201 *98`: "voicemail 201 by",
		`berlin/carrier-a *98 "forward": {"by": "202"}`:                   "voicemail 202 by 202",
		`berlin/carrier-a *98 "forward": {"by": "202", "transfer": true}`: "voicemail 202 by 202",
	})
}

func TestOpeningHours(t *testing.T) {
	const closed = "service closed 350 <430350 always"
	table := calls{}
	for at, want := range map[string]string{
		"2027-01-04T08:59:59+01:00": closed, "2027-01-04T09:00:00+01:00": "201 202",
		"2027-01-04T16:59:59+01:00": "201 202", "2027-01-04T17:00:00+01:00": closed,
		// The Mondays after the clocks change.
		"2027-03-29T06:59:59Z": closed, "2027-03-29T07:00:00Z": "201 202", "2027-03-29T15:00:00Z": closed,
		"2027-11-01T07:59:59Z": closed, "2027-11-01T08:00:00Z": "201 202", "2027-11-01T15:59:59Z": "201 202",
		"2027-01-09T12:00:00+01:00": closed, "2028-10-03T12:00:00+02:00": closed,
	} {
		table[`berlin/lobby 350 "at": "`+at+`"`] = want
	}
	table[`berlin/lobby 350 "at": "2027-01-04T12:00:00Z", "switches": ["sales-night"]`] = closed
	table[`berlin/lobby 350 "at": "2027-01-04T12:00:00Z", "state": {"switch/sales-night": "on"}`] = closed
	expect(t, example(t, ""), way, table)
}

func TestForwardsByCaller(t *testing.T) {
	p := example(t, `INSERT INTO forwards (number, caller, target, position) VALUES
		('430200', 'external', 'service:external', 10), ('430200', 'internal', 'service:internal', 9),
		('430200', '+4969', 'service:frankfurt', 2), ('430200', 'anonymous', 'service:anonymous', 1),
		('430200', 'verstat-failed', 'service:spoofed', 1)`)
	expect(t, p, func(d routing.Decision) string { return d.Service }, calls{
		`berlin/201 200`: "internal",
		`berlin/london 430200 "caller": "420201"`:                               "internal",
		`berlin/201 *31#200`:                                                    "anonymous",
		`berlin/carrier-a 200`:                                                  "anonymous",
		`berlin/carrier-b 03023125200 "caller": "06990009123"`:                  "frankfurt",
		`berlin/carrier-a 200 "caller": "+494066969123"`:                        "external",
		`berlin/carrier-a 200 "verstat": "tn-validation-failed-B", ` + outsider: "spoofed",
		`berlin/201 200 "verstat": "TN-Validation-Failed"`:                      "internal",
	})
}

func TestCirclesEndAtOnce(t *testing.T) {
	p := example(t, forwards("430201 always 430202", "430202 always 430201", "430200 no-answer 430204", "430204 no-answer 430200",
		"430401 always 4891201", "4891201 always 430401"))
	expect(t, p, way, calls{
		`berlin/204 201`: "reject 25 <430201 always",
		`berlin/204 300`: "202 201", // members' forwards do not take a group's call
		`berlin/lobby 201 "forward": {"by": "204"}, "history": {"forwarded": [{"from": "level2:430201", "reason": "deflected"}]}`: "reject 25 <430201 deflected <430204 deflected",
	})
	call := parseCall(t, "berlin/201 200")
	if d := next(p, call, next(p, call, routing.Route(p, call), routing.NoAnswer), routing.NoAnswer); d.Cause != routing.NotAnswered {
		t.Errorf("the second unanswered number gives %s", way(d))
	}
	leg := routing.Route(p, parseCall(t, "berlin/201 401")).Legs[0]
	if d := routing.Route(p, routing.Call{Exchange: "munich", From: "berlin", Dialled: leg.Called.Text(), History: leg.History}); d.Cause != routing.Looping {
		t.Errorf("across a tie the circle gives %s", way(d))
	}
}

func TestForwardMayGoBackTheWayItCame(t *testing.T) {
	p := example(t, forwards("430201 always 4891201", "430202 always +12025550123"))
	expect(t, p, vias, calls{
		"berlin/munich level2:430201":    "munich carrier-a",
		"berlin/carrier-a +493023125202": "carrier-b carrier-a",
		"berlin/lobby 202":               "carrier-b carrier-a", // its class does not count
	})
}

func TestForwardedCallerOnACarrier(t *testing.T) {
	const rows = `DELETE FROM routes WHERE trunk IN ('ber-lon', 'ber-cheap') AND plan = 'e164';`
	view := func(d routing.Decision) string {
		if l := d.Legs[0]; l.Diversion != nil {
			return words(l.Caller, l.Presentation, "for", l.Diversion.From, l.Diversion.Reason, l.Diversion.Presentation)
		}
		return shown(d)
	}
	away := rows + forwards("430201 always "+mobile, "430204 always "+mobile, "430202 always 430401", "430401 always "+mobile)
	expect(t, example(t, away), view, calls{
		`berlin/reception 201`:             "carrier-a +493023125200 allowed",
		`berlin/carrier-a 201 ` + outsider: "carrier-a +493023125201 allowed",
		`berlin/carrier-a 202 ` + outsider: "carrier-a +493023125202 allowed", // 401 has no public number
		`berlin/carrier-a 204 ` + outsider: "carrier-a +493023125200 allowed", // 204 withholds its own
	})
	const diversion = `UPDATE trunks SET diversion = 1, format = 'national' WHERE name = 'ber-main';`
	expect(t, example(t, away+diversion), view, calls{
		`berlin/carrier-a 201 ` + outsider:                                                         "06990009123 allowed for 03023125201 always allowed",
		`berlin/carrier-a 204 ` + outsider:                                                         "06990009123 allowed for 03023125204 always restricted",
		`berlin/carrier-b 000447700900123 "forward": {"by": "202"}, ` + outsider:                   "06990009123 allowed for 03023125202 deflected allowed",
		`berlin/carrier-b 000447700900123 "forward": {"by": "202", "transfer": true}, ` + outsider: "carrier-a 03023125202 allowed",
	})
	expect(t, example(t, away+diversion+`UPDATE trunks SET trusted = 0 WHERE name = 'ber-main'`), view, calls{
		`berlin/carrier-a 204 ` + outsider: "06990009123 allowed for 03023125200 always allowed",
	})
	expect(t, example(t, away), connected, calls{
		`berlin/reception 201 "answer": {"via": "carrier-a", "connected": "` + mobile + `"}`: "201 network allowed",
	})
}

func TestUntrustedTieLearnsNoWithheldForwarder(t *testing.T) {
	p := example(t, forwards("430204 always 4891201")+`UPDATE trunks SET trusted = 0 WHERE name = 'ber-muc'`)
	leg, _ := json.Marshal(routing.Route(p, parseCall(t, "berlin/201 204")).Legs[0])
	if !strings.Contains(string(leg), `"history":{"forwarded":[{"reason":"always"}]}`) {
		t.Errorf("the leg is %s", leg)
	}
}

func TestGroupsWithMembers(t *testing.T) {
	p := example(t, codes+forwards("430201 always 430400", "430202 no-answer 430400", "4891201 always service:leave-message", "430400 busy service:leave-message")+`
		INSERT INTO numbers (number, exchange) VALUES ('430400', 'berlin');
		INSERT INTO assignments (number, access, position) VALUES ('430400', 'ber-reception', 2);
		INSERT INTO members (number, member, position, confirm) VALUES
			('430400', '430201', 1, 0), ('430400', '430300', 3, 0), ('430400', '4891201', 4, 0), ('430400', '+12025550123', 10, 1),
			('430300', '430400', 1, 0);`)
	expect(t, p, called, calls{"berlin/lobby 400": "201 201, reception 400, 202 300, munich level1:891201, carrier-b 0012025550123"})
	expect(t, p, way, calls{
		`berlin/lobby 201`:                            "201 reception 202 munich carrier-b <430201 always",
		`berlin/lobby 202 "outcome": "no-answer"`:     "201 reception munich carrier-b <430202 no-answer",
		`berlin/lobby 400 "state": {"dnd/201": "on"}`: "reception 202 munich carrier-b",
		`berlin/carrier-b 200 "own_only": true`:       "reception",
	})
	d := routing.Route(p, parseCall(t, "berlin/lobby 400"))
	if d.Hunt != plan.Parallel || !d.Concealed || d.Legs[3].Confirm || !d.Legs[4].Confirm {
		t.Errorf("got %+v", d)
	}
	there := routing.Route(p, routing.Call{Exchange: "munich", From: "berlin", Dialled: d.Legs[3].Called.Text(), History: d.Legs[3].History})
	if vias(there) != "201" || there.Hunt == "" {
		t.Errorf("at its own site the member gives %s, and the hunt %q", way(there), there.Hunt)
	}
}

func TestDoNotDisturb(t *testing.T) {
	p := example(t, codes+forwards("430201 busy service:leave-message"))
	expect(t, p, way, calls{
		`berlin/lobby 201 "state": {"dnd/201": "on"}`:                                   "service leave-message 201 <430201 busy",
		`berlin/lobby 202 "state": {"dnd/202": "on"}`:                                   "reject 17",
		`berlin/lobby 300 "state": {"dnd/201": "on"}`:                                   "202",
		`berlin/lobby 300 "state": {"dnd/201": "on", "dnd/202": "on"}`:                  "reject 17",
		`berlin/lobby 201 "state": {"dnd/201": "on"}, "own_only": true, "queued": true`: "reject 17",
	})
}

func TestSettings(t *testing.T) {
	p := example(t, codes+`INSERT INTO classes (name) VALUES ('home'); INSERT INTO class_rules (class, prefix) VALUES ('home', '49');
		UPDATE accesses SET forward_class = 'home' WHERE name = 'ber-201';`)
	expect(t, p, func(d routing.Decision) string { return words(destination(d), d.Settings) }, calls{
		`berlin/201 *26`: "set [{dnd/201 on}]",
		`berlin/201 *26 "state": {"dnd/201": "on"}`: "set [{dnd/201 }]",
		`berlin/201 *280`: "set [{switch/sales-night on}]",
		`berlin/201 *280 "switches": ["sales-night"]`: "set [{switch/sales-night }]",
		`berlin/lobby *280`:                           "reject 21 []",
		`munich/201 *280`:                             "reject 21 []",
		`berlin/201 *21006990009123#`:                 "set [{forward/201 006990009123}]",
		`berlin/201 *21`:                              "set [{forward/201 }]",
		`berlin/201 000447700900123`:                  mobile + " []",
		`berlin/201 *21000447700900123`:               "reject 21 []",
		`berlin/201 *21112`:                           "reject 21 []",
		`berlin/201 *210112`:                          "reject 21 []",
		`berlin/201 *21*26`:                           "reject 21 []",
		`berlin/201 *21201`:                           "reject 25 []",
		`berlin/202 *26 "forward": {"by": "201"}`:     "reject 21 []",
		`berlin/201 *26 "own_only": true`:             "reject 1 []",
	})
	expect(t, p, way, calls{
		`berlin/lobby 201 "state": {"forward/201": "006990009123"}`:              "carrier-b carrier-a <430201 always",
		`berlin/lobby 201 "state": {"forward/201": "000447700900123"}`:           "201", // judged again at each call
		`berlin/lobby 201 "state": {"forward/201": "112"}`:                       "201",
		`berlin/lobby 201 "state": {"forward/201": "202", "forward/202": "201"}`: "reject 25 <430201 always",
		`berlin/lobby 000447700900123 "forward": {"by": "201"}`:                  "reject 21 <430201 deflected",
		`berlin/lobby 112 "forward": {"by": "201", "transfer": true}`:            "carrier-a",
	})
}

func TestPlainCallConsultsNothing(t *testing.T) {
	expect(t, example(t, ""), func(d routing.Decision) string { return fmt.Sprint(d.Consulted) }, calls{
		"berlin/201 202": "[]", "berlin/201 006990009123": "[]", "berlin/carrier-a 201": "[]",
		`berlin/201 350 "at": "2027-01-04T12:00:00Z"`: "[switch/sales-night]",
	})
}

func TestWhoCallsAndWhoPays(t *testing.T) {
	p := example(t, forwards("430201 always +496990009123")+`
		INSERT INTO contacts VALUES ('+496990009123', 'Printers');
		INSERT INTO trunk_callers VALUES ('ber-cheap', '430201');
		INSERT INTO routes (trunk, plan, priority) VALUES ('ber-cheap', 'emergency', 2);
		INSERT INTO class_rules (class, prefix, kind, allow) VALUES ('internal', '430', 'own', 1), ('staff', '1', 'own', 0);
		UPDATE classes SET max_outside_calls = 2 WHERE name = 'staff'; UPDATE accesses SET max_calls = 1 WHERE name = 'ber-202'`)
	expect(t, p, func(d routing.Decision) string { return d.Legs[0].Name }, calls{
		`berlin/carrier-b 03023125200 "caller": "06990009123", "name": "FRANKFURT"`: "Printers",
		`berlin/carrier-a 200 "presentation": "restricted", ` + outsider:            "",
	})
	expect(t, p, vias, calls{
		"berlin/201 006990009123": "carrier-b carrier-a", "berlin/202 006990009123": "carrier-a", "berlin/202 201": "carrier-b carrier-a",
		"berlin/202 112":   "carrier-a carrier-b",
		"berlin/lobby 202": "202", "berlin/lobby 720201": "reject 21", "berlin/201 720201": "london carrier-a", "berlin/201 812001": "reject 21",
	})
	expect(t, p, func(d routing.Decision) string {
		return words(d.Account, d.Legs[0].Payer, d.Legs[0].MaxOutside, d.Legs[0].MaxChannels)
	}, calls{
		"berlin/202 006990009123": "ber-202 202 2 0", "berlin/lobby 201": "ber-201 201 2 0",
		"berlin/202 112": "ber-202 0 0", "berlin/202 720201": "ber-202 0 0", "berlin/201 202": "0 1",
	})
}

func TestPINs(t *testing.T) {
	p := example(t, `UPDATE classes SET ask_pin = 1 WHERE name = 'internal'; INSERT INTO pins VALUES ('visitor', '471108', 'staff')`)
	const at = `"at": "1970-01-02T00:00:00Z"`
	expect(t, p, func(d routing.Decision) string { return words(destination(d), d.Account, d.Settings) }, calls{
		`berlin/lobby 006990009123`:                                                                  "pin []",
		`berlin/lobby 006990009123 "pin": "471108"`:                                                  "+496990009123 visitor []",
		`berlin/lobby 009001234567 "pin": "471108"`:                                                  "reject 21 []",
		`berlin/lobby 006990009123 "pin": "1", ` + at:                                                "reject 21 [{wrong-pins/lobby 1:86400}]",
		`berlin/201 006990009123 "forward": {"by": "lobby"}`:                                         "reject 21 []",
		`berlin/lobby 006990009123 "pin": "471108", "state": {"wrong-pins/lobby": "3:86341"}, ` + at: "reject 21 []",
		`berlin/lobby 006990009123 "pin": "471108", "state": {"wrong-pins/lobby": "3:86340"}, ` + at: "+496990009123 visitor []",
		`berlin/lobby 006990009123 "pin": "471108", "state": {"wrong-pins/lobby": "4:86340"}, ` + at: "reject 21 []",
	})
	call := parseCall(t, `berlin/lobby 006990009123 "pin": "471108", "explain": true`)
	both, _ := json.Marshal([]any{call, routing.Route(p, call)})
	if text := fmt.Sprintf("%s %v %+v %#v", both, call, call, call); strings.Contains(text, "471108") {
		t.Errorf("the PIN shows in %s", text)
	}
}

func TestEmergencyCallBack(t *testing.T) {
	p := example(t, codes+forwards("430200 always service:closed")+`INSERT INTO blocked_callers (prefix) VALUES ('+4969');
		UPDATE accesses SET max_calls = 1; UPDATE accesses SET emergency_caller = '+493023125777' WHERE name = 'ber-204'`)
	start, state := time.Date(2027, 1, 4, 23, 0, 0, 0, time.UTC), new(routing.State)
	state.Set(routing.Fact{Kind: routing.FactDND, Name: "lobby"}, routing.On)
	route := func(text string, after time.Duration) routing.Decision {
		call := parseCall(t, text)
		call.At, call.State = start.Add(after), state
		d := routing.Route(p, call)
		for _, s := range d.Settings {
			state.Set(s.Fact, s.Value)
		}
		return d
	}
	route("berlin/lobby 112", 0)
	route("berlin/204 112", 0)
	route("berlin/201 110", 10*time.Minute)
	for _, c := range []struct {
		call  string
		after time.Duration
		want  string
	}{
		{"berlin/carrier-a +493023125200 " + outsider, 59 * time.Minute, "reception 201 lobby"},
		{"berlin/carrier-b 03023125777", 59 * time.Minute, "204"},
		{"berlin/carrier-a +493023125200", time.Hour, "reception 201"},
		{"berlin/carrier-a +493023125200", 70 * time.Minute, "service closed 200"},
		{"berlin/carrier-a +493023125201 " + outsider, time.Minute, "reject 21"},
		{"berlin/202 200", time.Minute, "service closed 200"},
	} {
		d := route(c.call, c.after)
		if vias(d) != c.want || d.Action == routing.Dial && d.Legs[0].MaxChannels != 0 {
			t.Errorf("%s after %v: got %s with %+v, want %s", c.call, c.after, vias(d), d.Legs, c.want)
		}
	}
}

func TestMenusReachOwnNumbersOnly(t *testing.T) {
	p := example(t, forwards("430201 always service:hours", "430202 always +496990009123", "430401 unanswered service:leave-message"))
	table := calls{}
	for digits, want := range map[string]string{
		"401": "lobby", "720201": "london", "202": "carrier-b carrier-a",
		"006990009123": "reject 1", "+496990009123": "reject 1", "112": "reject 1", "*98": "reject 1", "611": "reject 1",
	} {
		table[`berlin/carrier-a `+digits+` "own_only": true`] = want
	}
	expect(t, p, vias, table)
	expect(t, p, shown, calls{`berlin/Local 401 "own_only": true, ` + outsider: "lobby 006990009123 allowed"})

	call := parseCall(t, "berlin/carrier-a 201")
	toService := routing.Route(p, call)
	call.OwnOnly = true
	if d := next(p, call, toService, ""); vias(d) != "201" {
		t.Errorf("handed back, the call gives %s", way(d))
	}
	call.Dialled = "401"
	if d := next(p, call, next(p, call, toService, ""), routing.NoAnswer); d.Argument != "401" || d.Called.Digits() != "430201" {
		t.Errorf("put through by a menu, the call to %s goes to the mailbox %q", d.Called, d.Argument)
	}
	call.Dialled = "500"
	d := toService
	for range 20 {
		if d = next(p, call, d, ""); d.Action != routing.Service {
			return
		}
	}
	t.Error("a service that always hands the call back keeps it for ever")
}

func TestExplanationAccountsForEachRow(t *testing.T) {
	d := routing.Route(example(t, ""), parseCall(t, `berlin/201 350 "at": "2027-01-04T12:00:00Z", "switches": ["sales-night"], "explain": true`))
	text := fmt.Sprint(d.Explanation)
	for _, want := range []string{"because the schedule is open now", "with the switch sales-night on"} {
		if !strings.Contains(text, want) {
			t.Errorf("want %q in %s", want, text)
		}
	}
}

func TestMailboxIsTheShortestWayToDial(t *testing.T) {
	p := compile(t, `INSERT INTO dial_plans VALUES ('us'); INSERT INTO exchanges (name, country, dial_plan) VALUES ('main', 'US', 'us');
		INSERT INTO dial_rules (dial_plan, prefix, pattern, prepend, means) VALUES ('us', '9', 'X.', '', 'public'), ('us', '', '1XX', '+12125550', 'public');
		INSERT INTO numbers (number, exchange) VALUES ('+12125550101', 'main'); INSERT INTO trunks (name, exchange) VALUES ('carrier', 'main');`+
		forwards("+12125550101 unanswered service:leave-message"))
	expect(t, p, destination, calls{"main/carrier +12125550101": "service leave-message 101"})
}
