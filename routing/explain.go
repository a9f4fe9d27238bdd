package routing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// This file holds the words for things. They are a PBX administrator's, not the standards'.
//
// A step of an explanation is a whole sentence. A reason is one too, but with no capital and no full
// stop, as a Go error is written, so that it can follow "because".

// say adds a sentence to the explanation. On a path that a routed call takes, test q.Explain first:
// the arguments alone would allocate.
func (q *question) say(stage Stage, format string, args ...any) {
	if q.Explain {
		text := fmt.Sprintf(format, args...)
		if first := text[0]; 'a' <= first && first <= 'z' { // a label may start it
			text = strings.ToUpper(text[:1]) + text[1:]
		}
		q.steps = append(q.steps, Step{stage, text})
	}
}

// label names a line: a phone by its endpoint, as the PBX does, and a trunk by its row.
func label(l *plan.Line) string {
	switch {
	case l.Access != nil:
		return "phone " + l.Endpoint
	case kindOf(l) == plan.Tie:
		return "tie trunk " + l.Name
	case l.Trunk != nil:
		return "trunk " + l.Name
	}
	return fmt.Sprintf("the unknown endpoint %.64q", l.Name)
}

// plain writes a number that is in its plan's full form, leaving out a type that goes without saying.
func plain(n number.Number) string {
	if _, private := n.Kind().Level(); private || n.Kind() == number.E164 {
		return n.Digits()
	}
	return n.String()
}

func (p party) String() string {
	switch n := plain(p.number); {
	case p.entity != nil && p.entity.Name != "":
		return fmt.Sprintf("extension %s (%q at %s)", n, p.entity.Name, p.entity.Exchange.Name)
	case p.entity != nil:
		return fmt.Sprintf("extension %s (at %s)", n, p.entity.Exchange.Name)
	case p.exit != nil:
		return fmt.Sprintf("extension %s (behind trunk %s at %s)", n, p.exit.Name, p.exit.Exchange.Name)
	case p.number.IsZero():
		return "unknown"
	case p.number.Kind() == number.E164:
		return "the short code " + n
	default:
		return n
	}
}

// describePrivacy returns a sentence to add about a caller ID that is withheld, or "".
func describePrivacy(p number.Presentation) string {
	if p == number.Restricted {
		return " The number is withheld."
	}
	return ""
}

// describeMeaning returns what a dial rule makes of digits, in words that follow "so".
func describeMeaning(rule *plan.Rule, rest string) string {
	switch rule.Means {
	case plan.MeansService:
		return "the call goes to the service " + rule.Target
	case plan.MeansEmergency:
		return "this is an emergency call"
	case plan.MeansSwitch:
		return "the switch " + rule.Target + " is to be turned on or off"
	case plan.MeansForward:
		return "the phone's forward is to be set or cancelled"
	case plan.MeansDND:
		return "do-not-disturb is to be turned on or off"
	case plan.MeansHide:
		return "the caller asks to withhold the caller ID, and dials " + rest
	case plan.MeansShow:
		return "the caller asks to show the caller ID, and dials " + rest
	case plan.MeansPublic:
		return rest + " is read as on an outside line"
	case plan.MeansLocal:
		return rest + " is an extension of this site"
	case plan.MeansLevel1, plan.MeansLevel2:
		return fmt.Sprintf("%s is an extension with its site code (%s)", rest, rule.Means)
	case plan.MeansAbbreviated:
		return rest + " is a speed dial"
	}
	return fmt.Sprintf("%s is a number of type %s", rest, rule.Means)
}

// explainUnused says of each trunk that will not take a call, why not.
func (q *question) explainUnused(t *target, found []plan.Offer, sort plan.RoutePlan, digits string) {
	for _, l := range q.exchange.Trunks {
		why := q.obstacle(l, t)
		if !slices.ContainsFunc(found, func(o plan.Offer) bool { return o.Line == l }) {
			why = whyNoRoute(l.Trunk, sort, digits)
		}
		if why != "" {
			q.say(Select, "%s is not used, because %s.", label(l), why)
		}
	}
}

// whyNoRoute says why a trunk offers no route, in words that follow "because".
func whyNoRoute(t *plan.Trunk, sort plan.RoutePlan, digits string) string {
	why := fmt.Sprintf("it has no %s route for %s", sort, digits)
	for r := range t.Matches(sort, digits) {
		why = "its " + describeRoute(r) + " is not in force now"
	}
	return why
}

func describeRoute(r plan.Route) string {
	s := fmt.Sprintf("%s route for %s (priority %d, cost %s", r.Plan, cmp.Or(r.Prefix, "any number"), r.Priority, r.Cost)
	if r.Weight != 0 {
		s += fmt.Sprintf(", weight %d", r.Weight)
	}
	if r.Schedule != plan.Always {
		s += ", schedule " + r.Schedule
	}
	if r.ValidFrom != 0 {
		s += ", from " + r.ValidFrom.String()
	}
	if r.ValidTo != 0 {
		s += ", until " + r.ValidTo.String()
	}
	return s + ")"
}

// describeShown returns what a line learns of the other party, in words that follow its label.
func describeShown(l *plan.Line, shown Identity, how showing, calling bool) string {
	verb, what, whose := "is shown", "caller ID", "the caller"
	if l.Trunk != nil {
		verb = "is sent"
	}
	if !calling {
		what, whose = "connected number", "whoever answered"
	}
	s := fmt.Sprintf("%s the %s %s", verb, what, shown.Number)
	if shown.Number.Number.IsZero() {
		s = verb + " no " + what
	}
	switch {
	case shown.Name != "" && shown.Number.Number.IsZero():
		s += fmt.Sprintf(" but the name %q", shown.Name)
	case shown.Name != "":
		s += fmt.Sprintf(" %q", shown.Name)
	}
	if shown.Presentation == number.Restricted && !shown.Number.Number.IsZero() {
		s += ", marked as withheld"
	}
	switch how {
	case entrusted:
		return s + ", because it may know withheld numbers."
	case withheld:
		return s + ", because " + whose + " withholds it."
	case unsubscribed:
		return s + ", because that is turned off for it."
	case unwritable:
		return s + ", because " + whose + " has no number that can be sent there."
	case tooLong:
		return s + ", because the number is too long for its format."
	case asForwarder:
		return s + ". That is the forwarder's number, because the carrier would refuse the caller's."
	case asDefault:
		return s + ". That is the trunk's default_caller, because the carrier would accept no other."
	}
	return s + "."
}

// explainLeg says what goes out on a leg.
func (q *question) explainLeg(leg *Leg, shown Identity, how showing) {
	l := leg.Line
	q.say(Present, "%s is called as %s%s. It %s", label(l), leg.TechPrefix, leg.Called, describeShown(l, shown, how, true))
	if leg.TechPrefix != "" {
		q.say(Present, "%s is its technical prefix.", leg.TechPrefix)
	}
	if leg.SecondStage != "" {
		q.say(Present, "Once it answers, it is sent %s as tones.", leg.SecondStage)
	}
	if leg.MaxChannels != 0 {
		q.say(Present, "It is skipped while it has as many calls as its limit of %d.", leg.MaxChannels)
	}
	if leg.Diversion != nil {
		q.say(Present, "A Diversion header tells it that %s forwarded the call.", leg.Diversion.From)
	}
	if leg.Failover != nil && l.Trunk.OwnFailover {
		q.say(Present, "The next trunk is tried if this one fails with one of the causes %v.", leg.Failover)
	}
}
