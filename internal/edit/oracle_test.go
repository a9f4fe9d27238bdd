package edit_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// This file judges harm the slow way, and shares nothing with package diff but the walk of a call
// through the exchanges. It knows no classes: it makes every call of a small world, in both plans.

// world is the numbers and times that the calls are made of.
type world struct {
	leads   []string // what may be dialled before a number or its last digits
	outside []string
	callers []number.Text
	times   []time.Time
}

// spellings returns every lead before every one of the longer tails of the world's numbers, as far
// as a line's exchange takes it for one of them.
func (w world) spellings(p *plan.Plan, l *plan.Line) (own, others []number.Text) {
	pool := slices.Clone(w.outside)
	for a := range p.Aliases() {
		pool = append(pool, a.Number.Digits())
	}
	for alias, to := range p.Abbreviations() {
		pool = append(pool, alias.Digits(), to.Digits())
	}
	seen := map[string]bool{}
	for _, digits := range pool {
		for cut := range min(5, len(digits)) {
			for _, lead := range w.leads {
				text := lead + digits[cut:]
				if seen[text] || l.Trunk != nil && strings.ContainsAny(lead, "*#") {
					continue
				}
				seen[text] = true
				d := routing.Route(p, routing.Call{Exchange: l.Exchange.Name, From: l.Endpoint, Dialled: number.Text(text), At: monday})
				e := p.Entity(d.Called)
				switch delivered := l.Trunk == nil || len(l.Trunk.Ranges) == 0 || e != nil && l.Trunk.InRange(e.E164.Digits()); {
				case l.Trunk != nil && l.Trunk.Kind != plan.Tie && (!delivered || cut > 2 || lead != "+" && lead != "0"):
				case e != nil && len(e.Forwards)+len(e.Members) > 0:
					own = append(own, number.Text(text))
				case d.Service != "" || d.Action == routing.Set || slices.Contains(pool, d.Destination.Digits()):
					others = append(others, number.Text(text))
				}
			}
		}
	}
	return own, others
}

// calls returns all the world's calls from the lines of a plan.
func (w world) calls(p *plan.Plan) (all []routing.Call) {
	var switches routing.Switches
	for _, s := range p.Switches {
		switches = routing.NewSwitches(append(switches.Names(), s.Name)...)
	}
	for _, x := range p.Exchanges {
		for _, l := range slices.Concat(x.Accesses, x.Trunks) {
			callers := []number.Text{""}
			if l.Trunk != nil {
				if callers = w.callers; l.Trunk.Peer != nil {
					continue
				}
			}
			own, others := w.spellings(p, l)
			for i, digits := range slices.Concat(own, others) {
				for _, caller := range callers {
					for _, privacy := range []number.Presentation{0, number.Restricted} {
						for _, at := range w.times {
							call := routing.Call{Exchange: x.Name, From: l.Endpoint, Dialled: digits, Caller: caller, Presentation: privacy, At: at}
							all = append(all, call)
							for _, call.Outcome = range []routing.Outcome{"", routing.Busy, routing.NoAnswer} {
								for _, call.Switches = range []routing.Switches{"", switches} {
									if i < len(own) && (call.Outcome != "" || call.Switches != "") {
										all = append(all, call)
									}
								}
							}
						}
					}
				}
			}
		}
	}
	return all
}

// fate is all of a call that the table of risks speaks of.
type fate struct {
	through, barred bool
	asked           number.Number // what the first exchange took the digits for
	attended        bool          // by a trunk's attendant
	help            string        // where an emergency call leaves, and as whom
	standby         map[string]string
	parties         []string
	overflow        bool     // it goes to an own number through a carrier
	paid            bool     // it leaves by a carrier
	passedOut       []string // the outside numbers that the plan passes it on to
	withheld        bool
	shown           map[*plan.Line]number.Presentation // who is given the caller's number
	told            map[string]routing.Identity        // what the caller is told, by who answers and how
}

func fateOf(p *plan.Plan, call routing.Call) fate {
	call.Answer = nil
	path := trace.Follow(p, call)
	first, last := &path.Hops[0].Decision, &path.Last().Decision
	f := fate{
		through: path.End == trace.Answered || path.End == trace.Left, barred: last.Cause == routing.Barred || last.Action == routing.AskPIN,
		asked: cmp.Or(first.Called, first.Destination), withheld: first.Identity.Presentation == number.Restricted,
		shown: map[*plan.Line]number.Presentation{}, told: map[string]routing.Identity{}, standby: map[string]string{},
	}
	if x := p.Exchange(call.Exchange); x != nil && x.Line(call.From) != nil {
		t := x.Line(call.From).Trunk
		f.attended = t != nil && t.Attendant != nil && t.Attendant.Number == f.asked
	}
	for hop := range path.All() {
		for _, leg := range hop.Decision.Legs {
			if !leg.Caller.IsZero() {
				f.shown[leg.Line] = leg.Presentation
			}
		}
	}
	for hop, leg := range path.Ends() {
		d, where := &hop.Decision, hop.Call.Exchange
		if leg == nil {
			f.parties = append(f.parties, fmt.Sprint(where, d.Action, d.Service, d.Argument, d.Mailbox, d.Settings))
			continue
		}
		to := cmp.Or(leg.Member, d.Destination)
		for _, privacy := range []number.Presentation{0, number.Restricted, number.Allowed} {
			answer := routing.Answer{Via: leg.Via, Connected: number.Text(to.String()), Presentation: privacy}
			f.told[where+"/"+leg.Via+privacy.String()+leg.Member.Digits()] = path.Told(p, hop, &answer)
		}
		trunk := leg.Line.Trunk
		switch {
		case trunk == nil:
			f.parties = append(f.parties, "phone "+where+"/"+leg.Via)
			continue
		case d.Emergency:
			f.help = fmt.Sprint(where, leg.Via, trunk.Kind)
			for _, leg := range d.Legs[hop.Leg:] {
				f.standby[leg.Via] = fmt.Sprint(leg.Caller, leg.TechPrefix, leg.Called, leg.Line.DialString)
			}
		case to.Kind() == number.E164:
			f.parties = append(f.parties, to.Digits()+leg.Line.Exchange.Locale.Country)
		default:
			f.parties = append(f.parties, to.Digits())
		}
		f.paid = f.paid || trunk.Kind == plan.Public || trunk.Kind == plan.Gateway
		f.overflow = f.overflow || trunk.Kind == plan.Public && p.Entity(to) != nil
		if trunk.Kind != plan.Tie && p.Entity(to) == nil && slices.ContainsFunc(d.Forwarded, func(by routing.Diversion) bool { return by.Reason != routing.Deflected }) {
			f.passedOut = append(f.passedOut, to.Digits())
		}
	}
	slices.Sort(f.parties)
	return f
}

// isNewNumber reports whether a number is a new extension's, or a further DID that may be the company's.
func isNewNumber(old, edited *plan.Plan, n number.Number) bool {
	e := edited.Entity(n)
	if e == nil || old.Entity(n) != nil {
		return false
	}
	listed, inRange := false, false
	for _, x := range edited.Exchanges {
		for _, l := range x.Trunks {
			listed, inRange = listed || x == e.Exchange && len(l.Trunk.Ranges) > 0, inRange || l.Trunk.InRange(n.Digits())
		}
	}
	return old.Entity(e.Number) == nil || inRange || !listed
}

// harm returns the worst risk that one call shows, or "".
func harm(old, edited *plan.Plan, call routing.Call, was fate) string {
	is := fateOf(edited, call)
	if call.Outcome != "" && (was.through || is.through) {
		plain := call
		if plain.Outcome = ""; fateOf(old, plain).overflow || fateOf(edited, plain).overflow {
			return "" // it is not followed back in, so the outcome is not its own
		}
	}
	var origin *plan.Line
	if x := old.Exchange(call.Exchange); x != nil {
		origin = x.Line(call.From)
	}
	inOld := func(l *plan.Line) *plan.Line {
		if x := old.Exchange(l.Exchange.Name); x != nil {
			return x.Line(l.Endpoint)
		}
		return nil
	}
	isNew := func(party string) bool {
		x, endpoint, _ := strings.Cut(strings.TrimPrefix(party, "phone "), "/")
		return strings.HasPrefix(party, "phone ") && (old.Exchange(x) == nil || old.Exchange(x).Line(endpoint) == nil)
	}
	switch outside := origin != nil && origin.Trunk != nil && origin.Trunk.Kind != plan.Tie; {
	case !was.overflow && slices.ContainsFunc(is.passedOut, func(n string) bool { return !slices.Contains(was.parties, n) }):
		return "opened"
	case was.help != "":
		for via, sent := range was.standby {
			if is.help != was.help || cmp.Or(is.standby[via], sent) != sent {
				return "emergency"
			}
		}
		return ""
	case isNewNumber(old, edited, was.asked), was.attended && is.through && !is.attended && old.Entity(is.asked) == nil:
		return "" // a new number
	case was.through && !is.through:
		return "unreachable"
	case was.through && (was.overflow || is.overflow):
		if was.asked.Digits() != is.asked.Digits() {
			return "misdirected"
		}
	case was.through && !slices.Equal(was.parties, slices.DeleteFunc(is.parties, isNew)):
		return "misdirected"
	case is.paid && (was.barred || outside && !was.paid):
		return "opened"
	}
	if is.overflow && !was.paid && origin != nil && origin.Trunk != nil && origin.Trunk.Kind != plan.Tie {
		return "opened"
	}
	for l, privacy := range is.shown {
		before := inOld(l)
		_, knew := was.shown[before]
		trusted := before != nil && before.Trunk != nil && before.Trunk.Trusted && privacy == number.Restricted
		if was.through && was.withheld && !trusted && (!knew || l.Trunk != nil) {
			return "exposed"
		}
	}
	for _, how := range slices.Sorted(maps.Keys(is.told)) {
		before, now := was.told[how], is.told[how]
		unmarked := origin != nil && origin.Trunk != nil && now.Presentation == number.Allowed
		secret := before.Presentation == number.Restricted || before.Presentation == number.Unavailable && now.Presentation == number.Restricted
		if secret && !now.Number.IsZero() && (before.Number.IsZero() || unmarked) {
			return "exposed"
		}
	}
	return ""
}
