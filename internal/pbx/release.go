package pbx

import (
	"slices"

	"pinx/plan"
	"pinx/routing"
)

// Release is that of the dialplans that are shipped with this router. The first release's do not say
// theirs. An upgrade restarts the router before anyone copies a dialplan, so it must serve them all.
const Release = 2

// notImplemented is the Q.850 cause for a feature code that an old dialplan cannot carry out.
const notImplemented plan.Cause = 79

// forFirstRelease cuts a decision down to what the first release's dialplans can do. Where they
// cannot do a thing, it errs on the side of refusing.
func forFirstRelease(d *routing.Decision) {
	const why = ", but the PBX's pinx dialplan is too old for that"
	d.Outcomes, d.Settings = nil, nil
	switch d.Action {
	case routing.AskPIN:
		d.Action, d.Cause, d.Reason = routing.Reject, routing.Barred, d.Reason+why
	case routing.Set:
		d.Action, d.Cause, d.Reason = routing.Reject, notImplemented, "the code changes a setting"+why
	case routing.Dial: // unasked, a mobile's voicemail would take the group's call
		if d.Legs = slices.DeleteFunc(d.Legs, func(l routing.Leg) bool { return l.Confirm }); len(d.Legs) == 0 {
			d.Action, d.Cause, d.Reason = routing.Reject, routing.Absent, "every member must press a key"+why
		}
	}
}

// followSerialRedirects lets a serial group's member forward the call, as the first release's manual says.
func followSerialRedirects(o *Order) {
	if o.Hunt != plan.Serial {
		return
	}
	for i := range o.Steps {
		o.Steps[i].FollowsRedirect = true
	}
}

// noteOldRelease logs once that the dialplan is older than the router.
func (r *Responder) noteOldRelease(release int) {
	if r.toldOld.CompareAndSwap(false, true) {
		r.Log.Warn().Int("dialplan_release", max(release, 1)).Int("router_release", Release).
			Msg("The PBX's pinx dialplan is from an older release. Calls work as before, but call handling needs the new one: copy it and reload the PBX.")
	}
}
