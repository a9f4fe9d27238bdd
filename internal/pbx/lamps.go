package pbx

import (
	"slices"

	"pinx/plan"
	"pinx/routing"
)

// A Lamp is what a phone's busy lamp key can watch.
type Lamp struct {
	Name      string         // that the phone subscribes to
	Endpoints []string       // it is lit while one of these is in a call,
	Facts     []routing.Fact // and while one of these is set
}

// Lamps returns the lamps of an exchange:
//
//	201           the extension is in a call, or has do-not-disturb on
//	dnd-201       it has do-not-disturb on
//	forward-201   its phone has set a forward
//	switch-night  the switch is on
//	*50           the same, under the code that turns it, so that one key shows it and turns it
func Lamps(p *plan.Plan, x *plan.Exchange) []Lamp {
	var lamps []Lamp
	for alias := range p.Aliases() {
		if e := alias.Entity; e.Exchange == x && e.Number == alias.Number {
			lamps = append(lamps, lampsOf(p, e)...)
		}
	}
	for _, s := range p.Switches {
		if s.Exchange != x {
			continue
		}
		on := []routing.Fact{{Kind: routing.FactSwitch, Name: s.Name}}
		lamps = append(lamps, Lamp{Name: "switch-" + s.Name, Facts: on})
		for _, r := range x.DialPlan.Rules() {
			if code := r.Prefix + r.Pattern; r.Means == plan.MeansSwitch && r.Target == s.Name && r.Whole.Matches(code) {
				lamps = append(lamps, Lamp{Name: code, Facts: on})
			}
		}
	}
	return lamps
}

func lampsOf(p *plan.Plan, e *plan.Entity) []Lamp {
	name := routing.Extension(p, e)
	busy := Lamp{Name: name}
	for _, l := range phonesOf(e, map[*plan.Entity]bool{}) {
		if !slices.Contains(busy.Endpoints, l.Endpoint) {
			busy.Endpoints = append(busy.Endpoints, l.Endpoint)
		}
	}
	if len(busy.Endpoints) == 0 {
		return nil
	}
	// One member's setting says nothing of a ring group.
	settings := func(means plan.Meaning, kind routing.FactKind) (facts []routing.Fact) {
		for _, l := range e.Accesses {
			owns := l.Access.Default == e || len(busy.Endpoints) == 1 && kind == routing.FactDND
			if owns && e.Exchange.DialPlan.Has(means) {
				facts = append(facts, routing.Fact{Kind: kind, Name: l.Endpoint})
			}
		}
		return facts
	}
	busy.Facts = settings(plan.MeansDND, routing.FactDND)
	lamps := []Lamp{
		busy,
		{Name: "dnd-" + name, Facts: busy.Facts},
		{Name: "forward-" + name, Facts: settings(plan.MeansForward, routing.FactForward)},
	}
	return slices.DeleteFunc(lamps, func(l Lamp) bool { return len(l.Endpoints)+len(l.Facts) == 0 })
}

// phonesOf returns the phones of an entity and of its members at the same exchange.
func phonesOf(e *plan.Entity, opened map[*plan.Entity]bool) []*plan.Line {
	opened[e] = true
	phones := slices.Clip(e.Accesses)
	for _, m := range e.Members {
		if member := m.Target.Entity; member != nil && member.Exchange == e.Exchange && !opened[member] {
			phones = append(phones, phonesOf(member, opened)...)
		}
	}
	return phones
}
