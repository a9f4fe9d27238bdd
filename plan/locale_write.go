package plan

import (
	"slices"
	"strings"
)

// Write returns an international number as it is dialled on a public line here: a prefix, and the
// digits that follow it.
func (l *Locale) Write(digits string) (prefix, rest string) {
	c := l.country
	significant, home := strings.CutPrefix(digits, l.CallingCode())
	switch {
	case !home:
		return l.exit, digits
	case c.code.zeroPrefix && strings.HasPrefix(significant, "0"):
		return "", significant
	case c.bare.judge(len(significant)) != Whole && !strings.HasPrefix(significant, "1") && l.Country != "AR": // most calls
		return c.national, significant
	}
	switch f := c.format(significant); {
	case f == nil:
	case f.area > 0:
		return c.national + significant[1:1+f.area] + argentineMobile, significant[1+f.area:]
	case f.prefixed:
	case c.isService(significant), !f.optional && l.Subscriber(significant).Verdict != Whole:
		return "", significant
	}
	return c.national, significant
}

// Misleads reports whether a carrier here could take an international number for another, once its +
// and calling code are off. +39 0053… is no number in Italy, but on an Italian line it is a call to
// Cuba, and +49 1019… starts by choosing a carrier. A class has judged the number as it stands, so
// such a one must not leave.
//
// A number that the metadata knows to be in use never misleads. Any other is refused only for a
// reason, so that ranges newer than the metadata work.
func (l *Locale) Misleads(digits string) bool {
	c := l.country
	significant, home := strings.CutPrefix(digits, l.CallingCode())
	if !home || len(significant) < 2 || c.assigned.fits(significant, exact) {
		return false
	}
	// Prefixes and short codes live where a country has no numbers, under 0 and 1.
	if significant[0] <= '1' && !c.assigned.fits(significant[:2], begun) {
		return true
	}
	if slices.ContainsFunc(c.help, func(h HelpNumber) bool {
		return h.Emergency && len(h.Number) > 2 && strings.HasPrefix(significant, h.Number)
	}) {
		return true
	}
	prefix, rest := l.Write(digits)
	if r := l.Dial(prefix + rest); r.Verdict != Malformed && r.Head+r.Tail != digits {
		return true
	}
	// A trunk whose format is significant gets the digits with no prefix at all.
	_, abroad := l.Abroad(significant)
	r := l.Prefixed(significant)
	return abroad || l.isShortCode(significant) || r.Verdict != Malformed && r.Verdict != TooShort && r.Head+r.Tail != digits
}
