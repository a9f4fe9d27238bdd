package routing

import (
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// This file reads called numbers that come in on trunks. One invariant keeps the PBX from being an
// open relay: whatever a public, foreign or gateway trunk sends, it comes to an own number or to a
// refusal. Only a tie may ask for an outside number, and no class is applied to it, because the
// exchange where the call began has done that.

// longestPartial is the most digits that count as the tail of a DDI number nobody has.
const longestPartial = 6

// receive reads a called number by the rules of the line that it came in on.
func (q *question) receive(l *plan.Line, n number.Number) target {
	var t target
	switch kindOf(l) {
	case plan.Tie:
		return q.fromTie(l, n)
	case plan.Public:
		return q.directDialIn(l, n)
	case plan.Foreign:
		if digits, ok := fromForeign(l, n); ok {
			t = q.private(digits)
		} else if n.Kind() == number.International {
			t = q.international(n.Digits())
		}
	case plan.Gateway:
		if n = unescaped(l, n); !isOtherPlan(n) {
			return q.directDialIn(l, n)
		}
		if t = q.read(l, n); n.AFI() == number.AFIPNP {
			t = target{} // a private number means nothing outside the network (ECMA-155 7.7)
		}
	default:
		return q.read(l, n)
	}
	if t.isOwn() || t.action == Incomplete {
		return t
	}
	return notOwn(l, n)
}

// fromTrunk reads the called number of a trunk, with the habits that carriers have.
func (q *question) fromTrunk(l *plan.Line) target {
	text, prefixed := strings.CutPrefix(string(q.Dialled), l.Trunk.InboundPrefix)
	if prefixed && l.Trunk.InboundPrefix != "" && !q.isWholeDID(l, q.Dialled) {
		q.say(Resolve, "The inbound_prefix %s of %s is taken off.", l.Trunk.InboundPrefix, label(l))
	} else {
		text = string(q.Dialled)
	}
	if l.Trunk.Kind != plan.Public {
		return q.readText(number.Text(text), "")
	}
	digits, _, _ := strings.Cut(text, ";")
	_, err := number.Parse(digits)
	if err == nil {
		t := q.readText(number.Text(text), "")
		if !t.failed() || text != l.Endpoint && text != l.Name {
			return t
		}
	}
	// A carrier that has no DID to tell calls the account's name, or the s that it was registered with.
	if l.Trunk.Attendant == nil {
		return refuse(Unassigned, "%s calls %.64q, which is no DID, and the trunk has no attendant to take such calls", label(l), text)
	}
	q.say(Resolve, "%.64q is no DID, so the attendant of %s takes the call.", text, label(l))
	return target{party: own(l.Trunk.Attendant)}
}

// isWholeDID keeps a DID that happens to start with the inbound prefix from losing its first digits.
func (q *question) isWholeDID(l *plan.Line, text number.Text) bool {
	address, _ := text.Parse() // what is no number is no DID
	return q.plan.Entity(q.outsideCaller(l.Format, address.Number)) != nil
}

func notOwn(l *plan.Line, n number.Number) target {
	return refuse(Unassigned, "%s can call only the company's own numbers, and %q is not one of them", label(l), n)
}

// fromTie takes an emergency number of any exchange, since the call may come from another country.
func (q *question) fromTie(l *plan.Line, n number.Number) target {
	digits, bare := n.Digits(), n.Kind() == number.Implicit
	var t target
	switch {
	case !bare || l.Format == plan.FormatDialled:
		t = q.read(l, n)
	case isPublicForm(l.Format):
		t = q.inPublicForm(l, n)
	case l.Format == plan.FormatExplicit && q.plan.Entity(q.plan.Complete(digits)) == nil:
		if t = q.dial(l, digits); t.failed() {
			t = q.private(digits)
		}
	default:
		if t = q.private(digits); t.failed() && q.isShortOnTie(l, digits) {
			t = target{party: party{number: number.New(number.E164, digits)}}
		}
	}
	if t.entity == nil && (bare || n.Kind() == number.E164) && q.plan.IsEmergency(digits) {
		return emergency(digits)
	}
	return t
}

// isShortOnTie tells a short code from an extension that nobody has, on a tie that sends both as bare
// digits. In France 3209 could be either, and it is a premium number.
func (q *question) isShortOnTie(l *plan.Line, digits string) bool {
	locale := &q.exchange.Locale
	switch {
	case locale.Dial(digits).Verdict != plan.ShortCode:
		return false
	case locale.Help(digits) != "":
		return true
	case q.resemblesExtension(digits):
		return false
	case digits[0] <= '1':
		return true
	case l.Trunk.FarEnd == nil:
		return false
	}
	_, sendsIt := l.Trunk.FarEnd.Trunk.Offer(plan.RouteShort, digits, q.At)
	return sendsIt
}

// resemblesExtension reports whether some complete number is as long as digits, and starts as they do.
func (q *question) resemblesExtension(digits string) bool {
	return slices.ContainsFunc(q.plan.Entities, func(e *plan.Entity) bool {
		own := e.Number.Digits()
		return len(own) == len(digits) && own[0] == digits[0] && q.plan.IsComplete(e.Number)
	})
}

func (q *question) inPublicForm(l *plan.Line, n number.Number) target {
	readings, count := q.readings(l.Format, n)
	for _, r := range readings[:count] {
		if t := q.reached(r, n.Digits()); !t.failed() {
			return t
		}
	}
	return q.reached(readings[0], n.Digits())
}

func isPublicForm(f plan.Format) bool {
	return f == plan.FormatE164 || f == plan.FormatInternational || f == plan.FormatSignificant || f == plan.FormatNational
}

// readings returns what a public number from a trunk may mean, the likeliest for its format first.
// Carriers do not keep to the format that they ask for, and bare digits may have a right length in
// several readings: 3023125201 is in Berlin, but would pass for Greece. So the order decides.
func (q *question) readings(format plan.Format, n number.Number) (all [4]plan.Reading, count int) {
	locale, digits := &q.exchange.Locale, n.Digits()
	switch n.Kind() {
	case number.International:
		return [4]plan.Reading{locale.International(digits)}, 1
	case number.National:
		return [4]plan.Reading{locale.National(digits)}, 1
	case number.Subscriber:
		return [4]plan.Reading{locale.Subscriber(digits)}, 1
	case number.Implicit, number.E164:
	default:
		return all, 0
	}
	dialled, international, significant := locale.Dial(digits), locale.International(digits), locale.National(digits)
	switch {
	case dialled.Verdict == plan.ShortCode:
		return [4]plan.Reading{dialled, international, significant, locale.Subscriber(digits)}, 4
	case format == plan.FormatNational:
		return [4]plan.Reading{dialled, international, significant}, 3
	case format == plan.FormatSignificant:
		return [4]plan.Reading{locale.Prefixed(digits), significant, dialled, international}, 4
	case format == plan.FormatInternational || strings.HasPrefix(digits, locale.CallingCode()):
		return [4]plan.Reading{international, dialled, significant}, 3
	case dialled == significant: // a national number needs no prefix here
		return [4]plan.Reading{dialled, international}, 2
	}
	return [4]plan.Reading{locale.Prefixed(digits), international, dialled, significant}, 4
}

// directDialIn finds the own number that a carrier means, in whatever form (ECMA-155 8.1.1.3).
// A whole number in any reading beats a tail, and a tail beats the attendant. It is safe to try them
// all, because each can find only an own number.
func (q *question) directDialIn(l *plan.Line, called number.Number) target {
	n, _ := called.FromNSAP()
	if t, ok := q.known(q.escapedX121(n)); ok && t.isOwn() {
		return t
	}
	var begun, inBlock bool
	readings, count := q.readings(l.Format, n)
	for _, r := range readings[:count] {
		full := number.New(number.International, q.join(r.Head, r.Tail))
		if full.IsZero() || r.Verdict == plan.ShortCode {
			continue
		}
		if t, ok := q.knownPublic(full); ok && t.isOwn() {
			return t
		}
		begun = begun || q.plan.Begins(full)
		inBlock = inBlock || l.Trunk.InRange(full.Digits()) || len(l.Trunk.Ranges) == 0 && !q.plan.PrivateFor(full.Digits()).IsZero()
	}

	// From a public network, type unknown may mean partial (table 1, note 1).
	partial := n.Kind() == number.Partial || n.Kind() == number.Implicit || n.Kind() == number.E164
	if partial && !n.IsZero() {
		if p := q.onlyEnding(l.Trunk, n.Digits()); p.isOwn() {
			q.say(Resolve, "%s is the end of exactly one DID of %s.", n.Digits(), label(l))
			return target{party: p}
		}
	}
	switch {
	case begun && !partial:
		return incomplete(n.String())
	case l.Trunk.Attendant != nil && (inBlock || partial && len(n.Digits()) <= longestPartial):
		q.say(Resolve, "Nobody has the number %q, so the attendant of %s takes the call.", n, label(l))
		return target{party: own(l.Trunk.Attendant)}
	case begun && len(n.Digits()) > longestPartial:
		return incomplete(n.String())
	}
	return notOwn(l, called)
}

// onlyEnding returns the one party whose public number ends in digits and lies in the trunk's ranges.
func (q *question) onlyEnding(t *plan.Trunk, digits string) (found party) {
	delivered := func(n number.Number) bool { return len(t.Ranges) == 0 || t.InRange(n.Digits()) }
	for alias := range q.plan.Ending(digits) {
		if delivered(alias.Number) && alias.Entity != found.entity {
			if found.entity != nil {
				return party{}
			}
			found = own(alias.Entity)
		}
	}
	if found.entity != nil || !q.plan.HasExits() {
		return found
	}
	for r := range q.plan.DDIRanges() {
		shared := len(digits) - r.Digits
		if shared < 0 || !strings.HasSuffix(r.Public, digits[:shared]) {
			continue
		}
		full := number.New(number.International, r.Public+digits[shared:])
		if behind, ok := q.knownPublic(full); ok && behind.exit != nil && delivered(full) {
			if found.exit != nil {
				return party{}
			}
			found = behind.party
		}
	}
	return found
}

// fromForeign returns our complete number for a number of the other network's plan.
func fromForeign(l *plan.Line, n number.Number) (digits string, ok bool) {
	if _, regional := n.Kind().Level(); n.IsZero() || !regional && n.Kind() != number.Implicit && n.Kind() != number.PNP {
		return "", false
	}
	return l.Trunk.FromForeign(n.Digits())
}

// unescaped reads bare digits from a gateway as an X.121 address field, unless its format is a public one.
func unescaped(l *plan.Line, n number.Number) number.Number {
	if n.Kind() != number.Implicit || isPublicForm(l.Format) || !number.IsDigits(n.Digits()) {
		return n
	}
	return l.Trunk.Escapes.Unescape(n.Digits())
}
