package sipheader_test

import (
	"testing"

	"pinx/internal/pbx/sipheader"
	"pinx/number"
)

func TestCalled(t *testing.T) {
	for header, want := range map[string]number.Text{
		"":                                    "",
		"<sip:account@carrier>":               "",
		"sip:03023125201@carrier":             "03023125201",
		"<sip:a@carrier>, <tel:+4930;isub=1>": "+4930;isub=1",
		`"a, b" <sip:+4930@c>;reason=unconditional, <sip:+4940@c>`: "+4930",
	} {
		if got := sipheader.Called(header); got != want {
			t.Errorf("%s: got %q, want %q", header, got, want)
		}
	}
}

func TestDiversionHeader(t *testing.T) {
	for want, d := range map[string]sipheader.Diversion{
		"<sip:+493023125201@pbx>;reason=no-answer;counter=1;privacy=off": {
			From: number.New(number.International, "493023125201"), Reason: sipheader.NoAnswer,
		},
		"<sip:03023125201@pbx>;reason=deflection;counter=2;privacy=full": {
			From: number.New(number.Implicit, "03023125201"), Reason: sipheader.Deflection, Count: 2, Withheld: true,
		},
	} {
		if got := d.Header("pbx"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
