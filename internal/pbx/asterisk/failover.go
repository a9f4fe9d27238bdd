package asterisk

import (
	"slices"
	"strconv"

	"pinx/internal/pbx"
	"pinx/plan"
	"pinx/routing"
)

// trunkFull is the cause with which the dialplan drops a trunk's channel that is over a limit.
const trunkFull plan.Cause = 44

// appendCauses appends a regular expression for the causes after which the next step is taken.
func appendCauses(b []byte, step *pbx.Step) []byte {
	switch step.Next {
	case pbx.Stop:
		return b
	case pbx.OnAnyFailure:
		return append(b, ".*"...)
	}
	t := &step.Targets[0]
	for _, cause := range step.Causes {
		b = appendCause(b, cause)
	}
	if len(t.Limits) > 0 {
		b = appendCause(b, trunkFull)
	}
	sentInstead := slices.ContainsFunc(step.Causes, func(c plan.Cause) bool { return slices.Contains(pbx.PathCauses, c) })
	if isTie(t.Line) && sentInstead && !slices.Contains(step.Causes, pbx.CongestionCause) {
		b = appendCause(b, pbx.CongestionCause)
	}
	return b
}

// appendCause adds an alternative to a regular expression.
func appendCause(b []byte, cause plan.Cause) []byte {
	if len(b) > 0 {
		b = append(b, '|')
	}
	return strconv.AppendInt(b, int64(cause), 10)
}

// appendStatuses starts that expression with the failures that no cause tells.
func (q *question) appendStatuses(b []byte, o *pbx.Order, step *pbx.Step) []byte {
	if step.Next != pbx.OnCauses || q.firstRelease() {
		return b
	}
	t := &step.Targets[0]
	if lineTechnology(t.Line) != pjsip {
		return appendCause(b, 0) // it was given up for its silence
	}
	b = append(b, "sip|sip100"...)

	// A pinx PBX sends 503 for a fault of the path, but its first release sent 603 for cause 41 and 404
	// for cause 3. It refuses a call with 403, and seldom finds a number of the plan unassigned: a wrong
	// guess costs one call by the next route. A forwarded call is spared that, as it might go round.
	if isTie(t.Line) && t.Line.Trunk.Peer != nil && q.version.dropsReason() {
		if slices.Contains(step.Causes, 41) {
			b = append(b, "|sip603"...)
		}
		if slices.Contains(step.Causes, routing.NoRoute) && o.Called == o.Destination {
			b = append(b, "|sip404"...)
		}
	}
	return appendCause(b, 0)
}

func isTie(l *plan.Line) bool { return l.Trunk != nil && l.Trunk.Kind == plan.Tie }
