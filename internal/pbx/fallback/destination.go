package fallback

import (
	"fmt"
	"slices"

	"pinx/internal/pbx"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// A destination is what a key leads to: another key, an own number, the emergency service or a crisis line.
type destination struct {
	Key  string
	Same string

	Extension string // as its neighbours dial it, which names its mailbox
	Forwards  []forward
	CallBacks []string // the numbers that lead here, of those that an emergency call can show
	// Service takes every call but a call-back, and one that it has handed back to a number with phones.
	Service string
	Steps   []step // tried in turn. A number with no phone has one with no leg, for a call-back to join
	// BriefSeconds, unless 0, is how long each step rings while a forward for no answer holds.
	BriefSeconds int

	Emergency bool
	Called    string // the emergency number
}

// Phones returns the endpoints that ring for the destination.
func (d destination) Phones() (endpoints []string) {
	for _, s := range d.Steps {
		for _, l := range s.Legs {
			endpoints = append(endpoints, l.Via)
		}
	}
	return endpoints
}

// A step is a pbx.Step that knows the view of each of its targets. Any failure leads to the next.
type step struct {
	pbx.Step
	Legs []leg
}

type leg struct {
	*routing.Leg
	View int
}

// briefSeconds is routing's limit for a number that sets none, where a forward is waiting its turn.
const briefSeconds = 20

// enterEntities makes a destination of each own number that leads anywhere without a router.
func (b *builder) enterEntities() {
	var entities []*plan.Entity
	for _, alias := range b.aliases {
		if e := alias.Entity; e.Number == alias.Number && b.enterEntity(e) {
			entities = append(entities, e)
		}
	}
	for i, e := range entities { // only now is it known which targets are destinations
		d := &b.Destinations[i]
		if d.Forwards = b.forwardsOf(e); e.RingSeconds == 0 && slices.ContainsFunc(d.Forwards, forward.AwaitsAnswer) {
			d.BriefSeconds = briefSeconds
		}
	}
}

func (b *builder) enterEntity(e *plan.Entity) bool {
	n := e.Number
	if n.Kind() == number.Implicit { // which a dial rule could take for something else
		n = number.New(number.Local, n.Digits())
	}
	// A queue's call passes every class and forward, and one that a service has handed back rings phones.
	call := routing.Call{
		From: stranger, Dialled: number.Text(n.String()), OwnOnly: true, Queued: true,
		History: &routing.History{Forwarded: []routing.Diversion{{From: e.Number, Reason: routing.Served}}},
	}
	decision := b.route(call)
	decision.Legs = slices.DeleteFunc(decision.Legs, func(l routing.Leg) bool { return l.Line.Access == nil })
	if len(decision.Legs)+len(e.Forwards) == 0 && e.Service == "" {
		return false
	}
	b.noteProbe(b.probes, call, &decision)
	d := destination{Key: keyOf(e.Number), Extension: routing.Extension(b.plan, e), Service: e.Service, Steps: b.steps(&decision)}
	if d.Steps == nil {
		d.Steps = []step{{}}
	}
	for _, shown := range b.exchange.CallBackNumbers(e) {
		d.CallBacks = append(d.CallBacks, shown.String())
	}
	b.add(d)
	return true
}

// enter returns the key that a line's call is for, before any forward, or "" if it needs a router.
func (b *builder) enter(from *plan.Line, d *routing.Decision) string {
	switch key := keyOf(d.Called); {
	case d.Emergency && d.Action == routing.Dial:
		return b.enterHelp(emergencyKey, d)
	case d.Crisis && d.Action == routing.Dial:
		return b.enterHelp(crisisKey, d)
	case d.Cause == routing.Barred && from.Access == nil: // what a phone's class bars is in Bars
		return ""
	case !d.Called.IsZero() && b.keys[key]:
		return key
	}
	return ""
}

// enterHelp tells destinations apart by their legs: a call never goes back by the tie it came on.
func (b *builder) enterHelp(kind string, d *routing.Decision) string {
	legs := kind
	for _, l := range d.Legs {
		legs += fmt.Sprintln(l.Via, l.Called)
	}
	if b.help[legs] == "" {
		b.help[legs] = fmt.Sprint(kind, len(b.help)+1)
		b.add(destination{Key: b.help[legs], Emergency: d.Emergency, Called: d.Destination.Digits(), Steps: b.steps(d)})
	}
	return b.help[legs]
}

func (b *builder) add(d destination) {
	b.keys[d.Key] = true
	b.Destinations = append(b.Destinations, d)
}

func (b *builder) steps(d *routing.Decision) (steps []step) {
	for _, each := range pbx.Steps(d) {
		s := step{Step: each}
		for _, target := range each.Targets {
			s.Legs = append(s.Legs, leg{target.Leg, b.viewOf(target.Line, d)})
		}
		steps = append(steps, s)
	}
	return steps
}

// barsOf returns the number of the list of keys that a class bars, or 0 if it bars none.
func (b *builder) barsOf(class *plan.Class) int {
	if id, known := b.bars[class]; known || class == nil {
		return id
	}
	var keys []string
	for _, alias := range b.aliases {
		if rule := class.DecideOwn(alias.Number.Digits()); alias.Number == alias.Entity.Number && rule != nil && !rule.Allow {
			keys = append(keys, keyOf(alias.Number))
		}
	}
	if b.bars[class] = 0; keys != nil {
		b.Bars = append(b.Bars, keys)
		b.bars[class] = len(b.Bars)
	}
	return b.bars[class]
}
