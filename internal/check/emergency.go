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
				Problem: fmt.Sprintf("Phone %s cannot make an emergency call, because pinx knows no emergency number for %s.", phoneName(phone), x.Locale.Country),
				Rows:    []Row{exchangeRow(x), dialPlanRow(x)},
				Mend:    "Add a dial rule with means 'emergency' for each of the country's emergency numbers.",
			}
		})
		return
	case len(working) == 0:
		c.emergencyFails(cause{NoEmergencyCall, x.Name, ""}, phones, failing[0], "cannot make any emergency call")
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
			Problem: fmt.Sprintf("At %s, dialling the emergency number %s rings extension %s and not the emergency service.", phone.Exchange.Name, digits, c.stored(e.Number)),
			Rows:    []Row{c.numberRow(e)}, Example: exampleOf(path),
			Mend: "Give the extension another number, unless it is the site's own emergency desk.",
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
		mend := "Give an enabled carrier trunk at " + path.Last().Call.Exchange + " a route with plan 'emergency' and an empty prefix."
		if path.End == trace.Answered {
			mend = "Give the extension that takes the call another number."
		}
		return Finding{
			Problem: fmt.Sprintf("Phone %s %s. %s", phoneName(phones[0]), what, fateOf(path)),
			Rows:    append(c.pathRows(path), lineRow(phones[0])), Example: exampleOf(path), Mend: mend,
		}
	})
}

func (c *checker) noLocation(phones []*plan.Line, path trace.Path) {
	x := phones[0].Exchange
	c.add(cause{NoEmergencyIdentity, x.Name, ""}, len(phones), func() Finding {
		return Finding{
			Problem: fmt.Sprintf("Phone %s has no emergency caller ID, so the emergency service would not know where to go.", phoneName(phones[0])),
			Rows:    []Row{exchangeRow(x), lineRow(phones[0])}, Example: exampleOf(path),
			Mend: "Set emergency_caller of exchange " + x.Name + " to the DID that is registered for its address.",
		}
	})
}

// emergencyExit judges what the carriers get of an emergency call that leaves the network.
func (c *checker) emergencyExit(phones []*plan.Line, path trace.Path) {
	phone, last := phones[0], path.Last()
	if exit := last.Taken().Line; exit.Exchange.Locale.Country != phone.Exchange.Locale.Country {
		c.add(cause{EmergencyAbroad, phone.Exchange.Name, exit.Name}, len(phones), func() Finding {
			return Finding{
				Problem: fmt.Sprintf("An emergency call from phone %s, in %s, leaves by trunk %s in %s.",
					phoneName(phone), phone.Exchange.Locale.Country, exit.Name, exit.Exchange.Locale.Country),
				Rows: c.pathRows(path), Example: exampleOf(path),
				Mend: "Route it to a carrier in the caller's country, unless this one delivers emergency calls there.",
			}
		})
	}
	for i := last.Leg; i < len(last.Decision.Legs); i++ {
		if l := last.Decision.Legs[i].Line; l.Trunk.Kind == plan.Gateway {
			c.emergencyGateway(phones, path, l, i == last.Leg)
		}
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

func (c *checker) emergencyGateway(phones []*plan.Line, path trace.Path, gateway *plan.Line, first bool) {
	c.add(cause{EmergencyGateway, gateway.Name, fmt.Sprint(first)}, len(phones), func() Finding {
		when := "leaves"
		if !first {
			when = "would leave, once its other trunks have failed,"
		}
		return Finding{
			Severity: warningUnless(first),
			Problem: fmt.Sprintf("An emergency call from phone %s %s by trunk %s, which is a gateway to a data network and reaches no emergency service.",
				phoneName(phones[0]), when, gateway.Name),
			Rows: []Row{row("routes", "trunk", gateway.Name, "plan", plan.RouteEmergency.String()), lineRow(gateway)}, Example: exampleOf(path),
			Mend: "Move the emergency route to a carrier trunk, or correct the trunk's kind.",
		}
	})
}

func (c *checker) wrongLocation(kind Kind, phones []*plan.Line, path trace.Path, leg *routing.Leg) {
	phone, location := phones[0], phones[0].Access.EmergencyCaller
	c.add(cause{kind, phone.Exchange.Name, leg.Line.Name}, len(phones), func() Finding {
		f := Finding{Rows: []Row{locationRow(phone), lineRow(leg.Line)}, Example: exampleOf(path)}
		what := fmt.Sprintf("is sent %q in its place", leg.Caller)
		if carries(leg, location) {
			what = "would refuse it"
		}
		f.Problem = fmt.Sprintf("Phone %s has the emergency caller ID %s, but the carrier of trunk %s %s.", phoneName(phone), location, leg.Line.Name, what)
		f.Mend = "Correct emergency_caller, or have the carrier accept it and add it to trunk_ranges."
		if accepts(leg.Line.Trunk, location) {
			f.Rows, f.Mend = append(f.Rows, c.pathRows(path)...), "Route the call over tie trunks that pass the caller ID on, such as 'explicit' ones."
		}
		return f
	})
}

// carries reports whether a leg's caller is a public number, in whichever format the trunk has.
func carries(leg *routing.Leg, public number.Number) bool {
	caller, _ := leg.Caller.Number.FromNSAP()
	return strings.HasSuffix(caller.Digits(), strings.TrimPrefix(public.Digits(), leg.Line.Exchange.Locale.CallingCode()))
}
