package agi

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
)

// Field is a value to fetch: a dialplan expression such as "${CALLERID(num)}", and where to put it.
type Field struct {
	Expression string
	Value      *string
}

// Evaluate fetches the fields from the channel with a name or unique ID, or from the session's own if
// that is empty. One GET FULL VARIABLE carries as many as fit MaxCommand.
//
// A random mark stands before, between and after the values. No caller can guess it, so the values
// come back whole whatever they hold, and all that precedes the first mark is passed over: HANGUP,
// a provisional reply, or the rest of a forged environment.
func (s *Session) Evaluate(channel string, fields []Field) error {
	var buf [16]byte
	mark := append(strconv.AppendUint(append(buf[:0], '<'), rand.Uint64(), 36), '>')

	for len(fields) > 0 {
		n := s.appendGet(channel, mark, fields)
		if n == 0 {
			return fmt.Errorf("evaluate %.80q: %w", fields[0].Expression, ErrTooLong)
		}
		if _, err := s.w.Write(s.out); err != nil {
			return fmt.Errorf("evaluate: %w", err)
		}
		if err := s.readMarked(mark, n+1, channel != ""); err != nil {
			return fmt.Errorf("evaluate: %w", err)
		}
		_, rest, _ := strings.Cut(string(s.in), string(mark))
		for _, f := range fields[:n] {
			*f.Value, rest, _ = strings.Cut(rest, string(mark))
		}
		fields = fields[n:]
	}
	return nil
}

// appendGet makes s.out a command with as many of the fields as fit, and returns how many.
func (s *Session) appendGet(channel string, mark []byte, fields []Field) (n int) {
	end := s.values[:0]
	if channel != "" {
		end = inQuotes.append(append(end, `" "`...), channel)
	}
	end = append(end, "\"\n"...)
	s.values = end // its room serves again

	s.out = append(append(s.out[:0], `GET FULL VARIABLE "`...), mark...)
	for _, f := range fields {
		out := append(inQuotes.append(s.out, f.Expression), mark...)
		if len(out)+len(end) > MaxCommand {
			break
		}
		s.out, n = out, n+1
	}
	s.out = append(s.out, end...)
	return n
}

// readMarked reads into s.in the reply that holds a number of marks. Only the question about
// another channel can be refused, when that channel has gone; any other refusal is a forgery.
func (s *Session) readMarked(mark []byte, marks int, refusable bool) error {
	s.in = s.in[:0]
	for seen := 0; seen < marks; {
		if seen == 0 {
			s.in = s.in[:0]
		}
		start := len(s.in)
		if err := s.appendLine(); err != nil {
			return err
		}
		seen += bytes.Count(s.in[start:], mark)
		if seen == 0 && refusable && string(s.in) == "200 result=0\n" {
			return ErrNoChannel
		}
	}
	return nil
}
