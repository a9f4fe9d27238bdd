package console

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"pinx/plan"
	"pinx/routing"
)

// maxBranches is the most forwards of one number that are drawn, before it rings and again after.
const maxBranches = 100

// finalServices are those of pinx-services, which hand no call back.
var finalServices = []string{"voicemail", "leave-message", "closed"}

// flow is what becomes of a call to one number: a line of questions, each with where a yes leads,
// and the phones in the midst of them. The page draws it, and says the same in sentences.
type flow struct {
	Extension string
	Before    []branch
	Omitted   int    // forwards beyond maxBranches
	Through   *place // a service that gets every call, and may hand it back to ring
	Ring      *ring  // nil if Last takes the call in its place
	After     []branch
	Last      *place // where a call ends that no branch has taken; nil if there is no such call
	Unused    []string
}

// branch is a forward.
type branch struct {
	Conditions []string // clauses that follow "if", and must all hold
	Notes      []string
	To         place
}

// If joins the conditions.
func (b branch) If() string { return enumerate(b.Conditions, "and") }

// place is where a call goes.
type place struct {
	Name   string       // for a box
	Phrase string       // the same, after "goes to"
	Detail string       // a sentence
	Entity *plan.Entity // set for an own number, which has a page
	Ends   bool         // nobody takes the call
}

// ring is the phones and members of a number.
type ring struct {
	Heading string
	Serial  bool
	Members []place
	Notes   []string
}

type flowBuilder struct {
	flow
	plan      *plan.Plan
	entity    *plan.Entity
	now       time.Time
	explained map[string]bool // the schedules whose hours are given further up
}

func newFlow(p *plan.Plan, e *plan.Entity, now time.Time) flow {
	b := flowBuilder{flow{Extension: routing.Extension(p, e)}, p, e, now, map[string]bool{}}
	var after []*plan.Forward
	service := e.Service // that takes every call that gets so far
	for _, f := range e.Forwards {
		switch {
		case f.Reason != plan.ForwardAlways:
			after = append(after, f)
		case b.Last != nil:
			b.leaveUnused(f)
		case isUnconditional(f) && f.Target.Entity != e:
			b.Last, service = new(b.placeOf(f.Target, f.Argument)), f.Target.Service
		default:
			b.add(&b.Before, f)
		}
	}
	if b.Last == nil {
		b.addPhonesForward()
		b.Last = b.inPlaceOfRinging()
	}
	if service != "" && !slices.Contains(finalServices, service) && len(e.Accesses)+len(e.Members) > 0 {
		b.Through, b.Last = b.Last, nil
		b.Through.Detail += " The call goes on from here only if the service hands it back."
	}
	if b.Last != nil {
		for _, f := range after {
			b.leaveUnused(f)
		}
		return b.flow
	}
	b.addRing(after)
	b.addOutcomes(after)
	return b.flow
}

func isUnconditional(f *plan.Forward) bool {
	return f.Schedule == plan.Always && !f.Closed && f.Switch == nil && f.Callers == plan.AnyCaller
}

func (b *flowBuilder) leaveUnused(f *plan.Forward) {
	b.Unused = append(b.Unused, b.placeOf(f.Target, f.Argument).Phrase)
}

var callerClauses = map[plan.Callers]string{
	plan.InternalCallers: "the caller is a colleague", plan.ExternalCallers: "the call comes from outside",
	plan.AnonymousCallers: "the caller ID is withheld or missing", plan.FailedVerstat: "the caller ID fails STIR/SHAKEN",
}

var reasonClauses = map[plan.ForwardReason]string{
	plan.ForwardBusy: "the number is busy", plan.ForwardNoAnswer: "nobody answers", plan.ForwardUnreachable: "no phone can be reached",
	plan.ForwardUnanswered: "nobody takes the call",
}

func (b *flowBuilder) add(list *[]branch, f *plan.Forward) {
	if len(*list) == maxBranches {
		b.Omitted++
		return
	}
	next := branch{To: b.placeOf(f.Target, f.Argument)}
	when := func(clause string) { next.Conditions = append(next.Conditions, clause) }
	if f.Reason != plan.ForwardAlways {
		when(reasonClauses[f.Reason])
	}
	if f.Reason == plan.ForwardUnanswered {
		next.Notes = append(next.Notes, "The number may be busy, unanswered or unreachable.")
	}
	if f.Callers != plan.AnyCaller {
		when(cmp.Or(callerClauses[f.Callers], "the caller ID starts with "+string(f.Callers)))
	}
	switch {
	case f.Closed:
		when("the schedule " + f.Schedule + " is closed")
	case f.Schedule != plan.Always:
		when("the schedule " + f.Schedule + " is open")
	}
	if f.Schedule != plan.Always && !b.explained[f.Schedule] {
		b.explained[f.Schedule] = true
		next.Notes = append(next.Notes, hoursOf(f, b.entity.Exchange, b.now)...)
	}
	if f.Switch != nil {
		when("the switch " + f.Switch.Name + " is on")
		next.Notes = append(next.Notes, howToTurn(f.Switch))
	}
	if len(next.Conditions) == 0 {
		when("the call comes from anybody")
	}
	*list = append(*list, next)
}

// codeFor returns the digits of the first of a site's rules with a meaning, or "".
func codeFor(x *plan.Exchange, means plan.Meaning) string {
	for _, r := range x.DialPlan.Rules() {
		if r.Means == means {
			return cmp.Or(r.Prefix, shortest(r.Whole))
		}
	}
	return ""
}

func howToTurn(s *plan.Switch) string {
	for _, r := range s.Exchange.DialPlan.Rules() {
		if r.Means != plan.MeansSwitch || r.Target != s.Name {
			continue
		}
		who := "A phone"
		if s.Class != nil {
			who += " of class " + s.Class.Name
		}
		return fmt.Sprintf("%s at %s turns the switch on and off by dialling %s.", who, s.Exchange.Name, shortest(r.Whole))
	}
	return "No feature code turns the switch, so it is set in the PBX."
}

func (b *flowBuilder) addPhonesForward() {
	e := b.entity
	code := codeFor(e.Exchange, plan.MeansForward)
	if code == "" || !slices.ContainsFunc(e.Accesses, func(l *plan.Line) bool { return l.Access.Default == e }) {
		return
	}
	b.Before = append(b.Before, branch{
		Conditions: []string{"the phone has set a forward"},
		Notes:      []string{"The phone sets one by dialling " + code + " and the number."},
		To:         place{Name: "The number it has set", Phrase: "the number that it has set"},
	})
}

func (b *flowBuilder) inPlaceOfRinging() *place {
	switch e := b.entity; {
	case e.Service != "":
		return &place{Name: "Service " + e.Service, Phrase: "the service " + e.Service}
	case e.SecondStage != "":
		return &place{Name: "Second dial tone", Phrase: "a second dial tone", Detail: "The caller then dials on."}
	}
	return nil
}

// addOutcomes adds the forwards that wait for an outcome, and the end of a call that none takes.
func (b *flowBuilder) addOutcomes(forwards []*plan.Forward) {
	open := []plan.ForwardReason{plan.ForwardBusy, plan.ForwardNoAnswer, plan.ForwardUnreachable}
	if len(b.Ring.Members) == 0 {
		open = []plan.ForwardReason{plan.ForwardUnreachable}
	}
	for _, f := range forwards {
		takes := func(outcome plan.ForwardReason) bool {
			return f.Reason == outcome || f.Reason == plan.ForwardUnanswered
		}
		if !slices.ContainsFunc(open, takes) {
			b.leaveUnused(f)
			continue
		}
		if b.add(&b.After, f); isUnconditional(f) && f.Target.Entity != b.entity {
			open = slices.DeleteFunc(open, takes)
		}
	}
	var clauses []string
	for _, outcome := range open {
		clauses = append(clauses, reasonClauses[outcome])
	}
	if len(open) > 0 {
		b.Last = &place{Name: "The call ends", Detail: "That is when " + enumerate(clauses, "or") + ", and no forward takes the call.", Ends: true}
	}
}
