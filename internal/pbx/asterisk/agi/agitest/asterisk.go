// Package agitest stands in for Asterisk at the far end of an AGI session. It reads commands as
// Asterisk 16 does, and gives an error wherever the real one would stall or cut a line.
package agitest

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
)

const maxLine = 2047

// Channel holds variables, and the values of functions under names such as "CALLERID(num)".
type Channel map[string]string

// Asterisk is the connection on which one channel runs the AGI application.
type Asterisk struct {
	// Channel is read and written by the commands. An inherited variable loses its underscores.
	Channel Channel
	// Others holds the other channels, by unique ID.
	Others map[string]Channel
	// Interjection goes before every reply.
	Interjection string

	// Commands holds every line that has been run, and Writes counts the writes that brought them.
	Commands []string
	Writes   int

	output  bytes.Buffer
	stalled []string
}

// Start opens a session for the channel, whose name is its variable CHANNEL. Like Asterisk, it
// puts the caller's number into the environment as it is.
func Start(c Channel) *Asterisk {
	a := &Asterisk{Channel: c}
	tech, _, _ := strings.Cut(c["CHANNEL"], "/")
	fmt.Fprintf(&a.output, "agi_network: yes\nagi_request: agi://127.0.0.1:4573\nagi_channel: %s\nagi_language: en\n"+
		"agi_type: %s\nagi_uniqueid: %s\nagi_version: %s\nagi_callerid: %s\nagi_context: pinx-ask\nagi_accountcode: \n\n",
		c["CHANNEL"], tech, c["UNIQUEID"], c["VERSION()"], c["CALLERID(num)"])
	return a
}

func (a *Asterisk) Read(p []byte) (int, error) {
	if a.output.Len() == 0 {
		return 0, errors.New("agitest: both sides are waiting")
	}
	return a.output.Read(p)
}

// Write runs the first command in p. Any others wait for CloseWrite.
func (a *Asterisk) Write(p []byte) (int, error) {
	a.Writes++
	for line := range strings.Lines(string(p)) {
		if len(line) > maxLine || !strings.HasSuffix(line, "\n") || strings.Contains(line, "\x00") {
			return 0, fmt.Errorf("agitest: cannot take the %d bytes of %.60q", len(line), line)
		}
		a.stalled = append(a.stalled, strings.TrimSuffix(line, "\n"))
	}
	a.runNext()
	return len(p), nil
}

// CloseWrite runs the commands that are waiting.
func (a *Asterisk) CloseWrite() error {
	for len(a.stalled) > 0 {
		a.runNext()
	}
	return nil
}

func (a *Asterisk) runNext() {
	line := a.stalled[0]
	a.stalled, a.Commands = a.stalled[1:], append(a.Commands, line)
	a.output.WriteString(a.Interjection + a.run(words(line)) + "\n")
}

func (a *Asterisk) run(command []string) string {
	switch n := len(command); {
	case n == 4 && command[0] == "SET":
		a.Channel.set(command[2], command[3])
		return "200 result=1"
	case n == 4 && command[0] == "GET":
		return "200 result=1 (" + a.expand(a.Channel, command[3]) + ")"
	case n == 5 && command[0] == "GET" && a.Others[command[4]] != nil:
		return "200 result=1 (" + a.expand(a.Others[command[4]], command[3]) + ")"
	case n == 5 && command[0] == "GET":
		return "200 result=0"
	}
	return "510 Invalid or unknown command"
}

// expand replaces each ${...}, the innermost first. What it puts in is not expanded again.
func (a *Asterisk) expand(c Channel, text string) string {
	levels := []string{""}
	for text != "" {
		top := len(levels) - 1
		switch {
		case strings.HasPrefix(text, "${"):
			levels, text = append(levels, ""), text[1:]
		case text[0] == '}' && top > 0:
			levels[top-1] += a.value(c, levels[top])
			levels = levels[:top]
		default:
			levels[top] += text[:1]
		}
		text = text[1:]
	}
	return levels[0]
}

func (a *Asterisk) value(c Channel, name string) string {
	if imported, ok := strings.CutPrefix(name, "IMPORT("); ok {
		id, variable, _ := strings.Cut(strings.TrimSuffix(imported, ")"), ",")
		return a.Others[id][variable]
	}
	if side, prefix, ok := strings.Cut(strings.TrimSuffix(name, ")"), "HEADERS("); ok {
		return c.headerNames(side+"HEADER(read,", prefix)
	}
	if variable, ok := strings.CutSuffix(name, ":3:1"); ok && len(c[variable]) > 3 {
		return c[variable][3:4]
	}
	return c[name]
}

// headerNames lists the header lines that a function would read, and whose names have a prefix.
func (c Channel) headerNames(function, prefix string) string {
	var names []string
	if prefix == "" {
		names = append(names, "Via")
	}
	for key := range c {
		if arguments, ok := strings.CutPrefix(key, function); ok && strings.HasPrefix(arguments, prefix) {
			names = append(names, arguments[:strings.IndexAny(arguments, ",)")])
		}
	}
	return strings.Join(names, ",")
}
