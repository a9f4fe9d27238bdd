package check

import (
	"fmt"
	"strings"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// emergencies dials every emergency number from each place. Nothing else about an access, and no
// schedule, has a say in such a call.
func (c *checker) emergencies() {
	type place struct {
		region   *plan.Region
		location number.Number
	}
	for _, x := range c.plan.Exchanges {
		for _, phones := range sample.PhonesBy(x, func(l *plan.Line) place { return place{l.Region, l.Access.EmergencyCaller} }) {
			if c.stopped() {
				return
			}
			c.emergenciesFrom(phones)
		}
	}
}

func (c *checker) emergenciesFrom(phones []*plan.Line) {
	phone, x := phones[0], phones[0].Exchange
	var working, failing []trace.Path
	for _, digits := range sample.Emergency(x) {
		if path := c.dialHelp(phone, digits); path.End == trace.Left && path.Last().Decision.Emergency {
			working = append(working, path)
		} else {
			failing = append(failing, path)
		}
	}
	switch {
	case len(working)+len(failing) == 0:
		c.add(cause{NoEmergencyCall, x.Name, ""}, len(phones), func() Finding {
			return Finding{
				Problem: fmt.Sprintf("access %s can make no emergency call: no emergency number is known for %s", phone.Name, x.Locale.Country),
				Rows:    []Row{exchangeRow(x), dialPlanRow(x)},
				Mend:    "add a dial rule that means 'emergency' for each of the country's emergency numbers",
			}
		})
		return
	case len(working) == 0:
		c.emergencyFails(cause{NoEmergencyCall, x.Name, ""}, phones, failing[0], "can make no emergency call")
	default:
		for _, path := range failing {
			if code := path.Hops[0].Decision.Destination.Digits(); path.Hops[0].Decision.Emergency {
				c.emergencyFails(cause{EmergencyGap, x.Name, code}, phones, path, "cannot call the emergency number "+code)
			}
		}
	}
	if phone.Access.EmergencyCaller.IsZero() {
		c.noLocation(phones, append(working, failing...)[0])
	}
	seen := map[*plan.Line]bool{}
	for _, path := range working {
		if exit := path.Last().Taken().Line; !seen[exit] {
			seen[exit] = true
			c.emergencyExit(phones, path)
		}
	}
}

// dialHelp dials an emergency number. If an extension hides it, it says so and tries the outside prefixes.
func (c *checker) dialHelp(phone *plan.Line, digits number.Number) trace.Path {
	path := c.follow(sample.Call(phone, digits))
	e := c.plan.Entity(path.Hops[0].Decision.Destination)
	if e == nil || path.Hops[0].Decision.Emergency {
		return path
	}
	c.add(cause{HiddenEmergency, e.Number.String(), digits.Digits()}, 1, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("at %s, the emergency number %s rings the extension %s", phone.Exchange.Name, digits, e.Number),
			Rows:    []Row{c.numberRow(e)}, Example: exampleOf(path),
			Mend: "give the extension another number, unless it is the site's own emergency desk",
		}
	})
	for _, r := range phone.Exchange.DialPlan.Rules() {
		if r.Means == plan.MeansPublic && r.Prefix != "" {
			return c.follow(sample.Call(phone, number.New(number.Implicit, r.Prefix+digits.Digits())))
		}
	}
	return path
}

func (c *checker) emergencyFails(why cause, phones []*plan.Line, path trace.Path, what string) {
	c.add(why, len(phones), func() Finding {
		mend := "give a working public trunk of " + path.Last().Call.Exchange + " a route with plan 'emergency' and an empty prefix"
		if path.End == trace.Answered {
			mend = "give the extension that takes the call another number"
		}
		return Finding{
			Problem: fmt.Sprintf("access %s %s: %s", phones[0].Name, what, path),
			Rows:    append(c.pathRows(path), lineRow(phones[0])), Example: exampleOf(path), Mend: mend,
		}
	})
}

func (c *checker) noLocation(phones []*plan.Line, path trace.Path) {
	x := phones[0].Exchange
	c.add(cause{NoEmergencyIdentity, x.Name, ""}, len(phones), func() Finding {
		return Finding{
			Problem: fmt.Sprintf("access %s has no emergency identity, so help would not know where to go", phones[0].Name),
			Rows:    []Row{exchangeRow(x), lineRow(phones[0])}, Example: exampleOf(path),
			Mend: "set emergency_caller of exchange " + x.Name + " to the public number that is registered for its address",
		}
	})
}

// emergencyExit judges what the carriers get of an emergency call that leaves the network.
func (c *checker) emergencyExit(phones []*plan.Line, path trace.Path) {
	phone, last := phones[0], path.Last()
	if exit := last.Taken().Line; exit.Exchange.Locale.Country != phone.Exchange.Locale.Country {
		c.add(cause{EmergencyAbroad, phone.Exchange.Name, exit.Name}, len(phones), func() Finding {
			return Finding{
				Problem: fmt.Sprintf("an emergency call from access %s in %s leaves by trunk %s in %s",
					phone.Name, phone.Exchange.Locale.Country, exit.Name, exit.Exchange.Locale.Country),
				Rows: c.pathRows(path), Example: exampleOf(path),
				Mend: "route it to a carrier in the caller's country, unless this one delivers emergency calls there",
			}
		})
	}
	location := phone.Access.EmergencyCaller
	for i := last.Leg; i < len(last.Decision.Legs) && !location.IsZero(); i++ {
		leg := &last.Decision.Legs[i]
		switch t := leg.Line.Trunk; {
		case t.Kind != plan.Public:
		case !carries(leg, location) && i == last.Leg:
			c.wrongLocation(NoEmergencyIdentity, phones, path, leg)
		case !carries(leg, location) || !accepts(t, location):
			c.wrongLocation(RefusedIdentity, phones, path, leg)
		}
	}
}

func (c *checker) wrongLocation(kind Kind, phones []*plan.Line, path trace.Path, leg *routing.Leg) {
	phone, location := phones[0], phones[0].Access.EmergencyCaller
	c.add(cause{kind, phone.Exchange.Name, leg.Line.Name}, len(phones), func() Finding {
		f := Finding{Rows: []Row{exchangeRow(phone.Exchange), lineRow(leg.Line)}, Example: exampleOf(path)}
		if location != phone.Exchange.EmergencyCaller {
			f.Rows[0] = lineRow(phone)
		}
		what := fmt.Sprintf("gets the caller %q in its place", leg.Caller)
		if carries(leg, location) {
			what = "would refuse it"
		}
		f.Problem = fmt.Sprintf("access %s has the emergency identity %s, but the carrier of trunk %s %s", phone.Name, location, leg.Line.Name, what)
		f.Mend = "correct emergency_caller, or have the carrier accept it and add it to trunk_ranges"
		if accepts(leg.Line.Trunk, location) {
			f.Rows, f.Mend = append(f.Rows, c.pathRows(path)...), "route the call over ties that pass the number on, such as 'explicit' ones"
		}
		return f
	})
}

// carries reports whether a leg's caller is a public number, in whichever format the trunk has.
func carries(leg *routing.Leg, public number.Number) bool {
	caller, _ := leg.Caller.Number.FromNSAP()
	return strings.HasSuffix(caller.Digits(), strings.TrimPrefix(public.Digits(), leg.Line.Exchange.Locale.CallingCode()))
}
