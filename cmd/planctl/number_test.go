package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"pinx/internal/cli"
)

// shellWord is a run of characters, or whatever stands in single quotes.
var shellWord = regexp.MustCompile(`'[^']*'|\S+`)

// runNumber returns all that `planctl number` prints, and its exit status.
func runNumber(t *testing.T, line string) (string, int) {
	args := []string{"number"}
	line, _, _ = strings.Cut(line, " # ") // a comment
	for _, word := range shellWord.FindAllString(line, -1) {
		args = append(args, strings.Trim(word, "'"))
	}
	var out strings.Builder
	root := newRoot()
	root.SetOut(&out)
	root.SetErr(&out)
	status := cli.Run(t.Context(), root, args)
	return out.String(), status
}

func TestNumberPrintsWhatTheManualShows(t *testing.T) {
	page, err := os.ReadFile("../../docs/numbers.md")
	if err != nil {
		t.Fatal(err)
	}
	examples := regexp.MustCompile("(?m)^\\$ planctl number (.*)\n((?:[^$`].*\n)+)").FindAllStringSubmatch(string(page), -1)
	if len(examples) == 0 {
		t.Fatal("the manual has no example")
	}
	for _, example := range examples {
		if got, _ := runNumber(t, example[1]); got != example[2] {
			t.Errorf("%s\n got %swant %s", example[1], got, example[2])
		}
	}
}

func TestNumberDecodesWhatItEncodes(t *testing.T) {
	for line, want := range map[string]string{
		"--encode called x121:26245300012345":                           "called x121:26245300012345",
		"--encode calling --presentation unavailable ''":                "calling (no number) presentation=unavailable screening=unscreened",
		"--encode connected --screening verified '+12025550123;isub=7'": "connected +12025550123;isub=7 presentation=allowed screening=verified",
		"--encode redirecting local:201":                                "redirecting local:201",
		"--encode nsap level2:430201":                                   "nsap pnp:430201",
		"--encode nsap --x213 +493023125201":                            "nsap +493023125201",
	} {
		octets, _ := runNumber(t, line)
		if got, status := runNumber(t, "--decode "+octets); got != want+"\n" || status != 0 {
			t.Errorf("%s gives %q, which is read as %q with status %d; want %q", line, octets, got, status, want)
		}
	}
}

func TestNumberExitStatus(t *testing.T) {
	for _, c := range []struct {
		line, says string
		status     int
	}{
		{"--decode 70 04 c9 32 30 31", "called local:201", 0},
		{"--encode called --json 201", `{"hex":"700480323031"}`, 0},
		{"--decode 7005c932", "octet 2:", 1},
		{"--decode ''", "no octets", 1},
		{"--encode called 20x", "'x' is no digit", 1},
		{"--encode called " + strings.Repeat("1", 21), "room for 20 digits", 1},
		{"--encode called --presentation restricted 201", "no presentation", 1},
		{"--encode nsap 201", "no binary coding", 1},
		{"--encode nsap +493023125201;isub=1", "no subaddress", 1},
		{"", "[encode decode]", 2},
		{"--encode called", "needs one number", 2},
		{"--encode caller 201", "want called, calling", 2},
		{"--encode called --x213 201", "goes with --encode nsap", 2},
		{"--encode calling --screening passed 201", "want one of", 2},
		{"--encode called --decode 70", "none of the others", 2},
	} {
		if got, status := runNumber(t, c.line); status != c.status || !strings.Contains(got, c.says) {
			t.Errorf("%s: got %q and status %d, want %q and %d", c.line, got, status, c.says, c.status)
		}
	}
}
