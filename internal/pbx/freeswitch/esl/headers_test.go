package esl_test

import (
	"maps"
	"regexp"
	"strings"
	"testing"

	"pinx/internal/pbx/freeswitch/esl"
)

// decoded returns the values of some header lines, which must read alike as channel data and as an event.
func decoded(t *testing.T, lines string) map[string]string {
	t.Helper()
	frames, err := session(strings.NewReader(lines + "\n" + accepted + event(lines)))
	if len(frames) != 2 || !maps.Equal(frames[0], frames[1]) {
		t.Fatalf("%q: got %q and %v, want the same twice", lines, frames, err)
	}
	return frames[0]
}

func TestDecode(t *testing.T) {
	for lines, want := range map[string]map[string]string{
		"Number: %2B4930":          {"Number": "+4930"},
		"Name: a+b":                {"Name": "a+b"},
		"Name: Zo%C3%AB%20100%25":  {"Name": "Zoë 100%"},
		"Name: 5%zz 5%2f 5% 5%4":   {"Name": "5%zz 5%2f 5% 5%4"},
		"Name: %2524":              {"Name": "%24"},
		"Via: a:5060: b":           {"Via": "a:5060: b"},
		"A%41: 1\na%41: 2":         {"A%41": "1", "a%41": "2"},
		"Empty: \nBare\nLast: 1":   {"Empty": "", "": "", "Last": "1"},
		"Name: x%0Auser_name%3A 1": {"Name": "x\nuser_name: 1"},
	} {
		if got := decoded(t, lines); !maps.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", lines, got, want)
		}
	}
}

func FuzzEncoded(f *testing.F) {
	for _, text := range []string{"", "O'Neil, Pat", "${x}\n\n:_:", "%41", "Zoë", "@[`{\xff"} {
		f.Add(text)
	}
	inert := regexp.MustCompile(`^([A-Za-z0-9+*.-]|%[0-9A-F]{2})*$`)
	f.Fuzz(func(t *testing.T, text string) {
		text = text[:min(len(text), esl.MaxFrame/4)]
		encoded := esl.AppendEncoded(nil, text)
		if !inert.Match(encoded) {
			t.Errorf("%q is encoded as %q, which holds syntax", text, encoded)
		}
		if got := decoded(t, "Name: "+string(encoded))["Name"]; got != text {
			t.Errorf("%q comes back as %q", text, got)
		}
	})
}
