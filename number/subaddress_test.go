package number_test

import (
	"strings"
	"testing"

	"pinx/number"
)

func TestRFC4715SubaddressParameters(t *testing.T) {
	for _, c := range []struct {
		text, value, written string
		encoding             number.Encoding
		octets               int
	}{
		{"201;isub=1234", "1234", "", number.EncodingIA5, 5},
		{"201;isub=a%3Bb%20%24", "a;b $", "", number.EncodingIA5, 6},
		{"201;ISUB=a+b;isub-encoding=NSAP-IA5", "a+b", "201;isub=a%2Bb", number.EncodingIA5, 4},
		{"201;isub-encoding=nsap-bcd;isub=123", "123", "201;isub=123;isub-encoding=nsap-bcd", number.EncodingBCD, 3},
		{"201;isub=39276F;isub-encoding=nsap", "39276F", "", number.EncodingNSAP, 3},
		{";isub=abc;isub-encoding=user", "abc", "", number.EncodingUser, 2},
	} {
		a, err := number.ParseAddress(c.text)
		if s := a.Subaddress; err != nil || s.Value() != c.value || s.Encoding() != c.encoding || s.Octets() != c.octets {
			t.Errorf("ParseAddress(%q) = %s %q of %d octets, %v", c.text, s.Encoding(), s.Value(), s.Octets(), err)
		}
		if c.written == "" {
			c.written = c.text
		}
		if a.String() != c.written {
			t.Errorf("%q is written %q, want %q", c.text, a, c.written)
		}
	}
}

func TestECMA155SubaddressIsAtMost20OctetsOr40Digits(t *testing.T) {
	for encoding, longest := range map[number.Encoding]int{
		number.EncodingIA5: 19, number.EncodingBCD: 38, number.EncodingNSAP: 40, number.EncodingUser: 40,
	} {
		if s, err := number.NewSubaddress(encoding, strings.Repeat("1", longest)); err != nil || s.Octets() != 20 {
			t.Errorf("%s of %d: got %d octets, %v", encoding, longest, s.Octets(), err)
		}
		if _, err := number.NewSubaddress(encoding, strings.Repeat("1", longest+1)); err == nil || !strings.Contains(err.Error(), "20 octets") {
			t.Errorf("%s of %d: got %v", encoding, longest+1, err)
		}
	}
}

func TestBadSubaddressLeavesTheNumber(t *testing.T) {
	for params, reason := range map[string]string{
		"isub=":                              "empty",
		"isub-encoding=user":                 "empty",
		"isub=%0D%0A":                        "printable ASCII",
		"isub=%C3%BC":                        "printable ASCII",
		"isub=%4":                            "two hex digits",
		"isub=12a;isub-encoding=nsap-bcd":    "is digits",
		"isub=392;isub-encoding=nsap":        "whole octets",
		"isub=1x2;isub-encoding=user":        "hex digits",
		"isub=12;isub-encoding=ebcdic":       "unknown isub-encoding",
		"isub=12;ext=3":                      "only isub",
		"isub=" + strings.Repeat("%31", 100): "20 octets",
	} {
		a, err := number.ParseAddress("112;" + params)
		if err == nil || !strings.Contains(err.Error(), reason) || a != (number.Address{Number: number.MustParse("112")}) {
			t.Errorf("%.40q: got %q, %v; want the number and the reason %q", params, a, err, reason)
		}
	}
}
