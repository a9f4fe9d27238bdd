// Package freeswitch answers FreeSWITCH's question about a call, with the variables that
// dialplan-examples/freeswitch/pinx.xml acts on.
//
// Only a hang-up gets a channel out of the socket application. So that a silent router costs a
// moment and not the call, the dialplan asks on a stand-in: a spare channel with copies of the
// call's variables. A call that runs the application itself is answered too.
package freeswitch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"pinx/internal/pbx"
	"pinx/internal/pbx/freeswitch/esl"
	"pinx/routing"
)

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Serve answers the question on one connection. It returns io.EOF if the peer leaves without a word.
//
// Where the caller is to be told who answers, it stays until somebody does, and for that it moves
// the connection's deadline. So it does for the channel that keeps the lamps.
func Serve(rw io.ReadWriter, responder *pbx.Responder) error {
	var ch channel
	conn, err := esl.Connect(rw, ch.field)
	if err != nil {
		return fmt.Errorf("read the channel: %w", err)
	}
	defer conn.Release()
	if !isID(ch.id) || ch.standIn != "" && !isID(ch.standIn) {
		return errors.New("the peer names no channel: it is not FreeSWITCH's socket application")
	}

	if ch.lampDomain != "" {
		defer extendDeadline(rw, responder, 24*time.Hour)()
		return (&lampKeeper{conn: conn, responder: responder, domain: ch.lampDomain}).run()
	}

	s := &session{conn, &ch}
	report := ch.report()
	report.Store = s
	r := reply{Order: responder.Route(&report), channel: &ch, report: &report}
	r.prepare(s, &responder.Log)
	r.send(conn) // first, since a loaded FreeSWITCH is slow to read commands, and the rest can be missed
	if r.Action != routing.Set {
		s.storeLater(r.Settings)
	}
	if !r.awaitsAnswer() {
		conn.Command("exit")
		return conn.Flush()
	}

	w := watch{conn: conn, responder: responder, channel: &ch, limit: r.longestRinging()}
	w.subscribe()
	conn.Hangup() // of the stand-in, which lets the call go on
	if err := conn.Flush(); err != nil {
		return err
	}
	defer extendDeadline(rw, responder, w.limit)()
	return w.run()
}

// extendDeadline lets the connection last for a time, unless the router stops.
func extendDeadline(rw io.ReadWriter, responder *pbx.Responder, limit time.Duration) (done func() bool) {
	conn, ok := rw.(interface{ SetDeadline(time.Time) error })
	if !ok {
		return func() bool { return false }
	}
	// Either can fail only on a closed connection, which the next read reports.
	_ = conn.SetDeadline(time.Now().Add(limit))
	return context.AfterFunc(cmp.Or(responder.Running, context.Background()), func() { _ = conn.SetDeadline(time.Now()) })
}

// hasEnded reports whether a connection that had outlived its question has come to an ordinary end.
func hasEnded(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, os.ErrDeadlineExceeded) || errors.Is(err, net.ErrClosed)
}

// prepare does what must be done in FreeSWITCH before the call is told.
func (r *reply) prepare(s *session, log *zerolog.Logger) {
	const notImplemented = 69 // Q.850
	if r.Action == routing.Set {
		err := s.store(r.Settings)
		if err != nil {
			log.Error().Err(err).Str("call", r.channel.call()).Msg("The feature code is refused.")
			r.Action, r.Cause, r.Reason, r.Settings = routing.Reject, notImplemented, err.Error(), nil
		}
		return
	}
	err := r.findDevices(s)
	if err != nil {
		log.Warn().Err(err).Str("call", r.channel.call()).Msg("A phone with several devices may ring on only one.")
	}
}
