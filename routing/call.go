package routing

import (
	"strings"
	"time"

	"pinx/number"
)

// maxForwards is how often one call may be forwarded or transferred at one exchange.
const maxForwards = 5

// Call is the question that a PBX asks. Exchange, From and Forward.By must be what the PBX has
// authenticated; the rest may be whatever the caller sent.
type Call struct {
	Exchange string      `json:"exchange"`
	From     string      `json:"from"` // the endpoint that the caller is on
	Dialled  number.Text `json:"dialled"`

	// What the caller claims and wishes. Text that is no number counts as no claim.
	Caller       number.Text         `json:"caller,omitempty"`
	Name         string              `json:"name,omitempty"`
	Presentation number.Presentation `json:"presentation,omitempty"`
	Screening    number.Screening    `json:"screening,omitempty"`
	// OtherCaller is a second number that a trunk gives for the caller, as in From beside an asserted
	// one. Only the block list reads it.
	OtherCaller number.Text `json:"other_caller,omitempty"`
	// Verstat is what a carrier reports of its STIR/SHAKEN check. It counts only on a call from a trunk.
	Verstat Verstat `json:"verstat,omitempty"`

	// At is when the call is made. Schedules and dates are judged by it.
	At time.Time `json:"at,omitzero"`
	// Seed picks among weighted routes. Give each call a random one.
	Seed uint64 `json:"seed,omitempty"`
	// Hops is how many ties the call has crossed. It counts only on a call from a tie.
	Hops int `json:"hops,omitempty"`
	// SecondStage is what the caller dialled after the second dial tone, when the same call
	// without it was decided as Collect.
	SecondStage number.Text `json:"second_stage,omitempty"`

	// PIN is what the caller keyed in, when the same call without it was decided as AskPIN.
	PIN PIN `json:"pin,omitempty"`

	// Switches are those that are on, beside any that State has.
	Switches Switches `json:"switches,omitempty"`
	State    *State   `json:"state,omitempty"`

	// History is where the call has been: Decision.History of the decision before, or Leg.History of
	// the leg on which it came over a tie. It is believed, so it must not come from the caller.
	History *History `json:"history,omitempty"`
	// Outcome says that the number that rang did not take the call, and asks where it goes next. That
	// number is History.Rang, or else the first that the digits would ring.
	Outcome Outcome `json:"outcome,omitempty"`

	// OwnOnly says that a menu or a queue has chosen the digits. They reach own numbers only, whoever
	// the caller is. It does not bind a Forward, which has its phone's rights.
	OwnOnly bool `json:"own_only,omitempty"`
	// Queued says, beside OwnOnly, that the number is called as a queue's member: no forward of the
	// plan's, and so no mailbox, takes the call.
	Queued bool `json:"queued,omitempty"`

	Forward *Forward `json:"forward,omitempty"`
	Answer  *Answer  `json:"answer,omitempty"`

	// Explain asks for Decision.Explanation, which costs far more than the decision.
	Explain bool `json:"explain,omitempty"`
}

// Forward says that Call.Dialled is the target of a forward or a blind transfer. The digits are
// read as the party who made it would dial them, and with that party's rights. The identity stays
// that of Call.From; pass the Presentation of the earlier decision's Identity, so that a caller
// who withheld their number by a prefix stays withheld.
type Forward struct {
	By    string `json:"by"`              // the endpoint that forwarded or transferred
	Count int    `json:"count,omitempty"` // forwards and transfers so far, this one included
	// Transfer tells the transfer of an answered call, which starts a new history, from a forward.
	Transfer bool `json:"transfer,omitempty"`
}

// Verstat is the result of a carrier's check of the caller's number, in the words of its verstat parameter.
type Verstat string

// The results. The empty Verstat says that the carrier reports none.
const (
	VerstatPassed Verstat = "TN-Validation-Passed"
	VerstatFailed Verstat = "TN-Validation-Failed"
	VerstatNone   Verstat = "No-TN-Validation"
)

// ParseVerstat reads a verstat parameter in any case, and with any grade that a carrier adds to it.
// It returns "" for anything else.
func ParseVerstat(text string) Verstat {
	for _, v := range [...]Verstat{VerstatPassed, VerstatFailed, VerstatNone} {
		if len(text) >= len(v) && strings.EqualFold(text[:len(v)], string(v)) {
			return v
		}
	}
	return ""
}

// Answer is what the answering side says of itself.
type Answer struct {
	Via          string              `json:"via"` // the endpoint that answered
	Connected    number.Text         `json:"connected,omitempty"`
	Name         string              `json:"name,omitempty"`
	Presentation number.Presentation `json:"presentation,omitempty"`
	Screening    number.Screening    `json:"screening,omitempty"`
}
