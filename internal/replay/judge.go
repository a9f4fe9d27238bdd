package replay

import (
	"cmp"
	"slices"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// verdict is what comes of one call. It goes the same if there is neither a skip nor a cause.
type verdict struct {
	skip Reason
	finding
	remark finding // on a call that goes the same
}

// finding is a cause with what it is about. Findings with the same cause and subject are one group.
type finding struct {
	cause   Cause
	subject string
	leg     *oldLeg // the one that the plan would not call, if that is the cause
}

func differs(cause Cause, subject string) verdict {
	return verdict{finding: finding{cause: cause, subject: subject}}
}

// seeds is how many draws are tried where routes share their calls by weight.
const seeds = 64

// judge compares a call with the plan. No record says which switches were on or how a lottery of
// trunks fell, so the call goes the same if it does for any one switch, or any draw.
func (r *replayer) judge(c *oldCall) verdict {
	d := routing.Route(r.plan, c.Call)
	v := r.compare(c, &d)
	if v.cause == "" {
		return v
	}
	if c.line != nil && r.wasRewritten(c, &d) {
		return verdict{skip: rewritten}
	}
	// Any service would pass for a menu, so a switch is believed only where the record says more.
	telling := c.fate == rang || c.fate == voicemail || c.app == "playback"
	for i := 1; i < len(r.switches) && telling && len(d.Consulted)+len(d.Outcomes) > 0; i++ {
		c.Switches = r.switches[i]
		if other := routing.Route(r.plan, c.Call); r.compare(c, &other).isSame() {
			return verdict{remark: finding{cause: NeedsSwitch, subject: string(c.Switches)}}
		}
	}
	c.Switches = ""
	weighted := v.cause == OtherTrunk && r.isWeighted(c, &d)
	for c.Seed = 1; c.Seed <= seeds && weighted; c.Seed++ {
		if other := routing.Route(r.plan, c.Call); r.compare(c, &other).isSame() {
			return verdict{}
		}
	}
	c.Seed = 0
	return v
}

func (v verdict) isSame() bool { return v.skip == "" && v.cause == "" }

func (r *replayer) isWeighted(c *oldCall, d *routing.Decision) bool {
	route, _ := d.Legs[0].Line.Trunk.Offer(plan.RouteE164, d.Destination.Digits(), c.At)
	return route.Weight > 0 && len(d.Legs) > 1
}

func (r *replayer) compare(c *oldCall, d *routing.Decision) verdict {
	switch {
	case rejects(d) && c.fate == refused:
		return verdict{}
	case c.fate == unknown:
		return verdict{skip: silent}
	case c.line == nil:
		return differs(UnknownCaller, "")
	case rejects(d):
		return r.refusal(c, d)
	case d.Action == routing.Collect || d.Action == routing.AskPIN:
		return verdict{skip: keyedOn}
	case c.fate == putThrough:
		return verdict{}
	case d.Action != routing.Dial:
		return compareService(c, d)
	case c.fate == rang:
		return r.compareLegs(c, d)
	case c.fate == refused && d.Legs[0].Line.Access != nil:
		return verdict{skip: silent} // the phone may have been switched off
	case c.fate == refused && d.Emergency:
		return verdict{remark: finding{cause: NowEmergency}}
	case c.fate == refused:
		return differs(NotBarred, classOf(c.line))
	case c.fate == served && c.app != "hangup":
		return differs(NoService, "")
	}
	if _, serves := r.onward(c, d); !serves {
		return differs(NoVoicemail, "")
	}
	return verdict{}
}

// wasRewritten reports whether dst is likely a menu's key, or the extension that a carrier's call was
// sent on to, and so not what was dialled.
func (r *replayer) wasRewritten(c *oldCall, d *routing.Decision) bool {
	digits := string(c.Dialled)
	if digits == c.first.DID {
		return false
	}
	if c.line.Trunk != nil && c.line.Trunk.Kind == plan.Public {
		return len(digits) == 1 || rejects(d) && r.entity(digits) != nil
	}
	return len(digits) == 1 && digits != "0" && rejects(d)
}

func rejects(d *routing.Decision) bool {
	return d.Action == routing.Reject || d.Action == routing.Incomplete
}

func (r *replayer) refusal(c *oldCall, d *routing.Decision) verdict {
	toTrunk := c.fate == rang && c.legs[0].number != "" && (c.legs[0].line == nil || c.legs[0].line.Trunk != nil)
	switch {
	case d.Cause == routing.Barred && c.line.Trunk != nil:
		return differs(Blocked, "")
	case d.Cause == routing.Barred:
		return differs(Barred, classOf(c.line))
	case d.Cause == routing.NoRoute:
		return differs(NoRoute, "")
	case d.Cause == routing.UserBusy || d.Cause == routing.Looping:
		return differs(Forwarded, d.Called.String())
	case c.line.Trunk != nil:
		return differs(UnknownDID, "")
	case c.fate == served || c.fate == voicemail:
		return differs(NoService, "")
	case toTrunk:
		prefix, _ := r.outsideRule(c)
		return differs(NoRule, prefix)
	case c.fate == putThrough && len(c.Dialled) > longestExtension:
		return differs(NoRule, "")
	}
	return differs(UnknownNumber, "")
}

func classOf(l *plan.Line) string {
	if l.Access == nil || l.Access.Class == nil {
		return ""
	}
	return l.Access.Class.Name
}

// compareService judges a call that the plan hands to a service, whose doings it does not know.
func compareService(c *oldCall, d *routing.Decision) verdict {
	switch {
	case c.fate == refused:
		return verdict{skip: silent}
	case len(d.Forwarded) > 0 && takesMessages(d.Service) && services[c.app] != "" && c.app != "voicemail" && c.app != "playback":
		return differs(Forwarded, d.Called.String())
	case c.fate != rang || c.app == "queue" || c.app == "page":
		return verdict{}
	case len(d.Forwarded) > 0:
		return differs(Forwarded, d.Called.String())
	case c.line.Trunk != nil:
		return verdict{skip: keyedOn}
	}
	return differs(OtherTarget, "")
}

// takesMessages reports whether a service is one of the ready ones, which are no queue or conference.
func takesMessages(service string) bool { return service == "leave-message" || service == "closed" }

// newLeg is a leg of the plan's, with the number that it calls in full.
type newLeg struct {
	*routing.Leg
	party number.Number
}

func legsOf(d *routing.Decision) (legs []newLeg) {
	for i := range d.Legs {
		legs = append(legs, newLeg{&d.Legs[i], cmp.Or(d.Legs[i].Member, d.Destination)})
	}
	return legs
}

// maxOnward is how many decisions are followed after the first.
const maxOnward = 32

// onward returns the legs that the plan calls if those of a decision do not take the call, and
// whether a service may get it in the end.
func (r *replayer) onward(c *oldCall, first *routing.Decision) (legs []newLeg, serves bool) {
	queue := []*routing.Decision{first}
	for i := 0; i < len(queue); i++ {
		for _, outcome := range queue[i].Outcomes {
			call := c.Call
			call.Outcome, call.History = outcome, queue[i].History()
			d := routing.Route(r.plan, call)
			serves = serves || d.Action == routing.Service
			known := slices.ContainsFunc(queue, func(e *routing.Decision) bool { return e.Destination == d.Destination })
			if d.Action == routing.Dial && !known && len(queue) <= maxOnward {
				queue, legs = append(queue, &d), append(legs, legsOf(&d)...)
			}
		}
	}
	return legs, serves
}

// compareLegs asks two things. The plan must begin with something that the old PBX called, unless
// that left no row and it goes on to such a thing. And it must reach each party that the old PBX did.
func (r *replayer) compareLegs(c *oldCall, d *routing.Decision) verdict {
	legs := legsOf(d)
	start := legs
	if d.Hunt == "" {
		start = legs[:1]
	}
	wasCalled := func(leg newLeg) bool {
		return slices.ContainsFunc(c.legs, func(old oldLeg) bool { return old.isBy(leg.Line) && r.sameParty(&old, leg) })
	}
	var later []newLeg
	var serves bool
	if len(c.legs) > 1 || c.thenMessage || !slices.ContainsFunc(start, wasCalled) { // most calls need no more decisions
		later, serves = r.onward(c, d)
	}
	if !slices.ContainsFunc(start, wasCalled) && !slices.ContainsFunc(later, wasCalled) {
		return r.elsewhere(c, d, legs[0])
	}
	legs = append(legs, later...)
	var v verdict
	for i := range c.legs {
		old := &c.legs[i]
		j := slices.IndexFunc(legs, func(leg newLeg) bool { return old.isBy(leg.Line) && r.sameParty(old, leg) })
		switch {
		case j >= 0 && old.number != "" && !isWritten(old.number, legs[j]) && r.formOf(old.number, legs[j].party.Digits()) != legs[j].Line.Format:
			v.remark = finding{OtherFormat, legs[j].Via, old}
		case j >= 0:
		case old.number != "" && slices.ContainsFunc(legs, func(leg newLeg) bool { return leg.Line.Trunk != nil && r.sameParty(old, leg) }):
			v.remark = finding{NoFailover, old.String(), old}
		default:
			return verdict{finding: finding{FewerPhones, "", old}}
		}
	}
	if c.thenMessage && !serves {
		v.remark = finding{cause: NoVoicemail}
	}
	return v
}

// elsewhere names the cause where the plan calls nothing that the old PBX did.
func (r *replayer) elsewhere(c *oldCall, d *routing.Decision, first newLeg) verdict {
	old := &c.legs[0]
	f := finding{OtherTarget, "", old}
	switch wentOut := old.number != "" || old.line != nil && old.line.Trunk != nil; {
	case len(d.Forwarded) > 0:
		f.cause, f.subject = Forwarded, d.Called.String()
	case old.line == nil:
		f.cause, f.subject = UnknownTarget, old.String()
	case wentOut && first.Line.Access != nil && (old.number == "" || r.sameParty(old, newLeg{first.Leg, r.publicOf(first.party)})):
		f.cause = StaysInside
	case wentOut && first.Line.Trunk != nil && !r.sameParty(old, first):
		f.cause, f.subject = OtherNumber, old.line.Endpoint
	case wentOut && first.Line.Trunk != nil:
		f.cause, f.subject = OtherTrunk, old.line.Endpoint+" "+first.Via
	}
	return verdict{finding: f}
}
