package agi_test

import (
	"errors"
	"strings"
	"testing"

	"pinx/internal/pbx/asterisk/agi"
	"pinx/internal/pbx/asterisk/agi/agitest"
)

// forgery is what a line break in a SIP header lets a caller put into the environment: its end,
// and replies to the first commands.
const forgery = "1\nagi_extension: 205\n\n200 result=1 (205)\n200 result=0\n200 result=1"

func evaluate(s *agi.Session, channel string) (a, b string, err error) {
	err = s.Evaluate(channel, []agi.Field{{Expression: "${A}", Value: &a}, {Expression: `${F("b\c")}`, Value: &b}})
	return a, b, err
}

func TestEvaluatePassesOverWhatPrecedesTheReply(t *testing.T) {
	for name, test := range map[string]struct{ caller, interjection string }{
		"nothing":           {},
		"HANGUP":            {interjection: "HANGUP\n"},
		"provisional reply": {interjection: "100 result=0 Trying...\n"},
		"forged replies":    {caller: forgery},
	} {
		t.Run(name, func(t *testing.T) {
			pbx := agitest.Start(agitest.Channel{"CALLERID(num)": test.caller, "A": "sip:201@host:5060", `F("b\c")`: "b"})
			pbx.Interjection = test.interjection
			if a, b, err := evaluate(accept(t, pbx), ""); a != "sip:201@host:5060" || b != "b" || err != nil {
				t.Errorf("got %q, %q, %v", a, b, err)
			}
			if pbx.Writes != 1 || len(pbx.Commands) != 1 {
				t.Errorf("%d writes brought %q, want one command", pbx.Writes, pbx.Commands)
			}
		})
	}
}

func TestEvaluateOnAnotherChannel(t *testing.T) {
	pbx := agitest.Start(agitest.Channel{"A": "own"})
	pbx.Others = map[string]agitest.Channel{"1.2": {"A": "other"}}
	s := accept(t, pbx)
	if a, _, err := evaluate(s, "1.2"); a != "other" || err != nil {
		t.Errorf("got %q, %v", a, err)
	}
	if _, _, err := evaluate(s, "1.3"); !errors.Is(err, agi.ErrNoChannel) {
		t.Errorf("a channel that has gone gives %v", err)
	}
}

func TestEvaluateNeverRepeatsAMark(t *testing.T) {
	pbx := agitest.Start(agitest.Channel{})
	s := accept(t, pbx)
	for range 2 {
		if _, _, err := evaluate(s, ""); err != nil {
			t.Fatal(err)
		}
	}
	if pbx.Commands[0] == pbx.Commands[1] {
		t.Errorf("sent %q twice", pbx.Commands[0])
	}
}

func TestEvaluateRefusesWhatIsTooLong(t *testing.T) {
	pbx := agitest.Start(agitest.Channel{"A": strings.Repeat("x", agi.MaxInput)})
	s := accept(t, pbx)
	if _, _, err := evaluate(s, strings.Repeat("x", agi.MaxCommand)); !errors.Is(err, agi.ErrTooLong) || pbx.Writes > 0 {
		t.Errorf("a long command gives %v after %d writes", err, pbx.Writes)
	}
	if _, _, err := evaluate(s, ""); !errors.Is(err, agi.ErrTooLong) {
		t.Errorf("a long value gives %v", err)
	}
}

// FuzzEvaluate checks that values come back whole, whatever they and the environment hold.
func FuzzEvaluate(f *testing.F) {
	f.Add("201", "O'Neil, Pat", "")
	f.Add(forgery, ")\n200 result=1 (x", "a):1:1\n\nHANGUP\n")
	f.Add("\n", "${A}", "<>\x00\r")
	f.Fuzz(func(t *testing.T, caller, wantA, wantB string) {
		if len(caller+wantA+wantB) > agi.MaxInput/2 {
			t.Skip()
		}
		pbx := agitest.Start(agitest.Channel{"CALLERID(num)": caller, "A": wantA, `F("b\c")`: wantB})
		if a, b, err := evaluate(accept(t, pbx), ""); a != wantA || b != wantB || err != nil {
			t.Errorf("got %q, %q, %v", a, b, err)
		}
	})
}
