package plan_test

import (
	"regexp"
	"strings"
	"testing"

	"pinx/plan"
)

func TestMalformedPatterns(t *testing.T) {
	for _, text := range []string{"X.X", "!1", "[", "[]", "[12", "[9-1]", "[X]", "Y", "1 2"} {
		if _, err := plan.ParsePattern(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

// A regular expression is the oracle.
func FuzzPattern(f *testing.F) {
	for _, pattern := range []string{"", "X", "NXX", "Z.", "[2-47]X!", "*1#", "+X."} {
		for _, digits := range []string{"", "0", "1", "21", "711", "911", "*1#", "+49"} {
			f.Add(pattern, digits)
		}
	}
	toRegexp := strings.NewReplacer("X", "[0-9]", "Z", "[1-9]", "N", "[2-9]", ".", ".+", "!", ".*", "*", `\*`, "+", `\+`)
	f.Fuzz(func(t *testing.T, pattern, digits string) {
		p, err := plan.ParsePattern(pattern)
		if err != nil || strings.ContainsAny(pattern, "_xzn") || strings.Contains(pattern, "-") != strings.Contains(pattern, "[2-4") ||
			strings.Count(pattern, "-") > 1 || strings.Trim(digits, "0123456789*#+") != "" {
			t.Skip()
		}
		if got, want := p.Matches(digits), regexp.MustCompile("^"+toRegexp.Replace(pattern)+"$").MatchString(digits); got != want {
			t.Errorf("%q matches %q: %v, want %v", pattern, digits, got, want)
		}
	})
}
