package freeswitch

import (
	"errors"
	"fmt"
	"strings"

	"pinx/internal/pbx/freeswitch/esl"
	"pinx/routing"
)

// session is a connection, on which the router can ask FreeSWITCH what only it knows. It is the
// pbx.Store: a fact is an entry of mod_db, in the realm pinx-KIND.
type session struct {
	conn    *esl.Conn
	channel *channel
}

var errNoStore = errors.New("FreeSWITCH has not stored the setting: load mod_db")

// evaluate expands each of the expressions once, in one round trip. An API command that FreeSWITCH
// lacks gives "".
//
// FreeSWITCH reads a command's lines byte by byte, and yields the processor after each. So a long
// text goes as a body, although that takes two commands.
func (s *session) evaluate(expressions []string) ([]string, error) {
	const twoCommands = 160 // bytes
	asked, full := "|"+strings.Join(expressions, "|")+"|", s.channel.control == "full"
	if full && len(asked) < twoCommands {
		s.conn.Command("api eval", asked)
	} else {
		s.conn.Execute("eval", []byte("${uuid_setvar("+s.channel.id+" pinx_read "+asked+")}"))
		if full {
			s.conn.Command("api uuid_getvar", s.channel.id, "pinx_read")
		} else {
			s.conn.Command("getvar pinx_read") // which is cut at 511 bytes
		}
	}
	text, err := s.conn.Result()
	if err != nil {
		return nil, fmt.Errorf("ask FreeSWITCH: %w", err)
	}
	values := strings.Split(text, "|")
	if len(values) != len(expressions)+2 {
		return nil, fmt.Errorf("ask FreeSWITCH: got %.80q, want %d values", text, len(expressions))
	}
	return values[1 : len(values)-1], nil
}

// Read implements pbx.Store.
func (s *session) Read(facts []routing.Fact) ([]string, error) {
	selects := make([]string, len(facts))
	for i, f := range facts {
		selects[i] = "${db(select/" + entry(f) + ")}"
	}
	values, err := s.evaluate(selects)
	for i, value := range values {
		values[i] = unescape(value)
	}
	return values, err
}

// store returns once the settings are on disk.
func (s *session) store(settings []routing.Setting) error {
	commands := make([]string, len(settings))
	for i, setting := range settings {
		commands[i] = "${db(" + change(setting) + ")}"
	}
	results, err := s.evaluate(commands)
	if err == nil && results[0] != "+OK" {
		return errNoStore
	}
	return err
}

// storeLater queues the settings for a thread of their own, so that no call waits for the disk.
func (s *session) storeLater(settings []routing.Setting) {
	var b []byte
	for _, setting := range settings {
		b = appendAll(b, "${bgapi(db ", change(setting), ")}")
	}
	if b != nil {
		s.conn.Execute("eval", b)
	}
}

// entry returns realm/key.
func entry(f routing.Fact) string {
	return string(appendEscaped([]byte("pinx-"+f.Kind+"/"), f.Name, "_"))
}

// change returns the argument of the command db that makes a setting.
func change(s routing.Setting) string {
	if s.Value == "" {
		return "delete/" + entry(s.Fact)
	}
	return string(appendEscaped([]byte("insert/"+entry(s.Fact)+"/"), s.Value, "_#:;"))
}
