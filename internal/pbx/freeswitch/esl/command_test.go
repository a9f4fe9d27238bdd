package esl_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"pinx/internal/pbx/freeswitch/esl"
)

// written returns the writes that follow "connect" when some commands are queued and flushed.
func written(t *testing.T, queue func(*esl.Conn)) ([]string, error) {
	t.Helper()
	p := &peer{Reader: strings.NewReader(connected)}
	conn, err := esl.Connect(p, everything{}.field)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Release()
	queue(conn)
	err = conn.Flush()
	return p.writes[1:], err
}

func TestCommandsLeaveInOneWrite(t *testing.T) {
	got, err := written(t, func(c *esl.Conn) {
		c.Command("linger", "30")
		c.Execute("set", []byte("a=ë\n\nexit"))
		c.Hangup()
	})
	want := []string{"linger 30\n\n" +
		"sendmsg\ncall-command: execute\nexecute-app-name: set\ncontent-type: text/plain\ncontent-length: 10\n\na=ë\n\nexit" +
		"sendmsg\ncall-command: hangup\n\n"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

func TestUnsafeCommandStopsTheWholeWrite(t *testing.T) {
	for _, word := range []string{"a\n\nexit", "a\rb", "a\x00", "reload-MOD_event_socket"} {
		got, err := written(t, func(c *esl.Conn) {
			c.Command("linger")
			c.Command("api uuid_setvar", word)
			c.Command("exit")
		})
		if !errors.Is(err, esl.ErrUnsafe) || len(got) > 0 {
			t.Errorf("%q: wrote %q and got %v, want nothing and %v", word, got, err, esl.ErrUnsafe)
		}
	}
}
