package replay

import (
	"cmp"
	"slices"
	"strings"

	"pinx/internal/replay/cdr"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// fate is what the old PBX did with a call.
type fate uint8

const (
	unknown   fate = iota
	rang           // it called the legs
	voicemail      // it took a message
	served         // it answered by itself, with a menu, a conference or an announcement
	refused
	putThrough // it rang or served, and the record does not say which
)

// maxLegs is the most legs of one call that are compared.
const maxLegs = plan.MaxGroup

// oldCall is a call as the records have it.
type oldCall struct {
	routing.Call
	line  *plan.Line // nil if the plan lacks the endpoint
	first *cdr.Record

	fate        fate
	app         string // the last application before anybody answered
	legs        []oldLeg
	thenMessage bool // nobody answered the legs, and voicemail did
}

// oldLeg is a phone or trunk that was called.
type oldLeg struct {
	target
	line *plan.Line // nil if the plan lacks it
}

// read makes a call of its rows, or says why they are none.
func (r *replayer) read(rows []cdr.Record) (oldCall, verdict) {
	i := firstRow(rows)
	c := oldCall{first: &rows[max(i, 0)]}
	if i < 0 {
		return c, verdict{skip: ownLeg}
	}
	first := c.first
	c.Call = routing.Call{Exchange: r.exchange.Name, Dialled: number.Text(first.Dst), At: first.Start}
	from := deviceOf(first.Channel)
	switch {
	case first.Switch:
		from = r.switchOrigin(first)
	case first.Channel == "" || first.Dst == "" && first.DID == "" || strings.HasPrefix(first.App, "appdial"):
		return c, verdict{skip: originated}
	}
	if c.From, c.line = from.String(), from.line(r.exchange); c.line != nil {
		c.From = c.line.Endpoint
	}
	if c.line == nil || c.line.Trunk != nil {
		c.Dialled = number.Text(cmp.Or(first.DID, first.Dst))
		// A phone's src is the caller ID as it was last set, which is often the trunk's.
		if isDialable(first.Caller) {
			c.Caller = number.Text(first.Caller)
		} else if first.Caller != "" {
			c.Presentation = number.Restricted
		}
	}
	switch {
	case c.line == nil && (from.name == "" || from.isGuest()):
		return c, verdict{skip: guest}
	case !isDialable(string(c.Dialled)):
		return c, verdict{skip: rewritten}
	case first.Switch && first.Channel == "":
		c.fate = switchFate(first)
	default:
		r.readLegs(&c, rows)
	}
	return c, verdict{}
}

// firstRow returns the index of the row that starts a call, or -1 if all are the PBX's own legs.
func firstRow(rows []cdr.Record) int {
	first := slices.IndexFunc(rows, func(r cdr.Record) bool { return !cdr.IsLocal(r.Channel) })
	for i := first; i >= 0 && i < len(rows) && rows[i].Start.Equal(rows[first].Start); i++ {
		if row := &rows[i]; row.ID != "" && row.ID == row.LinkedID && !cdr.IsLocal(row.Channel) || row.PeerID != "" && rows[first].PeerID == "" {
			return i
		}
	}
	return first
}

// switchOrigin finds the endpoint of a call on FreeSWITCH, whose channels are named after the caller.
func (r *replayer) switchOrigin(row *cdr.Record) device {
	if row.Gateway != "" && row.Context == "public" {
		return device{"sofia", row.Gateway}
	}
	user, outside := cmp.Or(deviceOf(row.Channel).name, row.Caller), row.Context == "public" || strings.HasPrefix(row.Channel, "sofia/external/")
	if !outside {
		for _, name := range []string{user, row.Account} {
			if r.exchange.Line(name) != nil {
				return device{"sofia", name}
			}
		}
		if e := r.entity(user); e != nil && len(e.Accesses) > 0 {
			return device{"sofia", e.Accesses[0].Endpoint}
		}
		if isDialable(user) && len(user) <= longestExtension {
			return device{"sofia", user}
		}
	}
	var carrier device // the first that delivers the number, or else the first
	for _, l := range slices.Backward(r.exchange.Trunks) {
		call := routing.Call{Exchange: r.exchange.Name, From: l.Endpoint, Dialled: number.Text(row.Dst), At: row.Start}
		if l.Trunk.Kind == plan.Public && (carrier.name == "" || routing.Route(r.plan, call).Action != routing.Reject) {
			carrier = device{"sofia", l.Endpoint}
		}
	}
	return carrier
}

// longestExtension is the most digits that are taken for no public number.
const longestExtension = 6

// entity returns what has an extension number at the exchange, or nil.
func (r *replayer) entity(extension string) *plan.Entity {
	if extension == "" || !number.IsDigits(extension) {
		return nil
	}
	return r.plan.Entity(r.plan.Complete(r.prefix() + extension))
}

func (r *replayer) prefix() string {
	if r.exchange.Region == nil {
		return ""
	}
	return r.exchange.Region.Prefix
}

// switchFate reads a hangup cause. Most may come from the far end as well as from the dialplan.
func switchFate(row *cdr.Record) fate {
	switch {
	case row.Answered || row.PeerID != "":
		return putThrough
	case slices.Contains([]string{"ORIGINATOR_CANCEL", "NO_ANSWER", "NO_USER_RESPONSE", "USER_BUSY", "USER_NOT_REGISTERED", "ALLOTTED_TIMEOUT"}, row.Status):
		return putThrough
	case row.Status == "NO_ROUTE_DESTINATION" || row.Status == "OUTGOING_CALL_BARRED":
		return refused
	}
	return unknown
}

// readLegs gathers what was called until somebody answered. Whatever follows is a transfer.
func (r *replayer) readLegs(c *oldCall, rows []cdr.Record) {
	last, taken := c.first, (*cdr.Record)(nil)
	for i := range rows {
		row := &rows[i]
		if row.Channel != c.first.Channel && !cdr.IsLocal(row.Channel) || taken != nil && row.Start.After(taken.Start) {
			continue
		}
		r.addLegs(c, row)
		if taken == nil && row.Answered && row.DstChannel != "" && !cdr.IsLocal(row.DstChannel) && row.App != "voicemail" {
			taken = row
		}
		if row.App != "hangup" || row.Answered && !last.Answered {
			last = row
		}
		c.thenMessage = c.thenMessage || row.App == "voicemail"
	}
	switch c.app = last.App; {
	case len(c.legs) > 0:
		c.fate, c.thenMessage = rang, c.thenMessage && taken == nil
	case c.thenMessage:
		c.fate = voicemail
	case isRefusal(last):
		c.fate = refused
	case last.App == "dial" || last.App == "bridge":
	case last.Answered || last.App == "queue":
		c.fate = served
	case last.Switch && switchFate(last) != unknown:
		c.fate = switchFate(last)
	case last.App == "hangup":
		c.fate = refused
	}
}

// refusals are the prompts with which Asterisk and FreePBX turn a caller away.
var refusals = []string{"invalid", "ss-noservice", "cannot-complete-as-dialed", "no-service", "not-in-service", "not-auth"}

func isRefusal(row *cdr.Record) bool {
	return row.App == "congestion" || row.App == "busy" || row.App == "respond" ||
		row.App == "playback" && slices.ContainsFunc(refusals, func(prompt string) bool { return strings.Contains(row.Data, prompt) })
}

// addLegs takes the device from a row's dstchannel, and its number from the dial string. A phone that
// is not registered gets no channel, and shows only in the dial string.
func (r *replayer) addLegs(c *oldCall, row *cdr.Record) {
	var targets []target
	if row.App == "dial" || row.App == "bridge" {
		targets = targetsOf(row.Data, row.Switch)
	}
	if called := deviceOf(row.DstChannel); called.name != "" && !cdr.IsLocal(row.DstChannel) {
		i := slices.IndexFunc(targets, func(t target) bool { return t.name == called.name })
		switch {
		case row.Switch && len(targets) > 0: // it writes one row for them all
		case i >= 0:
			targets = targets[i : i+1]
		case len(targets) == 1 && called.line(r.exchange) == nil && targets[0].line(r.exchange) != nil: // a channel of a group, as of DAHDI/g1
		case len(targets) == 1 && targets[0].tech != "Local":
			targets[0].device = called
		case row.Switch && called.line(r.exchange) == nil: // the channel has the number, and no gateway
			targets = []target{{device{"sofia", row.Gateway}, called.name}}
		default:
			targets = []target{{device: called}}
		}
	} else if len(row.Data) >= cutData && len(targets) > 1 && !strings.Contains(row.Data, ",") {
		targets = targets[:len(targets)-1]
	}
	for _, t := range targets {
		leg := oldLeg{t, t.line(r.exchange)}
		if e := r.entity(t.name); row.Switch && leg.line == nil && e != nil && len(e.Accesses) == 1 { // a user's number-alias
			leg.line = e.Accesses[0]
		}
		if leg.line != nil && leg.line.Access != nil || leg.number == leg.name {
			leg.number = ""
		}
		if !cdr.IsLocal(t.tech+"/") && len(c.legs) < maxLegs && !slices.Contains(c.legs, leg) {
			c.legs = append(c.legs, leg)
		}
	}
}

// cutData is the length at which Asterisk cuts lastdata off.
const cutData = 79
