package diff

import (
	"cmp"
	"fmt"
	"slices"

	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// party is somebody or something that a call reaches.
type party struct {
	exchange *plan.Exchange
	line     *plan.Line // that rings or carries the call out; nil for what the PBX does itself
	what     string     // that the PBX does
	number   number.Number
	sent     number.Address // to the line
	own      bool           // the number is one of the plan's
	passedOn bool           // by a forward or a ring group of the plan's
}

func (t *trial) parties(side int) (all []party) {
	for hop, leg := range t.paths[side].Ends() {
		d := &hop.Decision
		p := party{exchange: t.plans[side].Exchange(hop.Call.Exchange), number: d.Destination}
		switch {
		case leg != nil:
			p.line, p.sent, p.number = leg.Line, leg.Called, cmp.Or(leg.Member, d.Destination)
		case d.Action == routing.Service:
			p.what = fmt.Sprintf("service %s %s %s", d.Service, d.Argument, d.Mailbox)
		case d.Action == routing.Set:
			p.what = fmt.Sprint(d.Settings)
		default:
			p.what = fmt.Sprint(d.Action, d.Destination)
		}
		p.own = t.plans[side].Entity(p.number) != nil
		p.passedOn = slices.ContainsFunc(d.Forwarded, func(by routing.Diversion) bool { return by.Reason != routing.Deflected })
		all = append(all, p)
	}
	return all
}

func (p party) leaves() bool { return p.line != nil && p.line.Trunk != nil }

func (p party) isPaid() bool {
	return p.leaves() && (p.line.Trunk.Kind == plan.Public || p.line.Trunk.Kind == plan.Gateway)
}

func (p party) overflows() bool { return p.own && p.leaves() && p.line.Trunk.Kind == plan.Public }

// at names an exchange, unless it is the caller's own: so like differences at many sites make one sentence.
func (t *trial) at(exchange string) string {
	if exchange == t.call.Exchange {
		return ""
	}
	return " at " + exchange
}

func (t *trial) by(l *plan.Line) string { return "by trunk " + l.Endpoint + t.at(l.Exchange.Name) }

// is reports whether a party of one plan is one of the other's. A public number is the same by any
// carrier, but a short code is its country's, and a private number is that of the PBX that is sent it.
func (p party) is(other party) bool {
	samePlace := p.exchange.Name == other.exchange.Name
	switch {
	case p.line == nil || other.line == nil:
		return samePlace && p.what == other.what
	case !p.leaves() || !other.leaves():
		return samePlace && p.line.Endpoint == other.line.Endpoint && p.leaves() == other.leaves()
	case p.number.Digits() != other.number.Digits() || p.isPaid() != other.isPaid() && p.own:
		return false
	case p.number.Kind() == number.E164 || other.number.Kind() == number.E164:
		return p.number == other.number && p.exchange.Locale.Country == other.exchange.Locale.Country
	case p.line.Trunk.Kind == plan.Foreign && other.line.Trunk.Kind == plan.Foreign:
		return p.sent.Number.Digits() == other.sent.Number.Digits()
	}
	return p.number == other.number || isPrivate(p.number) && isPrivate(other.number)
}

func isPrivate(n number.Number) bool {
	_, regional := n.Kind().Level()
	return regional || n.Kind() == number.Implicit
}

// failures says why calls fail, after "and now". The causes that are not here all come to the same
// for the caller: the number does not work.
var failures = map[plan.Cause]string{
	routing.Barred:      "are barred",
	routing.UserBusy:    "get the busy tone",
	routing.NotAnswered: "end unanswered",
	routing.Absent:      "find nobody to ring",
	routing.Looping:     "go round in a loop",
}

// fate says what becomes of calls like this one, in words that hold for their whole class.
func (t *trial) fate(side int) string {
	path := t.paths[side]
	last := path.Last()
	switch d := &last.Decision; {
	case t.origin.lines[side] == nil:
		return "are refused as coming from an unknown endpoint"
	case path.End == trace.Looped:
		return failures[routing.Looping]
	case d.Action == routing.AskPIN:
		return "need a PIN"
	case d.Cause == routing.NoRoute:
		return "have no route" + t.at(last.Call.Exchange)
	case path.End == trace.Refused:
		return cmp.Or(failures[d.Cause], "fail as an unknown number"+t.at(last.Call.Exchange))
	case path.End == trace.Left:
		return "leave " + t.by(last.Taken().Line)
	case d.Action == routing.Service:
		return "go to the service " + d.Service
	case d.Action == routing.Set:
		return "change a setting"
	case d.Action == routing.Collect:
		return "get a second dial tone"
	}
	return "ring a phone"
}
