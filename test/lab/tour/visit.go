package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"pinx/test/sipua"
)

const (
	nobody      = "no number"
	callTimeout = 30 * time.Second
)

// visit places the stop's call and prints how it went.
func (s stop) visit(ctx context.Context, w io.Writer, phones phones) (err error) {
	if s.cut {
		defer func() { err = errors.Join(err, setTie(context.WithoutCancel(ctx), false)) }()
		if err := setTie(ctx, true); err != nil {
			return err
		}
	}
	if s.night {
		if err := turnNightSwitch(ctx, w, phones[accounts], "on"); err != nil {
			return err
		}
		defer func() {
			err = errors.Join(err, turnNightSwitch(context.WithoutCancel(ctx), w, phones[accounts], "off"))
		}()
	}
	if s.hours && awaitOffice(w) {
		s.mailbox = ""
	}
	say(w, s.from, "dials", s.dial)
	if s.mailbox != "" {
		return s.leaveMessage(ctx, w, phones[s.from], phones[s.to])
	}
	return s.talk(ctx, w, phones[s.from], phones[s.to])
}

func say(w io.Writer, who any, verb, what string) {
	fmt.Fprintf(w, "   %-18v %-7s %s\n", who, verb, what)
}

// passed prints and checks the PBXs that the call has passed since a mark.
func (s stop) passed(w io.Writer, since mark) error {
	path := strings.Join(pathOf(since.arrivals(), s.from, s.to), " -> ")
	say(w, "the call", "passes", path)
	return expect("the path", path, strings.Join(s.path, " -> "))
}

// talk has the callee answer, and checks what each side sees.
func (s stop) talk(ctx context.Context, w io.Writer, from, to *sipua.Agent) error {
	mark := markLogs()
	invite, answer, err := s.call(ctx, from, to)
	if err != nil {
		return err
	}
	wrongPath := s.passed(w, mark)
	caller, connected := shown(invite.Address("From")), shown(answer.Address("P-Asserted-Identity"))
	say(w, s.to, "sees", caller)
	say(w, s.from, "sees", connected)

	if s.secret != "" && strings.Contains(invite.String(), s.secret) {
		err = fmt.Errorf("%s was sent the withheld number", s.to)
	}
	return errors.Join(err, wrongPath, expect("the caller", caller, s.caller), expect("the connected party", connected, s.connected))
}

// call returns the callee's INVITE and the caller's 200 OK, once a key has been heard each way.
func (s stop) call(ctx context.Context, from, to *sipua.Agent) (invite, answer *sipua.Message, err error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	out, err := from.Dial(sipua.Invite{URI: from.URI(strings.ReplaceAll(s.dial, "#", "%23"))})
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, hangUp(ctx, out)) }()

	ringing, stop := out.UntilRefused(ctx)
	defer stop()
	in, err := to.Accept(ringing)
	if err != nil {
		return nil, nil, fmt.Errorf("%s does not ring: %w", s.to, context.Cause(ringing))
	}
	if err := in.Reply(200); err != nil {
		return nil, nil, err
	}
	if answer, err = out.Final(ctx); err != nil {
		return nil, nil, fmt.Errorf("%s is not told of the answer: %w", s.from, err)
	}
	if err := errors.Join(press(ctx, out, in), press(ctx, in, out)); err != nil {
		return nil, nil, fmt.Errorf("the two cannot hear each other: %w", err)
	}
	return in.Invite(), answer, nil
}

// hangUp ends a call even if the tour has been interrupted.
func hangUp(ctx context.Context, call *sipua.Call) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), callTimeout)
	defer cancel()
	return call.Hangup(ctx)
}

// press repeats a key until it is heard. Behind NAT a PBX needs a moment to find a phone's audio.
func press(ctx context.Context, from, to *sipua.Call) error {
	return eventually(ctx, func(turn context.Context) error {
		if err := from.Press(turn, "5"); err != nil {
			return err
		}
		_, err := to.Keys(turn, 1)
		return err
	})
}

// shown returns an address as a phone's display has it.
func shown(a sipua.Address) string {
	switch n := a.Number(); {
	case n == "" || n == "anonymous":
		return nobody
	case a.Name == "" || a.Name == n:
		return n
	default:
		return fmt.Sprintf("%s %q", n, a.Name)
	}
}

func expect(what, got, want string) error {
	if got != want {
		return fmt.Errorf("%s should be %s", what, want)
	}
	return nil
}
