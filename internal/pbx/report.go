package pbx

import (
	"cmp"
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
	Release int    // of the dialplan that asks; 0 for the first, which does not say
	Caller  Party
	Dialled number.Text // from the Request-URI, or the target of Forward

	// Headers of the INVITE. The first three count where a trunk has the called number there, as does
	// P-Preferred-Identity, and the last two on a tie.
	To, CalledPartyID, Diversion string
	Hops, TieHistory             string // HopsHeader and HistoryHeader

	// What the dialplan has found out since an earlier order for this call.
	History     string // that order's
	Outcome     routing.Outcome
	SecondStage number.Text
	PIN         routing.PIN
	Forward     *routing.Forward

	// The call has come in by the context pinx-own. Keep them set for its further questions.
	OwnOnly, Queued bool

	Store Store // nil if the PBX has none
}

// Store is where a PBX keeps what phones have set. It outlives both the PBX's process and the router's.
type Store interface {
	// Read returns each fact's value, or "" if it has none, in one round trip.
	Read(facts []routing.Fact) ([]string, error)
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
		OtherCaller:  claim.From,
		Verstat:      routing.ParseVerstat(claim.Verstat),
		History:      readHistory(r.History),
		Outcome:      r.Outcome,
		PIN:          r.PIN,
		OwnOnly:      r.OwnOnly,
		Queued:       r.Queued,
	}
	// Only the first question is about the INVITE. Later digits are a menu's, a service's or a phone's.
	first := r.Forward == nil && !r.OwnOnly && (call.History == nil || r.SecondStage != "")
	if first && origin != nil && origin.Trunk != nil {
		call.Dialled = cmp.Or(sipheader.Called(r.calledHeader(origin.Trunk)), call.Dialled)
	}
	if first && call.History == nil && r.TieHistory != "" && isTie(origin) {
		call.History = &routing.History{Forwarded: readHistory(r.TieHistory).Forwarded} // nothing has rung here yet
	}
	// A call that rang and comes back for no reason of ours was answered, and has been moved by the PBX,
	// as after parking. Its forwards are over.
	if h := call.History; h != nil && !h.Rang.IsZero() && r.Outcome == "" && r.SecondStage == "" && r.Forward == nil {
		call.History = new(routing.History)
	}
	if r.Hops != "" && isTie(origin) {
		hops, _ := strconv.ParseUint(strings.TrimSpace(r.Hops), 10, 8) // 255 if larger, 0 if no number
		call.Hops = int(hops)
	}
	return call
}

// calledHeader returns the header in which a trunk has the called number, or "" for the Request-URI.
func (r *Report) calledHeader(t *plan.Trunk) string {
	switch t.CalledFrom {
	case plan.CalledInTo:
		return r.To
	case plan.CalledInPCalledPartyID:
		return r.CalledPartyID
	case plan.CalledInDiversion:
		return r.Diversion
	case plan.CalledInPPreferredIdentity:
		return r.Caller.Headers.Preferred
	}
	return ""
}

func (p *Party) claim(line *plan.Line) sipheader.Claim {
	if p.Headers == (sipheader.Headers{}) {
		return p.Claim
	}
	var dialect sipheader.Dialect
	if line != nil && line.Trunk != nil {
		dialect = sipheader.Dialect{
			Network:           true,
			OffAllows:         line.Trunk.PrivacyOff == number.Allowed,
			PreferredIsCalled: line.Trunk.CalledFrom == plan.CalledInPPreferredIdentity,
		}
	}
	claim := p.Headers.Claim(dialect)
	if p.Claim.Presentation != 0 {
		claim.Presentation = p.Claim.Presentation
	}
	return claim
}
