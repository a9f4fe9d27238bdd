// Package plan holds a telephone network's plan: its tables as they are stored, and the compiled
// form that calls are routed by.
//
// Compile checks the tables and returns a Plan. A Plan and all that it points to is read-only from
// then on, and so is safe for any number of goroutines.
package plan

import (
	"maps"
	"slices"
	"time"

	"pinx/number"
)

// Plan is a compiled plan.
type Plan struct {
	Revision  Revision
	Regions   []*Region   // parents first; empty without a private numbering plan
	Exchanges []*Exchange // by name
	Entities  []*Entity   // by number, as text
	Switches  []*Switch   // by name

	tables    []string // that it was compiled from, routes apart
	exchanges map[string]*Exchange
	private   number.Kind // of a complete number
	directory directory
	employs   [number.NSAP + 1]bool
	formats   map[number.AFI]bool
	emergency map[string]bool // the emergency numbers of every exchange
	ddi       []DDIRange
	ddiPublic map[block]string
	exits     []*Line // the trunks that lead to PBXs outside the plan
	ported    prefixTree
	portedAs  []string
	blocked   prefixTree
	switches  map[string]*Switch
	contacts  map[string]string // by the digits of an international number
	pins      map[string]*PIN
}

// Revision counts the changes that have been made to a stored plan.
type Revision int64

// Region is a part of the private numbering plan (ECMA-155 7.4.1).
type Region struct {
	Name   string
	Parent *Region
	Level  int
	Code   string
	Prefix string // what its numbers have before them when they are complete
}

// At returns the region that holds r at a level, or nil if that is above the highest.
func (r *Region) At(level int) *Region {
	for r != nil && r.Level < level {
		r = r.Parent
	}
	return r
}

// Exchange is one PBX.
type Exchange struct {
	Name            string
	Region          *Region
	Locale          Locale
	DialPlan        *DialPlan // nil if it has no implicit numbering plan
	EmergencyCaller number.Number
	Zone            *time.Location // nil if it has none
	MaxHops         int
	E164Escape      bool
	Accesses        []*Line // by name
	Trunks          []*Line // by name

	lines     map[string]*Line
	carrying  [len(routePlanNames)][]*Line
	holidays  map[Date]bool
	callBacks map[*Entity][]number.Number
}

// Line returns the access or trunk with an endpoint, or nil.
func (x *Exchange) Line(endpoint string) *Line { return x.lines[endpoint] }

// Holidays returns the days on which the exchange's weekly windows stay shut, in their order.
func (x *Exchange) Holidays() []Date { return slices.Sorted(maps.Keys(x.holidays)) }

// Carrying returns the trunks that have routes for a sort of destination, by name.
func (x *Exchange) Carrying(plan RoutePlan) []*Line { return x.carrying[plan] }

// Hunt is how the accesses of a group ring.
type Hunt string

// The hunts.
const (
	Parallel Hunt = "parallel"
	Serial   Hunt = "serial"
)

// Entity is an own number: whatever can be called in this network (ECMA-155 6).
type Entity struct {
	Number      number.Number // complete, international or NSAP
	E164        number.Number // its public number, if it has one
	Name        string
	Exchange    *Exchange
	Region      *Region
	Accesses    []*Line    // in hunting order
	Members     []*Member  // in hunting order
	Forwards    []*Forward // in the order in which they are tried
	Service     string
	SecondStage Meaning // what digits after a second dial tone are; empty if it gives none
	Hunt        Hunt
	MSNFormat   Format // empty takes the access's
	MSNDigits   uint8
	RingSeconds uint16

	index      int32 // in Plan.Entities
	statedE164 bool  // E164 is its row's own, and not an alias's or a range's
}

// Exchange returns the exchange with a name, or nil.
func (p *Plan) Exchange(name string) *Exchange { return p.exchanges[name] }

// Complete returns digits as a complete private number: of the highest level, or implicit in a
// network that has no regions.
func (p *Plan) Complete(digits string) number.Number { return number.New(p.private, digits) }

// IsComplete reports whether n is of the kind that Complete returns.
func (p *Plan) IsComplete(n number.Number) bool { return !n.IsZero() && n.Kind() == p.private }

// Employs reports whether the plan has abbreviated or specific numbers, DCC or ICD addresses, or a
// private numbering plan, according to which of these n is (ECMA-155 8.1).
func (p *Plan) Employs(n number.Number) bool {
	if n.Kind() == number.NSAP {
		return p.formats[n.AFI()]
	}
	return p.employs[n.Kind()]
}

// Ported returns the digits by which an international number is routed.
func (p *Plan) Ported(digits string) (routeAs string, ok bool) {
	if i, length := p.ported.longest(digits); length >= 0 {
		return p.portedAs[i], true
	}
	return digits, false
}

// Blocked reports whether calls from the digits of an international number are refused.
func (p *Plan) Blocked(digits string) bool {
	_, length := p.blocked.longest(digits)
	return length >= 0
}

// Exit returns the trunk by which an unassigned private number leaves for a PBX outside the plan,
// or nil. The longest route decides.
func (p *Plan) Exit(digits string) *Line {
	var best *Line
	longest := -1
	for _, l := range p.exits {
		if _, n := l.Trunk.routes.trees[RoutePNP].longest(digits); n > longest {
			best, longest = l, n
		}
	}
	return best
}

// HasExits reports whether any PBX lies outside the plan.
func (p *Plan) HasExits() bool { return len(p.exits) > 0 }

// IsEmergency reports whether digits are an emergency number at any exchange.
func (p *Plan) IsEmergency(digits string) bool { return p.emergency[digits] }
