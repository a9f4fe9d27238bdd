// Package number holds typed telephone numbers and subaddresses, their written notation, and their
// codings in Q.931 elements, NSAP addresses and X.121 address fields.
//
// All values are small and immutable, and work with == and as map keys.
package number

import (
	"strconv"
	"strings"
)

// MaxDigits is the most characters that any number holds, prefixes and service codes included.
// Each numbering plan sets its own, lower limit.
const MaxDigits = 64

// Kind is a numbering plan together with a type of number (ECMA-155 table 1).
type Kind uint8

// The kinds of number, each with its notation.
const (
	Implicit      Kind = iota // 00301234: plan and type unknown
	International             // +493023125201
	National                  // national:3023125201
	Subscriber                // subscriber:23125201
	E164                      // e164:115: type unknown, so it may hold prefixes
	PNP                       // pnp:730201: private plan, type unknown
	Local                     // local:201
	Level1                    // level1:30201
	Level2                    // level2:430201
	Abbreviated               // abbreviated:10
	Specific                  // specific:77
	Partial                   // partial:01
	X121                      // x121:26245300012345
	F69                       // f69:41123456
	NSAP                      // nsap:39276f, in hex
)

var kindNames = [...]string{
	"implicit", "international", "national", "subscriber", "e164", "pnp", "local", "level1", "level2",
	"abbreviated", "specific", "partial", "x121", "f69", "nsap",
}

// parseKind returns the kind that a word of the notation names, in any letter case.
func parseKind(word string) (Kind, bool) {
	for k, name := range kindNames {
		if strings.EqualFold(word, name) {
			return Kind(k), true
		}
	}
	return Implicit, false
}

// String returns the kind's word in the notation.
func (k Kind) String() string {
	if int(k) < len(kindNames) {
		return kindNames[k]
	}
	return "kind(" + strconv.Itoa(int(k)) + ")"
}

// Regional returns the kind of a private number at a level from 0 to 2.
func Regional(level int) Kind { return Local + Kind(level) }

// Level returns the level of a regional kind.
func (k Kind) Level() (level int, ok bool) {
	return int(k) - int(Local), Local <= k && k <= Level2
}

// holdsPrefixes reports whether * and # may stand among the digits (ECMA-155 7.2.1).
func (k Kind) holdsPrefixes() bool { return k == Implicit || k == E164 || k == PNP }

// Number is a string of digits and its kind. The zero Number is no number.
type Number struct {
	digits string // empty only in the zero Number
	kind   Kind
}

// New returns a number of digits that the caller knows to be well formed, or the zero Number if
// there are none. Use Parse for anything that comes from outside.
func New(kind Kind, digits string) Number {
	if digits == "" {
		return Number{}
	}
	return Number{digits, kind}
}

// Kind returns the number's plan and type.
func (n Number) Kind() Kind { return n.kind }

// Digits returns the bare digits, with no + or other mark of their kind.
func (n Number) Digits() string { return n.digits }

// IsZero reports whether n is no number.
func (n Number) IsZero() bool { return n.digits == "" }

// AppendTo appends the number's notation to b.
func (n Number) AppendTo(b []byte) []byte {
	switch n.kind {
	case Implicit:
	case International:
		b = append(b, '+')
	default:
		b = append(append(b, n.kind.String()...), ':')
	}
	return append(b, n.digits...)
}

// String returns the number's notation, which is empty for the zero Number.
func (n Number) String() string {
	if n.kind == Implicit {
		return n.digits
	}
	return string(n.AppendTo(make([]byte, 0, 64)))
}

// MarshalText returns the number's notation.
func (n Number) MarshalText() ([]byte, error) { return n.AppendTo(nil), nil }

// UnmarshalText reads the notation as Parse does.
func (n *Number) UnmarshalText(text []byte) (err error) {
	*n, err = Parse(string(text))
	return err
}
