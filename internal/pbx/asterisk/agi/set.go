package agi

import (
	"bytes"
	"fmt"
)

// maxArray is the most variables for one ARRAY. Asterisk takes one more, but leaves that value's
// backslashes in it.
const maxArray = 99

// Variable is a channel variable or a writable dialplan function, and its new value.
// The name is the program's. The value may be any text, and loses only its control characters.
type Variable struct{ Name, Value string }

// Set assigns the variables in their order, and is the session's last command.
//
// One SET VARIABLE ARRAY(...) carries as many as fit MaxCommand. Where that takes several commands
// they go in one write too, if the connection can be half-closed: otherwise Asterisk would run the
// first and leave the rest in its buffer.
func (s *Session) Set(variables []Variable) error {
	s.out = s.out[:0]
	commands := 0
	for ; len(variables) > 0; commands++ {
		n := s.appendSet(variables)
		if n == 0 {
			return fmt.Errorf("set %s: %w", variables[0].Name, ErrTooLong)
		}
		variables = variables[n:]
	}

	if conn, ok := s.w.(interface{ CloseWrite() error }); ok && commands > 1 {
		return s.send(s.out, commands, conn.CloseWrite)
	}
	for command := range bytes.Lines(s.out) {
		if err := s.send(command, 1, nil); err != nil {
			return err
		}
	}
	return nil
}

// send writes commands, calls then unless it is nil, and reads a reply to each.
func (s *Session) send(commands []byte, replies int, then func() error) error {
	_, err := s.w.Write(commands)
	if err == nil && then != nil {
		err = then()
	}
	for err == nil && replies > 0 {
		var line []byte
		switch line, err = s.readLine(); {
		case err != nil, string(line) == "HANGUP", bytes.HasPrefix(line, []byte("100 ")):
		case bytes.HasPrefix(line, []byte("200 ")):
			replies--
		default:
			err = fmt.Errorf("refused with %.80q", line)
		}
	}
	if err != nil {
		return fmt.Errorf("set variables: %w", err)
	}
	return nil
}

// appendSet adds to s.out a command with as many of the variables as fit, and returns how many.
func (s *Session) appendSet(variables []Variable) int {
	const open, middle, end = `SET VARIABLE "ARRAY(`, `)" "`, "\"\n"
	room, n := MaxCommand-len(open+middle+end)+len(",,"), 0
	s.values = s.values[:0]
	for _, v := range variables[:min(len(variables), maxArray)] {
		values := append(inCommand.append(s.values, v.Value), ',')
		if room -= len(v.Name) + len(","); len(values) > room {
			break
		}
		s.values, n = values, n+1
	}
	if n > 0 {
		s.out = append(appendNames(append(s.out, open...), variables[:n]), middle...)
		s.out = append(append(s.out, s.values[:len(s.values)-1]...), end...)
	}
	return n
}

// AppendAssignment appends one assignment of all the variables, for the dialplan to run later as
// Set(${VARIABLE}). There must be at least one.
func AppendAssignment(b []byte, variables []Variable) []byte {
	b = append(appendNames(append(b, "ARRAY("...), variables), ")="...)
	for _, v := range variables {
		b = append(inArray.append(b, v.Value), ',')
	}
	return b[:len(b)-1]
}

func appendNames(b []byte, variables []Variable) []byte {
	for _, v := range variables {
		b = append(append(b, v.Name...), ',')
	}
	return b[:len(b)-1]
}
