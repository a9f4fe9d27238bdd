package pritrace_test

import (
	"fmt"
	"strings"
	"testing"

	"pinx/internal/pritrace"
)

const setup = "08 02 00 01 05 04 03 80 90 a3 18 03 a9 83 81 6c 05 49 a3 32 30 31 70 04 c9 32 30 32 71 03 80 50 37 a1"

var lines = map[string]string{
	"7004c9323031":                       "[called local:201]",
	"70:04:C9:32:30:31":                  "[called local:201]",
	"0x70, 0x04, 0xC9, 0x32, 0x30, 0x31": "[called local:201]",
	"0X7004C9323031\r\n":                 "[called local:201]",
	"> [70 04 c9 32 30 31]":              "[called local:201]",
	"[2027-01-04 07:30:00] VERBOSE[1234] chan_dahdi.c: PRI Span: 1 < [70 04 c9 32 30 31]\n": "[called local:201]",

	"6c 02 00 a3":                      "[calling (no number) presentation=restricted screening=network]",
	"70 02 a0 31":                      "[called 1 (type 2 (national) in numbering plan 0 has no notation, and is read as implicit)]",
	setup:                              "[calling local:201 presentation=restricted screening=network called local:202;isub=7]",
	"< [ 02 01 04 06 " + setup + " ]":  "[calling local:201 presentation=restricted screening=network called local:202;isub=7]",
	"02 ff 03 08 01 01 05 70 02 81 31": "[called e164:1]",
	"59fff493023125201f0000":           "[nsap +493023125201]",
	"49ffffffffffffffffff430201":       "[nsap pnp:430201]",
	"39276f":                           "[nsap nsap:39276f]",
}

func TestDecodeTakesALineFromAPRITrace(t *testing.T) {
	for line, want := range lines {
		if got, err := pritrace.Decode(line); err != nil || fmt.Sprint(got) != want {
			t.Errorf("Decode(%q) = %v, %v; want %s", line, got, err, want)
		}
	}
}

func TestDecodeCountsOctetsFromTheStartOfTheLine(t *testing.T) {
	for line, want := range map[string]string{
		"70 04 c9 3z":                            `octet 4: "3z" is not two hex digits`,
		"7004c":                                  `octet 3: "c" is not two hex digits`,
		"08 02 00":                               "octet 4: the message ends before its type",
		"08 02 00 01 05 70 02 81 41":             "octet 9: 0x41 is no digit",
		"02 01 04 06 08 02 00 01 05 70 02 81 41": "octet 13: 0x41 is no digit",
		"04 03 80 90 a3":                         "octet 1: no number or subaddress element",
		"59fff49a023125201f":                     "octet 4 holds no digit",
		strings.Repeat("39", 21):                 "octet 21: an NSAP address is at most 20 octets",
		" ":                                      "no octets",
		strings.Repeat("a1", pritrace.MaxLine):   "longer than 4096 bytes",
	} {
		if got, err := pritrace.Decode(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Decode(%.60q) = %v, %v; want %q", line, got, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for line := range lines {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		if readings, err := pritrace.Decode(line); (err == nil) != (len(readings) > 0) {
			t.Errorf("Decode(%q) = %v, %v", line, readings, err)
		}
	})
}
