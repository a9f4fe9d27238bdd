package sipua

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"slices"
)

// An Invite is a call to make. Its fields go on the wire as they are.
type Invite struct {
	URI     string
	From    string // an address without a tag; empty for the agent's own
	To      string // empty for the URI
	Headers []string
}

// A Call is one dialogue, made by Dial or taken from Accept.
type Call struct {
	agent         *Agent
	id, tag       string
	local, remote string // From and To of our requests
	target        string // their Request-URI
	sequence      int

	invite    *Message // the request that began the call
	final     *Message // its final response
	proceeds  bool     // a provisional response has come, so CANCEL is allowed
	confirmed bool     // the final response has its ACK
	ended     bool
	log       []*Message
	media     media
}

func (a *Agent) newCall(local, remote, target string) *Call {
	c := &Call{agent: a, id: rand.Text(), tag: rand.Text(), remote: remote, target: target}
	c.local = local + ";tag=" + c.tag
	a.calls = append(a.calls, c)
	return c
}

// Dial sends an INVITE with an offer of PCMU and telephone events.
func (a *Agent) Dial(invite Invite) (*Call, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	c := a.newCall(cmp.Or(invite.From, "<"+a.URI(a.User)+">"), cmp.Or(invite.To, "<"+invite.URI+">"), invite.URI)
	if err := c.openMedia(); err != nil {
		return nil, err
	}
	c.invite = c.request("INVITE", invite.Headers...)
	return c, nil
}

// Invite returns the request that began the call.
func (c *Call) Invite() *Message {
	c.agent.mu.Lock()
	defer c.agent.mu.Unlock()
	return c.invite
}

// Messages returns all that was sent and received, in order.
func (c *Call) Messages() []*Message {
	c.agent.mu.Lock()
	defer c.agent.mu.Unlock()
	return slices.Clone(c.log)
}

// Await returns the first message that matches, waiting if none has been received yet.
func (c *Call) Await(ctx context.Context, match func(*Message) bool) (*Message, error) {
	var found *Message
	err := c.agent.await(ctx, func() bool {
		if i := slices.IndexFunc(c.log, func(m *Message) bool { return !m.Sent && match(m) }); i >= 0 {
			found = c.log[i]
		}
		return found != nil
	})
	return found, err
}

// Final waits for the final response to the call's INVITE, and for its ACK.
func (c *Call) Final(ctx context.Context) (*Message, error) {
	if err := c.agent.await(ctx, func() bool { return c.confirmed }); err != nil {
		return nil, err
	}
	return c.final, nil
}

// UntilRefused returns a context that ends if the call is refused, with the refusal as its cause.
func (c *Call) UntilRefused(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		if final, err := c.Final(ctx); err == nil && final.Status >= 300 {
			cancel(fmt.Errorf("%s got %s", c.agent.User, final.StartLine()))
		}
	}()
	return ctx, func() { cancel(nil) }
}

// Ended waits until the call has been refused, cancelled or hung up.
func (c *Call) Ended(ctx context.Context) error {
	return c.agent.await(ctx, func() bool { return c.ended })
}

// Reply answers an incoming call. A 183 or 200 carries a session description and starts the media.
func (c *Call) Reply(status int, headers ...string) error {
	c.agent.mu.Lock()
	defer c.agent.mu.Unlock()
	if c.final != nil {
		return fmt.Errorf("cannot send %d: the call has had its %d", status, c.final.Status)
	}
	if status == 183 || status == 200 {
		if err := c.openMedia(); err != nil {
			return err
		}
	}
	c.respond(c.invite, status, headers...)
	return nil
}

// Request sends a request within the call, such as INVITE, UPDATE or REFER, and returns its final response.
func (c *Call) Request(ctx context.Context, method string, headers ...string) (*Message, error) {
	c.agent.mu.Lock()
	first, _ := c.request(method, headers...).CSeq()
	c.agent.mu.Unlock()
	return c.Await(ctx, func(m *Message) bool {
		n, of := m.CSeq()
		return n >= first && of == method && m.Status >= 200 && !c.challenges(m)
	})
}

// Hangup ends the call in whatever state it is, by BYE, CANCEL or 486, and waits until it is over.
func (c *Call) Hangup(ctx context.Context) error {
	var cancelled, answered bool
	err := c.agent.await(ctx, func() bool {
		switch {
		case c.ended || c.confirmed:
			answered = !c.ended
			return true
		case c.final == nil && !c.invite.Sent:
			c.respond(c.invite, 486)
		case c.final == nil && c.proceeds && !cancelled:
			c.send(c.sameTransaction("CANCEL", c.invite, c.invite.Header("To")))
			cancelled = true
		}
		return c.ended
	})
	if !answered {
		return err
	}
	c.agent.mu.Lock()
	c.request("BYE")
	c.agent.mu.Unlock()
	return c.Ended(ctx) // by the response, or by a BYE that crossed ours: FreeSWITCH then sends none
}
