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
	AskPIN     Action = "pin"        // read a PIN, and ask again with Call.PIN
	Set        Action = "set"        // answer, store the Settings, say which way the first went, and hang up
	Incomplete Action = "incomplete" // more digits could make a number
	Reject     Action = "reject"     // clear the call with the cause
)

// The Q.850 causes that a decision can have.
const (
	Unassigned   plan.Cause = 1
	NoRoute      plan.Cause = 3
	UserBusy     plan.Cause = 17
	NotAnswered  plan.Cause = 19
	Absent       plan.Cause = 20
	Barred       plan.Cause = 21
	Looping      plan.Cause = 25 // too many hops or forwards
	Invalid      plan.Cause = 28 // also with Incomplete
	Incompatible plan.Cause = 88 // no access is arranged for the subaddress
)

// Decision is the answer to a Call.
type Decision struct {
	Action Action     `json:"action"`
	Cause  plan.Cause `json:"cause,omitempty"`
	Reason string     `json:"reason,omitempty"` // a sentence with no capital or full stop, as an error is

	// Destination is an own number at its highest level, or another number in its plan's full form.
	Destination number.Number `json:"destination,omitzero"`
	Emergency   bool          `json:"emergency,omitempty"`
	// Crisis marks a call to a crisis line. No class or limit stops it, but it is no emergency call.
	Crisis bool `json:"crisis,omitempty"`
	// Location is the number by which the emergency service knows where the caller is.
	Location number.Number `json:"location,omitzero"`
	Service  string        `json:"service,omitempty"`
	Argument string        `json:"argument,omitempty"` // the digits after a service code, or a forward's argument

	// Called is the first own number that was called, wherever the call has gone since.
	Called number.Number `json:"called,omitzero"`
	// Forwarded lists the numbers that have passed the call on, from the first.
	Forwarded []Diversion `json:"forwarded,omitempty"`
	// Forwarder is the number that forwarded or transferred the call to a service, as its own site
	// dials it. While it is set, the caller is not the owner of Mailbox.
	Forwarder string `json:"forwarder,omitempty"`
	// Mailbox is whose mailbox a service should use, in the same form: the first number that passed the
	// call on, or else the calling phone's.
	Mailbox string `json:"mailbox,omitempty"`
	// Account names who pays for a call on a trunk: a PIN, a phone, or a number that forwards.
	Account string  `json:"account,omitempty"`
	Verstat Verstat `json:"verstat,omitempty"`

	// Hunt is how a group's members ring, each of which has one leg. Where it is empty, the legs are
	// ways to one party, and are tried in turn.
	Hunt plan.Hunt `json:"hunt,omitempty"`
	// RingSeconds is how long accesses ring: each in a serial hunt, else all together.
	RingSeconds int `json:"ring_seconds,omitempty"`
	// Outcomes are those after which the call has somewhere else to go. After any other it ends, and
	// the PBX need not ask again.
	Outcomes []Outcome `json:"outcomes,omitempty"`

	// Identity is the caller as the network knows them. It may be restricted: what each leg may be
	// told is in the leg.
	Identity Identity `json:"identity,omitzero"`
	Legs     []Leg    `json:"legs,omitempty"`
	// Connected is what the caller is told of the party who answered, if the call has an Answer.
	Connected Identity `json:"connected,omitzero"`
	// Concealed says that a leg goes to an outside number that the caller did not dial and must not
	// learn. Connected is then set without an Answer: it is the number that passed the call on.
	Concealed bool `json:"concealed,omitempty"`

	// Settings are to be stored, whatever the action is.
	Settings []Setting `json:"settings,omitempty"`
	// Consulted lists the facts that the decision rests on. If Call.State lacks any that the PBX
	// holds, add them and decide again.
	Consulted []Fact `json:"consulted,omitempty"`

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
	// MaxChannels, unless 0, skips the leg while its line carries that many calls. A phone is then busy.
	MaxChannels int `json:"max_channels,omitempty"`
	// MaxOutside, unless 0, skips the leg while the phone with the endpoint Payer has that many outside calls.
	MaxOutside int    `json:"max_outside,omitempty"`
	Payer      string `json:"payer,omitempty"`
	// Confirm says that whoever answers must press a key to take the call.
	Confirm bool `json:"confirm,omitempty"`
	// History goes with a call on a tie to another exchange of the plan.
	History *History `json:"history,omitempty"`
	// Diversion is the forwarder, in the trunk's format, for a trunk that wants to be told (RFC 5806).
	Diversion *Diversion `json:"diversion,omitempty"`
	// Failover holds the causes after which the next leg is tried, on a trunk. An emergency call
	// has none: it goes on to its next leg after any failure.
	Failover []plan.Cause `json:"failover,omitempty"`

	// Line is the access or trunk behind Via.
	Line *plan.Line `json:"-"`
	// Member is the number that the leg calls, in full, where that is not the decision's Destination.
	Member number.Number `json:"member,omitzero"`
}

// Stage is one of the five stages that a call passes.
type Stage string

// The stages, in their order.
const (
	Identify Stage = "identify"
	Resolve  Stage = "resolve"
	Divert   Stage = "divert"
	Select   Stage = "select"
	Present  Stage = "present"
)

// Step is one sentence of an explanation.
type Step struct {
	Stage Stage  `json:"stage"`
	Text  string `json:"text"`
}
