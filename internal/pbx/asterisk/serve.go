// Package asterisk answers the questions of dialplan-examples/asterisk/pinx.conf, whose comments say
// what each variable is for.
//
// There are two: where a call goes, and who has answered it. Each takes one read and one write. The
// dialplan then dials by itself, so nothing is kept from one question to the next.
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
	channel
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
	q.channel.reset()
	q.reply.reset()

	if tech, id, ok := answeredChannel(s.Channel); ok {
		err = q.connected(s, responder, tech, id)
	} else {
		err = q.route(s, responder)
	}
	if err != nil {
		return err
	}
	return s.Set(q.variables)
}

// route tells the dialplan where the session's channel is to go.
func (q *question) route(s *agi.Session, responder *pbx.Responder) error {
	if err := q.readCaller(s); err != nil {
		return err
	}
	report := q.report()
	order := responder.Route(&report)
	if q.asker == decideContext {
		q.describe(order)
		q.finish(decideContext + ",done,1")
		return nil
	}
	q.remember(order, report.Forward)
	q.finish(q.carryOut(order))
	return nil
}

// connected leaves on a channel that has answered what its caller is to be told.
func (q *question) connected(s *agi.Session, responder *pbx.Responder, tech technology, id string) error {
	var caller callerOfAnswer
	switch err := q.readCallee(s, tech, id, &caller); {
	case errors.Is(err, agi.ErrNoChannel): // it has hung up again
	case err != nil:
		return err
	default:
		who := responder.Connected(&pbx.Answer{ID: caller.id, From: caller.endpoint(), Callee: q.party()})
		q.set("SHARED(PINX_CONNECTED,"+id+")", q.tellCaller(who, &caller.identified, caller.override != ""))
	}
	q.finish(connectedContext + ",done,1")
	return nil
}
