package routing

import (
	"pinx/number"
	"pinx/plan"
)

// Action is what the PBX is to do with a call.
type Action string

// The actions.
const (
	Dial       Action = "dial"       // call the legs
	Service    Action = "service"    // start a service in the PBX
	Collect    Action = "collect"    // give a second dial tone, and ask again with Call.SecondStage
	Incomplete Action = "incomplete" // more digits could make a number
	Reject     Action = "reject"     // clear the call with the cause
)

// The Q.850 causes that a decision can have.
const (
	Unassigned   plan.Cause = 1
	NoRoute      plan.Cause = 3
	Barred       plan.Cause = 21
	Looping      plan.Cause = 25 // too many hops or forwards
	Invalid      plan.Cause = 28 // also with Incomplete
	Incompatible plan.Cause = 88 // no access is arranged for the subaddress
)

// Decision is the answer to a Call.
type Decision struct {
	Action Action     `json:"action"`
	Cause  plan.Cause `json:"cause,omitempty"`
	Reason string     `json:"reason,omitempty"`

	// Destination is an own number at its highest level, or another number in its plan's full form.
	Destination number.Number `json:"destination,omitzero"`
	Emergency   bool          `json:"emergency,omitempty"`
	// Location is the number by which the emergency service knows where the caller is.
	Location number.Number `json:"location,omitzero"`
	Service  string        `json:"service,omitempty"`
	Argument string        `json:"argument,omitempty"` // the digits after a service code

	// Hunt is how a group's accesses ring. Where it is empty, the legs are tried in turn.
	Hunt plan.Hunt `json:"hunt,omitempty"`
	// RingSeconds is how long accesses ring: each in a serial hunt, else all together.
	RingSeconds int `json:"ring_seconds,omitempty"`

	// Identity is the caller as the network knows them. It may be restricted: what each leg may be
	// told is in the leg.
	Identity Identity `json:"identity,omitzero"`
	Legs     []Leg    `json:"legs,omitempty"`
	// Connected is what the caller is told of the party who answered, if the call has an Answer.
	Connected Identity `json:"connected,omitzero"`

	// Explanation is there if the call asked for it. It names restricted numbers too.
	Explanation []Step `json:"explanation,omitempty"`
}

// Identity is a party's number and what is known about it.
type Identity struct {
	Number       number.Address      `json:"number,omitzero"`
	Name         string              `json:"name,omitempty"`
	Screening    number.Screening    `json:"screening,omitempty"`
	Presentation number.Presentation `json:"presentation,omitempty"`
}

// Leg is one call that the PBX makes, with the numbers as they go on the line. A restricted leg
// has a caller's number and name only if the far end may know them.
type Leg struct {
	Via          string              `json:"via"` // the endpoint to call
	Called       number.Address      `json:"called,omitzero"`
	Caller       number.Address      `json:"caller,omitzero"`
	Name         string              `json:"name,omitempty"`
	Presentation number.Presentation `json:"presentation"`
	Screening    number.Screening    `json:"screening,omitempty"`

	// TechPrefix goes before the called number, and before its + if it has one.
	TechPrefix string `json:"tech_prefix,omitempty"`
	// SecondStage is digits to send as tones once the leg has answered.
	SecondStage string `json:"second_stage,omitempty"`
	// MaxChannels, unless 0, skips the leg while its trunk carries that many calls.
	MaxChannels int `json:"max_channels,omitempty"`
	// Failover holds the causes after which the next leg is tried, on a trunk. An emergency call
	// has none: it goes on to its next leg after any failure.
	Failover []plan.Cause `json:"failover,omitempty"`

	// Line is the access or trunk behind Via.
	Line *plan.Line `json:"-"`
}

// Stage is one of the four stages that a call passes.
type Stage string

// The stages, in their order.
const (
	Identify Stage = "identify"
	Resolve  Stage = "resolve"
	Select   Stage = "select"
	Present  Stage = "present"
)

// Step is one sentence of an explanation.
type Step struct {
	Stage Stage  `json:"stage"`
	Text  string `json:"text"`
}
