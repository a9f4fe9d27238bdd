package freeswitch

import (
	"strconv"

	"pinx/internal/pbx"
	"pinx/internal/pbx/freeswitch/esl"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// reply is an order, as variables for the channel that asked. Each reply sets or clears every
// variable of the decision, since those of an earlier one outlast a forward.
type reply struct {
	*pbx.Order
	channel *channel
	report  *pbx.Report
	devices map[string][]string // the dial strings of each phone that has registered several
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
	b = appendEscaped(append(b, "~pinx_argument="...), r.Argument, "#_@")
	b = appendAll(b, "~pinx_emergency=", strconv.FormatBool(r.Emergency), "~pinx_counted=")
	if !r.report.Queued { // the queue's caller is counted already
		b = append(b, r.Counted...)
	}
	b = append(b, "~pinx_confirm="...)
	if r.awaitsAnswer() || r.foresees() {
		b = append(b, "exec"...)
	}
	if f := r.report.Forward; f != nil {
		b = appendInt(append(b, "~pinx_forwards="...), f.Count)
	}
	if p := r.Identity.Presentation; !r.Emergency && (p == number.Allowed || p == number.Restricted) {
		b = appendAll(b, "~pinx_presentation=", p.String())
	}
	if r.Action == routing.Service {
		b = r.appendService(b)
	}
	if r.report.Release >= pbx.Release {
		b = r.appendRecord(r.appendHandling(b))
	}
	return r.appendSteps(b)
}

// appendHandling appends what the dialplan needs between this question and the next. Rights that
// were lent for this one end here: from now on the history says where the call is.
func (r *reply) appendHandling(b []byte) []byte {
	b = append(b, "~pinx_by=~pinx_outcome=~pinx_outcomes="...)
	for _, outcome := range r.Outcomes {
		b = appendAll(b, string(outcome), ",")
	}
	if r.Action != routing.AskPIN { // which is the same question once more
		b = appendAll(b, "~pinx_second_stage=~pinx_history=", r.History)
	}
	if f := r.report.Forward; f != nil && f.Transfer && r.report.Queued {
		b = append(b, "~pinx_own="+leftQueue...)
	}
	if r.Action == routing.Set {
		b = appendAll(b, "~pinx_set=", strconv.FormatBool(r.Settings[0].Value != ""))
	}
	if r.Emergency {
		b = sipheader.AppendDigits(append(b, "~pinx_alert=true~pinx_location="...), r.Location)
		b = appendAll(b, "~pinx_called=", r.Destination.Digits())
	}
	switch l := r.Origin; {
	case l == nil:
	case l.Trunk != nil && l.Trunk.Kind == plan.Tie:
		b = append(b, "~pinx_tie=true"...)
	case l.Access != nil && r.channel.keys != "" && r.channel.isFirstQuestion(): // later a service may have named the endpoint
		b = append(b, "~pinx_bind=true"...)
	}
	return b
}

// appendRecord appends the fields of a call record. The first decision settles both numbers.
func (r *reply) appendRecord(b []byte) []byte {
	if r.Account != "" {
		b = appendName(append(b, "~accountcode="...), r.Account)
	}
	if !r.channel.isFirstQuestion() {
		return b
	}
	b = sipheader.AppendDigits(append(b, "~pinx_src="...), r.Source())
	b = append(b, "~pinx_dst="...)
	switch {
	case !r.Called.IsZero():
		return sipheader.AppendDigits(b, r.Called)
	case !r.Destination.IsZero():
		return sipheader.AppendDigits(b, r.Destination)
	}
	return appendEscaped(b, string(r.report.Dialled), "#")
}

// appendService tells a service whose call it has been. FreeSWITCH's own applications, such as
// voicemail, read the effective caller ID, and would otherwise keep a number that is withheld.
func (r *reply) appendService(b []byte) []byte {
	b = appendAll(b, "~pinx_mailbox=", r.Mailbox, "~pinx_forwarder=", r.Forwarder, "~pinx_forward_reason=")
	if n := len(r.Forwarded); n > 0 {
		b = append(b, r.Forwarded[n-1].Reason...)
	}
	b = sipheader.AppendDigits(append(b, "~pinx_called="...), r.AsDialled(r.Called))

	digits, name := string(sipheader.AppendDigits(nil, r.Source())), inert(r.Identity.Name)
	switch {
	case r.Identity.Presentation == number.Restricted:
		digits, name = "anonymous", "Anonymous"
	case digits == "":
		digits = "unavailable"
	}
	if name == "" {
		name = digits
	}
	return appendAll(b, "~effective_caller_id_number=", digits, "~effective_caller_id_name=", name)
}

// awaitsAnswer reports whether the router has to see the answer, and can.
func (r *reply) awaitsAnswer() bool {
	return r.Ask != pbx.AskNever && r.channel.standIn != "" && r.channel.control == "full"
}

// foresees reports whether the answer is held back for what the router knows already: the number
// that the caller is told, or that a key must be pressed.
func (r *reply) foresees() bool {
	for i := range r.Legs {
		if r.Legs[i].Confirm {
			return true
		}
	}
	return r.Ask == pbx.AskNever && r.Connected != routing.Identity{}
}
