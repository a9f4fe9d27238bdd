package esl

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const blankLine = "\n\n"

// ErrUnsafe reports a command that FreeSWITCH would take for another.
var ErrUnsafe = errors.New("esl: unsafe command")

// Command queues a command of one line, made of words.
func (c *Conn) Command(words ...string) { c.queue(' ', words) }

// Fire queues an event. Each header is "name: value".
func (c *Conn) Fire(event string, headers ...string) {
	c.queue('\n', append([]string{"sendevent " + event}, headers...))
}

func (c *Conn) queue(separator byte, parts []string) {
	for i, part := range parts {
		if isUnsafe(part) {
			c.err = fmt.Errorf("%w: %.40q", ErrUnsafe, parts[0])
		}
		if i > 0 {
			c.out = append(c.out, separator)
		}
		c.out = append(c.out, part...)
	}
	c.unanswered++
	c.out = append(c.out, blankLine...)
}

// isUnsafe also knows that FreeSWITCH reloads its socket module in place of any command that has
// the module's name and "reload" somewhere in it.
func isUnsafe(word string) bool {
	const module = "_event_socket"
	for i := range len(word) {
		if word[i] < ' ' || word[i] == '_' && len(word)-i >= len(module) && strings.EqualFold(word[i:i+len(module)], module) {
			return true
		}
	}
	return false
}

// Execute queues a dialplan application. The argument goes as a body, so it cannot end the command,
// and FreeSWITCH reads it in one piece. It does expand any ${...} in it.
func (c *Conn) Execute(application string, argument []byte) {
	c.unanswered++
	c.out = append(c.out, "sendmsg\ncall-command: execute\nexecute-app-name: "...)
	c.out = append(c.out, application...)
	c.out = append(c.out, "\ncontent-type: text/plain\ncontent-length: "...)
	c.out = strconv.AppendInt(c.out, int64(len(argument)), 10)
	c.out = append(append(c.out, blankLine...), argument...)
}

// Hangup queues the end of the channel.
func (c *Conn) Hangup() {
	c.unanswered++
	c.out = append(c.out, "sendmsg\ncall-command: hangup\n\n"...)
}

// Flush writes the queued commands. If one of them is unsafe, it writes none.
func (c *Conn) Flush() error {
	out, err := c.out, c.err
	if c.out, c.err = c.out[:0], nil; err == nil && len(out) > 0 {
		_, err = c.rw.Write(out)
	}
	return err
}
