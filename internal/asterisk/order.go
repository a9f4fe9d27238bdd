package asterisk

import (
	"strconv"

	"pinx/internal/pbx"
	"pinx/internal/sip"
	"pinx/number"
	"pinx/routing"
)

// untold is the subroutine that keeps Asterisk's own connected line updates from a channel.
const untold = "pinx-leg,untold,1"

// remember leaves on the caller's channel what a forward or transfer of it will need.
func (q *question) remember(o *pbx.Order, forward *routing.Forward) {
	if q.secondStage != "" {
		q.set("PINX_SECOND_STAGE", "")
	}
	if forward != nil {
		q.set("__PINX_FORWARDS", strconv.Itoa(forward.Count))
		q.set("SIPREFERREDBYHDR", "") // it would name the transferor to the next leg
	}
	if !o.Emergency { // which lifts a restriction for this once
		q.set("PINX_PRESENTATION", o.Identity.Presentation.String())
	}
	if q.tech != pjsip || o.Action == routing.Service {
		q.describeCaller(o.Identity)
	}
}

// carryOut sets what the context pinx-do needs for an order, and returns where to enter it.
func (q *question) carryOut(o *pbx.Order) string {
	label := string(o.Action)
	switch o.Action {
	case routing.Dial:
		q.prepareCaller(o)
		label = q.dial(o)
	case routing.Service:
		q.prepareCaller(o)
		q.describeService(o)
		q.set("AGIEXITONHANGUP", "no")
	case routing.Collect:
		q.prepareCaller(o)
	default:
		q.set("PINX_CAUSE", strconv.Itoa(int(o.Cause)))
		label = "refuse"
	}
	b := append(q.buf[:0], "pinx-do,"...)
	if b = sip.AppendDigits(b, o.Destination); o.Destination.IsZero() {
		b = append(b, 's')
	}
	return q.keep(append(append(b, ','), label...))
}

// prepareCaller replaces what the caller claimed to be, and counts the call against its trunk's limit.
func (q *question) prepareCaller(o *pbx.Order) {
	id := o.Identity
	if len(o.Legs) > 0 && !o.Legs[0].Caller.Number.IsZero() {
		id.Number = o.Legs[0].Caller
	}
	q.writeCallerID(q.set, id)
	switch l := o.Origin; {
	case l == nil:
	case l.Trunk != nil && l.Trunk.MaxChannels > 0:
		q.set("GROUP(pinx)", l.Endpoint)
		fallthrough
	case l.Trunk != nil || !l.Access.COLP:
		q.set("CONNECTED_LINE_SEND_SUB", untold)
	case l.Access.Override:
		q.set("PINX_OVERRIDE", "1")
	}
}

// describe sets the variables that pinx-decide promises. All are set, so none is left from before.
func (q *question) describe(o *pbx.Order) {
	q.set("PINX_CAUSE", strconv.Itoa(int(o.Cause)))
	q.set("PINX_REASON", o.Reason)
	q.set("PINX_DESTINATION", o.Destination.String())
	q.set("PINX_EMERGENCY", flag(o.Emergency))
	q.set("PINX_HUNT", string(o.Hunt))
	q.set("PINX_RING", strconv.Itoa(o.RingSeconds))
	q.set("PINX_PRESENTATION", o.Identity.Presentation.String())
	q.describeCaller(o.Identity)
	q.describeService(o)
	q.set("PINX_LEGS", strconv.Itoa(len(o.Legs)))
	for i := range o.Legs {
		q.describeLeg(i+1, &o.Legs[i])
	}
	q.set("PINX_ACTION", string(o.Action))
}

func (q *question) describeCaller(id routing.Identity) {
	q.set("PINX_CALLER", q.keep(id.Number.AppendTo(q.buf[:0])))
	q.set("PINX_NAME", shortName(id.Name))
}

func (q *question) describeService(o *pbx.Order) {
	q.set("PINX_SERVICE", o.Service)
	q.set("PINX_ARGUMENT", o.Argument)
}

func (q *question) describeLeg(n int, leg *routing.Leg) {
	presentation := leg.Presentation
	if leg.Line.Access != nil && !leg.Caller.Number.IsZero() {
		presentation = number.Allowed // it has override, if the number is restricted
	}
	q.setNumbered("PINX_VIA_", n, leg.Via)
	q.setNumbered("PINX_DIAL_", n, DialString(leg))
	q.setNumbered("PINX_CALLED_", n, leg.Called.String())
	q.setNumbered("PINX_CALLER_", n, string(sip.AppendDigits(nil, leg.Caller.Number)))
	q.setNumbered("PINX_NAME_", n, shortName(leg.Name))
	q.setNumbered("PINX_PRES_", n, pres(presentation, leg.Screening))
	q.setNumbered("PINX_TONES_", n, leg.SecondStage)
	q.setNumbered("PINX_LIMIT_", n, strconv.Itoa(leg.MaxChannels))
	q.setNumbered("PINX_ON_", n, string(appendCauses(nil, leg.Failover)))
}

func flag(on bool) string {
	if on {
		return "1"
	}
	return "0"
}
