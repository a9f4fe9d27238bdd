package plan

import (
	"fmt"
	"math"
	"strings"
	"time"

	"pinx/number"
)

// Forward is a row of the forwards table: its number, under a condition, goes to Target instead.
type Forward struct {
	ID     int // the row's id
	Reason ForwardReason
	Target Target

	// The condition: all three must hold.
	Schedule string // or, with Closed, all other times
	Closed   bool
	Switch   *Switch // nil if it needs none
	Callers  Callers

	Argument string // for a service; empty takes the mailbox

	exchange *Exchange
	windows  *schedule // nil for Always
}

// InHours reports whether the row's schedule lets it hold at a time.
func (f *Forward) InHours(at time.Time) bool {
	open := f.windows == nil || f.windows.holds(at.In(f.exchange.Zone), f.exchange.holidays)
	return open != f.Closed
}

// ForwardReason is when a forward is tried: before its number rings, or after it gave an outcome.
type ForwardReason string

// The reasons.
const (
	ForwardAlways      ForwardReason = "always"
	ForwardBusy        ForwardReason = "busy"
	ForwardNoAnswer    ForwardReason = "no-answer"
	ForwardUnreachable ForwardReason = "unreachable"
	ForwardUnanswered  ForwardReason = "unanswered" // any of the three before it
)

// Callers is whose calls a forward takes: one of the constants, or + and the digits that their
// public numbers start with.
type Callers string

// The sets of callers that have a name.
const (
	AnyCaller        Callers = ""
	InternalCallers  Callers = "internal"
	ExternalCallers  Callers = "external"
	AnonymousCallers Callers = "anonymous"      // withheld or unavailable
	FailedVerstat    Callers = "verstat-failed" // the carrier's STIR/SHAKEN check failed
)

// Target is where a forward or a group's member leads. The zero Target is the busy tone.
type Target struct {
	// Number is an entity's, a private number at a PBX outside the plan, or an international one.
	Number  number.Number
	Entity  *Entity // set if Number is an entity's
	Service string  // set in place of Number
}

// String returns the target as the forwards table has it.
func (t Target) String() string {
	switch {
	case t.Service != "":
		return servicePrefix + t.Service
	case t.Number.IsZero():
		return busyTarget
	case t.Number.Kind() == number.International || t.Number.Kind() == number.NSAP:
		return t.Number.String()
	}
	return t.Number.Digits()
}

const (
	servicePrefix = "service:"
	busyTarget    = "busy"
)

// Member is a row of the members table: a further number that rings in a group.
type Member struct {
	Target  Target // never a service
	Confirm bool   // it must press a key to take the call
	After   int    // how many of the group's accesses come before it in hunting order

	position int
}

// Switch is something that a phone turns on and off, such as night service. Whether it is on is
// the PBX's state, and no part of the plan.
type Switch struct {
	Name     string
	Exchange *Exchange
	Class    *Class // of the phones that may turn it; nil for all of the exchange
}

// Switch returns the switch with a name, or nil.
func (p *Plan) Switch(name string) *Switch { return p.switches[name] }

func (c *compiler) readSwitches() {
	c.switches = map[string]*Switch{}
	for r := range c.rows("switches", "name", "exchange class") {
		s := &Switch{
			Name:     r.service("name"), // it becomes a key in the PBX's store, and a lamp's name
			Exchange: required(r, "exchange", "exchanges", c.exchanges),
			Class:    optional(r, "class", "classes", c.classes),
		}
		c.switches[r.text("name")] = s
		c.Switches = append(c.Switches, s)
	}
	for _, name := range sortedKeys(c.dialPlans) {
		for _, rule := range c.dialPlans[name].rules {
			if rule.Means == MeansSwitch && c.switches[rule.Target] == nil {
				c.fault("dial_rules", keyOf("dial_plan", name, "prefix", rule.Prefix, "pattern", rule.Pattern),
					fmt.Sprintf("target %q is not in switches", rule.Target), "add it there, or name one that is")
			}
		}
	}
}

// readForwards needs the routes, which say what lies outside the plan.
func (c *compiler) readForwards() {
	for r := range c.rows("forwards", "number position id", "reason target schedule closed switch caller argument") {
		e := required(r, "number", "numbers", c.entities)
		if e == nil {
			continue
		}
		f := &Forward{
			ID:       r.integer("id", math.MinInt, math.MaxInt),
			Reason:   oneOf(r, "reason", ForwardAlways, ForwardBusy, ForwardNoAnswer, ForwardUnreachable, ForwardUnanswered),
			Target:   c.forwardTarget(r, e.Exchange),
			Schedule: r.text("schedule"),
			Closed:   r.flag("closed"),
			Switch:   optional(r, "switch", "switches", c.switches),
			Callers:  readCallers(r),
			Argument: r.spelt("argument", word+"*#+@.", "letters, digits and _ - * # + @ . only"),
			exchange: e.Exchange,
		}
		if f.Schedule != Always {
			f.windows = required(r, "schedule", "schedules", c.schedules)
			if e.Exchange.Zone == nil {
				r.fault(fmt.Sprintf("the forward has a schedule, but exchange %q has no time zone", e.Exchange.Name),
					"set exchanges.time_zone, such as 'Europe/Berlin'")
			}
		}
		e.Forwards = append(e.Forwards, f)
	}
}

func readCallers(r *row) Callers {
	if strings.HasPrefix(r.peek("caller"), "+") {
		return Callers(r.e164("caller").String())
	}
	return oneOf(r, "caller", AnyCaller, InternalCallers, ExternalCallers, AnonymousCallers, FailedVerstat)
}

func (c *compiler) forwardTarget(r *row, x *Exchange) Target {
	name, isService := strings.CutPrefix(r.text("target"), servicePrefix)
	switch {
	case isService && (name == "" || strings.Trim(name, word) != ""):
		r.wrong("target", "service: and then a name of letters, digits, _ and -")
		return Target{}
	case isService:
		return Target{Service: name}
	case name == busyTarget:
		return Target{}
	}
	return c.numberTarget(r, "target", x)
}

// numberTarget reads a cell that holds an own number or +digits, as exchange x would call it.
func (c *compiler) numberTarget(r *row, column string, x *Exchange) Target {
	n := c.ownNumber(r, column)
	if e, named := c.entities[r.peek(column)]; n.IsZero() || named && e == nil { // its own row has the fault
		return Target{}
	}
	if n.Kind() == number.International && c.Entity(n) == nil {
		n = c.outsideTarget(r, column, x, n)
	}
	switch e := c.Entity(n); {
	case e != nil:
		return Target{Number: e.Number, Entity: e}
	case n.Kind() == number.International, c.IsComplete(n) && c.Exit(n.Digits()) != nil:
	case c.emergency[n.Digits()]:
		r.fault(fmt.Sprintf("%s %q is an emergency number", column, r.peek(column)), "name another: only a person may call for help")
	default:
		r.fault(fmt.Sprintf("%s %q is not in numbers", column, r.peek(column)),
			"write an own number in full, as numbers has it, or an outside number with its +")
	}
	return Target{Number: n}
}

// outsideTarget returns an international number in the one form that routes match.
func (c *compiler) outsideTarget(r *row, column string, x *Exchange, n number.Number) number.Number {
	reading := x.Locale.International(n.Digits())
	switch national, home := strings.CutPrefix(n.Digits(), x.Locale.CallingCode()); {
	case c.emergency[n.Digits()], home && c.emergency[national]:
		r.fault(fmt.Sprintf("%s %q is an emergency number", column, r.peek(column)), "name another: only a person may call for help")
	case reading.Verdict != Whole || x.Locale.Misleads(reading.Head+reading.Tail):
		r.wrong(column, "the whole outside number, with + and its country code")
	default:
		return number.New(number.International, reading.Head+reading.Tail)
	}
	return n
}

// readMembers comes before the assignments, which count themselves into each member's After.
func (c *compiler) readMembers() {
	for r := range c.rows("members", "number position member", "confirm") {
		e := required(r, "number", "numbers", c.entities)
		if e == nil {
			continue
		}
		m := &Member{
			Target:   c.numberTarget(r, "member", e.Exchange),
			Confirm:  r.flag("confirm"),
			position: r.integer("position", math.MinInt32, math.MaxInt32),
		}
		switch other := m.Target.Entity; {
		case other == e:
			r.fault("the group is its own member", "delete the row")
		case other != nil && (other.Service != "" || other.SecondStage != ""):
			r.fault("the member rings no phone: it would answer every call at once", "use a row of forwards to send unanswered calls there")
		case len(e.Members) == MaxGroup:
			r.fault(fmt.Sprintf("the group has more than %d members", MaxGroup), "split the group, or make it a queue in the PBX")
		}
		e.Members = append(e.Members, m)
	}
}
