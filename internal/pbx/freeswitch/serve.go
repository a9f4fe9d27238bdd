// Package freeswitch answers FreeSWITCH's question about a call, with the variables that
// dialplan-examples/freeswitch/pinx.xml acts on.
//
// Only a hang-up gets a channel out of the socket application. So that a silent router costs a
// moment and not the call, the dialplan asks on a stand-in: a spare channel with copies of the
// call's variables. A call that runs the application itself is answered too.
package freeswitch

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"pinx/internal/pbx"
	"pinx/internal/pbx/freeswitch/esl"
)

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Serve answers the question on one connection. It returns io.EOF if the peer leaves without a word.
//
// Where the caller is to be told who answers, it stays until somebody does, and for that it moves
// the connection's deadline.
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

	report := ch.report()
	r := reply{Order: responder.Route(&report), channel: &ch, forward: report.Forward}
	r.send(conn) // first, since a loaded FreeSWITCH is slow to read commands, and the rest can be missed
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
	defer w.extendDeadline(rw)()
	return w.run()
}
