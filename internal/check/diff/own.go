package diff

import (
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// handling is what the forwards and members of both plans name.
type handling struct {
	reached  map[number.Number]bool // the own numbers that they lead to
	prefixes []string               // of the callers that a forward is for
	changed  map[number.Number]bool // the own numbers that are not as they were
}

func (c *comparer) readHandling() {
	c.handling = handling{reached: map[number.Number]bool{}, changed: map[number.Number]bool{}}
	for _, p := range c.plans {
		for _, e := range p.Entities {
			for _, t := range onward(e) {
				c.handling.reached[t.Number] = true
			}
			for _, f := range e.Forwards {
				if digits, ok := strings.CutPrefix(string(f.Callers), "+"); ok {
					c.handling.prefixes = append(c.handling.prefixes, digits)
				}
			}
		}
	}
}

// onward returns the numbers that an entity may pass a call on to.
func onward(e *plan.Entity) (targets []plan.Target) {
	for _, f := range e.Forwards {
		if !f.Target.Number.IsZero() {
			targets = append(targets, f.Target)
		}
	}
	for _, m := range e.Members {
		targets = append(targets, m.Target)
	}
	return targets
}

// closure returns a number, and all that a call to it can be passed on to in either plan.
func (c *comparer) closure(numbers ...number.Number) []number.Number {
	seen := map[number.Number]bool{{}: true}
	var all []number.Number
	for ; len(numbers) > 0; numbers = numbers[1:] {
		n := numbers[0]
		if seen[n] {
			continue
		}
		seen[n], all = true, append(all, n)
		for _, p := range c.plans {
			if e := p.Entity(n); e != nil {
				numbers = append(numbers, e.Number)
				for _, t := range onward(e) {
					numbers = append(numbers, t.Number)
				}
			}
		}
	}
	return all
}

// leadsToChange reports whether a call to a number can come to a changed number or route.
func (c *comparer) leadsToChange(n number.Number) bool {
	return slices.ContainsFunc(c.closure(n), func(n number.Number) bool {
		return c.handling.changed[n] || c.routeLook(plan.RoutePlanOf(n, false), n.Digits()).touched
	})
}

// entityOf returns the entity whose own number n is, or nil.
func entityOf(p *plan.Plan, n number.Number) *plan.Entity {
	if e := p.Entity(n); e != nil && e.Number == n {
		return e
	}
	return nil
}

// sortNumbers makes a target for each name of each class of own numbers.
func (c *comparer) sortNumbers() {
	var aliases both[map[*plan.Entity][]number.Number] // beyond the number and its public number
	for side, p := range c.plans {
		aliases[side] = map[*plan.Entity][]number.Number{}
		for a := range p.Aliases() {
			if a.Number != a.Entity.Number && a.Number != a.Entity.E164 {
				aliases[side][a.Entity] = append(aliases[side][a.Entity], a.Number)
			}
		}
	}
	apart, outside := c.tiesReadDigits(), c.targets
	c.targets = nil
	classes := map[string][]*target{}
	var s sameness
	var names []number.Number
	for side, p := range c.plans {
		for _, e := range p.Entities {
			pair := both[*plan.Entity]{e, e}
			if pair[1-side] = entityOf(c.plans[1-side], e.Number); side == after && pair[before] != nil {
				continue
			}
			names = append(names[:0], e.Number)
			for side, e := range pair {
				if e != nil {
					names = appendNew(appendNew(names, e.E164), aliases[side][e]...)
				}
			}
			c.lookAtNumber(&s, pair, names, apart)
			class := classes[string(s.look)]
			if class == nil {
				class = c.targetsFor(names, s.touched)
				classes[string(s.look)] = class
			}
			for i, t := range class {
				if t.size++; len(t.names) < listed {
					t.names = append(t.names, spoken(names[i]))
				}
			}
		}
	}
	c.addAbbreviations()
	c.spreadChanges(outside)
}

func appendNew(all []number.Number, more ...number.Number) []number.Number {
	for _, n := range more {
		if !n.IsZero() && !slices.Contains(all, n) {
			all = append(all, n)
		}
	}
	return all
}

// tiesReadDigits reports whether the far end of some tie takes numbers by its dial rules, or in a form
// in which they were not sent. Then no own number can stand for another.
func (c *comparer) tiesReadDigits() bool {
	return slices.ContainsFunc(c.trunks, func(trunk both[*plan.Line]) bool {
		return slices.ContainsFunc(present(trunk), func(l *plan.Line) bool {
			far := l.Trunk.FarEnd
			return far != nil && (far.Format == plan.FormatDialled || far.Format != l.Format || l.Trunk.TechPrefix != "")
		})
	})
}

func (c *comparer) lookAtNumber(s *sameness, pair both[*plan.Entity], names []number.Number, apart bool) {
	s.pair(func(l look, side int) look {
		for _, n := range names {
			holder := c.plans[side].Entity(n)
			l = l.flag(holder == nil, holder == pair[side], pair[side] != nil && pair[side].E164 == n)
		}
		return c.entityLook(l, pair[side])
	})
	for _, n := range names {
		at := c.places[n]
		s.look = s.look.count(int(n.Kind()), len(n.Digits()), at.zone).text(at.labels).flag(c.plans[after].IsEmergency(n.Digits()))
		s.touched = s.touched || at.touched()
	}
	for _, e := range present(pair) {
		for _, l := range e.Accesses {
			s.touched = s.touched || c.phones[l].touched
		}
	}
	was, is, own := pair[before], pair[after], names[0]
	if was != nil && is != nil {
		samePhones := slices.EqualFunc(was.Accesses, is.Accesses, func(a, b *plan.Line) bool { return a.Endpoint == b.Endpoint })
		s.details(was.Name == is.Name, samePhones)
		apart = apart || !samePhones
	}
	if apart || c.handling.reached[own] {
		s.look = s.look.text(own.Digits())
	}
	if s.touched {
		c.handling.changed[own] = true
	}
}

func (c *comparer) entityLook(l look, e *plan.Entity) look {
	if e == nil {
		return l
	}
	l = l.text(e.Exchange.Name, regionName(e.Region), e.Service, string(e.SecondStage), string(e.Hunt), string(e.MSNFormat))
	l = l.count(int(e.MSNDigits), int(e.RingSeconds), len(e.Accesses), len(e.Members))
	for _, phone := range e.Accesses {
		l = l.count(c.phones[phone].id).flag(phone.Access.Default == e)
	}
	for _, m := range e.Members {
		l = l.text(m.Target.String()).flag(m.Confirm).count(m.After)
	}
	for _, f := range e.Forwards {
		l = l.text(string(f.Reason), f.Target.String(), f.Schedule, string(f.Callers), f.Argument).flag(f.Closed)
		if f.Switch != nil {
			l = l.text(f.Switch.Name)
		}
	}
	return l
}

func regionName(r *plan.Region) string {
	if r == nil {
		return ""
	}
	return r.Name
}

// targetsFor adds a target for each of a number's names. A phone that rings only for a subaddress
// gets a further one.
func (c *comparer) targetsFor(names []number.Number, touched bool) (class []*target) {
	for _, n := range names {
		isNew := c.plans[before].Entity(n) == nil && c.plans[before].Abbreviation(n).IsZero()
		class = append(class, &target{number: n, touched: touched, isNew: isNew})
	}
	c.targets = append(c.targets, class...)
	var arranged []number.Subaddress
	for _, p := range c.plans {
		if e := p.Entity(names[0]); e != nil {
			for _, l := range e.Accesses {
				if s := l.Access.Subaddress; !s.IsZero() && !slices.Contains(arranged, s) {
					t := *class[0]
					t.subaddress, t.names, t.size = s, []string{spoken(t.number) + string(s.AppendTo(nil))}, 1
					arranged, c.targets = append(arranged, s), append(c.targets, &t)
				}
			}
		}
	}
	return class
}

// addAbbreviations adds each alias that stands for an outside number in either plan.
func (c *comparer) addAbbreviations() {
	for side, p := range c.plans {
		for alias, to := range p.Abbreviations() {
			other := c.plans[1-side].Abbreviation(alias)
			if side == before || other.IsZero() {
				touched := other != to || c.leadsToChange(to) || len(c.changed["class_rules"]) > 0
				c.targets = append(c.targets, &target{number: alias, touched: touched, names: []string{spoken(alias)}, size: 1})
			}
		}
	}
}

// spreadChanges touches the targets whose calls can come to a changed number, and puts the outside
// ones back after the own ones.
func (c *comparer) spreadChanges(outside []*target) {
	if len(c.handling.reached) > 0 {
		for _, t := range c.targets {
			t.touched = t.touched || c.leadsToChange(t.number)
		}
	}
	for _, trunk := range c.trunks {
		for _, l := range present(trunk) {
			c.wide = c.wide || l.Trunk.Attendant != nil && c.leadsToChange(l.Trunk.Attendant.Number)
		}
	}
	comeOrGone := slices.ContainsFunc(c.targets, func(t *target) bool {
		return (c.plans[before].Entity(t.number) == nil) != (c.plans[after].Entity(t.number) == nil)
	})
	for _, code := range c.helpNumbers() {
		n := number.New(number.E164, code)
		// An extension can hide an emergency number, and one help number can go by another's routes.
		touched := comeOrGone || len(c.routes[plan.RouteEmergency].changed)+len(c.routes[plan.RouteShort].changed)+len(c.changed["class_rules"]) > 0
		c.targets = append(c.targets, &target{number: n, touched: touched, names: []string{code}, size: 1})
	}
	c.targets = append(c.targets, outside...)
}

// helpNumbers returns the emergency numbers and the short crisis lines of every exchange.
func (c *comparer) helpNumbers() (codes []string) {
	for _, x := range c.exchanges() {
		all := x.EmergencyNumbers()
		for _, h := range x.Locale.HelpNumbers() {
			all = append(all, h.Number)
		}
		for _, code := range all {
			if number.IsDigits(code) && !slices.Contains(codes, code) {
				codes = append(codes, code)
			}
		}
	}
	return codes
}
