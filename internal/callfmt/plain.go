package callfmt

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Plain returns a word from a file or a PBX as it is if that is safe to print, and else cut short in quotes.
func Plain(text string) string {
	odd := func(r rune) bool { return !unicode.IsPrint(r) || r == ' ' || r == utf8.RuneError }
	if len(text) > 64 || strings.ContainsFunc(text, odd) {
		return fmt.Sprintf("%.64q", text)
	}
	return text
}
