package asterisk

import (
	"strconv"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/routing"
)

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
		q.setFailover(o, i)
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
	kind, presentation := "access", leg.Presentation
	if leg.Line.Trunk != nil {
		kind = string(leg.Line.Trunk.Kind)
	} else if !leg.Caller.Number.IsZero() {
		presentation = number.Allowed // it has override, if the number is restricted
	}
	q.setNumbered("PINX_VIA_", n, leg.Via)
	q.setNumbered("PINX_KIND_", n, kind)
	q.setNumbered("PINX_DIAL_", n, DialString(leg))
	q.setNumbered("PINX_CALLED_", n, leg.Called.String())
	q.setNumbered("PINX_CALLER_", n, string(sipheader.AppendDigits(nil, leg.Caller.Number)))
	q.setNumbered("PINX_NAME_", n, shortName(leg.Name))
	q.setNumbered("PINX_PRES_", n, pres(presentation, leg.Screening))
	q.setNumbered("PINX_TONES_", n, leg.SecondStage)
	q.setNumbered("PINX_LIMIT_", n, strconv.Itoa(leg.MaxChannels))
}

func flag(on bool) string {
	if on {
		return "1"
	}
	return "0"
}
