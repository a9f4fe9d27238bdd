package edit

import (
	"context"
	"database/sql"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"pinx/internal/callfmt"
	"pinx/plan"
	"pinx/routing"
	"pinx/store"
)

// wantColumns are the columns of test_calls that say how a call must go.
var wantColumns = [...]string{
	"want_action", "want_cause", "want_destination", "want_service", "want_via", "want_called", "want_caller", "want_presentation",
	"want_argument", "want_forwarded",
}

// observed holds what a decision has for each of wantColumns, with "" for none.
type observed [len(wantColumns)]string

func observe(p *plan.Plan, d routing.Decision) observed {
	var cause string
	if d.Cause != 0 {
		cause = strconv.Itoa(int(d.Cause))
	}
	var leg routing.Leg
	if len(d.Legs) > 0 {
		leg = d.Legs[0]
	}
	var forwarded []string
	for _, by := range d.Forwarded {
		from := by.From.String()
		if p.IsComplete(by.From) {
			from = by.From.Digits() // as the table numbers has it
		}
		forwarded = append(forwarded, from+":"+string(by.Reason))
	}
	return observed{
		string(d.Action), cause, d.Destination.String(), d.Service,
		leg.Via, leg.Called.String(), leg.Caller.String(), leg.Presentation.String(), d.Argument, strings.Join(forwarded, " "),
	}
}

// words splits a cell that lists things with spaces or commas between them.
func words(list string) []string {
	return strings.FieldsFunc(list, func(c rune) bool { return c == ',' || unicode.IsSpace(c) })
}

// testCall is a row of test_calls.
type testCall struct {
	name      string
	call      routing.Call
	want      [len(wantColumns)]sql.NullString
	malformed []string
}

func readTests(ctx context.Context, tx *store.Tx) ([]testCall, error) {
	rows, err := tx.Conn().QueryContext(ctx, `SELECT name, exchange, endpoint, dialled, coalesce(caller, ''),
		coalesce(presentation, ''), coalesce(at, ''), coalesce(switches, ''), coalesce(outcome, ''), `+strings.Join(wantColumns[:], ", ")+` FROM test_calls ORDER BY name`)
	if err != nil {
		return nil, fmt.Errorf("read test_calls: %w", err)
	}
	defer rows.Close()
	var tests []testCall
	for rows.Next() {
		var t testCall
		var presentation, at, switches string
		cells := []any{&t.name, &t.call.Exchange, &t.call.From, &t.call.Dialled, &t.call.Caller, &presentation, &at, &switches, &t.call.Outcome}
		for i := range t.want {
			cells = append(cells, &t.want[i])
		}
		if err := rows.Scan(cells...); err != nil {
			return nil, fmt.Errorf("read test_calls: %w", err)
		}
		t.call.Switches = routing.NewSwitches(words(switches)...)
		if forwarded := &t.want[len(t.want)-1]; forwarded.Valid {
			forwarded.String = strings.Join(words(forwarded.String), " ")
		}
		if presentation != "" && t.call.Presentation.UnmarshalText([]byte(presentation)) != nil {
			t.malformed = append(t.malformed, fmt.Sprintf("presentation is %q, but must be allowed, restricted or unavailable", presentation))
		}
		if at != "" && t.call.At.UnmarshalText([]byte(at)) != nil {
			t.malformed = append(t.malformed, fmt.Sprintf("at is %q, but must be written like 2027-01-04T07:30:00+01:00", at))
		}
		tests = append(tests, t)
	}
	return tests, rows.Err()
}

// TestReport says how a plan's stored test calls went.
type TestReport struct {
	Passed   int       `json:"passed"`
	Failed   int       `json:"failed"`
	Failures []Failure `json:"failures"`
}

// Failure is a test call that does not go as it must.
type Failure struct {
	Name     string       `json:"name"`
	Call     routing.Call `json:"call"`
	Outcome  string       `json:"outcome"`
	Problems []string     `json:"problems"`
}

// Test runs the test calls that a plan holds. Those that have no time of their own are made now.
func Test(ctx context.Context, path string, now time.Time) (TestReport, error) {
	tx, err := store.View(ctx, path)
	if err != nil {
		return TestReport{}, err
	}
	defer tx.Close()
	p, err := tx.Plan(ctx)
	if err != nil {
		return TestReport{}, err
	}
	return TestPlan(ctx, tx, p, now)
}

// TestPlan is Test for a caller who has already compiled the plan in a transaction.
func TestPlan(ctx context.Context, tx *store.Tx, p *plan.Plan, now time.Time) (TestReport, error) {
	tests, err := readTests(ctx, tx)
	return runTests(p, tests, now), err
}

func runTests(p *plan.Plan, tests []testCall, now time.Time) TestReport {
	r := TestReport{Failures: []Failure{}}
	for _, t := range tests {
		call, problems := t.call, t.malformed
		if call.At.IsZero() {
			call.At = now
		}
		for _, name := range call.Switches.Names() {
			if p.Switch(name) == nil {
				problems = append(problems, fmt.Sprintf("switches names %q, which is not in the table switches", name))
			}
		}
		d := routing.Route(p, call)
		for i, got := range observe(p, d) {
			if want := t.want[i]; want.Valid && want.String != got {
				problems = append(problems, fmt.Sprintf("%s is %q, but the call gets %q", wantColumns[i], want.String, got))
				if i == 0 {
					break // with another action, all the rest differs too
				}
			}
		}
		if problems != nil {
			r.Failures = append(r.Failures, Failure{t.name, t.call, callfmt.Outcome(d), problems})
		}
	}
	r.Failed, r.Passed = len(r.Failures), len(tests)-len(r.Failures)
	return r
}

func (r TestReport) details() string {
	var b strings.Builder
	for _, f := range r.Failures {
		fmt.Fprintf(&b, "failed [%s]: %s.\n  %-8s planctl route %s\n  %-8s %s\n\n",
			f.Name, strings.Join(f.Problems, "; "), "call", callfmt.Arguments(f.Call), "decision", f.Outcome)
	}
	return b.String()
}

func (r TestReport) summary() string {
	if r.Passed+r.Failed == 0 {
		return "none stored; `planctl route --save` adds one"
	}
	return fmt.Sprintf("%d passed, %d failed", r.Passed, r.Failed)
}

func (r TestReport) String() string { return r.details() + "Test calls: " + r.summary() + ".\n" }
