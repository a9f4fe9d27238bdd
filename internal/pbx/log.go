package pbx

import (
	"github.com/rs/zerolog"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// EmergencyLevel is the level of an emergency call's line. No log level short of disabled hides it.
const EmergencyLevel = "emergency"

// masked stands for a restricted number. It tells neither its digits nor its length.
const masked = "***"

// maxLogged bounds a caller's text in the log.
const maxLogged = 100

func (r *Responder) logDecision(p *plan.Plan, id string, call *routing.Call, decision *routing.Decision) {
	var e *zerolog.Event
	if decision.Emergency {
		e = r.Log.Log().Str(zerolog.LevelFieldName, EmergencyLevel).Str("location", decision.Location.String())
	} else if e = r.Log.Info(); e == nil {
		return
	}
	e.Str("call", id).Str("from", call.From).Str("dialled", string(call.Dialled[:min(len(call.Dialled), maxLogged)]))
	if call.Forward != nil {
		e.Str("forwarded_by", call.Forward.By)
	}
	if call.Outcome != "" {
		e.Str("outcome", string(call.Outcome))
	}
	logIdentity(e, "caller", decision.Identity)
	if decision.Verstat != "" {
		e.Str("verstat", string(decision.Verstat))
	}
	if len(decision.Forwarded) > 0 {
		e.Str("forwarded", writeHistory(&routing.History{Forwarded: decision.Forwarded}))
	}
	if decision.Account != "" {
		e.Str("account", decision.Account)
	}
	e.Str("action", string(decision.Action))
	logNumber(e, "destination", decision.Destination)
	switch {
	case len(decision.Legs) > 0:
		e.Str("via", decision.Legs[0].Via).Int("legs", len(decision.Legs))
	case decision.Service != "":
		e.Str("service", decision.Service)
	case decision.Action == routing.Set:
		e.Str("reason", decision.Reason)
	case decision.Cause != 0:
		e.Int("cause", int(decision.Cause)).Str("reason", decision.Reason)
	}
	e.Int64("revision", int64(p.Revision)).Msg("call")

	for i := 0; i < len(decision.Legs) && r.Log.GetLevel() <= zerolog.DebugLevel; i++ {
		e := r.Log.Debug().Str("call", id).Str("via", decision.Legs[i].Via)
		logNumber(e, "called", decision.Legs[i].Called.Number)
		e.Msg("leg")
	}
}

func (r *Responder) logAnswer(a *Answer, connected routing.Identity) {
	e := r.Log.Info().Str("call", a.ID).Str("from", a.From).Str("via", a.Callee.Endpoint)
	logIdentity(e, "connected", connected)
	e.Msg("answer")
}

func logIdentity(e *zerolog.Event, key string, id routing.Identity) {
	if id.Presentation == number.Restricted {
		e.Str(key, masked)
		return
	}
	logNumber(e, key, id.Number.Number)
}

func logNumber(e *zerolog.Event, key string, n number.Number) {
	if !n.IsZero() {
		var buf [number.MaxDigits + 16]byte
		e.Bytes(key, n.AppendTo(buf[:0]))
	}
}
