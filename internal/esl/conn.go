// Package esl speaks FreeSWITCH's outbound event socket, in sync mode.
//
// FreeSWITCH keeps pipelined commands in order, so they are gathered and leave in one write, and
// nothing waits for their replies. A question costs two writes and one read.
package esl

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync"
	"syscall"
)

const (
	// MaxFrame is the most bytes in one frame, with its body. A call's variables take about 6 kB.
	MaxFrame = 256 << 10
	// usualFrame is the size that a buffer starts with.
	usualFrame = 16 << 10
)

var (
	// ErrTooLong reports a frame past MaxFrame.
	ErrTooLong = errors.New("esl: the frame is too long")
	// ErrNotESL reports a peer that does not answer as FreeSWITCH does.
	ErrNotESL = errors.New("esl: the peer does not speak the event socket protocol")
	// ErrRefused reports a command that FreeSWITCH would not run.
	ErrRefused = errors.New("esl: command refused")
)

// Conn is one run of the socket application on one channel.
type Conn struct {
	rw   io.ReadWriter
	in   []byte // what has been read, of which in[:used] has been handed out
	used int
	out  []byte // the commands of the next write
	err  error  // of a command that could not be written
}

var conns = sync.Pool{New: func() any { return &Conn{in: make([]byte, 0, usualFrame)} }}

// Connect opens the session and returns the channel's data. It returns io.EOF if the peer leaves
// without a word. Unless it fails, call Release when the session is over.
func Connect(rw io.ReadWriter) (*Conn, Headers, error) {
	c := conns.Get().(*Conn)
	c.rw = rw
	c.Command("connect")
	// A probe of the port may be gone before the write. The read says what has happened.
	_ = c.Flush()
	channel, _, err := c.readFrame()
	if err == nil && !channel.has("Content-Type", "command/reply") {
		err = ErrNotESL
	}
	if err != nil {
		c.Release()
		return nil, nil, err
	}
	return c, channel, nil
}

// Release gives up the session's buffers. It does not close the connection.
func (c *Conn) Release() {
	*c = Conn{in: c.in[:0], out: c.out[:0]}
	conns.Put(c)
}

// Event returns the next plain event, or io.EOF when FreeSWITCH has ended the session.
func (c *Conn) Event() (Headers, error) {
	for {
		frame, body, err := c.readFrame()
		if err != nil {
			return nil, err
		}
		if frame.has("Content-Type", "text/event-plain") {
			event, _, _ := bytes.Cut(body, blankLine)
			return event, nil
		}
		if reply := frame.raw("Reply-Text"); bytes.HasPrefix(reply, []byte("-ERR")) {
			return nil, fmt.Errorf("%w: %.80q", ErrRefused, reply)
		}
	}
}

var blankLine = []byte("\n\n")

// readFrame returns the next frame, which is valid until the next read.
func (c *Conn) readFrame() (Headers, []byte, error) {
	c.in, c.used = c.in[:copy(c.in, c.in[c.used:])], 0
	end := bytes.Index(c.in, blankLine)
	for end < 0 {
		searched := max(len(c.in)-1, 0)
		if err := c.fill(); err != nil {
			return nil, nil, err
		}
		if end = bytes.Index(c.in[searched:], blankLine); end >= 0 {
			end += searched
		}
	}
	length, err := bodyLength(c.in[:end])
	if err != nil {
		return nil, nil, err
	}
	body := end + len(blankLine)
	if c.used = body + length; c.used > MaxFrame {
		return nil, nil, ErrTooLong
	}
	for len(c.in) < c.used {
		if err := c.fill(); err != nil {
			return nil, nil, err
		}
	}
	return c.in[:end], c.in[body:c.used], nil
}

func bodyLength(h Headers) (int, error) {
	text := h.raw("Content-Length")
	if text == nil {
		return 0, nil
	}
	length, err := strconv.ParseUint(string(text), 10, 30)
	if errors.Is(err, strconv.ErrRange) {
		return 0, ErrTooLong
	} else if err != nil {
		return 0, ErrNotESL
	}
	return int(length), nil
}

// fill reads once more, for a frame that is not yet whole.
func (c *Conn) fill() error {
	if len(c.in) >= MaxFrame {
		return ErrTooLong
	}
	c.in = slices.Grow(c.in, 1)
	n, err := c.rw.Read(c.in[len(c.in):cap(c.in)])
	c.in = c.in[:len(c.in)+n]
	switch {
	case n > 0:
		return nil
	case len(c.in) == 0 && hasLeft(err):
		return io.EOF
	case errors.Is(err, io.EOF):
		return io.ErrUnexpectedEOF
	}
	return err
}

// hasLeft reports whether the peer has closed. It resets the connection if a command was unread.
func hasLeft(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) }
