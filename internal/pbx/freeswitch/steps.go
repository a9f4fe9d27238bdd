package freeswitch

import (
	"slices"
	"time"

	"pinx/internal/pbx"
)

const (
	// maxForked is how many channels FreeSWITCH rings in one originate. It ignores any more.
	maxForked = 128
	// FreeSWITCH needs a limit on every step. A trunk gets the longest T9 of Q.764, and an emergency
	// call longer than anybody waits.
	trunkSeconds     = 180
	emergencySeconds = 3600
	// ownFailures are FreeSWITCH's causes for a trunk that it could not try, or that stayed silent.
	// Their numbers differ between releases. A full trunk counts as down.
	ownFailures = "GATEWAY_DOWN,INVALID_GATEWAY,INVALID_PROFILE,CHAN_NOT_IMPLEMENTED,PROGRESS_TIMEOUT"
	// nobody is no endpoint's name, and so has no rights.
	nobody = "(unknown)"
)

// appendSteps lists the steps as number:endpoint:causes, and gives each a dial string. A forward has
// the endpoint's rights. The causes are those after which the next step is taken.
func (r *reply) appendSteps(b []byte) []byte {
	b = append(b, "~pinx_steps="...)
	for i := range r.Steps {
		step, by := &r.Steps[i], nobody
		if len(step.Targets) == 1 {
			by = step.Targets[0].Via
		}
		b = appendAll(appendInt(b, i+1), ":", by, ":")
		b = append(appendCauses(b, step), ';')
	}
	for i := range r.Steps {
		b = append(appendInt(append(b, "~pinx_dial_"...), i+1), '=')
		b = r.appendStep(b, &r.Steps[i])
	}
	return b
}

func appendCauses(b []byte, step *pbx.Step) []byte {
	switch step.Next {
	case pbx.Stop: // the dialplan only has to turn these into Q.850 causes
		return append(b, ownFailures+",USER_NOT_REGISTERED"...)
	case pbx.OnAnyFailure:
		return append(b, "true"...)
	}
	for _, cause := range step.Causes {
		b = append(appendInt(b, int(cause)), ',')
	}
	return append(b, ownFailures...)
}

// appendStep appends the argument of bridge.
func (r *reply) appendStep(b []byte, step *pbx.Step) []byte {
	total, written := 0, 0
	for i := range step.Targets {
		total += r.channels(&step.Targets[i])
	}
	for i := range step.Targets {
		for device := range r.channels(&step.Targets[i]) {
			switch {
			case written == 0:
				b = r.appendShared(b, step, total)
			case written%maxForked == 0:
				b = r.appendShared(append(b, ":_:"...), step, total)
			default:
				b = append(b, ',')
			}
			b = r.appendTarget(b, &step.Targets[i], device)
			written++
		}
	}
	return b
}

// appendShared appends the variables that the channels of a step have in common.
func (r *reply) appendShared(b []byte, step *pbx.Step, channels int) []byte {
	b = appendInt(append(b, "{originate_timeout="...), r.ringSeconds(step))
	if step.SilentSeconds > 0 {
		b = appendInt(append(b, ",leg_progress_timeout="...), step.SilentSeconds)
	}
	if !step.FollowsRedirect {
		b = append(b, ",outbound_redirect_fatal=true"...)
	}
	if channels > maxForked { // joined originates do not tell the caller of ringing
		b = appendAll(b, ",api_on_ring_pinx=uuid_ring_ready ", r.channel.call())
	}

	confirms := slices.ContainsFunc(step.Targets, func(t pbx.Target) bool { return t.Confirm })
	outside := slices.ContainsFunc(step.Targets, func(t pbx.Target) bool { return t.Line.Trunk != nil })
	switch {
	case confirms, outside && channels > 1: // one member's announcement is not for the group's caller
		b = appendAll(b, ",ignore_early_media=true,api_on_media_pinx=uuid_ring_ready ", r.channel.call())
	case !r.Emergency: // keeps a step open until the answer, through any early media
		b = append(b, ",bridge_early_media=true"...)
	}
	// Whoever answers and hangs up at once has had the call, although FreeSWITCH says that it failed.
	if more := step.Next != pbx.Stop || len(r.Outcomes) > 0; more && channels == 1 && !confirms && r.report.Release >= pbx.Release {
		b = appendAll(b, ",api_on_answer_pinx=uuid_setvar ", r.channel.call(), " pinx_taken true")
	}

	switch {
	case r.awaitsAnswer():
		b = appendAll(b, ",pinx_question=", r.channel.id, ",pinx_wait=20,sip_watch_headers=", watchedHeaders)
	case r.foresees():
		b = appendConnected(b, ',', r.Connected)
	}
	return append(b, '}')
}

// ringSeconds has a second to spare: FreeSWITCH counts the ticks of its clock, and the first may
// come at once.
func (r *reply) ringSeconds(step *pbx.Step) int {
	switch {
	case step.RingSeconds > 0:
		return step.RingSeconds + 1
	case r.Emergency:
		return emergencySeconds
	}
	return trunkSeconds + 1
}

func (r *reply) longestRinging() (total time.Duration) {
	for i := range r.Steps {
		total += time.Duration(r.ringSeconds(&r.Steps[i])+1) * time.Second
	}
	return total
}
