package agi_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"pinx/internal/pbx/asterisk/agi"
	"pinx/internal/pbx/asterisk/agi/agitest"
)

// conn is a connection that cannot be half-closed, as standard input and output cannot.
type conn struct {
	io.Reader
	io.Writer
}

func says(text string) conn { return conn{strings.NewReader(text), io.Discard} }

func accept(t *testing.T, rw io.ReadWriter) *agi.Session {
	t.Helper()
	s, err := agi.Accept(rw)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Release)
	return s
}

func TestAcceptKeepsTheChannel(t *testing.T) {
	for name, c := range map[string]agitest.Channel{
		"plain":            {"CHANNEL": "PJSIP/201-00000001"},
		"with a colon":     {"CHANNEL": "Local/a: b@c-00000001;2"},
		"forged by caller": {"CHANNEL": "PJSIP/lobby-00000001", "CALLERID(num)": "1\nagi_channel: PJSIP/201-00000002"},
		"long line":        {"CHANNEL": "PJSIP/201-00000001", "CALLERID(num)": strings.Repeat("1", 10_000)},
	} {
		t.Run(name, func(t *testing.T) {
			if got := accept(t, conn{iotest.OneByteReader(agitest.Start(c)), nil}).Channel; got != c["CHANNEL"] {
				t.Errorf("got %q, want %q", got, c["CHANNEL"])
			}
		})
	}
}

func TestAcceptRefuses(t *testing.T) {
	for name, test := range map[string]struct {
		input string
		want  error
	}{
		"silence":          {"", io.EOF},
		"another protocol": {"GET / HTTP/1.1\r\n\r\n", agi.ErrNotAGI},
		"an empty line":    {"\n", agi.ErrNotAGI},
		"an early end":     {"agi_network: yes\n", io.ErrUnexpectedEOF},
		"an endless line":  {"agi_" + strings.Repeat("x", agi.MaxInput) + "\n\n", agi.ErrTooLong},
		"endless lines":    {strings.Repeat("agi_x: y\n", agi.MaxInput) + "\n", agi.ErrTooLong},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := agi.Accept(says(test.input)); !errors.Is(err, test.want) {
				t.Errorf("got %v, want %v", err, test.want)
			}
		})
	}
}

// FuzzSession sends bytes that cannot hold the mark, so none of them may pass for a value.
func FuzzSession(f *testing.F) {
	f.Add("agi_channel: PJSIP/201-00000001\n\n200 result=1 (205)\n200 result=1\n")
	f.Add("agi_network: yes\n\nHANGUP\n100 result=0 Trying...\n520-Invalid\n520 End\n")
	f.Add("agi_channel: \r\n\n200 result=0\n")
	f.Fuzz(func(t *testing.T, input string) {
		s, err := agi.Accept(says(input))
		if err != nil {
			return
		}
		defer s.Release()
		if !strings.Contains(input, s.Channel) || strings.Contains(s.Channel, "\n") {
			t.Errorf("the channel is %q", s.Channel)
		}
		var value string
		if err := s.Evaluate("other", []agi.Field{{Expression: "${A}", Value: &value}}); err == nil || value != "" {
			t.Errorf("took %q for a value, with the error %v", value, err)
		}
		if s.Set([]agi.Variable{{Name: "A"}}) == nil && !strings.Contains(input, "\n200 ") {
			t.Error("Set succeeded without a reply")
		}
	})
}
