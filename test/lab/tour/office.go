package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"pinx/test/sipua"
)

const (
	mailboxes = "/kept/berlin/voicemail/default/"
	nightCode = "*50"
)

// leaveMessage follows the stop's call into Berlin's voicemail, and checks that the message arrives.
func (s stop) leaveMessage(ctx context.Context, w io.Writer, from, to *sipua.Agent) error {
	ctx, cancel := context.WithTimeout(ctx, 2*callTimeout)
	defer cancel()
	mark, recorded, stored := markLogs(), s.growth("tmp/*.wav"), s.growth("INBOX/*.txt")
	out, err := from.Dial(sipua.Invite{URI: from.URI(s.dial)})
	if err != nil {
		return err
	}
	err = s.awaitVoicemail(ctx, w, out, to)
	if err == nil {
		err = eventually(ctx, recorded)
		time.Sleep(time.Second) // the message
	}
	if err = errors.Join(err, hangUp(ctx, out)); err != nil {
		return err
	}
	if err := eventually(ctx, stored); err != nil {
		return err
	}
	err = s.passed(w, mark)
	say(w, s.from, "leaves", "a message in mailbox "+s.mailbox)
	return err
}

func (s stop) awaitVoicemail(ctx context.Context, w io.Writer, out *sipua.Call, to *sipua.Agent) error {
	if s.busy {
		in, err := to.Accept(ctx)
		if err != nil {
			return fmt.Errorf("%s does not ring: %w", s.to, err)
		}
		if err := in.Hangup(ctx); err != nil {
			return err
		}
		say(w, s.to, "is", "busy")
	}
	answer, err := out.Final(ctx)
	switch {
	case err != nil:
		return fmt.Errorf("voicemail does not answer: %w", err)
	case answer.Status != 200:
		return fmt.Errorf("voicemail does not answer: %s", answer.StartLine())
	case len(to.Waiting()) > 0:
		return fmt.Errorf("%s rang, and should not have", s.to)
	}
	return nil
}

// growth returns a check that the stop's mailbox has more files of a kind than it has now.
func (s stop) growth(pattern string) func(context.Context) error {
	count := func() int {
		names, _ := filepath.Glob(mailboxes + s.mailbox + "/" + pattern) // the pattern is well formed
		return len(names)
	}
	before := count()
	return func(context.Context) error {
		if count() <= before {
			return fmt.Errorf("mailbox %s has no new message", s.mailbox)
		}
		return nil
	}
}

// turnNightSwitch dials the code, which Berlin answers with a tone before it hangs up.
func turnNightSwitch(ctx context.Context, w io.Writer, phone *sipua.Agent, way string) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	say(w, accounts, "dials", nightCode+", to turn the night switch "+way)
	out, err := phone.Dial(sipua.Invite{URI: phone.URI(nightCode)})
	if err != nil {
		return err
	}
	answer, err := out.Final(ctx)
	if err != nil {
		return err
	}
	return errors.Join(expect("the answer to "+nightCode, fmt.Sprint(answer.Status), "200"), out.Ended(ctx))
}

// awaitOffice reports whether Berlin's office is open. If that is about to change, it waits until it has.
func awaitOffice(w io.Writer) bool {
	zone, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		zone = time.UTC // the router has no time zones either, and its plan would not have loaded
	}
	isOpen := func(at time.Time) bool {
		at = at.In(zone)
		return at.Weekday() != time.Saturday && at.Weekday() != time.Sunday && 9 <= at.Hour() && at.Hour() < 17
	}
	if isOpen(time.Now()) != isOpen(time.Now().Add(callTimeout)) {
		time.Sleep(callTimeout)
	}
	now := time.Now()
	say(w, "the office", "is", map[bool]string{true: "open", false: "closed"}[isOpen(now)]+now.In(zone).Format(" on Monday at 15:04"))
	return isOpen(now)
}
