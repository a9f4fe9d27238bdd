package sipheader

import (
	"maps"
	"slices"
	"strings"
)

// WithheldPattern returns a regular expression for a dialplan that has no router to read headers for
// it. It matches the lower-case identity headers of every party that Claim takes for withheld, and a
// few more. The text must start with a slash. The syntax is what POSIX and PCRE share, with no quote.
func WithheldPattern() string {
	words := slices.Clone(withheldWords[:])
	for _, digits := range slices.Sorted(maps.Keys(keypadWords)) {
		if keypadWords[digits] {
			words = append(words, strings.Replace(digits, "+", "([+]|%2b)", 1))
		}
	}
	const edge = "[^-a-z0-9 .=]"
	return edge + " *(" + strings.Join(words, "|") + ") *" + edge + "|@anonymous[.]invalid|privacy *= *([^on ]|on|n[^o])"
}
