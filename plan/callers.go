package plan

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"pinx/number"
)

// PIN is who a PIN stands for. The digits themselves are only a key of the plan's, so that no
// value that is printed or encoded can hold them.
type PIN struct {
	Name  string
	Class *Class
}

// PIN returns the holder of a PIN, or nil.
func (p *Plan) PIN(digits string) *PIN { return p.pins[digits] }

// Contact returns the name of the outside caller with an international number's digits, or "".
func (p *Plan) Contact(digits string) string { return p.contacts[digits] }

// Contacts yields the digits of each contact's number, in order.
func (p *Plan) Contacts() iter.Seq[string] { return slices.Values(sortedKeys(p.contacts)) }

// BlockedPrefixes yields the digits of each prefix on the block list, in order.
func (p *Plan) BlockedPrefixes() iter.Seq[string] {
	return func(yield func(string) bool) {
		for prefix := range p.blocked.from("") {
			if !yield(prefix) {
				return
			}
		}
	}
}

// PortedPrefixes yields the digits of each ported prefix, in order, and those that it is routed as.
func (p *Plan) PortedPrefixes() iter.Seq2[string, string] {
	return func(yield func(prefix, routeAs string) bool) {
		for prefix, i := range p.ported.from("") {
			if !yield(prefix, p.portedAs[i]) {
				return
			}
		}
	}
}

// Serves reports whether the trunk carries outside calls for an entity, which may be nil.
func (t *Trunk) Serves(e *Entity) bool {
	if len(t.Callers) == 0 || e == nil {
		return len(t.Callers) == 0
	}
	return slices.ContainsFunc(t.Callers, func(prefix string) bool {
		if public, ok := strings.CutPrefix(prefix, "+"); ok {
			return !e.E164.IsZero() && strings.HasPrefix(e.E164.Digits(), public)
		}
		return strings.HasPrefix(e.Number.Digits(), prefix)
	})
}

// CallBackNumbers returns those public numbers of an entity that an emergency call from the exchange
// can show, and that the emergency service would therefore call back. For nil it returns those that
// are no entity's.
func (x *Exchange) CallBackNumbers(e *Entity) []number.Number { return x.callBacks[e] }

func (c *compiler) readCallerLists() {
	c.contacts, c.pins = map[string]string{}, map[string]*PIN{}
	for r := range c.rows("contacts", "number", "name") {
		c.contacts[r.e164("number").Digits()] = r.text("name")
	}
	for r := range c.rows("pins", "name", "pin class") {
		if pin := r.peek("pin"); pin == "" || !number.IsDigits(pin) {
			r.fault("its pin is not all digits", "write digits only, in quotes") // r.wrong would show it
		}
		c.pins[r.text("pin")] = &PIN{Name: r.text("name"), Class: required(r, "class", "classes", c.classes)}
	}
	for r := range c.rows("trunk_callers", "trunk prefix", "") {
		if l := required(r, "trunk", "trunks", c.trunks); l != nil {
			l.Trunk.Callers = append(l.Trunk.Callers, r.spelt("prefix", "+"+decimal, "digits, or + and digits"))
		}
	}
}

// findCallBacks collects every number that an emergency call can leave with: a location, else the
// phone's own number, or what a carrier gets in place of either.
func (c *compiler) findCallBacks() {
	for _, x := range c.Exchanges {
		x.callBacks = map[*Entity][]number.Number{}
		add := func(n number.Number) {
			if e := c.Entity(n); !n.IsZero() && !slices.Contains(x.callBacks[e], n) {
				x.callBacks[e] = append(x.callBacks[e], n)
			}
		}
		add(x.EmergencyCaller)
		for _, l := range x.Accesses {
			switch a := l.Access; {
			case a.EmergencyCaller.IsZero() && a.Default != nil:
				add(a.Default.E164)
			case a.EmergencyCaller != x.EmergencyCaller:
				add(a.EmergencyCaller)
			}
		}
		for _, l := range x.Carrying(RouteEmergency) {
			add(l.Trunk.DefaultCaller)
		}
	}
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
