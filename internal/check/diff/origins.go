package diff

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// origin is a class of callers: some phones that are alike, or a trunk from outside the plan. A tie
// between two exchanges is none, since each of its calls has begun elsewhere.
type origin struct {
	id      int
	lines   both[*plan.Line] // of the one that stands for them
	touched bool
	names   []string // the first few endpoints
	size    int
	through string // words for a menu or a second dial tone that its calls pass
	dialler *dialler
	manners []manner
	only    func(*target) bool // nil if it may call any

	announced bool // it is new, and a difference says so
}

// manner is a call without its digits and its conditions: what the caller claims and wishes.
type manner struct {
	call  routing.Call
	words string
}

func (o *origin) line() *plan.Line { return either(o.lines) }

func (o *origin) isNew() bool { return o.lines[before] == nil }

// isOutside reports whether its calls come from another network.
func (o *origin) isOutside() bool { return o.line().Trunk != nil && o.line().Trunk.Kind != plan.Tie }

func (o *origin) mayCall(t *target) bool {
	if s := t.place.space; s != nil && s.country != "" && s.country != o.line().Exchange.Locale.Country {
		return false
	}
	return o.only == nil || o.only(t)
}

// sortPhones makes an origin for each class of phones.
func (c *comparer) sortPhones() {
	pairs := c.pairLines(func(x *plan.Exchange) []*plan.Line { return x.Accesses })
	c.phones = make(map[*plan.Line]*origin, 2*len(pairs))
	c.standIns = map[string]bool{}
	for _, digits := range slices.Concat(c.column("exchanges", "emergency_caller"), c.column("trunks", "default_caller")) {
		c.standIns[digits] = digits != ""
	}
	classes := map[string]*origin{}
	var s sameness
	for _, pair := range pairs {
		s.pair(func(l look, side int) look { return c.phoneLook(l, side, pair[side]) })
		if was, is := pair[before], pair[after]; was != nil && is != nil {
			a, b := was.Access, is.Access
			s.details(was.Name == is.Name, was.DialString == is.DialString, a.EmergencyCaller == b.EmergencyCaller,
				sameIdentity(a.Default, b.Default), a.Identity == plan.Fixed || slices.EqualFunc(a.Numbers, b.Numbers, sameIdentity))
		}
		o := classes[string(s.look)]
		if o == nil {
			o = &origin{id: len(c.origins), lines: pair, touched: s.touched}
			classes[string(s.look)], c.origins = o, append(c.origins, o)
		}
		if o.size++; len(o.names) < listed {
			o.names = append(o.names, either(pair).Endpoint)
		}
		for _, l := range present(pair) {
			c.phones[l] = o
		}
	}
}

func sameIdentity(a, b *plan.Entity) bool {
	return a == b || a != nil && b != nil && a.Number == b.Number && a.E164 == b.E164 && a.Name == b.Name
}

func (c *comparer) phoneLook(l look, side int, phone *plan.Line) look {
	if phone == nil {
		return l
	}
	a := phone.Access
	l = l.text(phone.Exchange.Name, regionName(phone.Region), string(phone.Format), className(a.Class), className(a.ForwardClass), a.Subaddress.Value())
	l = l.count(int(a.Identity), int(a.CLIR), int(a.COLR), a.MaxCalls).flag(a.Override, a.CLIP, a.COLP, slices.Contains(ringsFor(a), phone))
	if a.EmergencyCaller != phone.Exchange.EmergencyCaller {
		l = c.shownLook(l, side, a.EmergencyCaller)
		l = l.text(c.rangesHolding(side, a.EmergencyCaller))
	}
	shown := a.Numbers
	if a.Identity == plan.Fixed {
		shown = []*plan.Entity{a.Default}
	}
	for _, e := range shown {
		if e != nil {
			l = c.shownLook(c.shownLook(l.text(e.Exchange.Name, regionName(e.Region)), side, e.Number), side, e.E164)
			l = l.flag(e.E164 == a.EmergencyCaller)
		}
	}
	return l
}

// ringsFor returns the phones that a phone's default number rings.
func ringsFor(a *plan.Access) []*plan.Line {
	if a.Default == nil {
		return nil
	}
	return a.Default.Accesses
}

// shownLook adds what decides where a caller's number is accepted. A number that is also sent in place
// of others can speak for none of them: it looks the same whichever of the two is sent.
func (c *comparer) shownLook(l look, side int, n number.Number) look {
	if c.standIns[n.Digits()] {
		l = l.text(n.Digits())
	}
	return l.count(int(n.Kind()), len(n.Digits())).text(c.places[n].fence()).flag(c.plans[side].Blocked(n.Digits()))
}

// rangesHolding stands in for the place of a number that need not be an own one.
func (c *comparer) rangesHolding(side int, n number.Number) (longest string) {
	for _, r := range c.versions[side].rows["trunk_ranges"] {
		if prefix := r["prefix"]; len(prefix) > len(longest) && strings.HasPrefix(n.Digits(), prefix[1:]) {
			longest = prefix
		}
	}
	return longest
}

func className(class *plan.Class) string {
	if class == nil {
		return ""
	}
	return class.Name
}

// addOrigins gives the phones their ways of calling, and adds the other callers.
func (c *comparer) addOrigins() {
	callers := c.outsideCallers()
	type site struct {
		exchange string
		regions  both[string]
		known    both[bool]
	}
	diallers := map[site]*dialler{}
	for _, o := range c.origins {
		key := site{exchange: o.line().Exchange.Name}
		for side, l := range o.lines {
			if l != nil {
				key.regions[side], key.known[side] = regionName(l.Region), true
			}
		}
		if diallers[key] == nil {
			diallers[key] = c.newDialler(o.lines, "")
		}
		o.dialler, o.manners = diallers[key], c.phoneManners(o, callers)
	}
	for _, trunk := range c.trunks {
		if slices.ContainsFunc(present(trunk), func(l *plan.Line) bool { return l.Trunk.Peer == nil }) {
			c.addTrunk(trunk, callers)
		}
	}
	c.addSecondStages()
	c.addMenus()
	c.addUnknownPhones()
}

func from(l *plan.Line) routing.Call {
	return routing.Call{Exchange: l.Exchange.Name, From: l.Endpoint}
}

// withPrivacy returns a manner as it is, and with the caller ID withheld.
func withPrivacy(m manner) []manner {
	hidden := m
	hidden.call.Presentation, hidden.words = number.Restricted, m.words+" that withhold the caller ID"
	return []manner{m, hidden}
}

func (c *comparer) phoneManners(o *origin, callers []manner) []manner {
	plain := from(o.line())
	manners := withPrivacy(manner{call: plain})
	add := func(words string, change func(*routing.Call)) {
		m := manner{plain, words}
		if change(&m.call); !slices.Contains(manners, m) {
			manners = append(manners, m)
		}
	}
	claim := func(n number.Text) {
		add(" that choose the caller ID "+string(n), func(call *routing.Call) { call.Caller = n })
	}
	for _, r := range c.changed["trunks"] {
		// The first octet is the subaddress's type.
		if octets, _ := strconv.Atoi(r["max_subaddress"]); octets > 1 && c.subaddressesChanged() {
			add(" with a subaddress", func(call *routing.Call) { call.Caller = number.Text(";isub=" + strings.Repeat("5", octets-1)) })
		}
	}
	for _, l := range present(o.lines) {
		a := l.Access
		if a.CLIR != plan.AllowedByDefault {
			add(" that ask to show the caller ID", func(call *routing.Call) { call.Presentation = number.Allowed })
		}
		for _, e := range a.Numbers {
			if a.Identity != plan.Fixed && e != a.Default {
				claim(number.Text(e.Number.String()))
			}
		}
		for _, m := range callers {
			if a.Identity == plan.Unscreened {
				claim(m.call.Caller)
			}
		}
		if a.ForwardClass != a.Class {
			add(" that the phone forwards", func(call *routing.Call) { call.Forward = &routing.Forward{By: l.Endpoint, Count: 1} })
		}
		if a.Class != nil && a.Class.AskPIN {
			for pin, holder := range c.pins() {
				add(" with the PIN of "+holder, func(call *routing.Call) { call.PIN = pin })
			}
		}
	}
	return manners
}

func (c *comparer) subaddressesChanged() bool {
	return slices.ContainsFunc(c.trunks, func(l both[*plan.Line]) bool {
		return l[before] != nil && l[after] != nil && l[before].Trunk.MaxSubaddress != l[after].Trunk.MaxSubaddress
	})
}

// pins yields one PIN, with its holder, for each pair of an old and a new class.
func (c *comparer) pins() iter.Seq2[routing.PIN, string] {
	return func(yield func(routing.PIN, string) bool) {
		seen := map[both[string]]bool{}
		for _, r := range c.rows("pins") {
			var classes both[string]
			for side, p := range c.plans {
				if holder := p.PIN(r["pin"]); holder != nil {
					classes[side] = holder.Class.Name
				}
			}
			if !seen[classes] && !yield(routing.PIN(r["pin"]), r["name"]) {
				return
			}
			seen[classes] = true
		}
	}
}
