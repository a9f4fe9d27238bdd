package diff

import (
	"cmp"
	"slices"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// pair is a class of callers and a class of numbers. It is reported once for each kind of risk, by
// the plainest call that shows it.
type pair struct {
	origin *origin
	target *target
	said   []Kind
}

// trial is one call, followed through both plans.
type trial struct {
	*comparer
	*pair
	call  routing.Call
	words string // what sets it apart from the pair's plainest call
	paths both[trace.Path]
}

func goesThrough(p trace.Path) bool { return p.End == trace.Answered || p.End == trace.Left }

func isBarred(p trace.Path) bool {
	d := &p.Last().Decision
	return d.Cause == routing.Barred || d.Action == routing.AskPIN
}

// judge reports how the two paths differ, if they do.
func (t *trial) judge() {
	was, is := t.paths[before], t.paths[after]
	if samePath(was, is) || t.origin.lines[after] == nil && !goesThrough(was) {
		return
	}
	risky := false
	risk := func(kind Kind, predicate string) { risky = true; t.report(kind, predicate) }
	ends := both[[]party]{t.parties(before), t.parties(after)}
	if way := t.newWayOut(ends); way != nil {
		risk(Opened, "are now passed on to "+spoken(way.number)+", and leave "+t.by(way.line))
	}
	switch paid := slices.IndexFunc(ends[after], party.isPaid); {
	case t.origin.isNew():
		if !t.origin.announced && goesThrough(is) {
			t.origin.announced = true
			t.report(harmless, newCaller)
		}
		return
	case t.isForNewNumber():
	case t.call.Outcome != "" && (slices.Contains(t.said, Misdirected) || slices.Contains(t.said, Unreachable)): // it is another number's outcome
	case was.End == trace.Left && was.Hops[0].Decision.Emergency:
		if predicate := t.emergencyChange(); predicate != "" {
			risk(Emergency, predicate)
		}
	case goesThrough(was) && !goesThrough(is):
		risk(Unreachable, "went through, and now "+t.fate(after))
	default:
		if goesThrough(was) && t.misdirected(ends) {
			risk(Misdirected, anotherParty)
		}
		if viewer := t.newViewer(); viewer != nil {
			risk(Exposed, "now show the withheld caller ID to "+t.viewerWords(viewer))
		}
		switch {
		case paid < 0 || slices.Contains(t.said, Opened):
		case isBarred(was):
			risk(Opened, "were barred, and now leave "+t.by(ends[after][paid].line))
		case t.origin.isOutside() && !slices.ContainsFunc(ends[before], party.isPaid):
			risk(Opened, "come from outside, and now leave again "+t.by(ends[after][paid].line))
		}
	}
	if !risky && len(t.said) == 0 {
		t.report(harmless, t.change())
	}
}

// isForNewNumber reports whether the call only finds a number that the edit has brought, where there
// was none before: it failed, left for the carrier or the PBX that had the digits, or went to the
// trunk's attendant. A carrier's last few digits may also have come to fit the new number.
func (t *trial) isForNewNumber() bool {
	was := &t.paths[before].Hops[0].Decision
	if was.Emergency {
		return false
	}
	if trunk := t.origin.line().Trunk; trunk != nil {
		for alias := range t.plans[after].Ending(string(t.call.Dialled)) {
			if t.plans[before].Entity(alias.Number) == nil && t.plans[before].Entity(alias.Entity.Number) == nil {
				return true
			}
		}
		if t.target.isNew && trunk.Attendant != nil && was.Called == trunk.Attendant.Number {
			return true
		}
	}
	if t.target.isNew && !goesThrough(t.paths[before]) {
		return true
	}
	had := cmp.Or(was.Called, was.Destination)
	e := t.plans[after].Entity(had)
	if e == nil || e.Number != t.paths[after].Hops[0].Decision.Called || t.plans[before].Entity(had) != nil || !t.plans[before].Abbreviation(had).IsZero() {
		return false
	}
	return entityOf(t.plans[before], e.Number) == nil || t.isCompanys(had, e.Exchange)
}

// isCompanys reports whether a new DID can be taken for one that a site has been given: it is in some
// carrier's ranges, or the site's carriers list none. Any other may be a stranger's number, mistyped.
func (t *trial) isCompanys(did number.Number, site *plan.Exchange) bool {
	for l := range sample.Trunks(t.plans[after]) {
		if l.Trunk.InRange(did.Digits()) {
			return true
		}
	}
	return did.Kind() == number.International && !slices.ContainsFunc(site.Trunks, func(l *plan.Line) bool { return len(l.Trunk.Ranges) > 0 })
}

// emergencyChange says what has become of an emergency call that got out, or returns "" if the
// emergency service can tell no difference. A standby trunk may come or go, but not change the caller ID.
func (t *trial) emergencyChange() string {
	was, is := t.paths[before].Last(), t.paths[after].Last()
	switch {
	case !goesThrough(t.paths[after]):
		return "got out, and now " + t.fate(after)
	case !is.Decision.Emergency || t.paths[after].End != trace.Left:
		return "are no emergency calls any more: they " + t.fate(after)
	case was.Call.Exchange != is.Call.Exchange || was.Taken().Via != is.Taken().Via:
		return t.pastFate() + ", and now " + t.fate(after)
	case kindOf(was.Taken().Line) != kindOf(is.Taken().Line):
		return "now " + t.fate(after) + ", which has become a trunk of kind " + string(kindOf(is.Taken().Line))
	}
	for _, old := range was.Decision.Legs[was.Leg:] {
		for _, leg := range is.Decision.Legs[is.Leg:] {
			switch where := "trunk " + leg.Via + t.at(is.Call.Exchange); {
			case leg.Via != old.Via:
			case leg.Caller != old.Caller || leg.Presentation != old.Presentation:
				return "now give " + where + " another caller ID"
			case leg.Called != old.Called || leg.TechPrefix != old.TechPrefix || leg.Line.DialString != old.Line.DialString:
				return "are now dialled differently on " + where
			}
		}
	}
	return ""
}

// newWayOut returns an outside number to which the new plan passes the call on, and the old one did not.
func (t *trial) newWayOut(ends both[[]party]) *party {
	for i, p := range ends[after] {
		outside := p.leaves() && p.line.Trunk.Kind != plan.Tie && !p.own
		if outside && p.passedOn && !slices.ContainsFunc(ends[before], p.is) && !t.overflows(before) && !t.hadWayOut(p.number) {
			return &ends[after][i]
		}
	}
	return nil
}

// hadWayOut reports whether the old plan already passed calls for the same number on to an outside
// one, where the call is one that could not be made at all.
func (t *trial) hadWayOut(outside number.Number) bool {
	if !t.origin.isNew() && !t.target.isNew {
		return false
	}
	for hop := range t.paths[after].All() {
		for _, d := range hop.Decision.Forwarded {
			if e := entityOf(t.plans[before], d.From); e != nil && slices.ContainsFunc(onward(e), func(to plan.Target) bool { return to.Number == outside }) {
				return true
			}
		}
	}
	return false
}

// misdirected reports whether the call no longer reaches somebody, or reaches somebody more. A phone
// that is new in the plan may ring as well.
func (t *trial) misdirected(ends both[[]party]) bool {
	for side, parties := range ends {
		for _, p := range parties {
			isNewPhone := side == after && p.line != nil && p.line.Access != nil && t.lineIn(before, p.line) == nil
			if !isNewPhone && !slices.ContainsFunc(ends[1-side], p.is) && !t.comesToTheSame(p, side, ends[1-side]) {
				return true
			}
		}
	}
	return false
}

// comesToTheSame reports whether a party differs from the other plan's only in that one of the two
// calls goes to an own number through the public network, beyond which it is not followed.
func (t *trial) comesToTheSame(p party, side int, others []party) bool {
	if p.overflows() && passes(t.paths[1-side], p.number) {
		return true
	}
	return slices.ContainsFunc(others, func(other party) bool { return other.overflows() && passes(t.paths[side], other.number) })
}

func passes(path trace.Path, n number.Number) bool {
	for hop := range path.All() {
		d := &hop.Decision
		if d.Destination == n || slices.ContainsFunc(d.Forwarded, func(by routing.Diversion) bool { return by.From == n }) {
			return true
		}
	}
	return false
}

// overflows reports whether the call goes to an own number through the public network.
func (t *trial) overflows(side int) bool {
	last := t.paths[side].Last()
	return t.paths[side].End == trace.Left && last.Taken().Line.Trunk.Kind == plan.Public && t.plans[side].Entity(last.Decision.Destination) != nil
}
