package asterisk

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// prepareCallee returns the assignment that a target's channel makes before it is called.
func (q *question) prepareCallee(step *pbx.Step, t *pbx.Target, dialString string) string {
	tech, access := lineTechnology(t.Line), t.Line.Access
	caller := routing.Identity{Number: t.Caller, Name: t.Name, Presentation: t.Presentation, Screening: t.Screening}
	q.writeParty(q.assign, toldToCallee, caller, tech, access != nil)
	q.prepareAnyone()
	if tech == pjsip {
		q.prepareSIP(t)
	}
	if catchesRedirect(step) {
		q.assign("CHANNEL(hangup_handler_push)", "pinx-leg,gone,1")
	}
	if t.Line.DialString != "" {
		q.assign("PINX_ENDPOINT", t.Via)
	}
	switch {
	case access == nil || !access.CLIP:
		q.assign("CONNECTED_LINE_SEND_SUB", untold)
	case !q.firstRelease():
		q.assign("CONNECTED_LINE_SEND_SUB", screened)
	}
	if access != nil && access.COLR != plan.AllowedByDefault { // in case it is transferred
		q.assign("PINX_PRESENTATION", number.Restricted.String())
	}
	if len(step.Targets) > 1 && !isPhone(t.Line) {
		q.denyKeys()
	}
	if q.watches(step) {
		q.assign("PINX_SILENCE", strconv.Itoa(step.SilentSeconds))
	}
	q.prepareLimits(t, strings.Contains(dialString, "&"))
	return q.assignment()
}

// prepareAnyone takes from a new channel what Dial has given it of the call.
func (q *question) prepareAnyone() {
	// It has the dialled number for its own, which may be a restricted one.
	q.assign(callerID.numValid, "0")
	q.assign(callerID.nameValid, "0")
	if q.diversions != "0" {
		q.assign("REDIRECTING(count,i)", "0")
		q.assign("REDIRECTING(from-num-valid,i)", "0")
		q.assign("REDIRECTING(from-name-valid,i)", "0")
	}
}

// denyKeys is for a trunk that rings beside phones: Dial's options are the same for all of them.
func (q *question) denyKeys() {
	for _, feature := range [...]string{"FEATUREMAP(blindxfer)", "FEATUREMAP(atxfer)", "FEATUREMAP(parkcall)"} {
		q.assign(feature, "")
	}
}

func (q *question) prepareSIP(t *pbx.Target) {
	q.assign("PINX_SIDE", answerSide)
	for _, h := range t.Headers {
		q.assign("PJSIP_HEADER(add,"+h.Name+")", h.Value)
	}
	switch {
	case t.Line.Access != nil && !t.Called.Number.IsZero(): // its Request-URI and To are its contact (RFC 7315 4.2)
		user := strings.ReplaceAll(string(sipheader.AppendUser(nil, t.Called)), "#", "%23")
		q.assign("PJSIP_HEADER(add,P-Called-Party-ID)", "<sip:"+user+"@pinx.invalid>")
	case t.Line.Trunk != nil && t.Presentation == number.Restricted && t.Caller.Number.IsZero():
		q.assign("PJSIP_HEADER(add,Privacy)", "id") // Asterisk adds it only beside a number
	}
}

// prepareLimits has a channel join its groups, and sets the condition on which it is dropped.
func (q *question) prepareLimits(t *pbx.Target, manyDevices bool) {
	var full []string
	for _, limit := range t.Limits {
		group := "GROUP(" + string(limit.Kind) + ")"
		q.assign(group, limit.Group)
		count := "${GROUP_COUNT(${" + group + "}@" + string(limit.Kind) + ")}"
		if manyDevices { // each has a channel, and together they are one call
			count += " - ${GROUP_COUNT(${GROUP(pinx-call)}@pinx-call)} + 1"
		}
		if limit.Max > 0 {
			full = append(full, count+" > "+strconv.Itoa(limit.Max))
		}
	}
	if len(full) == 0 {
		return
	}
	if manyDevices {
		q.assign("GROUP(pinx-call)", q.id+"-"+t.Via)
	}
	cause := trunkFull
	if t.Line.Access != nil {
		cause = routing.UserBusy
	}
	q.assign("PINX_FULL", " | "+strings.Join(full, " | "))
	q.assign("PINX_FULL_CAUSE", strconv.Itoa(int(cause)))
}

// preparer returns the extension of pinx-leg that prepares a target's channel.
func (q *question) preparer(step *pbx.Step, t *pbx.Target) string {
	if t.MaxChannels > 0 || !q.firstRelease() && (t.MaxOutside > 0 || q.watches(step)) {
		return "limited"
	}
	return "s"
}

// watches reports whether a step needs a channel that watches for its silence, because Dial cannot.
func (q *question) watches(step *pbx.Step) bool {
	return step.SilentSeconds > 0 && !q.version.limitsSilence()
}

func catchesRedirect(step *pbx.Step) bool {
	return step.FollowsRedirect && lineTechnology(step.Targets[0].Line) == pjsip
}

// share returns n of the PINX_LEG_n that holds an assignment. Channels that are told the same share one.
func (q *question) share(assignment string) int {
	if i := slices.Index(q.legs, assignment); i >= 0 {
		return i + 1
	}
	q.legs = append(q.legs, assignment)
	q.setNumbered("_PINX_LEG_", len(q.legs), assignment)
	return len(q.legs)
}

// callsApart reports whether a target needs a Dial of its own, for what must happen after it answers.
func (q *question) callsApart(step *pbx.Step, t *pbx.Target) bool {
	return !q.firstRelease() && (t.Confirm || t.SecondStage != "" && len(step.Targets) > 1)
}

// prepareMember sets up such a Dial, and returns the Local channel that makes it, with its PINX_LEG_n.
func (q *question) prepareMember(step *pbx.Step, t *pbx.Target, dialString string) (string, int) {
	q.members++
	q.setNumbered("_PINX_MEMBER_LEG_", q.members, q.prepareCallee(step, t, dialString))
	var tones string
	if t.SecondStage != "" {
		tones = "w" + t.SecondStage
	}
	then := "D(" + tones + ")"
	if t.Confirm {
		then = "U(pinx-confirm^" + tones + ")"
	}
	q.setNumbered("_PINX_MEMBER_", q.members, fmt.Sprintf("%s,,iIb(pinx-leg^%s^1(0))%s", dialString, q.preparer(step, t), then))

	// The Local channel stands for the member when the router is asked who has answered.
	q.prepareAnyone()
	q.denyKeys()
	q.assign("PINX_ENDPOINT", t.Via)
	q.assign("CONNECTED_LINE_SEND_SUB", untold)
	return fmt.Sprintf("Local/%d@pinx-member/n", q.members), q.share(q.assignment())
}
