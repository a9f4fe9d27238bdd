package number

import (
	"fmt"
	"strings"
	"unicode"
)

// maxText bounds the input of the parsers: it leaves room for separators and an escaped subaddress.
const maxText = 256

// ParseError says why some text is no number or address.
type ParseError struct {
	Input  string
	Reason string
}

func (e *ParseError) Error() string {
	return fmt.Sprintf("number %.80q: %s", e.Input, e.Reason)
}

// Parse reads a number in notation, or as a tel: link. It ignores the separators that people and
// phones put between digits: any space or dash, dots, slashes, round brackets, and the invisible
// marks that come with pasted text. Empty text is the zero Number.
func Parse(text string) (Number, error) {
	switch {
	case len(text) > maxText:
		return Number{}, &ParseError{text, "too long"}
	case len(text) <= MaxDigits && IsDigits(text):
		return New(Implicit, text), nil
	}
	kind, rest := Implicit, text
	word, typed, isTyped := strings.Cut(text, ":")
	if isTyped {
		word, rest = strings.TrimFunc(word, isSeparator), typed
		isTyped = !strings.EqualFold(word, "tel")
	}
	if isTyped {
		var ok bool
		if kind, ok = parseKind(word); !ok {
			return Number{}, &ParseError{text, "unknown type of number"}
		}
	}
	digits := withoutSeparators(rest)
	if !isTyped && strings.HasPrefix(digits, "+") {
		kind, digits = International, digits[1:]
	}
	if kind == NSAP {
		digits = strings.ToLower(digits)
	}
	if reason := flaw(kind, digits); reason != "" {
		return Number{}, &ParseError{text, reason}
	}
	return New(kind, digits), nil
}

// MustParse is Parse for constants: it panics on an error.
func MustParse(text string) Number {
	n, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return n
}

func withoutSeparators(s string) string {
	return strings.Map(func(r rune) rune {
		if isSeparator(r) {
			return -1
		}
		return r
	}, s)
}

// isSeparator leaves out tabs and line breaks: they part one number from the next.
func isSeparator(r rune) bool {
	switch r {
	case ' ', '-', '.', '/', '(', ')', '\u2212': // the last is the minus sign
		return true
	}
	return r > unicode.MaxASCII && unicode.In(r, unicode.Zs, unicode.Pd, unicode.Cf)
}

// flaw says why digits cannot be a number of a kind, or returns "".
func flaw(kind Kind, digits string) string {
	switch {
	case digits == "" && kind != Implicit, digits == "#" && kind == International:
		return "no digits"
	case len(digits) > MaxDigits:
		return fmt.Sprintf("more than %d digits", MaxDigits)
	case kind == NSAP:
		if !isHex(digits) || len(digits)%2 != 0 || len(digits) > 2*nsapOctets {
			return "an NSAP address is up to 20 octets in hex"
		}
		return ""
	case kind == International:
		digits = strings.TrimSuffix(digits, "#") // E.164 11.4: end of address
	}
	for i, r := range digits {
		switch {
		case '0' <= r && r <= '9':
		case (r == '*' || r == '#') && kind.holdsPrefixes():
		case r == '+' && kind == Implicit && i > 0: // behind a prefix, as in *31#+49...
		default:
			return fmt.Sprintf("%q is no digit", r)
		}
	}
	return ""
}

// IsDigits reports whether s holds nothing but 0 to 9.
func IsDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return true
}

func isHex(s string) bool { return strings.Trim(s, "0123456789abcdefABCDEF") == "" }
