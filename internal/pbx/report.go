package pbx

import (
	"strconv"
	"strings"

	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// HopsHeader counts the ties that a call has crossed. It is sent only on ties and believed only
// from them. Max-Forwards would not do: Asterisk starts it afresh on every leg.
const HopsHeader = "X-Pinx-Hops"

// Party is one side of a call, as its PBX sees it.
type Party struct {
	// Endpoint is what the PBX has authenticated. All else is the party's own text.
	Endpoint string
	// Headers are those of its INVITE, or of its 200 OK.
	Headers sipheader.Headers
	// Claim counts where there are no Headers, as on an ISDN line. Its Presentation, if it has one,
	// counts in any case: give it that of the earlier decision's Identity on a forward or transfer.
	Claim sipheader.Claim
}

// Report is what a PBX knows of a call that wants routing.
type Report struct {
	ID      string // the PBX's name for the call, for the log
	Caller  Party
	Dialled number.Text // from the Request-URI, or the target of Forward
	To      string      // the To header, for a trunk that has the called number there
	Hops    string      // the value of HopsHeader

	SecondStage number.Text
	Forward     *routing.Forward
}

// Answer is what a PBX knows of a call that has been answered.
type Answer struct {
	ID     string
	From   string // the caller's endpoint
	Callee Party
}

// call reads the report by the settings of the line that it came in on, which may be nil.
func (r *Report) call(origin *plan.Line) routing.Call {
	claim := r.Caller.claim(origin)
	call := routing.Call{
		From:         r.Caller.Endpoint,
		Dialled:      r.Dialled,
		Caller:       claim.Address,
		Name:         claim.Name,
		Presentation: claim.Presentation,
		Screening:    claim.Screening,
		SecondStage:  r.SecondStage,
		Forward:      r.Forward,
	}
	if origin != nil && origin.Trunk != nil && origin.Trunk.CalledFromTo && r.To != "" && r.Forward == nil {
		to, _ := sipheader.CutParty(r.To)
		call.Dialled = to.Address()
	}
	if r.Hops != "" && isTie(origin) {
		hops, _ := strconv.ParseUint(strings.TrimSpace(r.Hops), 10, 8) // 255 if larger, 0 if no number
		call.Hops = int(hops)
	}
	return call
}

func (p *Party) claim(line *plan.Line) sipheader.Claim {
	if p.Headers == (sipheader.Headers{}) {
		return p.Claim
	}
	var dialect sipheader.Dialect
	if line != nil && line.Trunk != nil {
		dialect = sipheader.Dialect{Network: true, OffAllows: line.Trunk.PrivacyOff == number.Allowed}
	}
	claim := p.Headers.Claim(dialect)
	if p.Claim.Presentation != 0 {
		claim.Presentation = p.Claim.Presentation
	}
	return claim
}
