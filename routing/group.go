package routing

import (
	"cmp"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// ringing collects the lines that ring for one number: its phones and its members, each once.
type ringing struct {
	subaddress number.Subaddress
	urgent     bool           // an emergency call-back, which do-not-disturb does not stop
	opened     []*plan.Entity // the members that have been looked into

	// Why a phone was left out.
	busy, mismatched bool
}

// selectGroup offers all that rings for a number of this exchange, which is mostly one phone.
func (q *question) selectGroup(d *Decision, t *target, offers []offer) []offer {
	e, asMember := t.entity, q.asMember() && !q.Queued
	r := ringing{subaddress: t.subaddress}
	if offers = q.gatherGroup(&r, e, offers); len(offers) == 0 {
		q.rejectSilent(d, e, &r)
		return nil
	}
	if len(e.Accesses) > 1 || len(e.Members) > 0 || e.Hunt == plan.Serial || asMember {
		d.Hunt = e.Hunt
	}
	d.Action, d.RingSeconds = Dial, ringSeconds
	if d.Hunt == plan.Serial && len(offers) > 1 || slices.Contains(d.Outcomes, NoAnswer) {
		d.RingSeconds = briefRingSeconds
	}
	d.RingSeconds = cmp.Or(int(e.RingSeconds), d.RingSeconds)
	return offers
}

func (q *question) rejectSilent(d *Decision, e *plan.Entity, r *ringing) {
	switch d.Outcomes = nil; {
	case r.busy:
		q.reject(d, Select, UserBusy, "extension %s has do-not-disturb on", plain(e.Number))
	case r.mismatched:
		q.reject(d, Select, Incompatible, "no phone of extension %s rings for that subaddress", plain(e.Number))
	case len(e.Accesses)+len(e.Members) == 0:
		q.reject(d, Select, Unassigned, "extension %s has no phone", plain(e.Number))
	default:
		q.reject(d, Select, Absent, "no member of ring group %s can be rung", plain(e.Number))
	}
}

// foregone returns the outcome that a number gives without ringing, or "" if something would ring.
func (q *question) foregone(t *target) Outcome {
	e := t.entity
	if len(e.Accesses) == 1 && t.subaddress.IsZero() && e.Accesses[0].Access.Subaddress.IsZero() && !q.isUndisturbed(e.Accesses[0]) {
		return "" // the usual case, which needs no trial
	}
	trial := question{
		Call: q.Call, plan: q.plan, exchange: q.exchange, origin: q.origin, actor: q.actor,
		forwarded: slices.Clip(q.forwarded), consulted: q.consulted, payer: q.payer,
	}
	trial.Explain = false
	r := ringing{subaddress: t.subaddress}
	offers := trial.gatherGroup(&r, e, nil)
	switch q.consulted = trial.consulted; {
	case len(offers) > 0:
		return ""
	case r.busy:
		q.say(Divert, "%s counts as busy, because do-not-disturb is on.", t.party)
		return Busy
	}
	q.say(Divert, "%s counts as unreachable, because it has no phone that could ring.", t.party)
	return Unreachable
}

// gatherGroup makes the group the one who passes the call on, as far as legs on trunks are concerned.
func (q *question) gatherGroup(r *ringing, e *plan.Entity, offers []offer) []offer {
	if len(e.Members) > 0 {
		q.passOn(e, Member)
	}
	return q.gather(r, e, nil, false, offers)
}

// gather appends an entity's phones and members in hunting order. A member that is a group itself is
// opened in place. member is nil for the number that was called. No member's forwards are looked at.
//
// It must recurse only into itself: through another function, offers would escape to the heap on every call.
func (q *question) gather(r *ringing, e *plan.Entity, member *plan.Target, confirm bool, offers []offer) []offer {
	members := e.Members
	for i := 0; i <= len(e.Accesses); i++ {
		for ; len(members) > 0 && members[0].After == i; members = members[1:] {
			m, confirm := &members[0].Target, confirm || members[0].Confirm
			switch {
			case q.leavesOut(r, m, offers):
			case m.Entity != nil && m.Entity.Exchange == q.exchange:
				offers = q.gather(r, m.Entity, m, confirm, offers)
			default:
				offers = q.offerFarMember(m, confirm, offers)
			}
		}
		if i == len(e.Accesses) {
			break
		}
		l := e.Accesses[i]
		if why := q.whySilent(r, e, l, offers); why != "" {
			q.say(Select, "Phone %s does not ring, because %s.", l.Endpoint, why)
		} else if offers = append(offers, offer{line: l, member: member, confirm: confirm}); q.Explain {
			q.say(Select, "%s rings, because it has extension %s.", label(l), plain(e.Number))
		}
	}
	return offers
}

// whySilent says why one of an entity's phones is left out, or returns "".
func (q *question) whySilent(r *ringing, e *plan.Entity, l *plan.Line, offers []offer) string {
	switch a := l.Access; {
	case len(offers) == plan.MaxGroup:
		return "the ring group is full"
	case len(r.opened) > 0 && slices.ContainsFunc(offers, func(o offer) bool { return o.line == l }):
		return "it rings already"
	case !a.Subaddress.IsZero() && !sameSubaddress(a.Subaddress, r.subaddress): // ECMA-155 11
		r.mismatched = true
		return "it rings only for the subaddress " + a.Subaddress.Value()
	case r.urgent:
	case len(e.Accesses)+len(e.Members) > 1 && a.Default != nil && a.Default != e && q.hasRung(a.Default.Number):
		return "it has had this call already"
	case q.isUndisturbed(l):
		r.busy = true
		return "it has do-not-disturb on"
	}
	return ""
}

func sameSubaddress(a, b number.Subaddress) bool {
	hex := a.Encoding() == number.EncodingNSAP || a.Encoding() == number.EncodingUser
	return a == b || hex && a.Encoding() == b.Encoding() && strings.EqualFold(a.Value(), b.Value())
}

// leavesOut reports whether a member is not to ring, and notes one of this exchange as looked into.
func (q *question) leavesOut(r *ringing, m *plan.Target, offers []offer) bool {
	e := m.Entity
	called := func(o offer) bool { return o.member != nil && o.member.Number == m.Number }
	if len(offers) == plan.MaxGroup || slices.Contains(r.opened, e) || slices.ContainsFunc(offers, called) || q.hasRung(m.Number) {
		q.say(Select, "Member %s is left out, because it has this call already or the ring group is full.", m)
		return true
	}
	if e == nil || e.Exchange != q.exchange {
		return false
	}
	r.opened = append(r.opened, e)
	for phone := range owners(e) {
		if !r.urgent && q.isUndisturbed(phone) { // its mobile, if it has one, must not ring either
			q.say(Select, "Member %s does not ring, because phone %s has do-not-disturb on.", m, phone.Endpoint)
			r.busy = true
			return true
		}
	}
	return false
}

// offerFarMember appends the best trunk towards a member at another site, or outside.
func (q *question) offerFarMember(m *plan.Target, confirm bool, offers []offer) []offer {
	t := q.targetOf(m)
	var room [8]offer
	trunks := q.offerTrunks(&t, room[:0])
	if len(trunks) == 0 {
		q.say(Select, "Member %s does not ring, because no trunk has a route for it.", m)
		return offers
	}
	best := trunks[0]
	best.member, best.confirm = m, confirm
	if q.Explain {
		q.say(Select, "Member %s is called on %s, by its %s.", m, label(best.line), describeRoute(best.route))
	}
	return append(offers, best)
}
