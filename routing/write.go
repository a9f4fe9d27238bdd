package routing

import (
	"cmp"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// This file is the reverse of the read_ files, and must stay so: whoever gets a number in a format
// must read the same party from it. Where a format cannot do that, the number is the zero Number. A
// called one then costs the leg, and an identity is unavailable.

// writeCalled returns the zero Number if the line's format cannot hold the number.
func (q *question) writeCalled(l *plan.Line, t *target) number.Number {
	if l.Access == nil {
		return q.writeToTrunk(l, t)
	}
	if t.entity == nil { // a call-back to a number that is nobody's
		return q.write(l, l.Format, &t.party)
	}
	// The MSN arrangement belongs to the number, not to the access (ECMA-155 C.2).
	format := cmp.Or(t.entity.MSNFormat, l.Format)
	n := q.write(l, format, &t.party)
	keep := int(t.entity.MSNDigits)
	if keep == 0 || n.Kind() == number.NSAP {
		return n
	}
	kind := number.Implicit
	if format == plan.FormatExplicit {
		kind = number.Partial
	}
	return number.New(kind, n.Digits()[max(0, len(n.Digits())-keep):])
}

// writeToTrunk writes nothing that the far end would read as another number than the one that the
// class has judged.
func (q *question) writeToTrunk(l *plan.Line, t *target) number.Number {
	n, locale := t.number, &q.exchange.Locale
	switch {
	case t.carrier != "" && l.Format == plan.FormatNational && n.Kind() == number.International && l.Trunk.Kind == plan.Public:
		return bare(q.join(locale.WriteVia(t.carrier, n.Digits())))
	case l.Trunk.Peer == nil || l.Format != plan.FormatComplete && l.Format != plan.FormatNSAP:
	case n.Kind() == number.X121 || n.Kind() == number.F69, n.Kind() == number.E164 && !t.isHelp() && q.resemblesExtension(n.Digits()):
		return number.Number{} // bare digits are an extension there
	}
	return q.write(l, l.Format, &t.party)
}

// callerFormat returns how the caller's and the connected number are written on a line.
func callerFormat(l *plan.Line) plan.Format {
	if l.Trunk != nil {
		return l.Trunk.CallerFormat
	}
	return l.Format
}

// writeIdentity returns the zero Number where the far end would take the party for somebody else.
func (q *question) writeIdentity(l *plan.Line, who *party) number.Number {
	format := callerFormat(l)
	n := q.write(l, format, who)
	switch {
	case n.Kind() != number.Implicit || who.entity != nil:
	case isOtherPlan(who.number) && kindOf(l) == plan.Tie && format != plan.FormatDialled:
		return number.Number{}
	case who.number.Kind() != number.E164:
	case l.Access != nil && q.quietly(l, n).entity != nil: // the police's 110, where an extension is 110 too
		return q.asDialled(l, who)
	case l.Access == nil && (l.Trunk.Kind != plan.Tie || q.plan.Entity(q.plan.Complete(n.Digits())) != nil):
		return number.Number{}
	}
	return n
}

// write returns a party's number in a format, or the zero Number if it has none there. No private
// number gets past it to a line that leaves the network.
func (q *question) write(l *plan.Line, format plan.Format, who *party) number.Number {
	n, kind := who.number, kindOf(l)
	private := who.entity != nil || q.plan.IsComplete(n)
	switch {
	case n.IsZero():
		return n
	case kind == plan.Foreign:
		return q.writeForeign(l, format, n)
	case private && (kind == plan.Public || kind == plan.Gateway || isPublicForm(format)):
		if n = q.public(who); n.IsZero() && l.Access != nil {
			return q.asDialled(l, who)
		}
	case format == plan.FormatDialled && n.Kind() != number.E164:
		return q.asDialled(l, who)
	case format == plan.FormatExplicit && q.plan.IsComplete(n):
		return q.regional(l, who)
	}

	switch {
	case n.IsZero() || format == plan.FormatExplicit || n.Kind() == number.NSAP:
		return n
	case format == plan.FormatX121Escape && n.Kind() != number.E164:
		field, _ := l.Trunk.Escapes.Escape(n)
		return bare(field)
	case format == plan.FormatNSAP && (n.Kind() == number.International || private && n.Kind() != number.Implicit):
		binary, _ := n.ToNSAP()
		return binary
	case n.Kind() == number.X121 && kind == plan.Public && q.exchange.E164Escape:
		return q.writePublic(format, q.join("0", n.Digits())) // E.166 6.1.1
	case n.Kind() == number.International:
		return q.writePublic(format, n.Digits())
	case !isOtherPlan(n) || !isPublicForm(format) || kind == plan.Gateway && format == plan.FormatE164:
	case l.Access != nil: // in the formats that are left, bare digits are a telephone number
		return q.asDialled(l, who)
	default:
		return number.Number{}
	}
	return bare(n.Digits())
}

func bare(digits string) number.Number { return number.New(number.Implicit, digits) }

func (q *question) writePublic(format plan.Format, digits string) number.Number {
	locale := &q.exchange.Locale
	switch format {
	case plan.FormatInternational:
		return bare(digits)
	case plan.FormatSignificant:
		significant, home := strings.CutPrefix(digits, locale.CallingCode())
		if _, seemsAbroad := locale.Abroad(significant); home && !seemsAbroad { // as Belarus's 810 numbers do
			return bare(significant)
		}
		fallthrough
	case plan.FormatNational:
		return bare(q.join(locale.Write(digits)))
	}
	return number.New(number.International, digits)
}

// writeForeign returns only numbers of the other network's plan (ECMA-155 7.7).
func (q *question) writeForeign(l *plan.Line, format plan.Format, n number.Number) number.Number {
	digits, mapped := l.Trunk.ToForeign(n.Digits())
	switch {
	case !mapped || !q.plan.IsComplete(n):
		return number.Number{}
	case format == plan.FormatExplicit:
		return number.New(number.PNP, digits)
	}
	return bare(digits)
}

// regional returns a private number at the lowest level whose region holds the number, this
// exchange and the far end (ECMA-155 8.2).
func (q *question) regional(l *plan.Line, who *party) number.Number {
	far := l.Region
	if l.Trunk != nil {
		if l.Trunk.Peer == nil {
			return who.number // only a complete number means the same everywhere
		}
		far = l.Trunk.Peer.Region
	}
	for region := q.exchange.Region; region != nil; region = region.Parent {
		if digits, ok := within(region, who); ok && far.At(region.Level) == region {
			return number.New(number.Regional(region.Level), digits)
		}
	}
	return who.number
}

// within returns a complete number's digits inside a region, if that holds it.
func within(region *plan.Region, who *party) (string, bool) {
	digits, ok := strings.CutPrefix(who.number.Digits(), region.Prefix)
	return digits, ok && digits != "" && (who.entity == nil || who.entity.Region.At(region.Level) == region)
}

// asDialled returns the digits by which the line would call a party. Each candidate is dialled to
// see that it does. Where no rule offers one, the number keeps its type, which needs no rule.
func (q *question) asDialled(l *plan.Line, who *party) number.Number {
	for _, rule := range q.exchange.DialPlan.Showing() {
		if n := q.byThatRule(l, rule, who); !n.IsZero() {
			return n
		}
	}
	if public := q.public(who); !public.IsZero() {
		return public
	}
	return who.number
}

// byThatRule returns the digits by which one rule lets the line call a party, or the zero Number.
func (q *question) byThatRule(l *plan.Line, rule *plan.Rule, who *party) number.Number {
	for _, meant := range q.forms(l, rule, who) {
		rest, ok := strings.CutPrefix(meant, rule.Prepend)
		if meant == "" || !ok {
			continue
		}
		if n := bare(q.join(rule.Prefix, rest)); rule.Whole.Matches(n.Digits()) && q.reaches(l, n, who) {
			return n
		}
	}
	return number.Number{}
}

// forms returns the ways to write a party as what a rule means, the best first.
func (q *question) forms(l *plan.Line, rule *plan.Rule, who *party) (forms [4]string) {
	kind := rule.Means.Kind()
	level, regional := kind.Level()
	switch {
	case regional && !q.plan.IsComplete(who.number):
	case regional && l.Region == nil:
		forms[0] = who.number.Digits()
	case regional && l.Region.At(level) != nil:
		if digits, ok := within(l.Region.At(level), who); ok {
			forms[0] = digits
		}
	case kind == number.E164 && who.number.Kind() != number.E164:
		locale, digits := &q.exchange.Locale, q.public(who).Digits()
		if digits == "" {
			break
		}
		forms[0] = q.join(locale.Write(digits))
		if significant, home := strings.CutPrefix(digits, locale.CallingCode()); home {
			forms[1], forms[2] = significant, strings.TrimPrefix(significant, locale.AreaCode)
		}
		if strings.HasPrefix(rule.Prepend, "+") {
			forms[3] = q.join("+", digits)
		}
	case kind == who.number.Kind():
		forms[0] = who.number.Digits()
	}
	return forms
}

func (q *question) reaches(l *plan.Line, n number.Number, who *party) bool {
	t := q.quietly(l, n)
	if t.failed() || t.emergency && t.number != who.number || t.wish != 0 {
		return false
	}
	return t.number == who.number || t.entity != nil && t.entity == q.plan.Entity(who.number) || q.public(&t.party) == who.number
}
