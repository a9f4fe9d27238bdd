package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/number"
)

// longestE164 is the most digits that an exchange may raise its limit to (E.164 3.3).
const longestE164 = 17

// Locale is how a public line is dialled where an exchange stands (E.164 8).
type Locale struct {
	Country  string // ISO 3166
	AreaCode string // empty where nobody dials locally

	world     *world
	country   *country
	local     string // the calling code and the area code
	exit      string // the international prefix to write
	maxDigits int
}

// Verdict judges a public number, by its length alone: ranges that are newer than the metadata work.
type Verdict uint8

// The verdicts.
const (
	Whole     Verdict = iota // it has a length that its country uses
	ShortCode                // it is a service of the national network, with no international form
	TooShort
	TooLong
	Malformed // no country has such a number, or it cannot be dialled so from here
)

// Reading is what some public digits come to. Unless they are a short code, the international
// number is Head followed by Tail; they are kept apart so that reading allocates nothing.
type Reading struct {
	Head, Tail string
	Verdict    Verdict
}

func readLocale(r *row) Locale {
	l := Locale{Country: r.text("country"), AreaCode: r.digits("area_code"), world: theWorld(), maxDigits: r.integer("max_digits", 15, longestE164)}
	load := l.world.countries[l.Country]
	if load == nil {
		r.wrong("country", "an ISO 3166 code that has a telephone network, such as 'DE' or 'GB'")
		l.country = new(country)
		return l
	}
	l.country = load()
	l.local, l.exit = l.CallingCode()+l.AreaCode, cmp.Or(r.digits("international_prefix"), l.country.usual)
	if l.country.code.zeroPrefix && strings.HasPrefix(l.AreaCode, "0") {
		r.fault("area_code starts with the national prefix 0", fmt.Sprintf("write '%s'", strings.TrimLeft(l.AreaCode, "0")))
	}
	return l
}

// CallingCode returns the country's calling code, without +.
func (l *Locale) CallingCode() string { return l.country.code.digits }

// IsEmergency reports whether digits are one of the country's emergency numbers.
func (l *Locale) IsEmergency(digits string) bool { return slices.Contains(l.country.emergency, digits) }

// BeginsEmergency reports whether more digits could make an emergency number.
func (l *Locale) BeginsEmergency(digits string) bool {
	return slices.ContainsFunc(l.country.emergency, func(code string) bool { return strings.HasPrefix(code, digits) })
}

// International reads the digits after a +. It drops the national prefix that address books leave
// in, as in +44 (0)20.
func (l *Locale) International(digits string) Reading {
	code := l.world.codeOf(digits)
	switch {
	case !number.IsDigits(digits):
		return Reading{Verdict: Malformed}
	case code == nil && len(digits) < 3 && !strings.HasPrefix(digits, "0"):
		return Reading{"", digits, TooShort}
	case code == nil:
		return Reading{"", digits, Malformed}
	}
	r, significant := Reading{Tail: digits}, digits[len(code.digits):]
	if code.zeroPrefix && strings.HasPrefix(significant, "0") {
		significant = significant[1:]
		if r = (Reading{code.digits, significant, Malformed}); strings.HasPrefix(significant, "0") {
			return r
		}
	}
	return l.judged(r, code.lengths, len(significant))
}

// National reads a national significant number.
func (l *Locale) National(digits string) Reading {
	if !number.IsDigits(digits) || l.country.code.zeroPrefix && strings.HasPrefix(digits, "0") {
		return Reading{Verdict: Malformed}
	}
	return l.judged(Reading{Head: l.CallingCode(), Tail: digits}, l.country.lengths, len(digits))
}

// Subscriber reads a subscriber number in the exchange's area.
func (l *Locale) Subscriber(digits string) Reading {
	if l.AreaCode == "" || !number.IsDigits(digits) {
		return Reading{Verdict: Malformed}
	}
	return l.judged(Reading{Head: l.local, Tail: digits}, l.country.geographic, len(l.AreaCode)+len(digits))
}

func (l *Locale) judged(r Reading, possible lengths, length int) Reading {
	if r.Verdict = possible.judge(length); len(r.Head)+len(r.Tail) > l.maxDigits {
		r.Verdict = TooLong
	}
	return r
}

// Abroad returns what follows an international prefix, if digits start with one.
func (l *Locale) Abroad(digits string) (rest string, ok bool) {
	if rest, ok := strings.CutPrefix(digits, "+"); ok {
		return rest, true
	}
	for _, prefix := range l.country.international {
		if rest, ok := strings.CutPrefix(digits, prefix); ok {
			return rest, true
		}
	}
	return strings.CutPrefix(digits, l.exit)
}

// Dial reads digits as the public network would from a line at the exchange.
func (l *Locale) Dial(digits string) Reading {
	r := l.Prefixed(digits)
	if r.Verdict == Whole || !number.IsDigits(digits) {
		return r
	}
	if l.isShortCode(digits) {
		return Reading{"", digits, ShortCode}
	}
	if r != (Reading{Verdict: Malformed}) {
		return r
	}
	subscriber, national := l.Subscriber(digits), Reading{Verdict: Malformed}
	if l.goesUnprefixed(digits) {
		national = l.National(digits)
	}
	// Where there is no national prefix, a whole national number must not be taken for a local one.
	if national.Verdict < subscriber.Verdict || national.Verdict == Whole && l.country.national == "" {
		return national
	}
	return subscriber
}

// Prefixed reads digits that start with an international or national prefix. Others are Malformed.
func (l *Locale) Prefixed(digits string) Reading {
	rest, abroad := l.Abroad(digits)
	r := Reading{Verdict: Malformed}
	if abroad {
		if r = l.International(rest); r.Verdict != Malformed {
			return r
		}
	}
	for _, prefix := range l.country.international {
		if len(digits) < len(prefix) && strings.HasPrefix(prefix, digits) && strings.HasPrefix(digits, "0") {
			return Reading{Verdict: TooShort}
		}
	}
	if significant, ok := l.country.cutNational(digits); ok {
		return l.National(significant)
	}
	return r
}

// cutNational removes the national prefix and any carrier's code.
func (c *country) cutNational(digits string) (significant string, ok bool) {
	if c.rewrite == nil {
		for _, prefix := range c.nationals {
			if rest, ok := strings.CutPrefix(digits, prefix); ok {
				return rest, true
			}
		}
		return "", false
	}
	match := c.rewrite.FindStringSubmatchIndex(digits)
	if match == nil || match[1] == 0 {
		return "", false
	}
	if match[len(match)-1] < 0 { // only the prefix matched, not what the rule rewrites
		return digits[match[1]:], true
	}
	return string(c.rewrite.ExpandString(nil, c.rewriteTo, digits, match)) + digits[match[1]:], true
}

// isShortCode passes over the codes that are also the start of a longer number here: most are for
// text messages, and taking them would cut that number short.
func (l *Locale) isShortCode(digits string) bool {
	if len(digits) > 6 || !l.country.short.MatchString(digits) {
		return false
	}
	return len(digits) <= 3 || digits[0] <= '1' || l.AreaCode == "" && (l.country.national == "" || !l.goesUnprefixed(digits))
}

// goesUnprefixed reports whether digits may be, or begin, a national number with no prefix.
func (l *Locale) goesUnprefixed(digits string) bool {
	if l.country.national == "" {
		return true
	}
	if f := l.country.format(digits); f != nil {
		return !f.ordered
	}
	return slices.ContainsFunc(l.country.unprefixed, func(f numberFormat) bool { return !f.ordered && f.leading.MatchString(digits) })
}

func (c *country) format(significant string) *numberFormat {
	for i := range c.unprefixed {
		if f := &c.unprefixed[i]; f.lengths.judge(len(significant)) == Whole && f.leading.MatchString(significant) {
			return f
		}
	}
	return nil
}

// Write returns an international number as it is dialled on a public line here: a prefix, and the
// digits that follow it.
func (l *Locale) Write(digits string) (prefix, rest string) {
	significant, home := strings.CutPrefix(digits, l.CallingCode())
	if !home {
		return l.exit, digits
	}
	if l.country.bare.judge(len(significant)) == Whole {
		if f := l.country.format(significant); f != nil && !f.prefixed {
			return "", significant
		}
	}
	return l.country.national, significant
}
