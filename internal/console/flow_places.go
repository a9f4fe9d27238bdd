package console

import (
	"cmp"
	"fmt"
	"slices"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// placeOf gives the services that pinx ships the names that an office knows them by.
func (b *flowBuilder) placeOf(t plan.Target, argument string) place {
	switch e := t.Entity; {
	case t.Service == "leave-message" || t.Service == "voicemail":
		mailbox := cmp.Or(argument, b.Extension)
		return place{Name: "Voicemail, mailbox " + mailbox, Phrase: "voicemail, mailbox " + mailbox, Detail: "That is the service " + t.Service + "."}
	case t.Service == "closed":
		return place{Name: "Closed announcement", Phrase: "the closed announcement", Detail: "That is the service closed."}
	case t.Service != "" && argument != "":
		return place{Name: "Service " + t.Service, Phrase: "the service " + t.Service, Detail: "The service is given " + argument + "."}
	case t.Service != "":
		return place{Name: "Service " + t.Service, Phrase: "the service " + t.Service}
	case e == b.entity:
		return place{Name: "This number again", Phrase: "this number again", Detail: "That would be a circle, so the forward is passed over.", Ends: true}
	case e != nil:
		p := b.ownPlace(e)
		if len(e.Forwards) > 0 {
			p.Detail += " Its own forwards then apply."
		}
		return p
	case t.Number.IsZero():
		return place{Name: "Busy tone", Phrase: "the busy tone", Ends: true}
	case t.Number.Kind() == number.International:
		return place{Name: spaced(t.Number), Phrase: spaced(t.Number), Detail: "It is an outside number."}
	}
	return place{Name: "Extension " + t.String(), Phrase: "extension " + t.String(), Detail: "It is at a PBX outside the plan."}
}

func (b *flowBuilder) ownPlace(e *plan.Entity) place {
	what := "extension"
	if len(e.Accesses)+len(e.Members) > 1 {
		what = "ring group"
	}
	return place{Name: describe(e), Phrase: describe(e), Entity: e, Detail: fmt.Sprintf("It is %s %s at %s.", what, routing.Extension(b.plan, e), e.Exchange.Name)}
}

func (b *flowBuilder) addRing(after []*plan.Forward) {
	e := b.entity
	r := &ring{Serial: e.Hunt == plan.Serial}
	members := e.Members
	for i := 0; i <= len(e.Accesses); i++ {
		for ; len(members) > 0 && members[0].After == i; members = members[1:] {
			r.Members = append(r.Members, b.memberOf(members[0]))
		}
		if i < len(e.Accesses) {
			r.Members = append(r.Members, phoneOf(e.Accesses[i], e))
		}
	}
	b.Ring = r
	howLong := ""
	seconds := b.ringSeconds()
	waiting := slices.DeleteFunc(slices.Clone(after), func(f *plan.Forward) bool {
		return f.Reason != plan.ForwardNoAnswer && f.Reason != plan.ForwardUnanswered
	})
	if e.RingSeconds == 0 && !r.Serial && len(waiting) > 0 && !slices.ContainsFunc(waiting, isUnconditional) {
		r.Notes = append(r.Notes, "A call rings for a shorter time when a forward is waiting to take it.")
	} else if seconds > 0 {
		howLong = " for " + count(seconds, "second")
	}
	switch {
	case len(r.Members) == 0:
		r.Heading = "Nothing rings, because the number has no phone"
		return
	case len(r.Members) == 1:
		r.Heading = "This rings" + howLong
	case r.Serial:
		r.Heading = "These ring one after another"
		if howLong != "" {
			r.Heading += ", each" + howLong
		}
	default:
		r.Heading = "These ring together" + howLong
	}
	if len(e.Members) > 0 {
		r.Notes = append(r.Notes, "A member's own forwards and voicemail never take this call.")
	}
	if code := codeFor(e.Exchange, plan.MeansDND); code != "" {
		r.Notes = append(r.Notes, "A phone with do-not-disturb on ("+code+") is busy, and does not ring.")
	}
}

// ringSeconds asks the router, as a service does that hands a call back: that call rings at any hour.
func (b *flowBuilder) ringSeconds() int {
	e := b.entity
	return routing.Route(b.plan, routing.Call{
		Exchange: e.Exchange.Name, Dialled: number.Address{Number: e.Number}.Text(), At: b.now, OwnOnly: true,
		History: &routing.History{Forwarded: []routing.Diversion{{From: e.Number, Reason: routing.Served}}},
	}).RingSeconds
}

func phoneOf(l *plan.Line, e *plan.Entity) place {
	p := place{Name: "Phone " + l.Endpoint, Phrase: "phone " + l.Endpoint}
	if owner := l.Access.Default; owner != nil && owner != e {
		p.Entity, p.Detail = owner, "It is the phone of "+describe(owner)+"."
	}
	return p
}

func (b *flowBuilder) memberOf(m *plan.Member) place {
	p := b.placeOf(m.Target, "")
	if m.Target.Entity != nil {
		p = b.ownPlace(m.Target.Entity)
	}
	if m.Confirm {
		p.Detail += " Whoever answers must press a key."
	}
	return p
}
