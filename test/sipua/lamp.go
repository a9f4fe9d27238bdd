package sipua

import (
	"context"
	"fmt"
	"regexp"
	"slices"
)

// A Lamp is a busy lamp key: a subscription to a number's dialogue state (RFC 4235).
// It lasts until Close or the agent's Forget.
type Lamp struct {
	call *Call
}

var (
	lampHeaders = []string{"Event: dialog", "Accept: application/dialog-info+xml"}
	lampLit     = regexp.MustCompile(`<state[^>]*>\s*(early|confirmed)\s*</state>`)
)

// Watch subscribes to the lamp of a user at the PBX. A refusal is an error that quotes the response.
func (a *Agent) Watch(ctx context.Context, user string) (*Lamp, error) {
	l := &Lamp{call: a.withoutCall(user, a.URI(user))}
	reply, err := l.subscribe(ctx, "Expires: 600")
	if err != nil {
		return nil, err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	l.call.remote, l.call.target = reply.Header("To"), reply.Address("Contact").URI
	return l, nil
}

// Close ends the subscription.
func (l *Lamp) Close(ctx context.Context) error {
	_, err := l.subscribe(ctx, "Expires: 0")
	return err
}

func (l *Lamp) subscribe(ctx context.Context, expires string) (*Message, error) {
	reply, err := l.call.Request(ctx, "SUBSCRIBE", append([]string{expires}, lampHeaders...)...)
	if err == nil && reply.Status >= 300 {
		err = fmt.Errorf("subscribe to %s: %s", l.call.target, reply.StartLine())
	}
	return reply, err
}

// Shows waits until the latest NOTIFY has the lamp lit (ringing or busy), or has it dark.
func (l *Lamp) Shows(ctx context.Context, lit bool) error {
	latest := "no NOTIFY has come"
	err := l.call.agent.await(ctx, func() bool {
		for _, m := range slices.Backward(l.call.log) {
			if m.Method == "NOTIFY" {
				latest = "the latest NOTIFY is " + m.Body
				return lampLit.MatchString(m.Body) == lit
			}
		}
		return false
	})
	if err != nil {
		return fmt.Errorf("%w: %s", err, latest)
	}
	return nil
}
