package asterisk

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/pbx"
	"pinx/plan"
)

// maxPart bounds a part of a dial string, so that it fits a command even if all of it is escaped.
const maxPart = 480

// dial writes an order's steps down as the dialplan's tries, and returns the label at which it starts.
// dialStrings has an entry for each target of each step.
func (q *question) dial(o *pbx.Order, dialStrings []string, record string) string {
	q.set("_PINX_PARENT", q.id)
	q.set("PINX_RING", strconv.Itoa(o.RingSeconds))
	q.set("PINX_TRY", "1")
	if len(o.Outcomes) > 0 || q.outcomes != "" {
		q.set("PINX_OUTCOMES", outcomes(o))
		q.set("PINX_FAILED", "")
	}
	if q.causeKeys != "" { // a device that lost the race may have answered an earlier Dial with a 302
		q.set("SHARED(PINX_FORWARDER)", "")
	}
	if q.tellsAnswer(o) {
		q.set("_PINX_CONNECTED", q.foreseen(o))
	}
	if q.hooked(o) {
		q.describeCaller(o.Identity)
		q.describeService(o)
	}

	for i := range o.Steps {
		count := len(o.Steps[i].Targets)
		q.setTry(o, i, dialStrings[:count])
		dialStrings = dialStrings[count:]
	}
	if q.members > 0 {
		q.set("_PINX_RECORD", record)
	}
	if q.parts > 0 || q.causeKeys != "" && !q.firstRelease() {
		return "crowd" // which also forgets the statuses of an earlier Dial
	}
	return "dial"
}

// setTry sets Dial's arguments for a step, and the failures after which the next one is taken.
func (q *question) setTry(o *pbx.Order, i int, dialStrings []string) {
	step := &o.Steps[i]
	told := make([]int, len(step.Targets))
	for j := range step.Targets {
		if t := &step.Targets[j]; q.callsApart(step, t) {
			dialStrings[j], told[j] = q.prepareMember(step, t, dialStrings[j])
		} else {
			told[j] = q.share(q.prepareCallee(step, t, dialStrings[j]))
		}
	}
	extension := q.preparer(step, &step.Targets[0])
	if slices.Min(told) != slices.Max(told) {
		extension = "member"
		for j, dialString := range dialStrings {
			q.setLegOf(dialString, told[j])
		}
	}
	targets := strings.Join(dialStrings, "&")
	if len(dialStrings) > 1 && len(targets) > maxPart {
		targets = q.setParts(targets)
	}

	b := q.appendTimeouts(append(q.buf[:0], targets...), step)
	b = strconv.AppendInt(append(append(append(b, ",iIb(pinx-leg^"...), extension...), "^1("...), int64(told[0]), 10)
	if extension == "limited" && q.firstRelease() {
		b = strconv.AppendInt(append(b, '^'), int64(step.Targets[0].MaxChannels), 10)
	}
	b = q.appendKeys(q.appendAnswered(append(b, "))"...), o, step), o, step)
	if t := &step.Targets[0]; t.SecondStage != "" && len(step.Targets) == 1 && !q.callsApart(step, t) {
		b = append(append(append(b, "D(w"...), t.SecondStage...), ')')
	}
	if i == 0 && q.hooked(o) {
		b = append(b, "B(pinx-hooks^before-dial^1)"...)
	}
	q.setNumbered("PINX_DIAL_", i+1, q.keep(b))
	q.setNumbered("PINX_ON_", i+1, q.keep(appendCauses(q.appendStatuses(q.buf[:0], o, step), step)))
}

// hooked reports whether the administrator's hook runs first. An emergency call waits for nothing.
func (q *question) hooked(o *pbx.Order) bool { return q.dialHook == "1" && !o.Emergency }

func (q *question) appendTimeouts(b []byte, step *pbx.Step) []byte {
	if b = append(b, ','); step.RingSeconds > 0 {
		b = strconv.AppendInt(b, int64(step.RingSeconds), 10)
	}
	if step.SilentSeconds > 0 && q.version.limitsSilence() && (!q.firstRelease() || step.Next == pbx.OnAnyFailure) {
		b = strconv.AppendInt(append(b, '^'), int64(step.SilentSeconds), 10)
	}
	return b
}

// appendKeys lets phones transfer and park by key press. A caller on a trunk never may, nor a Local
// channel, which passes on the keys of whoever is behind it.
func (q *question) appendKeys(b []byte, o *pbx.Order, step *pbx.Step) []byte {
	if q.firstRelease() || o.Emergency || strings.EqualFold(q.keys, "no") {
		return b
	}
	toPhone := slices.ContainsFunc(step.Targets, func(t pbx.Target) bool { return isPhone(t.Line) })
	if toPhone {
		b = append(b, "tk"...)
	}
	// Asterisk's stock key for a transfer is a single #, which a menu at the far end of a trunk needs.
	if o.Origin != nil && o.Origin.Access != nil && q.hasKeys && (toPhone || q.transferKey != "#") {
		b = append(b, "TK"...)
	}
	return b
}

// isPhone leaves out a phone whose dial string leads into the dialplan, and from there anywhere.
func isPhone(l *plan.Line) bool { return l.Access != nil && lineTechnology(l) != local }

// setLegOf says which PINX_LEG_n is for the channels of a dial string. They find it by the part
// after the technology, encoded as URIENCODE does.
func (q *question) setLegOf(dialString string, n int) {
	for target := range strings.SplitSeq(dialString, "&") {
		_, resource, _ := strings.Cut(target, "/")
		q.set(string(appendEscaped([]byte("PINX_LEG_OF_"), resource, "-_.!~*'()")), strconv.Itoa(n))
	}
}

// setParts sets text in parts, and returns the expression that joins them again.
func (q *question) setParts(text string) string {
	var joined []byte
	for text != "" {
		part := text[:min(len(text), maxPart)]
		q.parts++
		q.setNumbered("PINX_PART_", q.parts, part)
		joined, text = fmt.Appendf(joined, "${PINX_PART_%d}", q.parts), text[len(part):]
	}
	return string(joined)
}

// outcomes returns a regular expression for the outcomes about which the router is to be asked.
func outcomes(o *pbx.Order) string {
	words := make([]string, len(o.Outcomes))
	for i, outcome := range o.Outcomes {
		words[i] = string(outcome)
	}
	return strings.Join(words, "|")
}
