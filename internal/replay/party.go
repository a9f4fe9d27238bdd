package replay

import (
	"strings"

	"pinx/number"
	"pinx/plan"
)

func (r *replayer) publicOf(n number.Number) number.Number {
	if e := r.plan.Entity(n); e != nil {
		return e.E164
	}
	return n
}

// isBy reports whether the leg was on a line. One that names no device may have been on any trunk.
func (old *oldLeg) isBy(l *plan.Line) bool {
	switch {
	case old.line != nil:
		return old.line == l
	case old.name == "":
		return l.Trunk != nil
	}
	return l.DialString != "" && strings.EqualFold(targetOf(l.DialString).name, old.name)
}

// isWritten reports whether the plan sends just the digits that the old PBX sent.
func isWritten(sent string, leg newLeg) bool {
	sent, ok := strings.CutPrefix(sent, leg.TechPrefix)
	sent, plus := strings.CutPrefix(sent, "+")
	called := leg.Called.Number
	return ok && sent == called.Digits() && (plus == (called.Kind() == number.International) || leg.Line.Format == plan.FormatExplicit)
}

// sameParty reports whether the number that the old PBX sent is, in any form, the one that a leg calls.
func (r *replayer) sameParty(old *oldLeg, leg newLeg) bool {
	if old.number == "" || isWritten(old.number, leg) {
		return true
	}
	sent := old.number
	if old.line != nil && old.line.Trunk != nil {
		sent = strings.TrimPrefix(sent, old.line.Trunk.TechPrefix)
	}
	if leg.party.Kind() != number.International && len(sent) > 1 && strings.HasSuffix(leg.party.Digits(), sent) {
		return sent == leg.party.Digits() || leg.party.Kind() != number.E164 // a private number has a form for each level
	}
	public := r.publicOf(leg.party)
	return public.Kind() == number.International && r.formOf(sent, public.Digits()) != ""
}

// formOf returns the trunk format in which some digits are an international number, or "".
func (r *replayer) formOf(sent, international string) plan.Format {
	l := &r.exchange.Locale
	is := func(reading plan.Reading) bool {
		rest, ok := strings.CutPrefix(international, reading.Head)
		return ok && rest == reading.Tail
	}
	switch digits, plus := strings.CutPrefix(sent, "+"); {
	case digits == "" || !number.IsDigits(digits):
	case plus && is(l.International(digits)):
		return plan.FormatE164
	case plus:
	case digits == international:
		return plan.FormatInternational
	case digits == strings.TrimPrefix(international, l.CallingCode()):
		return plan.FormatSignificant
	case is(l.Dial(digits)):
		return plan.FormatNational
	}
	return ""
}

// publicNumber returns the international digits of a whole public number in any form, or "".
func (r *replayer) publicNumber(sent string) string {
	l := &r.exchange.Locale
	digits, plus := strings.CutPrefix(sent, "+")
	if digits == "" || !number.IsDigits(digits) {
		return ""
	}
	readings := []plan.Reading{l.Prefixed(digits), l.National(digits), l.Dial(digits), l.International(digits)}
	if plus || strings.HasPrefix(digits, l.CallingCode()) {
		readings[0] = l.International(digits)
	}
	for _, reading := range readings {
		if reading.Verdict == plan.Whole && len(digits) > longestExtension {
			return reading.Head + reading.Tail
		}
	}
	return ""
}

// outsideRule returns the prefix that was taken off the digits, and what was put in its place, to make
// the number that a trunk was sent.
func (r *replayer) outsideRule(c *oldCall) (prefix, prepend string) {
	dialled, sent := string(c.Dialled), c.legs[0].number
	public := r.publicNumber(sent)
	for n := 0; n <= min(4, len(dialled)-1) && public != ""; n++ {
		if reading := r.exchange.Locale.Dial(dialled[n:]); reading.Head+reading.Tail == public {
			return dialled[:n], ""
		}
	}
	if public != "" {
		lead, rest := r.exchange.Locale.Write(public)
		sent = lead + rest
	}
	for n := range len(dialled) {
		if lead, ok := strings.CutSuffix(sent, dialled[n:]); ok && len(dialled)-n >= 3 {
			return dialled[:n], lead
		}
	}
	return dialled, sent
}
