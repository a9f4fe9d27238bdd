package sample

import (
	"iter"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// RoutePlans lists every sort of destination.
var RoutePlans = []plan.RoutePlan{
	plan.RouteE164, plan.RoutePNP, plan.RouteShort, plan.RouteEmergency, plan.RouteX121, plan.RouteF69, plan.RouteNSAP,
}

// Trunks yields the trunks of every exchange.
func Trunks(p *plan.Plan) iter.Seq[*plan.Line] {
	return func(yield func(*plan.Line) bool) {
		for _, x := range p.Exchanges {
			for _, l := range x.Trunks {
				if !yield(l) {
					return
				}
			}
		}
	}
}

// PhonesBy sorts an exchange's accesses by a trait. The groups are in the order of their first names.
func PhonesBy[Trait comparable](x *plan.Exchange, trait func(*plan.Line) Trait) [][]*plan.Line {
	var groups [][]*plan.Line
	index := map[Trait]int{}
	for _, l := range x.Accesses {
		t := trait(l)
		if _, ok := index[t]; !ok {
			index[t], groups = len(groups), append(groups, nil)
		}
		groups[index[t]] = append(groups[index[t]], l)
	}
	return groups
}

// Phones returns one access of an exchange for each value of a trait.
func Phones[Trait comparable](x *plan.Exchange, trait func(*plan.Line) Trait) []*plan.Line {
	var phones []*plan.Line
	for _, group := range PhonesBy(x, trait) {
		phones = append(phones, group[0])
	}
	return phones
}

// Class is the trait that decides which outside numbers a phone may call.
func Class(l *plan.Line) *plan.Class { return l.Access.Class }

// Call returns a call from a line, with the number sent as it is.
func Call(from *plan.Line, n number.Number) routing.Call {
	return routing.Call{Exchange: from.Exchange.Name, From: from.Endpoint, Dialled: number.Text(n.String())}
}

// Dial returns a call from a line to a number in its full form, dialled as a phone's user would.
func Dial(p *plan.Plan, from *plan.Line, n number.Number) routing.Call {
	if from.Access != nil {
		n = routing.AsDialled(p, from, n)
	}
	return Call(from, n)
}
