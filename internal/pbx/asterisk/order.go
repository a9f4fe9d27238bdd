package asterisk

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/plan"
	"pinx/routing"
)

// The subroutines that stand between a channel and Asterisk's own connected line updates.
const (
	untold   = "pinx-leg,untold,1"
	screened = "pinx-leg,screened,1"
)

// remember leaves on the caller's channel what its next question will need, and takes away what was
// meant for this one alone.
func (q *question) remember(o *pbx.Order, r *pbx.Report) {
	q.clear("PINX_SECOND_STAGE", q.secondStage)
	q.clear("PINX_PIN", q.pin)
	q.clear("PINX_OUTCOME", q.outcome)
	decidesOnly := q.asker == decideContext
	if o.History != q.history && !decidesOnly {
		q.set("PINX_HISTORY", o.History)
	}
	if !o.Emergency && !decidesOnly { // an emergency lifts a restriction for this once
		q.set("PINX_PRESENTATION", o.Identity.Presentation.String())
	}
	// The same question follows, with more digits or with the outcome of a Dial of the administrator's.
	if o.Action == routing.Collect || o.Action == routing.AskPIN || o.Action == routing.Dial && decidesOnly {
		return
	}

	if r.Forward != nil && !decidesOnly {
		q.set("__PINX_FORWARDS", strconv.Itoa(r.Forward.Count))
		q.set("SIPREFERREDBYHDR", "") // it would name the transferor to the next leg
	}
	// Lent rights have served. Parking needs BLINDTRANSFER to ring back, so that is only marked.
	q.clear("FORWARDERNAME", q.forwarder)
	if q.transferor != q.spent {
		q.set("PINX_SPENT", q.transferor)
	}
	switch {
	case o.Action == routing.Service:
		q.clear("PINX_OWN", q.own)
	case r.OwnOnly && q.own == "":
		q.set("PINX_OWN", "1")
	}
	if !decidesOnly {
		q.settleOrigin(o, r.Caller.Endpoint)
	}
}

// settleOrigin records who the caller is, wherever a service or another channel could obscure it.
func (q *question) settleOrigin(o *pbx.Order, endpoint string) {
	serves := o.Action == routing.Service
	if q.tech != pjsip || serves {
		q.describeCaller(o.Identity)
	}
	if serves && q.consulter != "" { // the service will go on with the party who is being transferred
		endpoint = endpointOf(q.name)
	}
	if serves || q.party != &q.side {
		q.set("PINX_ORIGIN", q.name+" "+endpoint)
	}
	if endpoint != q.identified.endpoint() {
		q.set("PINX_ENDPOINT", endpoint)
	}
}

// carryOut sets what the context pinx-do needs for an order, and returns where to enter it.
func (q *question) carryOut(o *pbx.Order, dialStrings []string) string {
	record := q.keep(sipheader.AppendDigits(q.buf[:0], cmp.Or(o.Called, o.Destination)))
	record = cmp.Or(record, "s")
	q.prepareCaller(o)

	label := string(o.Action)
	switch o.Action {
	case routing.Dial:
		label = q.dial(o, dialStrings, record)
	case routing.Service:
		q.describeService(o)
		q.set("_PINX_FOR", q.id)
		q.set("AGIEXITONHANGUP", "no")
	case routing.Collect, routing.AskPIN, routing.Set:
	default:
		label = "refuse"
		q.refuse(o.Cause)
	}
	if o.Emergency && q.emergencyHook == "1" && !q.firstRelease() {
		q.alert(o, label)
		label = "alert"
	}
	return q.keep(append(append(append(append(q.buf[:0], "pinx-do,"...), record...), ','), label...))
}

// refuse does for the first release's dialplan what a later one does by itself for a call from a tie.
func (q *question) refuse(cause plan.Cause) {
	if q.firstRelease() && q.sip.value(hops) != "" && slices.Contains(pbx.PathCauses, cause) {
		cause = pbx.CongestionCause
	}
	q.set("PINX_CAUSE", strconv.Itoa(int(cause)))
}

// alert sets the variables of the emergency hook's channel, and the label at which the call goes on.
func (q *question) alert(o *pbx.Order, label string) {
	// Originate has no way to quote these.
	name := strings.Map(func(r rune) rune {
		if strings.ContainsRune(`,^=()[]"\$`, r) {
			return ' '
		}
		return r
	}, shortName(o.Identity.Name))
	q.set("PINX_ALERT", strings.Join([]string{
		"PINX_PHONE=" + asArgument(q.party.endpoint()),
		"PINX_CALLER=" + string(sipheader.AppendDigits(nil, o.Source())),
		"PINX_NAME=" + name,
		"PINX_LOCATION=" + string(sipheader.AppendDigits(nil, o.Location)),
		"PINX_CALLED=" + o.Destination.Digits(),
		"PINX_TIME=" + strconv.FormatInt(time.Now().Unix(), 10),
	}, "^"))
	q.set("PINX_ALERTED", label)
}

// prepareCaller replaces what the caller claimed to be, says who pays, and counts the call against
// its line's limit.
func (q *question) prepareCaller(o *pbx.Order) {
	var phone *plan.Access
	if o.Origin != nil {
		phone = o.Origin.Access
	}
	// A service may connect this phone to a party who waits, as parking does. It has then answered.
	tag := fitToShow
	if o.Action == routing.Service && phone != nil && phone.COLR != plan.AllowedByDefault {
		tag = ""
	}
	id := o.Identity
	id.Number.Number = o.Source()
	q.writeCallerID(q.set, id, tag)

	// An account code of the administrator's own stays, as long as its phone is the one who pays.
	if o.Account != "" && (q.account == "" || o.Origin == nil || o.Account != o.Origin.Name) {
		q.set("CHANNEL(accountcode)", o.Account)
	}
	if o.Counted != "" && q.party == &q.side && q.origin == "" {
		q.set("GROUP("+string(pbx.LineCalls)+")", o.Counted)
	}
	switch {
	case phone == nil || !phone.COLP || q.firstRelease() && o.Action == routing.Service:
		q.set("CONNECTED_LINE_SEND_SUB", untold)
	case !q.firstRelease():
		q.set("CONNECTED_LINE_SEND_SUB", screened)
	}
	if phone != nil && phone.COLP && phone.Override {
		q.set("PINX_OVERRIDE", "1")
	}
}
