package replay

import (
	"strings"

	"pinx/internal/callfmt"
	"pinx/routing"
)

// Cause names why calls go differently, or what else is worth knowing of calls that go the same.
type Cause string

// The causes.
const (
	UnknownCaller Cause = "unknown-endpoint"
	UnknownTarget Cause = "unknown-target"
	UnknownNumber Cause = "unknown-number"
	UnknownDID    Cause = "unknown-did"
	NoRule        Cause = "no-dial-rule"
	NoRoute       Cause = "no-route"
	NoService     Cause = "no-service"
	NoVoicemail   Cause = "no-voicemail"
	Barred        Cause = "barred"
	Blocked       Cause = "blocked"
	NotBarred     Cause = "not-barred"
	Forwarded     Cause = "forwarded"
	FewerPhones   Cause = "fewer-phones"
	OtherTarget   Cause = "other-target"
	OtherTrunk    Cause = "other-trunk"
	OtherNumber   Cause = "other-number"
	StaysInside   Cause = "stays-inside"

	// These are only remarks.
	OtherFormat  Cause = "other-format"
	NoFailover   Cause = "no-failover"
	NeedsSwitch  Cause = "needs-switch"
	NowEmergency Cause = "now-emergency"
)

// advice is what is known of a group's first call.
type advice struct {
	*replayer
	finding
	c *oldCall
	d routing.Decision
}

// describe says what a group's calls have in common, and the likely mend for the first of them.
func (a advice) describe() (problem, mend string) {
	dialled := string(a.c.Dialled)
	switch a.cause {
	case UnknownCaller:
		return "the calls come from an endpoint that the plan lacks",
			"import the file that has " + callfmt.Plain(a.c.From) + ", or give --skip with its name if it is gone"
	case UnknownTarget:
		return "the old PBX called the endpoint " + callfmt.Plain(a.subject) + ", which the plan lacks",
			"import the file that has it, or add it to accesses or trunks, and replay again"
	case UnknownNumber:
		return "the plan has no such extension or ring group", a.ownNumber(dialled)
	case UnknownDID:
		return "the plan has no such DID", a.did(dialled)
	case NoRule:
		return "no dial rule reads these digits as the outside number that the old PBX called", a.rule()
	case NoRoute:
		return "no trunk has a route for these numbers", a.route("add a route", "")
	case NoService:
		return "the old PBX answered these calls itself, as with a menu, a conference, an announcement or the mailbox menu", a.service(dialled)
	case NoVoicemail:
		return "the old PBX answered with voicemail when no phone did, and the plan does not",
			sql("add a forward", `INSERT INTO forwards (number, reason, target) VALUES (%s, 'unanswered', 'service:leave-message')`, a.called())
	case Barred:
		return "the class " + a.subject + " bars calls that the old PBX put through", "give the phone another class in accesses, or add a row to class_rules that allows the number"
	case Blocked:
		return "the plan refuses these callers", "remove the caller from blocked_callers, unless that is what you want"
	case NotBarred:
		return "the old PBX refused outside calls that the plan puts through",
			"give the phone a class that bars them in accesses, or add a row to class_rules; but a trunk that was down leaves the same record"
	case Forwarded:
		return "the plan forwards the calls to " + a.subject + ", and the old PBX did not, or not there",
			"correct its rows in forwards, or their schedule; if the times look wrong by some hours, give --time-zone"
	case FewerPhones:
		return "the old PBX also called somebody whom the plan does not", a.member()
	case OtherTrunk:
		was, is, _ := strings.Cut(a.subject, " ")
		return "the calls left by the trunk " + was + ", and the plan sends them by " + is, a.route("add a route that comes first, with as short a prefix as fits", "0")
	case OtherNumber:
		return "the plan calls another number than the old PBX sent to " + a.subject, a.otherNumber()
	case StaysInside:
		return "the old PBX sent calls for an own number out by a trunk, and the plan rings its phone",
			"add a row to forwards if the number belongs elsewhere; otherwise nothing is wrong, so give --skip " + string(StaysInside)
	case OtherFormat:
		return "the old PBX wrote numbers to the trunk " + a.subject + " in another form than the plan does", a.format()
	case NoFailover:
		return "the old PBX also tried the trunk " + callfmt.Plain(a.subject) + ", and the plan does not", a.route("add a route that comes later", "2")
	case NeedsSwitch:
		return "these calls go the same only while the switch " + a.subject + " is on", "none, if it was on at those times"
	case NowEmergency:
		return "the old PBX refused an emergency number, and the plan puts it through", "none"
	}
	return "the plan sends the calls somewhere else", a.otherTarget()
}
