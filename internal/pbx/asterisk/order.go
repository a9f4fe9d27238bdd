package asterisk

import (
	"strconv"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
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
	b := sipheader.AppendDigits(append(q.buf[:0], "pinx-do,"...), o.Destination)
	if o.Destination.IsZero() {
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
