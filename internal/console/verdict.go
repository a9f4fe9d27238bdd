package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// maxMemberHops is the most hops that are explained for the members of a ring group at other sites.
const maxMemberHops = 40

// verdict is what a call comes to, in a reader's words.
type verdict struct {
	Tone              tone
	Emergency, Crisis bool
	Title             string
	Sentences         []string
	Called            *plan.Entity // whose call flow it has entered, if anybody's
}

// tone is how good a piece of news is. It is the name of a class in the style sheet.
type tone string

const (
	good    tone = "good"
	warning tone = "warning"
	bad     tone = "error"
)

type hopView struct {
	*trace.Hop
	Number int // its place on the path; 0 on the way to a ring group's member
	Stages []stageView
	Legs   []legView
}

type stageView struct {
	Stage     routing.Stage
	Sentences []string
}

type legView struct {
	routing.Leg
	Taken         bool
	Privacy, Turn string
}

func verdictOf(p *plan.Plan, path trace.Path) verdict {
	last := path.Last()
	d, site := &last.Decision, last.Call.Exchange
	v := verdict{Tone: good, Emergency: d.Emergency, Crisis: d.Crisis, Called: p.Entity(d.Called)}
	say := func(format string, args ...any) { v.Sentences = append(v.Sentences, fmt.Sprintf(format, args...)) }
	for _, by := range d.Forwarded {
		if words := forwardWords[by.Reason]; words != "" {
			say("%s %s.", describeNumber(p, by.From), words)
		}
	}
	switch {
	case path.End == trace.Looped:
		v.Tone, v.Title = bad, "Goes round in a loop"
		say("The call takes the path %s, and ends there.", strings.ReplaceAll(path.Exchanges(), "->", "→"))
	case d.Action == routing.AskPIN:
		v.Tone, v.Title = warning, "Asks for a PIN at "+site
		say("The call needs a PIN, because %s.", strings.TrimSuffix(d.Reason, ", so the caller is asked for a PIN"))
		say("With a right PIN, it goes on with that PIN's class. The console does not try PINs.")
	case d.Action == routing.Set:
		v.Title = "Changes a setting at " + site
		say("The caller hears a tone, and %s. Trying it here has changed nothing.", d.Reason)
	case d.Action == routing.Incomplete:
		v.Tone, v.Title = bad, "Incomplete at "+site
		say("More digits are needed (cause %d), because %s.", d.Cause, d.Reason)
	case d.Action == routing.Reject:
		v.Tone, v.Title = bad, "Refused at "+site
		say("The call ends with cause %d, because %s.", d.Cause, d.Reason)
	case d.Action == routing.Collect:
		v.Title = "Answered at " + site
		say("The caller gets a second dial tone.")
	case d.Action == routing.Service:
		v.Title = "Answered at " + site
		say("The PBX starts the service %s.", strings.TrimSuffix(d.Service+" for "+d.Argument, " for "))
	case path.End == trace.Refused:
		v.Tone, v.Title = bad, "Rings nobody"
		say("The other sites refuse the call to every member of the ring group at %s.", site)
	case path.End == trace.Left:
		v.Title = fmt.Sprintf("Leaves %s by %s", site, last.Taken().Via)
		say("The trunk is sent the number %s, and %s.", last.Taken().Called, callerID(last.Taken()))
	case len(d.Legs) > 1 && d.Hunt != "":
		v.Title = fmt.Sprintf("Rings %s at %s", describeNumber(p, d.Destination), site)
		say("The ring group calls %s %s.", count(len(d.Legs), "line"), huntWords[d.Hunt])
	default:
		v.Title = fmt.Sprintf("Rings %s at %s", describeNumber(p, d.Destination), site)
		if leg := last.Taken(); leg.Line.Access != nil {
			say("Phone %s is shown %s.", leg.Via, callerID(leg))
		} else {
			say("The trunk %s is sent the number %s, and %s.", leg.Via, leg.Called, callerID(leg))
		}
	}
	return v
}

var forwardWords = map[routing.Reason]string{
	routing.Always:                      "forwards the call without ringing",
	routing.Deflected:                   "is forwarded by its phone",
	routing.Reason(routing.Busy):        "is busy, and forwards the call",
	routing.Reason(routing.NoAnswer):    "does not answer, and forwards the call",
	routing.Reason(routing.Unreachable): "cannot be reached, and forwards the call",
}

var huntWords = map[plan.Hunt]string{plan.Parallel: "at the same time", plan.Serial: "one after another"}

func describe(e *plan.Entity) string {
	if e.Number.Kind() == number.International || e.Number.Kind() == number.NSAP {
		return cmp.Or(e.Name, e.Number.String())
	}
	return cmp.Or(e.Name, "Extension "+e.Number.Digits())
}

func describeNumber(p *plan.Plan, n number.Number) string {
	if e := p.Entity(n); e != nil {
		return describe(e)
	}
	return cmp.Or(n.String(), "A withheld number")
}

// callerID says what the far end of a leg learns of the caller.
func callerID(leg *routing.Leg) string {
	switch restricted := leg.Presentation == number.Restricted; {
	case leg.Caller.Number.IsZero() && restricted:
		return "no caller ID, because the caller withholds it"
	case leg.Caller.Number.IsZero():
		return "no caller ID"
	case restricted:
		return fmt.Sprintf("the caller ID %s, marked as withheld", leg.Caller)
	}
	return "the caller ID " + leg.Caller.String()
}

// hopsOf returns the hops of the path itself, and then those towards the members of the group that it ends at.
func hopsOf(path trace.Path) (hops []hopView) {
	for hop := range path.All() {
		v := hopView{Hop: hop, Stages: stagesOf(hop.Decision), Legs: legsOf(hop)}
		if len(hops) < len(path.Hops) {
			v.Number = len(hops) + 1
		}
		if hops = append(hops, v); len(hops) == len(path.Hops)+maxMemberHops {
			break
		}
	}
	return hops
}

func stagesOf(d routing.Decision) (stages []stageView) {
	for _, step := range d.Explanation {
		if len(stages) == 0 || stages[len(stages)-1].Stage != step.Stage {
			stages = append(stages, stageView{Stage: step.Stage})
		}
		last := &stages[len(stages)-1]
		last.Sentences = append(last.Sentences, step.Text)
	}
	return stages
}

// isAside reports whether a sentence only says why a trunk, a forward or a phone is passed over.
func isAside(sentence string) bool {
	return slices.ContainsFunc([]string{" is not used, ", " does not ring, "}, func(words string) bool { return strings.Contains(sentence, words) })
}

var privacyWords = map[number.Presentation]string{number.Allowed: "shown", number.Restricted: "withheld", number.Unavailable: "unavailable"}

func legsOf(hop *trace.Hop) (legs []legView) {
	for i, leg := range hop.Decision.Legs {
		v := legView{Leg: leg, Privacy: privacyWords[leg.Presentation], Turn: "if that fails"}
		switch {
		case hop.Decision.Hunt == plan.Parallel:
			v.Taken, v.Turn = true, "at once"
		case i == hop.Leg:
			v.Taken, v.Turn = true, "at once"
		case i < hop.Leg:
			v.Turn = "refused further on"
		case hop.Decision.Hunt == plan.Serial:
			v.Turn = "if nobody answers"
		}
		legs = append(legs, v)
	}
	return legs
}
