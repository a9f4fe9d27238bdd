package routing

import (
	"cmp"
	"fmt"

	"pinx/number"
	"pinx/plan"
)

// party is one end of a call. The zero party is nobody known.
type party struct {
	// number is complete, international, a short code (of kind E164), or of another plan.
	number number.Number
	entity *plan.Entity // set if it is taken for an own number
	exit   *plan.Line   // set if it is a private number behind that trunk, outside the plan
}

func own(e *plan.Entity) party {
	if e == nil {
		return party{}
	}
	return party{number: e.Number, entity: e}
}

// isOwn reports whether the party is in this network, be it at a PBX outside the plan.
func (p *party) isOwn() bool {
	return p.entity != nil || p.exit != nil && p.exit.Trunk.Kind == plan.Tie
}

// public returns the party's international number, if it has one.
func (q *question) public(p *party) number.Number {
	switch {
	case p.entity != nil:
		return p.entity.E164
	case p.number.Kind() == number.International:
		return p.number
	case p.isOwn():
		return q.plan.PublicFor(p.number.Digits())
	}
	return number.Number{}
}

// target is what some digits come to: a party, a service, a feature code, or a refusal.
type target struct {
	party
	subaddress number.Subaddress
	emergency  bool
	crisis     bool   // a crisis line that a person has dialled: no class, PIN or limit applies
	carrier    string // the long-distance carrier that the caller chose
	service    string
	code       *plan.Rule          // a feature code that changes a setting
	argument   string              // of the service or the code
	callBack   []*plan.Line        // the phones that the emergency service may be calling back
	wish       number.Presentation // of a hide or show rule

	action Action // set if the call goes no further
	cause  plan.Cause
	reason string
}

func (t *target) failed() bool { return t.action != "" }

// isHelp reports whether the call is one that no class, limit or choice of trunk by caller may stop.
func (t *target) isHelp() bool { return t.emergency || t.crisis }

func refuse(cause plan.Cause, format string, args ...any) target {
	return target{action: Reject, cause: cause, reason: fmt.Sprintf(format, args...)}
}

func incomplete(digits string) target {
	return target{action: Incomplete, cause: Invalid, reason: cmp.Or(digits, "what was dialled") + " is not a whole number yet"}
}

func emergency(code string) target { return help(code, true) }
