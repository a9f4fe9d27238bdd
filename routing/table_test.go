package routing_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"pinx/plan"
	"pinx/routing"
	"pinx/store"
)

func compile(tb testing.TB, statements string) *plan.Plan {
	tb.Helper()
	p, err := store.Compile(tb.Context(), statements)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

// example returns the example network after some changes.
func example(tb testing.TB, changes string) *plan.Plan {
	tb.Helper()
	return compile(tb, store.ExampleSQL+changes)
}

// parseCall reads "exchange/endpoint digits", followed by any more of the call's JSON fields.
func parseCall(tb testing.TB, text string) routing.Call {
	tb.Helper()
	text, fields, _ := strings.Cut(text, ` "`)
	origin, dialled, _ := strings.Cut(text, " ")
	exchange, from, _ := strings.Cut(origin, "/")
	if fields != "" {
		fields = `, "` + fields
	}
	decoder := json.NewDecoder(strings.NewReader(fmt.Sprintf(`{"exchange": %q, "from": %q, "dialled": %q%s}`, exchange, from, dialled, fields)))
	decoder.DisallowUnknownFields()
	var call routing.Call
	if err := decoder.Decode(&call); err != nil {
		tb.Fatalf("%s: %v", text, err)
	}
	return call
}

// calls maps calls, as parseCall reads them, to what a view shows of their decisions.
type calls map[string]string

// expect also holds every call to the rule that asking for the explanation changes no decision.
func expect(t *testing.T, p *plan.Plan, view func(routing.Decision) string, table calls) {
	t.Helper()
	for text, want := range table {
		call := parseCall(t, text)
		got := view(routing.Route(p, call))
		call.Explain = true
		explained := routing.Route(p, call)
		if got != want || view(explained) != want {
			t.Errorf("%s\n got %s\nwant %s\n%v", text, got, want, explained.Explanation)
		}
	}
}

func words(parts ...any) string { return strings.Join(strings.Fields(fmt.Sprintln(parts...)), " ") }

func destination(d routing.Decision) string {
	switch {
	case d.Action == routing.Reject:
		return words("reject", d.Cause)
	case d.Action != routing.Dial:
		return words(d.Action, d.Service, d.Argument)
	case d.Emergency:
		return words("emergency", d.Destination.Digits())
	}
	return d.Destination.String()
}

func caller(d routing.Decision) string {
	return words(d.Identity.Number, d.Identity.Screening, d.Identity.Presentation)
}

func connected(d routing.Decision) string {
	return words(d.Connected.Number, d.Connected.Screening, d.Connected.Presentation)
}

func eachLeg(d routing.Decision, separator string, view func(routing.Leg) string) string {
	if d.Action != routing.Dial {
		return destination(d)
	}
	var parts []string
	for _, leg := range d.Legs {
		parts = append(parts, view(leg))
	}
	return strings.Join(parts, separator)
}

func vias(d routing.Decision) string {
	return eachLeg(d, " ", func(l routing.Leg) string { return l.Via })
}

func called(d routing.Decision) string {
	return eachLeg(d, ", ", func(l routing.Leg) string { return words(l.Via, l.TechPrefix+l.Called.String(), l.SecondStage) })
}

func shown(d routing.Decision) string {
	return eachLeg(d, ", ", func(l routing.Leg) string { return words(l.Via, l.Caller, l.Presentation) })
}
