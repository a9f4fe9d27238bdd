package edit

import (
	"slices"
	"strings"

	"pinx/internal/check/sample"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// network makes a sample's calls from what one plan has.
type network struct {
	*selection
	plan             *plan.Plan
	phones           map[*plan.Exchange][]*plan.Line // one for each class and region
	accesses, trunks map[string]*plan.Line
	carriers         []*plan.Line
}

func networkOf(p *plan.Plan, s *selection) *network {
	type rights struct {
		class  *plan.Class
		region *plan.Region
	}
	n := &network{s, p, map[*plan.Exchange][]*plan.Line{}, map[string]*plan.Line{}, map[string]*plan.Line{}, nil}
	for _, x := range p.Exchanges {
		n.phones[x] = sample.Phones(x, func(l *plan.Line) rights { return rights{l.Access.Class, l.Region} })
		for _, l := range x.Accesses {
			n.accesses[l.Name] = l
		}
		for _, l := range x.Trunks {
			if n.trunks[l.Name] = l; l.Trunk.Kind != plan.Tie {
				n.carriers = append(n.carriers, l)
			}
		}
	}
	return n
}

// everyday calls each group of own numbers, and has each sort of phone call out.
func (n *network) everyday(groups int) {
	for _, x := range n.plan.Exchanges {
		for _, phone := range n.phones[x] {
			n.callOut(phone)
		}
	}
	for _, g := range sample.Groups(n.plan, groups) {
		for _, name := range g.Names {
			n.call(name, g.Exchange, name == g.Number)
		}
	}
}

// callOut has a phone call for help, at home, abroad, by each dial rule and by each trunk.
func (n *network) callOut(phone *plan.Line) {
	x := phone.Exchange
	for _, digits := range sample.Emergency(x) {
		n.add(sample.Call(phone, digits))
	}
	outside := slices.Concat(sample.Strangers, sample.Examples(x.Locale.Country))
	for _, l := range x.Trunks {
		for _, sort := range sample.RoutePlans {
			for r := range l.Trunk.Routes(sort) {
				outside = append(outside, sample.Under(n.plan, x, sort, r.Prefix)...)
				break
			}
		}
	}
	for _, to := range outside {
		n.add(sample.Dial(n.plan, phone, to))
	}
	for _, r := range x.DialPlan.Rules() {
		digits := sample.Matching(r)
		if r.Means == plan.MeansHide || r.Means == plan.MeansShow {
			digits = number.New(number.Implicit, r.Prefix+routing.AsDialled(n.plan, phone, sample.Strangers[0]).Digits())
		}
		n.add(sample.Call(phone, digits))
	}
}

// call calls a number from one exchange, which may be nil, or from all. An own public number is
// also called from outside.
func (n *network) call(to number.Number, home *plan.Exchange, fromAll bool) {
	for _, x := range n.plan.Exchanges {
		if x == home || fromAll || home == nil && x == n.plan.Exchanges[0] {
			for _, phone := range n.phones[x] {
				n.add(sample.Dial(n.plan, phone, to))
			}
		}
	}
	if e := n.plan.Entity(to); e != nil && to.Kind() == number.International {
		n.callIn(to, e.Exchange, sample.Strangers[0])
	}
}

func (n *network) callIn(to number.Number, home *plan.Exchange, caller number.Number) {
	for _, l := range n.carriers {
		if l.Exchange == home || l.Trunk.InRange(to.Digits()) {
			call := sample.Call(l, to)
			call.Caller = number.Text(caller.String())
			n.add(call)
		}
	}
}

// callsFor adds the calls that a row may decide.
func (n *network) callsFor(r row, fromAll bool) {
	for _, column := range []string{"number", "e164", "alias"} {
		n.callsForNumber(r.text(column), fromAll)
	}
	prefix := strings.TrimPrefix(r.text("prefix"), "+")
	switch trunk := n.trunks[r.text("trunk")]; r.table {
	case "accesses":
		n.callsForAccess(n.accesses[r.text("name")], fromAll)
	case "assignments":
		n.callsForAccess(n.accesses[r.text("access")], fromAll)
	case "routes":
		if sort, _ := plan.ParseRoutePlan(r.text("plan")); trunk != nil {
			for _, to := range sample.Under(n.plan, trunk.Exchange, sort, prefix) {
				n.call(to, trunk.Exchange, fromAll)
			}
		}
	case "class_rules", "ported_numbers":
		for _, to := range append(n.under(prefix), sample.Examples(r.text("country"))...) {
			n.call(to, nil, fromAll)
		}
	case "blocked_callers":
		if i := slices.IndexFunc(n.plan.Entities, func(e *plan.Entity) bool { return !e.E164.IsZero() }); i >= 0 {
			for _, caller := range n.under(prefix) {
				n.callIn(n.plan.Entities[i].E164, n.plan.Entities[i].Exchange, caller)
			}
		}
	case "trunks": // its attendant takes the numbers that nobody has
		if l := n.trunks[r.text("name")]; l != nil && len(l.Trunk.Ranges) > 0 {
			for _, to := range n.under(l.Trunk.Ranges[0]) {
				n.callIn(to, l.Exchange, sample.Strangers[0])
			}
		}
	}
}

// under returns some outside numbers with an E.164 prefix.
func (n *network) under(prefix string) []number.Number {
	if len(n.plan.Exchanges) == 0 {
		return nil
	}
	return sample.Under(n.plan, n.plan.Exchanges[0], plan.RouteE164, prefix)
}

// callsForNumber takes a number as the tables hold it.
func (n *network) callsForNumber(stored string, fromAll bool) {
	address, err := number.Text(stored).Parse()
	to := address.Number
	if err != nil || to.IsZero() {
		return
	}
	if to.Kind() == number.Implicit {
		to = n.plan.Complete(to.Digits())
	}
	e := n.plan.Entity(to)
	if e == nil {
		n.call(to, nil, fromAll)
		return
	}
	if n.call(to, e.Exchange, fromAll); !e.E164.IsZero() {
		n.call(e.E164, e.Exchange, false)
	}
	if i := slices.IndexFunc(e.Accesses, func(l *plan.Line) bool { return l.Access.Default == e }); i >= 0 {
		n.callNeighbour(e.Accesses[i])
	}
}

func (n *network) callsForAccess(phone *plan.Line, fromAll bool) {
	if phone == nil {
		return
	}
	n.callOut(phone)
	n.callNeighbour(phone)
	for _, e := range phone.Access.Numbers {
		n.call(e.Number, e.Exchange, fromAll)
	}
}

// callNeighbour has a phone call another of its exchange, and a stranger, who see its name and number.
func (n *network) callNeighbour(phone *plan.Line) {
	n.add(sample.Dial(n.plan, phone, sample.Strangers[0]))
	for _, other := range phone.Exchange.Accesses {
		if other != phone && other.Access.Default != nil {
			n.add(sample.Dial(n.plan, phone, other.Access.Default.Number))
			return
		}
	}
}
