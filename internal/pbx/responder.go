// Package pbx is what the Asterisk and FreeSWITCH front-ends share. It turns what a PBX reports of a
// call into a question for routing, and logs and counts the decision.
package pbx

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/rs/zerolog"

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
	// Running, unless nil, ends when the router stops. Whatever waits for an answer gives up then.
	Running context.Context
}

// Order is a decision, with what else the PBX needs to carry it out.
type Order struct {
	routing.Decision

	// Origin is the caller's line, or nil if the plan does not know the endpoint.
	Origin *plan.Line
	// Ask says when the PBX has to call Connected at answer. When it need not, the caller is told
	// Decision.Connected. That may be shown before the answer only with AskNever.
	Ask Ask

	hops int // ties crossed so far
}

// Hops returns the value of HopsHeader on a leg, or 0 where the header is not sent.
func (o *Order) Hops(leg *routing.Leg) int {
	if !isTie(leg.Line) {
		return 0
	}
	return o.hops + 1
}

// Route decides where a call goes.
func (r *Responder) Route(report *Report) *Order {
	p, now := r.Plan(), time.Now()
	origin := r.line(p, report.Caller.Endpoint)
	call := report.call(origin)
	call.Exchange, call.At, call.Seed = r.Exchange, now, rand.Uint64()

	o := &Order{Decision: routing.Route(p, call), Origin: origin, hops: call.Hops}
	o.foresee(p, call)
	r.logDecision(p, report.ID, &call, &o.Decision)
	if r.Observe != nil {
		r.Observe(&o.Decision, time.Since(now))
	}
	return o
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

func (r *Responder) line(p *plan.Plan, endpoint string) *plan.Line {
	if x := p.Exchange(r.Exchange); x != nil {
		return x.Line(endpoint)
	}
	return nil
}

func isTie(l *plan.Line) bool { return l != nil && l.Trunk != nil && l.Trunk.Kind == plan.Tie }
