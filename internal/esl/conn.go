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
	f, err := c.readFrame()
	if err == nil && string(f.contentType) != "command/reply" {
		err = ErrNotESL
	}
	if err != nil {
		c.Release()
		return nil, nil, err
	}
	return c, f.headers, nil
}

// Release gives up the session's buffers. It does not close the connection.
func (c *Conn) Release() {
	*c = Conn{in: c.in[:0], out: c.out[:0]}
	conns.Put(c)
}

// Event returns the next plain event, or io.EOF when FreeSWITCH has ended the session.
func (c *Conn) Event() (Headers, error) {
	for {
		f, err := c.readFrame()
		switch {
		case err != nil:
			return nil, err
		case string(f.contentType) == "text/event-plain":
			return f.body, nil
		case bytes.HasPrefix(f.reply, []byte("-ERR")):
			return nil, fmt.Errorf("%w: %.80q", ErrRefused, f.reply)
		}
	}
}

// frame is one message, with the headers that the protocol itself reads. It is valid until the next.
type frame struct {
	headers                    Headers
	contentType, length, reply []byte
	body                       []byte
}

func (c *Conn) readFrame() (f frame, err error) {
	c.in, c.used = c.in[:copy(c.in, c.in[c.used:])], 0
	for {
		line, err := c.readLine()
		if err != nil {
			return f, err
		} else if len(line) == 0 {
			break
		}
		if value, ok := cutPrefix(line, "Content-Type: "); ok {
			f.contentType = value
		} else if value, ok := cutPrefix(line, "Content-Length: "); ok {
			f.length = value
		} else if value, ok := cutPrefix(line, "Reply-Text: "); ok {
			f.reply = value
		}
	}
	f.headers = c.in[:c.used]
	f.body, err = c.readBody(f.length)
	return f, err
}

// cutPrefix compares with a constant in place, where bytes.CutPrefix would make a call for each line.
func cutPrefix(line []byte, prefix string) ([]byte, bool) {
	if len(line) < len(prefix) || string(line[:len(prefix)]) != prefix {
		return nil, false
	}
	return line[len(prefix):], true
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
