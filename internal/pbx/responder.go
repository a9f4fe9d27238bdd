// Package pbx is what the Asterisk and FreeSWITCH front-ends share. It turns what a PBX reports of a
// call into a question for routing, and the decision into the one list of steps that carries it out.
package pbx

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// Responder answers the questions of one exchange's PBX. It is safe for any number of goroutines.
type Responder struct {
	// Plan returns the plan in force. It is called once for each question.
	Plan     func() *plan.Plan
	Exchange string
	Log      zerolog.Logger
	// Observe, unless nil, is told each decision of Route and how long it took. It must neither
	// change the decision nor keep it.
	Observe func(d *routing.Decision, took time.Duration)
	// Alert, unless nil, is told of each emergency call before the PBX is. It must not block.
	Alert func(Alert)
	// Running, unless nil, ends when the router stops. Whatever waits for an answer gives up then.
	Running context.Context

	toldOld atomic.Bool
}

// Alert says that somebody is calling for help.
type Alert struct {
	Time     time.Time     `json:"time"`
	Exchange string        `json:"exchange"`
	Call     string        `json:"call"`  // the PBX's name for it
	Phone    string        `json:"phone"` // the endpoint that it comes from
	Caller   number.Number `json:"caller,omitzero"`
	Name     string        `json:"name,omitempty"`
	Dialled  string        `json:"dialled"` // the emergency number
	Location number.Number `json:"location,omitzero"`
	Routed   bool          `json:"routed"` // false if the plan has no way out for it
}

// Order is a decision, with what else the PBX needs to carry it out.
type Order struct {
	routing.Decision
	Steps []Step

	// Origin is the caller's line, or nil if the plan does not know the endpoint.
	Origin *plan.Line
	// Counted, unless empty, is the group of kind LineCalls that the caller's channel joins.
	Counted string
	// History is kept on the caller's channel, and comes back as Report.History.
	History string
	// Ask says when the PBX has to call Connected at answer. When it need not, the caller is told
	// Decision.Connected. That may be shown before the answer only with AskNever.
	Ask Ask

	plan     *plan.Plan
	exchange *plan.Exchange
	room     struct {
		steps   [2]Step
		targets [2]Target
	}
}

// Source returns the caller's number as the site's phones would dial it. It is the same wherever the
// call goes, which makes it the source in a call record. It may be a restricted one: see Identity.
func (o *Order) Source() number.Number { return o.AsDialled(o.Identity.Number.Number) }

// AsDialled returns the digits by which the site's phones call a number that is in its plan's full form.
func (o *Order) AsDialled(n number.Number) number.Number {
	if n.IsZero() || o.exchange == nil || n.Kind() == number.E164 {
		return n
	}
	phone := plan.Line{Exchange: o.exchange, Region: o.exchange.Region, Format: plan.FormatDialled, Access: plainPhone}
	return routing.AsDialled(o.plan, &phone, n)
}

var plainPhone = new(plan.Access)

// Route decides where a call goes.
func (r *Responder) Route(report *Report) *Order {
	p, now := r.Plan(), time.Now()
	o := &Order{plan: p, exchange: p.Exchange(r.Exchange), Origin: r.line(p, report.Caller.Endpoint)}
	call := report.call(o.Origin)
	call.Exchange, call.At, call.Seed = r.Exchange, now, rand.Uint64()

	o.Decision = r.decide(p, &call, report.Store)
	old := report.Release < Release
	if old {
		r.noteOldRelease(report.Release)
		forFirstRelease(&o.Decision)
	}
	o.Steps = appendSteps(o.room.steps[:0], o.room.targets[:0], &o.Decision, call.Hops)
	if old {
		followSerialRedirects(o)
	}
	o.History = writeHistory(o.Decision.History())
	if o.Origin != nil && o.Origin.MaxCalls() > 0 {
		o.Counted = o.Origin.Endpoint
	}
	o.foresee(p, call)

	r.logDecision(p, report.ID, &call, &o.Decision)
	if o.Emergency && r.Alert != nil {
		r.Alert(Alert{
			Time: now, Exchange: r.Exchange, Call: report.ID, Phone: call.From, Caller: o.Identity.Number.Number, Name: o.Identity.Name,
			Dialled: o.Destination.Digits(), Location: o.Location, Routed: o.Action == routing.Dial,
		})
	}
	if r.Observe != nil {
		r.Observe(&o.Decision, time.Since(now))
	}
	return o
}

// decide routes a call as if nothing were set, reads the facts that this rested on, and routes it
// again only if any is set. So a call that uses no setting costs the PBX no further question. Each
// round reads a fact that none before it did, and a plan has only so many.
//
// If the store cannot be read, the call goes as if nothing were set: that is better than no call.
func (r *Responder) decide(p *plan.Plan, call *routing.Call, store Store) routing.Decision {
	var read []routing.Fact
	for {
		d := routing.Route(p, *call)
		if store == nil || len(d.Consulted) == 0 {
			return d
		}
		unread := slices.DeleteFunc(slices.Clone(d.Consulted), func(f routing.Fact) bool { return slices.Contains(read, f) })
		if len(unread) == 0 {
			return d
		}
		values, err := store.Read(unread)
		if err != nil {
			r.Log.Warn().Err(err).Msg("The PBX's settings could not be read, so the call goes as if none were on.")
			return d
		}
		if !slices.ContainsFunc(values, func(v string) bool { return v != "" }) {
			return d
		}
		if read = append(read, unread...); call.State == nil {
			call.State = new(routing.State)
		}
		for i, value := range values[:min(len(values), len(unread))] {
			call.State.Set(unread[i], value)
		}
	}
}

// Connected decides what the caller of a call is told of the party who has answered it.
func (r *Responder) Connected(a *Answer) routing.Identity {
	p := r.Plan()
	claim := a.Callee.claim(r.line(p, a.Callee.Endpoint))
	connected := routing.Connected(p, routing.Call{
		Exchange: r.Exchange,
		From:     a.From,
		Answer: &routing.Answer{
			Via:          a.Callee.Endpoint,
			Connected:    claim.Address,
			Name:         claim.Name,
			Presentation: claim.Presentation,
			Screening:    claim.Screening,
		},
	})
	r.logAnswer(a, connected)
	return connected
}

// Line returns the phone or trunk with an endpoint in the plan now in force, or nil. A front-end can
// tell by it which headers it need not read.
func (r *Responder) Line(endpoint string) *plan.Line { return r.line(r.Plan(), endpoint) }

func (r *Responder) line(p *plan.Plan, endpoint string) *plan.Line {
	if x := p.Exchange(r.Exchange); x != nil {
		return x.Line(endpoint)
	}
	return nil
}
