package plan

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"strings"
	"unicode/utf8"
)

// keyOrder gives each key its bit in a KeySet.
const keyOrder = keypad + "+"

// KeySet is a set of the keys 0 to 9, *, # and +.
type KeySet uint16

const anyKey KeySet = 1<<len(keyOrder) - 1

var keyBits = func() (bits [256]KeySet) {
	for i := range len(keyOrder) {
		bits[keyOrder[i]] = 1 << i
	}
	return bits
}()

// Has reports whether the set holds a key.
func (s KeySet) Has(key byte) bool { return s&keyBits[key] != 0 }

func keyRange(first, last byte) KeySet { return (keyBits[last]<<1 - 1) &^ (keyBits[first] - 1) }

// Pattern matches dialled digits.
type Pattern struct {
	Keys []KeySet // what each position may hold
	Open bool     // any further keys may follow
}

// ParsePattern reads Asterisk's notation: X, Z, N, [2-5], and at the end "." or "!".
func ParsePattern(text string) (Pattern, error) {
	var p Pattern
	for rest := strings.ToUpper(strings.TrimPrefix(text, "_")); rest != ""; {
		c, set := rest[0], KeySet(0)
		rest = rest[1:]
		switch {
		case p.Open:
			return Pattern{}, errors.New(". and ! must come last")
		case c == '-':
			continue
		case c == '!':
			p.Open = true
			continue
		case c == '.':
			set, p.Open = anyKey, true
		case c == 'X':
			set = keyRange('0', '9')
		case c == 'Z':
			set = keyRange('1', '9')
		case c == 'N':
			set = keyRange('2', '9')
		case c == '[':
			inside, after, closed := strings.Cut(rest, "]")
			if set, rest = parseSet(inside), after; set == 0 || !closed {
				return Pattern{}, errors.New("[ must be followed by keys or rising ranges of digits, and ]")
			}
		default:
			if c >= utf8.RuneSelf {
				return Pattern{}, errors.New("it has a character that is neither a key nor a wildcard")
			}
			if set = keyBits[c]; set == 0 {
				return Pattern{}, fmt.Errorf("%q is neither a key nor a wildcard", c)
			}
		}
		p.Keys = append(p.Keys, set)
	}
	return p, nil
}

// parseSet returns 0 for a malformed set.
func parseSet(s string) (set KeySet) {
	for s != "" {
		switch {
		case len(s) >= 3 && s[1] == '-' && '0' <= s[0] && s[0] <= s[2] && s[2] <= '9':
			set, s = set|keyRange(s[0], s[2]), s[3:]
		case keyBits[s[0]] != 0:
			set, s = set|keyBits[s[0]], s[1:]
		default:
			return 0
		}
	}
	return set
}

// agrees reports whether digits fit the pattern as far as both go.
func (p Pattern) agrees(digits string) bool {
	for i := range min(len(digits), len(p.Keys)) {
		if !p.Keys[i].Has(digits[i]) {
			return false
		}
	}
	return true
}

// Matches reports whether digits fit the whole pattern.
func (p Pattern) Matches(digits string) bool {
	return (len(digits) == len(p.Keys) || p.Open && len(digits) > len(p.Keys)) && p.agrees(digits)
}

// Begins reports whether digits are too few for the pattern, but more could fit it.
func (p Pattern) Begins(digits string) bool { return len(digits) < len(p.Keys) && p.agrees(digits) }

// compare puts the more specific pattern first: the smaller set at the first position that differs.
func (p Pattern) compare(q Pattern) int {
	for i := 0; i <= max(len(p.Keys), len(q.Keys)); i++ {
		if order := cmp.Compare(p.breadth(i), q.breadth(i)); order != 0 {
			return order
		}
	}
	return 0
}

// breadth orders sets by their size and then, as Asterisk does, by their lowest keys.
func (p Pattern) breadth(position int) int {
	switch {
	case position < len(p.Keys):
		set := uint16(p.Keys[position])
		return bits.OnesCount16(set)<<16 | int(^bits.Reverse16(set))
	case p.Open:
		return 17 << 16
	}
	return 0
}
