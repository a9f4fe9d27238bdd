package freeswitch

import (
	"cmp"
	"strconv"
	"time"

	"pinx/internal/pbx"
	"pinx/internal/pbx/freeswitch/esl"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

const (
	// maxForked is how many channels FreeSWITCH rings in one originate. It ignores any more.
	maxForked = 128
	// trunkSeconds is how long a trunk may ring: the longest T9 of Q.764.
	trunkSeconds = 180
	// ownFailures are FreeSWITCH's causes for a trunk that it could not try. Their numbers differ
	// between releases. A full trunk counts as down.
	ownFailures = "GATEWAY_DOWN,INVALID_GATEWAY,INVALID_PROFILE,CHAN_NOT_IMPLEMENTED"
	// nobody is no endpoint's name, and so has no rights.
	nobody = "(unknown)"
)

// reply is an order, as variables for the channel that asked. Each reply sets or clears every
// variable of the decision, since those of an earlier one outlast a forward.
type reply struct {
	*pbx.Order
	channel *channel
	forward *routing.Forward
}

// send queues the variables as one command, so the call gets all or none. A stand-in hands them to
// its call as pinx_reply.
func (r *reply) send(conn *esl.Conn) {
	b := buffers.Get().(*[]byte)
	defer buffers.Put(b)
	if r.channel.standIn == "" {
		*b = r.appendVariables(append((*b)[:0], "^^~"...))
		conn.Execute("multiset", *b)
		return
	}
	*b = appendAll((*b)[:0], "${uuid_setvar(", r.channel.standIn, " pinx_reply ")
	*b = append(r.appendVariables(*b), ")}"...)
	conn.Execute("eval", *b)
}

func (r *reply) appendVariables(b []byte) []byte {
	b = appendAll(b, "pinx_action=", string(r.Action), "~pinx_cause=")
	if r.Cause != 0 {
		b = appendInt(b, int(r.Cause))
	}
	b = esl.AppendEncoded(append(b, "~pinx_reason="...), r.Reason)
	b = r.Identity.Number.AppendTo(append(b, "~pinx_caller="...))
	b = appendDisplay(append(b, "~pinx_name="...), r.Identity.Name)
	b = r.Destination.AppendTo(append(b, "~pinx_destination="...))
	b = appendName(append(b, "~pinx_service="...), r.Service)
	b = appendAll(b, "~pinx_argument=", r.Argument, "~pinx_emergency=", strconv.FormatBool(r.Emergency))
	b = append(b, "~pinx_counted="...)
	if r.Origin != nil && isLimited(r.Origin) {
		b = append(b, r.Origin.Endpoint...)
	}
	b = append(b, "~pinx_confirm="...)
	if r.awaitsAnswer() || r.foresees() {
		b = append(b, "exec"...)
	}
	if r.forward != nil {
		b = appendInt(append(b, "~pinx_forwards="...), r.forward.Count)
	}
	if p := r.Identity.Presentation; !r.Emergency && (p == number.Allowed || p == number.Restricted) {
		b = appendAll(b, "~pinx_presentation=", p.String())
	}
	return r.appendSteps(b)
}

// appendSteps lists the steps as number:endpoint:causes, and gives each a dial string. A forward has
// the endpoint's rights. The causes are those after which the next step is taken.
func (r *reply) appendSteps(b []byte) []byte {
	b = append(b, "~pinx_steps="...)
	for i := range r.steps() {
		by := r.Legs[i].Via
		if r.forks() {
			by = nobody
		}
		b = appendAll(appendInt(b, i+1), ":", by, ":")
		b = append(r.appendFailover(b, i), ';')
	}
	for i := range r.steps() {
		b = append(appendInt(append(b, "~pinx_dial_"...), i+1), '=')
		if r.forks() {
			b = r.appendStep(b, r.Legs)
		} else {
			b = r.appendStep(b, r.Legs[i:i+1])
		}
	}
	return b
}

func (r *reply) appendFailover(b []byte, step int) []byte {
	switch leg := &r.Legs[step]; {
	case step == r.steps()-1: // the dialplan only has to turn these into Q.850 causes
		return append(b, ownFailures+",USER_NOT_REGISTERED"...)
	case r.Emergency, leg.Line.Trunk == nil:
		return append(b, "true"...)
	default:
		for _, cause := range leg.Failover {
			b = append(appendInt(b, int(cause)), ',')
		}
		return append(b, ownFailures...)
	}
}

// appendStep appends the argument of bridge for legs that ring together.
func (r *reply) appendStep(b []byte, legs []routing.Leg) []byte {
	for i := range legs {
		switch {
		case i == 0:
			b = r.appendShared(b)
		case i%maxForked == 0:
			b = r.appendShared(append(b, ":_:"...))
		default:
			b = append(b, ',')
		}
		b = r.appendLeg(b, &legs[i])
	}
	return b
}

// appendShared appends the variables that the legs of a step have in common.
func (r *reply) appendShared(b []byte) []byte {
	b = appendInt(append(b, "{originate_timeout="...), r.ringSeconds())
	if r.Emergency || r.forks() { // a redirect must end one leg, not all that remain
		b = append(b, ",outbound_redirect_fatal=true"...)
	}
	if r.forks() && len(r.Legs) > maxForked { // joined originates do not tell the caller of ringing
		b = appendAll(b, ",api_on_ring_pinx=uuid_ring_ready ", r.channel.call())
	}
	if !r.Emergency { // keeps a step open until the answer, through any early media
		b = append(b, ",bridge_early_media=true"...)
	}
	switch {
	case r.awaitsAnswer():
		b = appendAll(b, ",pinx_question=", r.channel.id, ",pinx_wait=20,sip_watch_headers=", watchedHeaders)
	case r.foresees():
		b = appendConnected(b, ',', r.Connected)
	}
	return append(b, '}')
}

func (r *reply) forks() bool { return r.Hunt == plan.Parallel && len(r.Legs) > 1 }

func (r *reply) steps() int {
	if r.forks() {
		return 1
	}
	return len(r.Legs)
}

// ringSeconds has a second to spare: FreeSWITCH counts the ticks of its clock, and the first may
// come at once.
func (r *reply) ringSeconds() int { return cmp.Or(r.RingSeconds, trunkSeconds) + 1 }

func (r *reply) longestRinging() time.Duration {
	return time.Duration(r.steps()*(r.ringSeconds()+1)) * time.Second
}

// awaitsAnswer reports whether the router has to see the answer, and can.
func (r *reply) awaitsAnswer() bool {
	return r.Ask != pbx.AskNever && r.channel.standIn != "" && r.channel.control == "full"
}

// foresees reports whether the caller is told something that no answer can change.
func (r *reply) foresees() bool { return r.Ask == pbx.AskNever && r.Connected != routing.Identity{} }

func isLimited(l *plan.Line) bool { return l.Trunk != nil && l.Trunk.MaxChannels > 0 }
