// Package asterisk answers the questions of dialplan-examples/asterisk/pinx.conf, whose comments say
// what each variable is for. It also answers the first release's, which has fewer labels and variables.
//
// There are two: where a call goes, and who has answered it. Each reads the channel, reads again only
// for what that shows to be there, and answers in one write. The dialplan then dials by itself, so
// nothing is kept from one question to the next.
package asterisk

import (
	"errors"
	"io"
	"sync"

	"pinx/internal/pbx"
	"pinx/internal/pbx/asterisk/agi"
)

// The contexts of pinx.conf that ask for something other than a call to be put through.
const (
	decideContext    = "pinx-decide"
	connectedContext = "pinx-connected"
)

// question is one AGI session's input and reply. Its buffers serve again.
type question struct {
	reader
	store store

	channel
	behind side
	party  *side // the caller: the channel's own side, or behind

	reply
}

var questions = sync.Pool{New: func() any { return new(question) }}

// Serve answers the one question of an AGI session. It returns io.EOF if the peer leaves without a word.
func Serve(rw io.ReadWriter, responder *pbx.Responder) error {
	s, err := agi.Accept(rw)
	if err != nil {
		return err
	}
	defer s.Release()
	q := questions.Get().(*question)
	defer questions.Put(q)
	q.reader, q.store = reader{s, parseVersion(s.Version), q.fields[:0]}, store{&q.reader}
	q.channel, q.behind = channel{}, side{}
	q.reset()

	if tech, id, ok := answeredChannel(s.Channel); ok {
		err = q.connected(responder, tech, id)
	} else {
		err = q.route(responder)
	}
	if err != nil {
		return err
	}
	return s.Set(q.variables)
}

// route tells the dialplan where the session's channel is to go.
func (q *question) route(responder *pbx.Responder) error {
	if err := q.readCall(responder); err != nil {
		return err
	}
	report := q.report()
	order := responder.Route(&report)
	dialStrings, err := q.readDialStrings(order)
	if err != nil {
		return err
	}

	q.setSettings(&order.Decision)
	q.remember(order, &report)
	next := decideContext + ",done,1"
	if q.asker == decideContext {
		q.describe(order, dialStrings)
	} else {
		next = q.carryOut(order, dialStrings)
	}
	if why := q.unfit(); why != "" {
		responder.Log.Error().Str("call", q.id).Msg(why)
		next = q.complain(why, next)
	}
	q.finish(next)
	return nil
}

// unfit says why this Asterisk cannot be trusted with withheld numbers, or returns "". Its calls still
// go through, since one may be an emergency, but with no number that it cannot screen.
func (q *question) unfit() string {
	switch {
	case q.version.tooOld():
		return "Asterisk " + q.version.String() + " is too old for pinx, so callers are not shown who answers. Upgrade it to 16.28, 18.14, 19.6 or later."
	case q.sip.unreadable():
		return "Asterisk cannot read SIP headers, so every caller ID is withheld. Load res_pjsip_header_funcs."
	}
	return ""
}

// complain has the dialplan log an error on its way to next.
func (q *question) complain(why, next string) string {
	if q.firstRelease() {
		return next
	}
	q.set("PINX_UNFIT", why)
	q.set("PINX_THEN", next)
	return "pinx-ask,unfit,1"
}

func (q *question) firstRelease() bool { return q.release == "" }

// connected leaves on a channel that has answered what its caller is to be told.
func (q *question) connected(responder *pbx.Responder, tech technology, id string) error {
	var caller callerOfAnswer
	caller.want(&q.reader)
	q.tech = tech
	err := q.read(&q.reader, responder, id)
	switch {
	case errors.Is(err, agi.ErrNoChannel): // it has hung up again
	case err != nil:
		return err
	default:
		q.presentation = "" // that is for a later transfer of this party
		who := responder.Connected(&pbx.Answer{ID: caller.id, From: caller.endpoint(), Callee: q.side.party()})
		q.tellCaller(who, &caller.identified, caller.override != "")
		q.set("SHARED(PINX_CONNECTED,"+id+")", q.assignment())
	}
	q.finish(connectedContext + ",done,1")
	return nil
}
