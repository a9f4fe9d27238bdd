package asterisk

import (
	"strconv"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/routing"
)

// describe sets the variables that pinx-decide promises. All are set, so none is left from before.
func (q *question) describe(o *pbx.Order, dialStrings []string) {
	q.set("PINX_CAUSE", strconv.Itoa(int(o.Cause)))
	q.set("PINX_REASON", o.Reason)
	q.set("PINX_DESTINATION", o.Destination.String())
	q.set("PINX_EMERGENCY", flag(o.Emergency))
	q.set("PINX_HUNT", string(o.Hunt))
	q.set("PINX_RING", strconv.Itoa(o.RingSeconds))
	q.set("PINX_PRESENTATION", o.Identity.Presentation.String())
	q.describeCaller(o.Identity)
	q.describeService(o)
	q.set("PINX_OUTCOMES", outcomes(o))
	q.set("PINX_LEGS", strconv.Itoa(len(o.Legs)))
	n := 0
	for i := range o.Steps {
		step := &o.Steps[i]
		for _, t := range step.Targets {
			n++
			q.describeLeg(n, t.Leg, dialStrings[n-1])
			if len(step.Targets) > 1 && n < len(o.Legs) { // for a dialplan that rings a group in turn
				q.setNumbered("PINX_ON_", n, ".*")
			} else {
				q.setNumbered("PINX_ON_", n, q.keep(appendCauses(q.buf[:0], step)))
			}
		}
	}
	q.set("PINX_ACTION", string(o.Action))
}

func (q *question) describeCaller(id routing.Identity) {
	q.set("PINX_CALLER", q.keep(id.Number.AppendTo(q.buf[:0])))
	q.set("PINX_NAME", shortName(id.Name))
}

// describeService sets what a service or a hook is told of the call's way so far.
func (q *question) describeService(o *pbx.Order) {
	var reason routing.Reason
	if o.Forwarder != "" && len(o.Forwarded) > 0 {
		reason = o.Forwarded[len(o.Forwarded)-1].Reason
	}
	q.set("PINX_SERVICE", o.Service)
	q.set("PINX_ARGUMENT", o.Argument)
	q.set("PINX_MAILBOX", o.Mailbox)
	q.set("PINX_CALLED", q.keep(sipheader.AppendDigits(q.buf[:0], o.AsDialled(o.Called))))
	q.set("PINX_FORWARDER", o.Forwarder)
	q.set("PINX_FORWARD_REASON", string(reason))
}

func (q *question) describeLeg(n int, leg *routing.Leg, dialString string) {
	kind, presentation := "access", leg.Presentation
	if leg.Line.Trunk != nil {
		kind = string(leg.Line.Trunk.Kind)
	} else if !leg.Caller.Number.IsZero() {
		presentation = number.Allowed // it has override, if the number is restricted
	}
	q.setNumbered("PINX_VIA_", n, leg.Via)
	q.setNumbered("PINX_KIND_", n, kind)
	q.setNumbered("PINX_DIAL_", n, dialString)
	q.setNumbered("PINX_CALLED_", n, leg.Called.String())
	q.setNumbered("PINX_CALLER_", n, string(sipheader.AppendDigits(nil, leg.Caller.Number)))
	q.setNumbered("PINX_NAME_", n, shortName(leg.Name))
	q.setNumbered("PINX_PRES_", n, pres(presentation, leg.Screening))
	q.setNumbered("PINX_TONES_", n, leg.SecondStage)
	q.setNumbered("PINX_CONFIRM_", n, flag(leg.Confirm))
	q.setNumbered("PINX_LIMIT_", n, strconv.Itoa(leg.MaxChannels))
}

func flag(on bool) string {
	if on {
		return "1"
	}
	return "0"
}
