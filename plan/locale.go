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

const wantCountry = "an ISO 3166 code that has a telephone network, such as 'DE' or 'GB'"

// LocaleOf returns how a country is dialled where nobody dials locally. It takes an ISO 3166 code.
func LocaleOf(country string) (l Locale, ok bool) {
	load := theWorld().countries[country]
	if load == nil {
		return Locale{}, false
	}
	c := load()
	return Locale{Country: country, world: theWorld(), country: c, local: c.code.digits, exit: c.usual, maxDigits: 15}, true
}

func readLocale(r *row) Locale {
	l, ok := LocaleOf(r.text("country"))
	l.AreaCode, l.maxDigits = r.digits("area_code"), r.integer("max_digits", 15, longestE164)
	if !ok {
		r.wrong("country", wantCountry)
		l.country = new(country)
		return l
	}
	l.local, l.exit = l.CallingCode()+l.AreaCode, cmp.Or(r.digits("international_prefix"), l.exit)
	if l.country.code.zeroPrefix && strings.HasPrefix(l.AreaCode, "0") {
		r.fault("area_code starts with the national prefix 0", fmt.Sprintf("write '%s'", strings.TrimLeft(l.AreaCode, "0")))
	}
	return l
}

// CallingCode returns the country's calling code, without +.
func (l *Locale) CallingCode() string { return l.country.code.digits }

// International reads the digits after a +. It drops what address books leave in: the national
// prefix of +44 (0)20, and the 1 that Mexican mobiles had until 2019.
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
	if code.strayZero(significant) || code.digits == "52" && len(significant) == 11 && strings.HasPrefix(significant, "1") {
		significant = significant[1:]
		if r = (Reading{code.digits, significant, Malformed}); code.strayZero(significant) {
			return r
		}
	}
	if code.digits == "33" {
		if part, local := inFrance("33", significant); part != "33" {
			return Reading{part, local, Whole}
		}
	}
	return l.judged(r, code.lengths, len(significant))
}

// strayZero reports whether digits start with a 0 that is no part of a national significant number.
// Only a few toll-free ranges have one of their own, such as India's 000800.
func (code *callingCode) strayZero(digits string) bool {
	return code.zeroPrefix && strings.HasPrefix(digits, "0") && !code.ranges().tollFree.fits(digits, exact)
}

// National reads a national significant number.
func (l *Locale) National(digits string) Reading {
	code := l.country.code
	if !number.IsDigits(digits) || code.strayZero(digits) {
		return Reading{Verdict: Malformed}
	}
	r := l.judged(Reading{Head: code.digits, Tail: digits}, l.country.lengths, len(digits))
	if code.isFrench() {
		r.Head, r.Tail = inFrance(code.digits, digits)
	}
	return r
}

// Subscriber reads a subscriber number in the exchange's area.
func (l *Locale) Subscriber(digits string) Reading {
	if l.AreaCode == "" || !number.IsDigits(digits) {
		return Reading{Verdict: Malformed}
	}
	if mobile, ok := strings.CutPrefix(digits, argentineMobile); ok && l.Country == "AR" {
		return l.judged(Reading{Head: "549" + l.AreaCode, Tail: mobile}, 1<<10, len(l.AreaCode)+len(mobile))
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
//
// The readings are tried from the surest to the least sure, since several may have a right length.
func (l *Locale) Dial(digits string) Reading {
	prefixed := l.Prefixed(digits)
	switch {
	case !number.IsDigits(digits):
		return prefixed
	case l.isShortCode(digits) && (prefixed.Verdict != Whole || l.helpNumber(digits) != nil):
		return Reading{"", digits, ShortCode}
	case prefixed == (Reading{l.CallingCode(), "", TooShort}) && digits[0] == '1' && l.couldBeShortCode(digits):
		return Reading{"", digits, ShortCode} // China's 12345 has the shape of a carrier's code
	case prefixed != (Reading{Verdict: Malformed}):
		return prefixed
	}
	r, national := l.Subscriber(digits), Reading{Verdict: Malformed}
	if l.goesUnprefixed(digits) {
		national = l.National(digits)
	}
	// A whole national number is no local one where there is no national prefix, nor if it is a
	// service such as India's 1800.
	if national.Verdict < r.Verdict || national.Verdict == Whole && (l.country.national == "" || l.country.isService(digits)) {
		r = national
	}
	if r.Verdict != Whole && l.couldBeShortCode(digits) {
		return Reading{"", digits, ShortCode}
	}
	return r
}

// isService reports whether digits are a number in use that starts as no local number does.
func (c *country) isService(significant string) bool {
	return significant[0] <= '1' && c.assigned.fits(significant, exact)
}

// Prefixed reads digits that start with an international or national prefix. Others are Malformed.
func (l *Locale) Prefixed(digits string) Reading {
	if strings.HasPrefix(digits, "00") && l.country.code.zeroPrefix && !l.country.code.strayZero(digits) {
		return l.National(digits) // it only looks as if it did
	}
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

// longestShort is the most digits in a short code.
const longestShort = 6

// isShortCode passes over the codes that are also the start of a longer number here: most are for
// text messages, and taking them would cut that number short.
func (l *Locale) isShortCode(digits string) bool {
	switch {
	case len(digits) > longestShort:
		return false
	case l.helpNumber(digits) != nil:
		return true
	case !l.country.short.fits(digits, exact):
		return false
	}
	return len(digits) <= 3 || digits[0] <= '1' || l.AreaCode == "" && (l.country.national == "" || !l.goesUnprefixed(digits))
}

// couldBeShortCode reports whether digits that are no number look like a short code that the metadata
// lacks: they start with 0 or 1, and more digits would make no code that it knows, nor a number that is
// written with no prefix.
func (l *Locale) couldBeShortCode(digits string) bool {
	if len(digits) < 3 || len(digits) > longestShort || digits[0] > '1' || l.country.short.fits(digits, begun) || l.BeginsEmergency(digits) {
		return false
	}
	bare := func(f numberFormat) bool { return !f.prefixed && f.leading.fits(digits, exact|longer|begun) }
	return !l.country.assigned.fits(digits, begun) || l.country.national != "" && !slices.ContainsFunc(l.country.formats, bare)
}

// goesUnprefixed reports whether digits may be, or begin, a national number with no prefix.
func (l *Locale) goesUnprefixed(digits string) bool {
	if l.country.national == "" {
		return true
	}
	if f := l.country.format(digits); f != nil {
		return !f.needsPrefix()
	}
	return slices.ContainsFunc(l.country.formats, func(f numberFormat) bool { return !f.needsPrefix() && f.leads(digits) })
}
