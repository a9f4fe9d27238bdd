package check

import (
	"maps"
	"slices"
	"strings"
	"time"

	"pinx/internal/check/sample"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// mostSwitches is how many switches are tried in every combination. Further ones are tried alone.
const mostSwitches = 6

// situation is what decides which forwards hold, besides who calls.
type situation struct {
	at       time.Time
	switches routing.Switches
}

func (s situation) on(call routing.Call) routing.Call {
	call.At, call.Switches = s.at, s.switches
	return call
}

func everyRow(*plan.Forward) bool { return true }

// onward returns an entity, which may be nil, and all that some of the forwards lead to from it.
func onward(e *plan.Entity, by func(*plan.Forward) bool) []*plan.Entity {
	if e == nil {
		return nil
	}
	all := []*plan.Entity{e}
	for i := 0; i < len(all); i++ {
		for _, f := range all[i].Forwards {
			if next := f.Target.Entity; next != nil && by(f) && !slices.Contains(all, next) {
				all = append(all, next)
			}
		}
	}
	return all
}

// situations returns each combination of hours and switches that some entities' forwards tell apart.
// The first is now, with every switch off.
func (c *checker) situations(entities []*plan.Entity) (all []situation) {
	sets := [][]string{nil}
	var switches []string
	for _, e := range entities {
		for _, f := range e.Forwards {
			if f.Switch == nil || slices.Contains(switches, f.Switch.Name) {
				continue
			}
			with := sets
			if switches = append(switches, f.Switch.Name); len(switches) > mostSwitches {
				with = sets[:1]
			}
			for _, set := range with {
				sets = append(sets, append(slices.Clip(set), f.Switch.Name))
			}
		}
	}
	for _, set := range sets {
		for _, at := range c.hoursOf(entities) {
			all = append(all, situation{at, routing.NewSwitches(set...)})
		}
	}
	return all
}

// hoursOf returns now, and the first minute of each other combination in which some entities' schedules
// are open, in the coming week or on a holiday.
func (c *checker) hoursOf(entities []*plan.Entity) []time.Time {
	var timed []*plan.Forward
	var names []string
	starts := map[time.Time]int{c.now.At: 8} // and how many days are read from each
	for _, e := range entities {
		for _, f := range e.Forwards {
			name := e.Exchange.Name + "\x00" + f.Schedule
			if f.Schedule == plan.Always || slices.Contains(names, name) {
				continue
			}
			timed, names = append(timed, f), append(names, name)
			for _, day := range e.Exchange.Holidays() {
				if at, err := time.ParseInLocation(time.DateOnly, day.String(), zoneOf(e.Exchange)); err == nil && at.After(c.now.At) {
					starts[at] = 1
					break // one is as another
				}
			}
		}
	}
	key := strings.Join(names, "\x00")
	if c.hours[key] != nil {
		return c.hours[key]
	}
	seen, open := map[string]bool{}, make([]byte, len(timed))
	for _, start := range slices.SortedFunc(maps.Keys(starts), time.Time.Compare) {
		for at := start; at.Before(start.AddDate(0, 0, starts[start])) && len(seen) < 1<<min(len(timed), 16); at = at.Truncate(time.Minute).Add(time.Minute) {
			for i, f := range timed {
				if open[i] = 0; f.InHours(at) {
					open[i] = 1
				}
			}
			if !seen[string(open)] {
				seen[string(open)], c.hours[key] = true, append(c.hours[key], at)
			}
		}
	}
	return c.hours[key]
}

// caller is a sort of caller that forwards.caller tells apart.
type caller struct {
	outside      number.Number // zero for a phone
	presentation number.Presentation
	verstat      routing.Verstat
}

// callersOf returns a phone, an outside caller, and each further sort that some entities' forwards name.
func (c *checker) callersOf(entities []*plan.Entity) []caller {
	stranger := sample.Strangers[0]
	all := []caller{{}, {outside: stranger}}
	add := func(more ...caller) {
		for _, who := range more {
			if !slices.Contains(all, who) {
				all = append(all, who)
			}
		}
	}
	for _, e := range entities {
		for _, f := range e.Forwards {
			switch prefix, isPrefix := strings.CutPrefix(string(f.Callers), "+"); {
			case f.Callers == plan.AnonymousCallers:
				add(caller{presentation: number.Restricted}, caller{outside: stranger, presentation: number.Restricted})
			case f.Callers == plan.FailedVerstat:
				add(caller{outside: stranger, verstat: routing.VerstatFailed})
			case isPrefix:
				for _, n := range sample.Under(c.plan, e.Exchange, plan.RouteE164, prefix) {
					add(caller{outside: n})
				}
			}
		}
	}
	return all
}

// callTo returns a call to an entity at its own exchange, or false if that has no line to make it from.
// Where the caller could not dial it, a menu puts the call through.
func (c *checker) callTo(e *plan.Entity, who caller) (routing.Call, bool) {
	var call routing.Call
	x := e.Exchange
	carrier := slices.IndexFunc(x.Trunks, func(l *plan.Line) bool { return l.Trunk.Kind == plan.Public })
	switch {
	case who.outside.IsZero() && len(x.Accesses) > 0:
		phone := x.Accesses[0]
		call = sample.Dial(c.plan, phone, e.Number)
		call.OwnOnly = phone.Access.Class != nil && len(phone.Access.Class.Own) > 0
	case who.outside.IsZero() || len(x.Trunks) == 0:
		return call, false
	case carrier >= 0 && !e.E164.IsZero():
		call = sample.Call(x.Trunks[carrier], e.E164)
	default:
		call = sample.Call(x.Trunks[max(carrier, 0)], e.Number)
		call.OwnOnly = true
	}
	call.Caller, call.Presentation, call.Verstat = number.Text(who.outside.String()), who.presentation, who.verstat
	return call, true
}
