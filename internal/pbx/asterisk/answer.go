package asterisk

import (
	"slices"

	"pinx/internal/pbx"
)

// tellsAnswer reports whether the caller may be told who answers. From the answering channel Asterisk
// reaches only the one that began the call.
func (q *question) tellsAnswer(o *pbx.Order) bool {
	return q.id == q.linkedID && (o.Ask != pbx.AskNever || o.Connected.Presentation != 0) && q.unfit() == ""
}

// foreseen returns the assignment that a channel makes on answering, unless the router is asked.
func (q *question) foreseen(o *pbx.Order) string {
	if o.Ask != pbx.AskAlways {
		q.tellCaller(o.Connected, &q.identified, o.Origin.Access != nil)
	}
	// No 302 can come any more, so Asterisk is spared the handler at the end of the call.
	if !slices.ContainsFunc(o.Steps, func(s pbx.Step) bool { return !catchesRedirect(&s) }) {
		q.assign("CHANNEL(hangup_handler_pop)", "")
	}
	if len(q.pending) == 0 {
		return "PINX_CONNECTED="
	}
	return q.assignment()
}

// appendAnswered appends the option that has Dial run a subroutine on the channel that answers.
func (q *question) appendAnswered(b []byte, o *pbx.Order, step *pbx.Step) []byte {
	// A trunk that says nothing names nobody.
	mustAsk := func(t pbx.Target) bool {
		return lineTechnology(t.Line) != pjsip || q.callsApart(step, &t) || o.Ask == pbx.AskAlways && t.Line.Trunk == nil
	}
	switch {
	case !q.tellsAnswer(o):
		return b
	case o.Ask == pbx.AskNever:
		return append(b, "U(pinx-answered^known)"...)
	case slices.ContainsFunc(step.Targets, mustAsk):
		return append(b, "U(pinx-answered^ask)"...)
	case q.firstRelease():
		return append(b, "U(pinx-answered^marked)"...)
	}
	return append(b, "U(pinx-marked)"...)
}
