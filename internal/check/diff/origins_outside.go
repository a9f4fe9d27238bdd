package diff

import (
	"slices"
	"strings"

	"pinx/internal/check/cells"
	"pinx/internal/check/sample"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// outsideCallers returns one caller of each class that the block list, the contacts, the forwards,
// the carriers' ranges and the countries tell apart.
func (c *comparer) outsideCallers() []manner {
	fences := slices.Concat([]string{""}, c.handling.prefixes, c.column("trunk_ranges", "prefix"), c.homeCodes())
	type class struct {
		fence          string
		blocked, named both[bool]
		renamed        bool
	}
	classOf := func(digits string) (k class) {
		for _, fence := range fences {
			if len(fence) > len(k.fence) && strings.HasPrefix(digits, fence) {
				k.fence = fence
			}
		}
		for side, p := range c.plans {
			k.blocked[side], k.named[side] = p.Blocked(digits), p.Contact(digits) != ""
		}
		k.renamed = c.plans[before].Contact(digits) != c.plans[after].Contact(digits)
		return k
	}
	var callers []manner
	seen, whole := map[class]bool{}, c.isWhole()
	add := func(digits string) bool {
		k, n := classOf(digits), number.New(number.International, digits)
		if !whole(digits) || c.plans[before].Entity(n) != nil || c.plans[after].Entity(n) != nil {
			return false
		}
		if !seen[k] {
			seen[k], callers = true, append(callers, manner{routing.Call{Caller: number.Text(n.String())}, " from callers like " + n.String()})
		}
		return true
	}
	add(sample.Strangers[0].Digits())
	if len(callers) > 0 {
		callers[0].words = ""
	}
	looks := 0
	cells.Space{
		Keys: cells.Digits, Longest: 17, Prefixes: slices.Concat(fences, c.column("blocked_callers", "prefix")), Singles: c.column("contacts", "number"),
		Look: func(string, int) int { looks++; return looks },
	}.Walk(func(cell cells.Cell) bool {
		usual := cell.Single || cell.Example == cell.Prefix || len(cell.Example) >= min(len(cell.Prefix)+8, 11)
		return usual && add(cell.Example)
	})
	return callers
}

// addTrunk adds a carrier, a gateway, another network or a PBX outside the plan.
func (c *comparer) addTrunk(trunk both[*plan.Line], callers []manner) {
	l := either(trunk)
	o := &origin{lines: trunk, names: []string{l.Endpoint}, size: 1, dialler: c.newDialler(trunk, "")}
	if l.Trunk.Kind != plan.Public { // its callers may be of the sort that it leads to
		callers = slices.Concat(c.callersBehind(trunk), callers[:min(1, len(callers))])
	}
	if slices.ContainsFunc(present(trunk), func(l *plan.Line) bool { return l.Trunk.OwnCallers }) {
		callers = slices.Concat(callers, c.ownCallers(o))
	}
	for _, m := range append(slices.Clip(callers), manner{words: " with no caller ID"}) {
		m.call.Exchange, m.call.From = l.Exchange.Name, l.Endpoint
		o.manners = append(o.manners, withPrivacy(m)...)
	}
	if l.Trunk.Kind == plan.Public {
		// A carrier delivers only the numbers in its ranges.
		o.only = func(t *target) bool {
			return t.rule == noNumber || t.number.Kind() == number.International && slices.ContainsFunc(present(trunk), func(l *plan.Line) bool {
				return len(l.Trunk.Ranges) == 0 || l.Trunk.InRange(t.number.Digits())
			})
		}
	}
	c.origins = append(c.origins, o)
}

// callersBehind returns a caller for each class of private and data numbers that a trunk has a route for.
func (c *comparer) callersBehind(trunk both[*plan.Line]) (callers []manner) {
	for _, t := range c.targets {
		if t.place.space == nil || t.number.Kind() == number.International || t.number.Kind() == number.E164 {
			continue
		}
		for _, l := range present(trunk) {
			digits := number.Text(t.number.String())
			if theirs, ok := l.Trunk.ToForeign(t.number.Digits()); ok {
				digits = number.Text(theirs)
			}
			m := manner{call: routing.Call{Caller: digits}}
			if _, ok := l.Trunk.Offer(plan.RoutePlanOf(t.number, false), t.number.Digits(), c.now); ok && !slices.Contains(callers, m) {
				callers = append(callers, m)
			}
		}
	}
	return callers
}

// ownCallers returns the first own public number and the touched ones, for a trunk that believes them.
func (c *comparer) ownCallers(o *origin) (callers []manner) {
	for _, t := range c.targets {
		if t.place.space == nil && t.number.Kind() == number.International && (len(callers) == 0 || t.touched && len(callers) <= listed) {
			callers = append(callers, manner{routing.Call{Caller: number.Text(t.number.String())}, " from " + t.number.String()})
			o.touched = o.touched || t.touched
		}
	}
	return callers
}

// addSecondStages lets each caller of an exchange dial on after each of its second dial tones.
func (c *comparer) addSecondStages() {
	callers := slices.Clone(c.origins)
	for _, t := range c.targets {
		var tone *plan.Entity
		for _, p := range c.plans {
			if e := p.Entity(t.number); e != nil && e.SecondStage != "" {
				tone = e
			}
		}
		for _, o := range callers {
			if tone == nil || o.isNew() || o.line().Exchange.Name != tone.Exchange.Name || !o.mayCall(t) {
				continue
			}
			for _, first := range c.diallings(o.dialler, t) {
				on := *o
				on.touched, on.only, on.through = o.touched || t.touched, nil, " through the second dial tone of "+spoken(tone.Number)
				on.dialler = c.newDialler(o.lines, first.digits)
				c.origins = append(c.origins, &on)
				break
			}
		}
	}
}

// addMenus lets a menu put each exchange's outside callers through to the extensions that have no DID
// but have forwards, since nothing else brings an outside caller to those rows.
func (c *comparer) addMenus() {
	hidden := func(t *target) bool {
		return slices.ContainsFunc(c.plans[:], func(p *plan.Plan) bool {
			e := entityOf(p, t.number)
			return e != nil && e.E164.IsZero() && len(e.Forwards)+len(e.Members) > 0
		})
	}
	if !slices.ContainsFunc(c.targets, hidden) {
		return
	}
	served := map[string]bool{}
	for _, o := range slices.Clone(c.origins) {
		name := o.line().Exchange.Name
		phone := slices.IndexFunc(c.origins, func(o *origin) bool { return o.line().Access != nil && o.line().Exchange.Name == name })
		if !o.isOutside() || o.isNew() || o.through != "" || served[name] || phone < 0 {
			continue
		}
		menu := *o
		menu.through, menu.only, menu.dialler, menu.manners = " through a menu", hidden, c.origins[phone].dialler, slices.Clone(o.manners)
		for i := range menu.manners {
			menu.manners[i].call.OwnOnly = true
		}
		served[name], c.origins = true, append(c.origins, &menu)
	}
}

// unknownEndpoint stands for every phone that the plan does not list.
const unknownEndpoint = "unknown-phone"

// addUnknownPhones has a phone that is not in the plan call for help, wherever no listed phone
// already shows what becomes of the exchange's own emergency caller ID.
func (c *comparer) addUnknownPhones() {
	for _, was := range c.plans[before].Exchanges {
		is := c.plans[after].Exchange(was.Name)
		if is == nil || slices.ContainsFunc(was.Accesses, func(l *plan.Line) bool { return l.Access.EmergencyCaller == was.EmergencyCaller }) {
			continue
		}
		var lines both[*plan.Line]
		for side, x := range []*plan.Exchange{was, is} {
			lines[side] = &plan.Line{Endpoint: unknownEndpoint, Exchange: x, Region: x.Region}
		}
		c.origins = append(c.origins, &origin{
			lines: lines, size: 1, dialler: c.newDialler(lines, ""), manners: []manner{{call: from(lines[before])}},
			only: func(t *target) bool { return t.number.Kind() == number.E164 },
		})
	}
}
