// Package esl speaks FreeSWITCH's outbound event socket, in sync mode.
//
// FreeSWITCH keeps pipelined commands in order, so they are gathered and leave in one write, and
// only Result waits for a reply. A plain question costs two writes and one read.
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
	rw     io.ReadWriter
	buffer []byte // empty; in moves back to its start when room runs short
	in     []byte // the current frame, of which in[:used] has been parsed, and what came with it
	used   int
	out    []byte // the commands of the next write
	err    error  // of a command that could not be written

	unanswered int // commands whose reply has not been read
}

var conns = sync.Pool{New: func() any { return &Conn{buffer: make([]byte, 0, usualFrame)} }}

// Connect opens the session and reads the channel's data into its fields. It returns io.EOF if the
// peer leaves without a word. Unless it fails, call Release when the session is over.
func Connect(rw io.ReadWriter, channel Fields) (*Conn, error) {
	c := conns.Get().(*Conn)
	c.rw = rw
	c.Command("connect")
	// A probe of the port may be gone before the write. The read says what has happened.
	_ = c.Flush()
	f, err := c.readFrame(channel)
	if err == nil && string(f.contentType) != "command/reply" {
		err = ErrNotESL
	}
	if err != nil {
		c.Release()
		return nil, err
	}
	return c, nil
}

// Release gives up the session's buffers. It does not close the connection.
func (c *Conn) Release() {
	*c = Conn{buffer: c.buffer, out: c.out[:0]}
	conns.Put(c)
}

// Result writes the queued commands, and returns the reply to the last. It drops any event before that.
func (c *Conn) Result() (string, error) {
	if err := c.Flush(); err != nil {
		return "", err
	}
	for {
		f, err := c.readFrame(noFields)
		switch {
		case err != nil:
			return "", err
		case c.unanswered == 0 && f.body != nil:
			return string(f.body), nil
		case c.unanswered == 0:
			return string(f.reply), nil
		}
	}
}

func noFields([]byte) *string { return nil }

// Event reads the next plain event into its fields. It returns io.EOF when FreeSWITCH has ended the session.
func (c *Conn) Event(event Fields) error {
	for {
		response, err := c.Next(event)
		if err != nil || response == "" {
			return err
		}
	}
}

// Next is Event, unless the response to an api command comes first. Then it returns that, which is never empty.
func (c *Conn) Next(event Fields) (response string, err error) {
	for {
		f, err := c.readFrame(noFields)
		switch {
		case err != nil:
			return "", err
		case string(f.contentType) == "text/event-plain":
			event.fill(f.body)
			return "", nil
		case string(f.contentType) == "api/response" && len(f.body) > 0:
			return string(f.body), nil
		case bytes.HasPrefix(f.reply, []byte("-ERR")):
			return "", fmt.Errorf("%w: %.80q", ErrRefused, f.reply)
		}
	}
}

// frame is what the protocol itself reads of a message. It is valid until the next.
type frame struct{ contentType, length, reply, body []byte }

// readFrame gives all other headers to the fields.
func (c *Conn) readFrame(fields Fields) (f frame, err error) {
	if c.in, c.used = c.in[c.used:], 0; cap(c.in) < usualFrame*3/4 {
		c.in = append(c.buffer, c.in...)
	}
	var values decoder
	for {
		line, err := c.readLine()
		if err != nil {
			return f, err
		} else if len(line) == 0 {
			break
		}
		switch name, value := cutHeader(line); string(name) {
		case "Content-Type":
			f.contentType = value
		case "Content-Length":
			f.length = value
		case "Reply-Text":
			f.reply = value
		default:
			if to := fields(name); to != nil {
				*to = values.decode(value)
			}
		}
	}
	if string(f.contentType) == "command/reply" || string(f.contentType) == "api/response" {
		c.unanswered--
	}
	f.body, err = c.readBody(f.length)
	return f, err
}

func (c *Conn) readLine() ([]byte, error) {
	for searched := c.used; ; {
		if i := bytes.IndexByte(c.in[searched:], '\n'); i >= 0 {
			line := c.in[c.used : searched+i]
			c.used = searched + i + 1
			return line, nil
		}
		searched = len(c.in)
		if err := c.fill(); err != nil {
			return nil, err
		}
	}
}

func (c *Conn) readBody(length []byte) ([]byte, error) {
	if length == nil {
		return nil, nil
	}
	n, err := strconv.ParseUint(string(length), 10, 30)
	start := c.used
	if c.used += int(n); c.used > MaxFrame { // n is at its largest if the number is out of range
		return nil, ErrTooLong
	} else if err != nil {
		return nil, ErrNotESL
	}
	for len(c.in) < c.used {
		if err := c.fill(); err != nil {
			return nil, err
		}
	}
	return c.in[start:c.used], nil
}

// fill reads once more, for a frame that is not yet whole.
func (c *Conn) fill() error {
	if len(c.in) >= MaxFrame {
		return ErrTooLong
	}
	c.in = slices.Grow(c.in, 1)
	n, err := c.rw.Read(c.in[len(c.in):min(cap(c.in), MaxFrame)])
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
