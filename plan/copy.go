package plan

import (
	"maps"
	"slices"

	"pinx/number"
)

// copier makes a plan that can be changed without touching another. Exchanges, lines, entities and
// switches all point to each other, so those are copied, and whatever points to one of them. The rest
// is shared. A test walks both plans to see that no pointer has been missed.
//
// Objects of one type are allocated together: at 50,000 numbers that is most of the saving.
type copier struct {
	*Plan
	exchanges map[*Exchange]*Exchange
	trunks    map[*Line]*Line
	accesses  []Line // by Access.index
	entities  []Entity

	lines       slab[*Line]
	numbers     slab[*Entity]
	forwards    slab[Forward]
	forwardList slab[*Forward]
}

// slab hands out slices of a few large allocations.
type slab[T any] []T

func (s *slab[T]) take(n int) []T {
	if n == 0 {
		return nil
	}
	if len(*s) < n {
		*s = make([]T, max(n, 1024))
	}
	taken := (*s)[:n:n]
	*s = (*s)[n:]
	return taken
}

// mapped fills a slice with a function of each element of another.
func mapped[T any](to, from []T, f func(T) T) []T {
	for i := range from {
		to[i] = f(from[i])
	}
	return to
}

func copyOf(prior *Plan) *copier {
	c := &copier{Plan: new(*prior), exchanges: map[*Exchange]*Exchange{}, trunks: map[*Line]*Line{}, entities: make([]Entity, len(prior.Entities))}
	accesses := 0
	for _, x := range prior.Exchanges {
		c.exchanges[x], accesses = new(*x), accesses+len(x.Accesses)
		for _, l := range x.Trunks {
			c.trunks[l] = new(*l)
		}
	}
	c.accesses = make([]Line, accesses)

	c.Switches, c.switches = slices.Clone(prior.Switches), map[string]*Switch{}
	for i, s := range prior.Switches {
		c.Switches[i] = &Switch{Name: s.Name, Exchange: c.exchanges[s.Exchange], Class: s.Class}
		c.switches[s.Name] = c.Switches[i]
	}
	c.Exchanges, c.Plan.exchanges = slices.Clone(prior.Exchanges), map[string]*Exchange{}
	for i, x := range prior.Exchanges {
		c.Exchanges[i] = c.copyExchange(x)
		c.Plan.exchanges[x.Name] = c.Exchanges[i]
	}
	c.Entities = mapped(slices.Clone(prior.Entities), prior.Entities, c.copyEntity)
	c.exits = mapped(slices.Clone(prior.exits), prior.exits, c.line)

	d := &c.directory
	d.byNumber, d.names = maps.Clone(d.byNumber), slices.Clone(d.names)
	for n, e := range prior.directory.byNumber {
		d.byNumber[n] = c.entity(e)
	}
	for i := range d.names {
		d.names[i].Entity = c.entity(d.names[i].Entity)
	}
	return c
}

// entity returns where an entity's copy is or will be.
func (c *copier) entity(e *Entity) *Entity {
	if e == nil {
		return nil
	}
	return &c.entities[e.index]
}

// line returns where a line's copy is or will be.
func (c *copier) line(l *Line) *Line {
	if l == nil || l.Access == nil {
		return c.trunks[l]
	}
	return &c.accesses[l.Access.index]
}

func (c *copier) copyExchange(old *Exchange) *Exchange {
	x := c.exchanges[old]
	x.lines, x.callBacks = make(map[string]*Line, len(old.lines)), map[*Entity][]number.Number{}
	accesses := make([]Access, len(old.Accesses))
	x.Accesses, x.Trunks = slices.Clone(old.Accesses), slices.Clone(old.Trunks)
	for i, from := range old.Accesses {
		l, a := c.line(from), &accesses[i]
		*l, *a = *from, *from.Access
		l.Exchange, l.Access = x, a
		a.Default, a.Numbers = c.entity(a.Default), mapped(c.numbers.take(len(a.Numbers)), a.Numbers, c.entity)
		x.Accesses[i], x.lines[l.Endpoint] = l, l
	}
	for i, from := range old.Trunks {
		l, t := c.line(from), new(*from.Trunk)
		l.Exchange, l.Trunk = x, t
		t.exchange, t.Peer, t.FarEnd, t.Attendant = x, c.exchanges[t.Peer], c.line(t.FarEnd), c.entity(t.Attendant)
		x.Trunks[i], x.lines[l.Endpoint] = l, l
	}
	for sort, lines := range old.carrying {
		x.carrying[sort] = mapped(c.lines.take(len(lines)), lines, c.line)
	}
	for e, numbers := range old.callBacks {
		x.callBacks[c.entity(e)] = numbers
	}
	return x
}

func (c *copier) copyEntity(old *Entity) *Entity {
	e := c.entity(old)
	*e = *old
	e.Exchange = c.exchanges[old.Exchange]
	e.Accesses = mapped(c.lines.take(len(old.Accesses)), old.Accesses, c.line)
	e.Members = mapped(slices.Clone(old.Members), old.Members, func(from *Member) *Member {
		m := new(*from)
		m.Target.Entity = c.entity(m.Target.Entity)
		return m
	})
	e.Forwards = mapped(c.forwardList.take(len(old.Forwards)), old.Forwards, func(from *Forward) *Forward {
		f := &c.forwards.take(1)[0]
		*f = *from
		f.exchange, f.Target.Entity = e.Exchange, c.entity(f.Target.Entity)
		if f.Switch != nil {
			f.Switch = c.switches[f.Switch.Name]
		}
		return f
	})
	return e
}

// numberObjects gives each entity and access the index by which a copier finds its copy.
func (c *compiler) numberObjects() {
	for i, e := range c.Entities {
		e.index = int32(i)
	}
	var next int32
	for _, x := range c.Exchanges {
		for _, l := range x.Accesses {
			l.Access.index = next
			next++
		}
	}
}
