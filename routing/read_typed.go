package routing

import (
	"strings"

	"pinx/number"
	"pinx/plan"
)

// This file brings a number into its plan's full form: complete, international, or a short code. The
// class, the routes and every leg see only that form, so no other way to write a number can get it
// past a class. Whatever wraps a number, be it a prefix, an escape digit or a binary coding, must
// therefore be taken off here, and what a carrier would still unwrap must be refused.

// The lengths of numbers that are not E.164's.
const (
	longestPrivate = 15 // ECMA-155 7.3.2
	longestF69     = 12
	dnicDigits     = 4
)

// read takes a number of any plan and type as it comes from a phone (ECMA-155 8.1.1.1).
func (q *question) read(l *plan.Line, n number.Number) target {
	locale, digits := &q.exchange.Locale, n.Digits()
	switch kind := n.Kind(); kind {
	case number.Implicit:
		return q.dial(l, digits)
	case number.International:
		return q.international(digits)
	case number.E164:
		return q.onPublicLine(digits)
	case number.National, number.Subscriber:
		switch {
		case locale.Help(digits) == digits:
			return help(digits, locale.IsEmergency(digits))
		case kind == number.National:
			return q.reached(locale.National(digits), digits)
		}
		return q.reached(locale.Subscriber(digits), digits)
	case number.Local, number.Level1, number.Level2:
		level, _ := kind.Level()
		if region := l.Region.At(level); region != nil {
			return q.private(q.join(region.Prefix, digits))
		}
	case number.PNP:
		if q.plan.Employs(n) {
			return q.untyped(l, digits)
		}
	case number.Abbreviated, number.Specific:
		if q.plan.Employs(n) {
			return q.assigned(n)
		}
	case number.X121, number.F69:
		return q.otherPlan(n)
	case number.NSAP:
		return q.binary(n)
	case number.Partial:
		return refuse(Invalid, "only a carrier may send just the last digits of a number")
	}
	return refuse(Invalid, "this network has no numbers of type %s", n.Kind()) // ECMA-155 8.1
}

// onPublicLine reads digits as the country's network does, prefixes and all.
func (q *question) onPublicLine(digits string) target {
	locale := &q.exchange.Locale
	if code, isEmergency := q.helpCode(digits); code != "" {
		return help(code, isEmergency)
	}
	if q.exchange.E164Escape {
		if rest, abroad := locale.Abroad(digits); abroad && strings.HasPrefix(rest, "0") {
			return q.international(rest)
		}
	}
	t := q.reached(locale.Dial(digits), digits)
	t.carrier = locale.CarrierCode(digits)
	return t
}

// untyped reads a private number whose level must be clear from its digits (ECMA-155 7.4.1).
func (q *question) untyped(l *plan.Line, digits string) target {
	t := q.dial(l, digits)
	if t.isOwn() || t.exit != nil || t.emergency {
		return t
	}
	if complete := q.private(digits); !complete.failed() || !t.failed() {
		return complete
	}
	return t
}

// known looks a number up in the directory.
func (q *question) known(n number.Number) (t target, ok bool) {
	if e := q.plan.Entity(n); e != nil {
		return target{party: own(e)}, true
	}
	outside := q.plan.Abbreviation(n)
	if outside.IsZero() {
		return target{}, false
	}
	if q.Explain {
		q.say(Resolve, "%s is an alias for %s.", n, plain(outside))
	}
	switch e := q.plan.Entity(outside); {
	case e != nil:
		return target{party: own(e)}, true
	case q.plan.IsComplete(outside):
		return target{party: party{number: outside, exit: q.plan.Exit(outside.Digits())}}, true
	case outside.Kind() == number.International: // in the one form that classes and routes match
		r := q.exchange.Locale.International(outside.Digits())
		outside = number.New(number.International, r.Head+r.Tail)
	}
	return target{party: party{number: outside}}, true
}

// assigned looks up a number that exists only if the directory has it.
func (q *question) assigned(n number.Number) target {
	if t, ok := q.known(n); ok {
		return t
	}
	if q.plan.Begins(n) {
		return incomplete(plain(n))
	}
	return refuse(Unassigned, "nobody has the number %s", plain(n))
}

// private reads the digits of a complete number.
func (q *question) private(digits string) target {
	if len(digits) > longestPrivate || !number.IsDigits(digits) {
		return refuse(Invalid, "%s is no extension, because an extension is up to %d digits", digits, longestPrivate)
	}
	n := q.plan.Complete(digits)
	t := q.assigned(n)
	if t.failed() {
		if exit := q.plan.Exit(digits); exit != nil {
			return target{party: party{number: n, exit: exit}}
		}
	}
	return t
}

// international reads the digits after a +.
func (q *question) international(digits string) target {
	if x121 := q.escapedX121(number.New(number.International, digits)); !x121.IsZero() {
		return q.otherPlan(x121)
	}
	if code := q.helpAfterPlus(digits); code != "" {
		return help(code, q.exchange.Locale.IsEmergency(code))
	}
	return q.reached(q.exchange.Locale.International(digits), digits)
}

// escapedX121 returns the X.121 number behind E.164's escape 0, where that is in use (E.166 6.1.1).
func (q *question) escapedX121(n number.Number) number.Number {
	if rest, ok := strings.CutPrefix(n.Digits(), "0"); ok && q.exchange.E164Escape && n.Kind() == number.International {
		return number.New(number.X121, rest)
	}
	return number.Number{}
}

// reached turns a reading of public digits into a target. An own number stays on-net, whatever its length.
func (q *question) reached(r plan.Reading, dialled string) target {
	if r.Verdict == plan.ShortCode {
		return target{party: party{number: number.New(number.E164, r.Tail)}}
	}
	n := number.New(number.International, q.join(r.Head, r.Tail))
	if t, ok := q.knownPublic(n); ok {
		return t
	}
	switch r.Verdict {
	case plan.Whole:
		if q.exchange.Locale.Misleads(n.Digits()) {
			return refuse(Invalid, "%s is not a number in use, and the carrier would read a prefix or another number into it", n)
		}
		return target{party: party{number: n}}
	case plan.TooShort:
		return incomplete(dialled)
	case plan.TooLong:
		return refuse(Invalid, "%s has too many digits", n)
	}
	if q.exchange.Locale.BeginsEmergency(dialled) {
		return incomplete(dialled)
	}
	return refuse(Invalid, "%s is not an outside number that can be dialled at %s", dialled, q.exchange.Name)
}

// knownPublic also finds the DDI numbers of a PBX outside the plan.
func (q *question) knownPublic(n number.Number) (target, bool) {
	if t, ok := q.known(n); ok || !q.plan.HasExits() {
		return t, ok
	}
	private := q.plan.PrivateFor(n.Digits())
	if private.IsZero() || q.plan.Entity(private) != nil {
		return target{}, false
	}
	t := target{party: party{number: private, exit: q.plan.Exit(private.Digits())}}
	return t, t.isOwn()
}

// whole returns a reading's international number if it is all there, or is an own one.
func (q *question) whole(r plan.Reading) number.Number {
	n := number.New(number.International, q.join(r.Head, r.Tail))
	if r.Verdict != plan.Whole && q.plan.Entity(n) == nil {
		return number.Number{}
	}
	return n
}

func isOtherPlan(n number.Number) bool {
	return n.Kind() == number.X121 || n.Kind() == number.F69 || n.Kind() == number.NSAP
}

// otherPlan follows an escape digit inside an X.121 number (ETS 300 189 7.6.1, note 24), so that a
// telephone number is judged as one however it was written.
func (q *question) otherPlan(n number.Number) target {
	if t, ok := q.known(n); ok {
		return t
	}
	if n.Kind() == number.X121 {
		switch inner := (number.Escapes{}).Unescape(n.Digits()); inner.Kind() {
		case number.Implicit:
			return incomplete(n.String())
		case number.International, number.F69:
			q.say(Resolve, "The escape digit %s leads from X.121 to %s.", n.Digits()[:1], inner)
			if inner.Kind() == number.International {
				return q.international(inner.Digits())
			}
			n = inner
		}
	}
	return q.dataNumber(n)
}

func (q *question) dataNumber(n number.Number) target {
	shortest, longest := dnicDigits+1, number.MaxX121
	if n.Kind() == number.F69 {
		shortest, longest = 3, longestF69
	}
	switch t, ok := q.known(n); {
	case ok:
		return t
	case len(n.Digits()) > longest || !number.IsDigits(n.Digits()):
		return refuse(Invalid, "%s is not a number of at most %d digits", n, longest)
	case len(n.Digits()) < shortest:
		return incomplete(n.String())
	}
	return target{party: party{number: n}}
}

// binary reads an NSAP address (ECMA-155 7.4.2, 7.6).
func (q *question) binary(address number.Number) target {
	n, err := address.FromNSAP()
	switch {
	case err != nil:
		return refuse(Invalid, "%v", err)
	case n.Kind() == number.International:
		return q.international(n.Digits())
	case !q.plan.Employs(n):
		return refuse(Invalid, "this network has no NSAP addresses with AFI %s", address.Digits()[:2])
	case n.Kind() == number.PNP:
		return q.private(n.Digits())
	}
	if t, ok := q.known(n); ok {
		return t
	}
	return target{party: party{number: n}}
}
