package asterisk

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/pbx"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

const (
	// trunkFull is the cause with which the dialplan drops a leg that is over its channel limit.
	trunkFull plan.Cause = 44
	// maxPart bounds a part of a dial string, so that it fits a command even if all of it is escaped.
	maxPart = 480
	// tellNothing is an assignment that changes nothing of the connected line.
	tellNothing = "PINX_CONNECTED="
)

// dial sets the tries of an order, and returns the label at which the dialplan makes them.
func (q *question) dial(o *pbx.Order) string {
	q.set("_PINX_PARENT", q.id)
	q.set("PINX_RING", strconv.Itoa(o.RingSeconds))
	q.set("PINX_TRY", "1")
	if q.tellsAnswer(o) {
		q.set("_PINX_CONNECTED", q.foreseen(o))
	}
	if o.Hunt == plan.Parallel && len(o.Legs) > 1 {
		return q.dialTogether(o)
	}
	for i := range o.Legs {
		q.dialAlone(o, i)
	}
	return "dial"
}

// dialAlone makes a leg a try of its own.
func (q *question) dialAlone(o *pbx.Order, i int) {
	leg := &o.Legs[i]
	// An emergency call goes on to its next leg rather than wherever a 302 points.
	if lineTechnology(leg.Line) == pjsip && !o.Emergency {
		q.assign("CHANNEL(hangup_handler_push)", "pinx-leg,gone,1")
	}
	n := q.prepareCallee(o, leg)

	b := appendDialString(q.buf[:0], leg)
	if leg.MaxChannels > 0 {
		b = q.appendOptions(b, o, leg, "limited", n, leg.MaxChannels)
	} else {
		b = q.appendOptions(b, o, leg, "s", n)
	}
	if leg.SecondStage != "" {
		b = append(append(append(b, "D(w"...), leg.SecondStage...), ')')
	}
	q.setNumbered("PINX_DIAL_", i+1, q.keep(b))
	q.setFailover(o, i)
}

// setFailover sets a regular expression for the causes after which the leg that follows i is tried.
func (q *question) setFailover(o *pbx.Order, i int) {
	b := q.buf[:0]
	switch leg := &o.Legs[i]; {
	case i == len(o.Legs)-1:
	case leg.Line.Access != nil || o.Emergency:
		b = append(b, ".*"...)
	case leg.MaxChannels > 0:
		b = appendCauses(b, append(slices.Clip(leg.Failover), trunkFull))
	default:
		b = appendCauses(b, leg.Failover)
	}
	q.setNumbered("PINX_ON_", i+1, q.keep(b))
}

// dialTogether makes one try of all the legs. A member's 302 counts as busy.
func (q *question) dialTogether(o *pbx.Order) string {
	dialStrings, told := make([]string, len(o.Legs)), make([]int, len(o.Legs))
	for i := range o.Legs {
		dialStrings[i], told[i] = DialString(&o.Legs[i]), q.prepareCallee(o, &o.Legs[i])
	}
	extension := "s"
	if len(q.legs) > 1 {
		extension = "member"
		for i, dialString := range dialStrings {
			q.setMember(dialString, told[i])
		}
	}
	label, targets := "dial", strings.Join(dialStrings, "&")
	if len(targets) > maxPart {
		label, targets = "crowd", q.setParts(targets)
	}
	q.set("PINX_DIAL_1", q.keep(q.appendOptions(append(q.buf[:0], targets...), o, &o.Legs[0], extension, 1)))
	q.set("PINX_ON_1", "")
	return label
}

// setMember says which PINX_LEG_n is for the channels of a dial string. They find it by the part
// after the technology, encoded as URIENCODE does.
func (q *question) setMember(dialString string, n int) {
	for target := range strings.SplitSeq(dialString, "&") {
		_, resource, _ := strings.Cut(target, "/")
		b := []byte("PINX_LEG_OF_")
		for _, c := range []byte(resource) {
			if isAlphanumeric(rune(c)) || strings.IndexByte("-_.!~*'()", c) >= 0 {
				b = append(b, c)
			} else {
				b = fmt.Appendf(b, "%%%02X", c)
			}
		}
		q.set(string(b), strconv.Itoa(n))
	}
}

// setParts sets text in parts, and returns the expression that joins them again.
func (q *question) setParts(text string) string {
	var joined []byte
	for n := 1; text != ""; n++ {
		part := text[:min(len(text), maxPart)]
		q.setNumbered("PINX_PART_", n, part)
		joined, text = fmt.Appendf(joined, "${PINX_PART_%d}", n), text[len(part):]
	}
	return string(joined)
}

// appendOptions appends Dial's timeout and options. The arguments are for an extension of pinx-leg.
func (q *question) appendOptions(b []byte, o *pbx.Order, leg *routing.Leg, extension string, arguments ...int) []byte {
	if b = append(b, ','); o.RingSeconds > 0 {
		b = strconv.AppendInt(b, int64(o.RingSeconds), 10)
	}
	b = append(append(append(b, ",iIb(pinx-leg^"...), extension...), "^1("...)
	for _, argument := range arguments {
		b = append(strconv.AppendInt(b, int64(argument), 10), '^')
	}
	b = append(b[:len(b)-1], "))"...)

	switch {
	case !q.tellsAnswer(o):
		return b
	case o.Ask == pbx.AskNever:
		return append(b, "U(pinx-answered^known)"...)
	case lineTechnology(leg.Line) == pjsip && (o.Ask == pbx.AskIfMarked || leg.Line.Trunk != nil):
		return append(b, "U(pinx-answered^marked)"...) // a trunk that says nothing names nobody
	}
	return append(b, "U(pinx-answered^ask)"...)
}

// tellsAnswer reports whether the caller may be told who answers. From the answering channel Asterisk
// reaches only the one that began the call.
func (q *question) tellsAnswer(o *pbx.Order) bool {
	return q.id == q.linkedID && (o.Ask != pbx.AskNever || o.Connected.Presentation != 0)
}

func (q *question) foreseen(o *pbx.Order) string {
	if o.Ask == pbx.AskAlways {
		return tellNothing
	}
	return q.tellCaller(o.Connected, &q.identified, o.Origin.Access != nil)
}

// prepareCallee completes the assignment for a leg's channel, and returns n of the PINX_LEG_n that
// holds it. Legs that are told the same share one.
func (q *question) prepareCallee(o *pbx.Order, leg *routing.Leg) int {
	tech, access, trunk := lineTechnology(leg.Line), leg.Line.Access, leg.Line.Trunk
	caller := routing.Identity{Number: leg.Caller, Name: leg.Name, Presentation: leg.Presentation, Screening: leg.Screening}
	q.writeParty(q.assign, toldToCallee, caller, tech, access != nil)
	// Dial has given the channel the dialled number for its own, which may be a restricted one.
	q.assign(callerID.numValid, "0")
	q.assign(callerID.nameValid, "0")
	if q.diversions != "0" {
		q.assign("REDIRECTING(count,i)", "0")
		q.assign("REDIRECTING(from-num-valid,i)", "0")
		q.assign("REDIRECTING(from-name-valid,i)", "0")
	}
	if tech == pjsip {
		q.prepareSIP(o, leg)
	}
	if leg.Line.DialString != "" {
		q.assign("PINX_ENDPOINT", leg.Via)
	}
	if trunk != nil || !access.CLIP {
		q.assign("CONNECTED_LINE_SEND_SUB", untold)
	}
	if trunk != nil && trunk.MaxChannels > 0 {
		q.assign("GROUP(pinx)", leg.Via)
	}
	if access != nil && access.COLR != plan.AllowedByDefault { // in case it is transferred
		q.assign("PINX_PRESENTATION", number.Restricted.String())
	}

	assignment := q.assignment()
	if i := slices.Index(q.legs, assignment); i >= 0 {
		return i + 1
	}
	q.legs = append(q.legs, assignment)
	q.setNumbered("_PINX_LEG_", len(q.legs), assignment)
	return len(q.legs)
}

func (q *question) prepareSIP(o *pbx.Order, leg *routing.Leg) {
	q.assign("PINX_SIDE", answerSide)
	if hops := o.Hops(leg); hops > 0 {
		q.assign("PJSIP_HEADER(add,"+pbx.HopsHeader+")", strconv.Itoa(hops))
	}
	// Asterisk adds Privacy only beside a number.
	if leg.Line.Trunk != nil && leg.Presentation == number.Restricted && leg.Caller.Number.IsZero() {
		q.assign("PJSIP_HEADER(add,Privacy)", "id")
	}
}

// appendCauses appends causes as the alternatives of a regular expression.
func appendCauses(b []byte, causes []plan.Cause) []byte {
	for i, cause := range causes {
		if i > 0 {
			b = append(b, '|')
		}
		b = strconv.AppendInt(b, int64(cause), 10)
	}
	return b
}
