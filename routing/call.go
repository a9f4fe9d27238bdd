package routing

import (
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

	// At is when the call is made. Schedules and dates are judged by it.
	At time.Time `json:"at,omitzero"`
	// Seed picks among weighted routes. Give each call a random one.
	Seed uint64 `json:"seed,omitempty"`
	// Hops is how many ties the call has crossed. It counts only on a call from a tie.
	Hops int `json:"hops,omitempty"`
	// SecondStage is what the caller dialled after the second dial tone, when the same call
	// without it was decided as Collect.
	SecondStage number.Text `json:"second_stage,omitempty"`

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
}

// Answer is what the answering side says of itself.
type Answer struct {
	Via          string              `json:"via"` // the endpoint that answered
	Connected    number.Text         `json:"connected,omitempty"`
	Name         string              `json:"name,omitempty"`
	Presentation number.Presentation `json:"presentation,omitempty"`
	Screening    number.Screening    `json:"screening,omitempty"`
}
