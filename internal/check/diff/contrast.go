package diff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/trace"
	"pinx/plan"
	"pinx/routing"
)

// samePath takes no note of where a call fails, or of why, unless the caller can hear that.
func samePath(a, b trace.Path) bool {
	if !goesThrough(a) && !goesThrough(b) {
		x, y := &a.Last().Decision, &b.Last().Decision
		return a.End == b.End && failures[x.Cause] == failures[y.Cause] && (x.Action == routing.AskPIN) == (y.Action == routing.AskPIN)
	}
	if len(a.Hops) != len(b.Hops) {
		return false
	}
	for i := range a.Hops {
		if !sameHop(&a.Hops[i], &b.Hops[i]) {
			return false
		}
	}
	return true
}

// sameHop compares all that the PBX is told, but for the history and whatever else only shows at a
// later hop. What it compares, facts must say.
func sameHop(a, b *trace.Hop) bool {
	x, y := &a.Decision, &b.Decision
	if a.Call.Exchange != b.Call.Exchange || a.Leg != b.Leg || x.Action != y.Action || x.Destination != y.Destination ||
		x.Service != y.Service || x.Argument != y.Argument || x.Mailbox != y.Mailbox || x.Forwarder != y.Forwarder || x.Account != y.Account ||
		x.Hunt != y.Hunt || x.RingSeconds != y.RingSeconds || x.Location != y.Location || len(x.Legs) != len(y.Legs) ||
		!slices.Equal(x.Forwarded, y.Forwarded) || x.Action == routing.Set && !slices.Equal(x.Settings, y.Settings) {
		return false
	}
	for i := range x.Legs {
		if !sameLeg(&x.Legs[i], &y.Legs[i]) {
			return false
		}
	}
	return slices.EqualFunc(a.Branches, b.Branches, func(a, b trace.Branch) bool { return samePath(a.Path, b.Path) })
}

func sameLeg(a, b *routing.Leg) bool {
	return a.Via == b.Via && a.Called == b.Called && a.Caller == b.Caller && a.Name == b.Name &&
		a.Presentation == b.Presentation && a.Screening == b.Screening && a.TechPrefix == b.TechPrefix &&
		a.SecondStage == b.SecondStage && a.MaxChannels == b.MaxChannels && a.MaxOutside == b.MaxOutside && a.Confirm == b.Confirm &&
		diversion(a) == diversion(b) && slices.Equal(a.Failover, b.Failover) && a.Line.DialString == b.Line.DialString && kindOf(a.Line) == kindOf(b.Line)
}

// kindOf returns "" for a phone.
func kindOf(l *plan.Line) plan.TrunkKind {
	if l.Trunk == nil {
		return ""
	}
	return l.Trunk.Kind
}

func diversion(leg *routing.Leg) routing.Diversion {
	if leg.Diversion == nil {
		return routing.Diversion{}
	}
	return *leg.Diversion
}

// fact is one thing that an exchange, or a phone or trunk there, is told.
type fact struct {
	subject, aspect string
	value           any // comparable
}

const order = "order of phones and trunks"

// facts says all that sameHop compares.
func facts(path trace.Path) (all []fact) {
	for h := range path.All() {
		d, x := &h.Decision, h.Call.Exchange
		var via []string
		for _, leg := range d.Legs {
			via = append(via, leg.Via)
		}
		all = append(all, fact{x, "number called", d.Destination}, fact{x, order, strings.Join(via, ", ")}, fact{x, "first trunk that works", h.Leg + 1},
			fact{x, "service", d.Service + " " + d.Argument}, fact{x, "mailbox", d.Mailbox}, fact{x, "forwarder", d.Forwarder}, fact{x, "account", d.Account},
			fact{x, "ring strategy", d.Hunt}, fact{x, "ring time", d.RingSeconds}, fact{x, "emergency caller ID", d.Location})
		if len(d.Forwarded) > 0 {
			all = append(all, fact{x, "forwards", fmt.Sprint(d.Forwarded)})
		}
		if d.Action == routing.Set {
			all = append(all, fact{x, "setting", d.Reason})
		}
		for _, leg := range d.Legs {
			l := leg.Via + " at " + x
			all = append(all, fact{l, "number sent", leg.TechPrefix + leg.Called.String()}, fact{l, "caller ID", leg.Caller}, fact{l, "caller name", leg.Name},
				fact{l, "privacy", leg.Presentation}, fact{l, "screening", leg.Screening}, fact{l, "tones after answer", leg.SecondStage},
				fact{l, "limit on calls", leg.MaxChannels}, fact{l, "limit on outside calls", leg.MaxOutside}, fact{l, "key to accept", leg.Confirm},
				fact{l, "Diversion header", diversion(&leg)}, fact{l, "failover causes", fmt.Sprint(leg.Failover)}, fact{l, "dial string", leg.Line.DialString},
				fact{l, "kind of trunk", kindOf(leg.Line)})
		}
	}
	return all
}

// unshared returns each path's facts that the other does not have. Of an exchange or a line that the
// other lacks, the path and the order say enough.
func unshared(paths both[trace.Path]) (only both[[]fact]) {
	all := both[[]fact]{facts(paths[before]), facts(paths[after])}
	for side := range all {
		for _, f := range all[side] {
			others := all[1-side]
			if !slices.Contains(others, f) && slices.ContainsFunc(others, func(other fact) bool { return other.subject == f.subject }) {
				only[side] = append(only[side], f)
			}
		}
	}
	return only
}

// pastTense turns the start of a fate into what it was.
var pastTense = strings.NewReplacer("are ", "were ", "get ", "got ", "end ", "ended ", "find ", "found ", "go ", "went ", "need ", "needed ",
	"have ", "had ", "fail ", "failed ", "leave ", "left ", "change ", "changed ", "ring ", "rang ")

func (t *trial) pastFate() string {
	verb, rest, _ := strings.Cut(t.fate(before), " ")
	return pastTense.Replace(verb+" ") + rest
}

// change says how calls differ that are no risk.
func (t *trial) change() string {
	if t.fate(before) != t.fate(after) {
		return t.pastFate() + ", and now " + t.fate(after)
	}
	if t.paths[before].Exchanges() != t.paths[after].Exchanges() {
		return "now take another way between the sites"
	}
	var aspects []string
	only := unshared(t.paths)
	for _, f := range slices.Concat(only[before], only[after]) {
		if !slices.Contains(aspects, f.aspect) {
			aspects = append(aspects, f.aspect)
		}
	}
	if slices.Contains(aspects, "caller ID") { // which these mostly go with
		aspects = slices.DeleteFunc(aspects, func(a string) bool { return a == "caller name" || a == "privacy" || a == "screening" })
	}
	slices.Sort(aspects)
	return "still end where they did, but with a change of " + cmp.Or(join(aspects, 0, ""), "the way to a member of the ring group")
}

// contrast describes two paths as briefly as shows their difference.
func contrast(paths both[trace.Path]) (lines both[string]) {
	lines = both[string]{paths[before].String(), paths[after].String()}
	if lines[before] != lines[after] {
		return lines
	}
	for side, only := range unshared(paths) {
		for _, f := range only[max(0, len(only)-2*listed):] { // the last are what the far end sees
			lines[side] += fmt.Sprintf("; %s has the %s %q", f.subject, f.aspect, fmt.Sprint(f.value))
		}
	}
	return lines
}
