// Package agi speaks the Asterisk Gateway Interface, over a socket or standard input and output.
//
// It offers two commands, because each one costs Asterisk a round trip: Evaluate reads any number of
// values, and Set writes any number. Both are safe with a caller's text. Asterisk escapes nothing that
// it sends, so a caller can put line breaks, and with them false replies, into the stream.
package agi

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"sync"
)

const (
	// MaxCommand is the longest line that Asterisk 16 reads, with its line feed. It would run the
	// excess as another command.
	MaxCommand = 2047
	// MaxInput is how many bytes a session reads in all.
	MaxInput = 256 << 10
)

var (
	// ErrTooLong reports input past MaxInput, or a command past MaxCommand.
	ErrTooLong = errors.New("agi: too long")
	// ErrNotAGI reports a peer that does not open as Asterisk does.
	ErrNotAGI = errors.New("agi: the peer does not speak AGI")
	// ErrNoChannel reports that the channel which Evaluate was to read has hung up.
	ErrNoChannel = errors.New("agi: no such channel")
)

// Session is one run of the AGI application on one channel.
type Session struct {
	// Channel is the channel's name, and Version is Asterisk's. They are all that is kept of the
	// environment: from the caller's number onwards, which follows them, that may be forged.
	Channel, Version string

	w      io.Writer
	r      *bufio.Reader
	limit  io.LimitedReader
	in     []byte // the lines of one reply
	out    []byte // the commands of one write
	values []byte // of the command that is being made
}

var sessions = sync.Pool{New: func() any { return &Session{r: bufio.NewReader(nil)} }}

// Accept reads the environment with which Asterisk opens a session. It returns io.EOF if the peer
// leaves without a word. Call Release when the session is over.
func Accept(rw io.ReadWriter) (*Session, error) {
	s := sessions.Get().(*Session)
	s.w, s.limit = rw, io.LimitedReader{R: rw, N: MaxInput}
	s.r.Reset(&s.limit)
	if err := s.readEnvironment(); err != nil {
		s.Release()
		return nil, err
	}
	return s, nil
}

// Release gives up the session's buffers. It does not close the connection.
func (s *Session) Release() {
	*s = Session{r: s.r, in: s.in[:0], out: s.out[:0], values: s.values[:0]}
	sessions.Put(s)
}

func (s *Session) readEnvironment() error {
	if _, err := s.r.Peek(1); err != nil {
		return err
	}
	for first := true; ; first = false {
		line, err := s.readLine()
		switch {
		case err != nil:
			return fmt.Errorf("read the environment: %w", err)
		case first && !bytes.HasPrefix(line, []byte("agi_")):
			return ErrNotAGI
		case len(line) == 0:
			return nil
		}
		if name, ok := bytes.CutPrefix(line, []byte("agi_channel: ")); ok && s.Channel == "" {
			s.Channel = string(name)
		}
		if version, ok := bytes.CutPrefix(line, []byte("agi_version: ")); ok && s.Version == "" {
			s.Version = string(version)
		}
	}
}

// readLine returns the next line without its line feed. It is valid until the next read.
func (s *Session) readLine() ([]byte, error) {
	s.in = s.in[:0]
	if err := s.appendLine(); err != nil {
		return nil, err
	}
	return s.in[:len(s.in)-1], nil
}

// appendLine adds the next line to s.in, with its line feed.
func (s *Session) appendLine() error {
	for {
		part, err := s.r.ReadSlice('\n')
		s.in = append(s.in, part...)
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
		case errors.Is(err, io.EOF) && s.limit.N <= 0:
			return ErrTooLong
		case errors.Is(err, io.EOF):
			return io.ErrUnexpectedEOF
		default:
			return err
		}
	}
}
