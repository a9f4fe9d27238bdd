package calls_test

import (
	"context"
	"strings"
	"time"

	"pinx/test/sipua"
)

// A callee is a party that the PBX has called. Its checks are on the INVITE.
type callee struct {
	party
	invite *sipua.Message
}

// rings waits for a call to one of the endpoints, whoever makes it.
func (s *scene) rings(endpoints ...string) *callee {
	s.Helper()
	in, err := s.accept(s.soon(), endpoints)
	s.must(err, "no call came to %s", strings.Join(endpoints, " or "))
	return in
}

func (s *scene) accept(ctx context.Context, endpoints []string) (*callee, error) {
	s.Helper()
	for i := 0; ctx.Err() == nil; i++ {
		agent := s.agent(endpoints[i%len(endpoints)])
		turn, cancel := context.WithTimeout(ctx, 10*time.Millisecond)
		call, err := agent.Accept(turn)
		cancel()
		if err == nil {
			return &callee{party{s, agent, call}, call.Invite()}, nil
		}
	}
	return nil, context.Cause(ctx)
}

// to checks the called user part. A trunk has it in the Request-URI. A phone is called at its
// registered contact, and has it in P-Called-Party-ID or else in To.
func (c *callee) to(user string) *callee {
	c.s.Helper()
	called := sipua.Address{URI: c.invite.URI}
	switch {
	case c.agent.Password == "":
	case c.invite.Header("P-Called-Party-ID") != "":
		called = c.invite.Address("P-Called-Party-ID")
	default:
		called = c.invite.Address("To")
	}
	c.shown("the called number", called, user)
	return c
}

// from checks that the caller is presented, and as that user part wherever a caller is named.
func (c *callee) from(user string) *callee {
	c.s.Helper()
	c.shown("From", c.invite.Address("From"), user)
	for _, a := range asserted(c.invite) {
		c.shown("the asserted identity", a, user)
	}
	if privacy := c.invite.Header("Privacy"); privacy != "" {
		c.equal("Privacy", privacy, "none")
	}
	return c
}

func (c *callee) named(name string) *callee {
	c.s.Helper()
	c.equal("the name", c.invite.Address("From").Name, name)
	return c
}

func (c *callee) with(header, value string) *callee {
	c.s.Helper()
	c.equal(header, strings.Join(c.invite.Values(header), ", "), value)
	return c
}

// fromNobody checks that no header names a caller's number.
func (c *callee) fromNobody() *callee {
	c.s.Helper()
	for _, a := range append(asserted(c.invite), c.invite.Address("From")) {
		if strings.ContainsAny(a.Number()+a.Name, "0123456789") {
			c.s.Errorf("%s is shown the caller %q <%s>, want nobody", c.agent.User, a.Name, a.URI)
		}
	}
	return c
}

// anonymously checks that From is anonymous (RFC 3323 4.1.1.3) and that nothing else names the caller.
func (c *callee) anonymously() *callee {
	c.s.Helper()
	c.equal("From", c.invite.Address("From").Number(), "anonymous")
	return c.fromNobody()
}

// inConfidence checks what a trusted trunk gets of a restricted caller (RFC 3325 7).
func (c *callee) inConfidence(user string) *callee {
	c.s.Helper()
	from := c.invite.Address("From")
	c.equal("From", strings.ToLower(from.Name+" "+from.Number()), "anonymous anonymous")
	c.shown("P-Asserted-Identity", c.invite.Address("P-Asserted-Identity"), user)
	number, _, _ := strings.Cut(user, ";")
	for _, line := range telling(c.invite) {
		if !strings.HasPrefix(line, "P-Asserted-Identity:") && strings.Contains(random.ReplaceAllString(line, ""), number) {
			c.s.Errorf("%s got the restricted number in %s", c.agent.User, line)
		}
	}
	return c.with("Privacy", "id")
}

func (c *callee) replies(status int, headers ...string) *callee {
	c.s.Helper()
	c.s.must(c.call.Reply(status, c.expand(headers...)...), "%s replies", c.agent.User)
	if status >= 200 {
		_, err := c.call.Final(c.s.soon())
		c.s.must(err, "%s waits for the ACK of its %d", c.agent.User, status)
	}
	return c
}

func (c *callee) answers(headers ...string) *callee {
	c.s.Helper()
	return c.replies(200, headers...)
}

// answersAndTalks takes the call from out to its end.
func (c *callee) answersAndTalks(out *caller, headers ...string) *callee {
	c.s.Helper()
	c.answers(headers...)
	talk(out.isAnswered().party, c.party)
	return c
}

// forwards sends a 302 to digits at the PBX.
func (c *callee) forwards(digits string, headers ...string) {
	c.s.Helper()
	c.replies(302, append(headers, "Contact: <sip:"+digits+"@pbx>")...)
}

// ringsDevice waits for a call to a further device, which the scene then hangs up when it ends.
func (s *scene) ringsDevice(device *sipua.Agent) *callee {
	s.Helper()
	call, err := device.Accept(s.soon())
	s.must(err, "no call came to the further device of %s", device.User)
	s.Cleanup(func() { s.hangUp(device, call) })
	return &callee{party{s, device, call}, call.Invite()}
}

func (c *callee) isNotCancelled() {
	c.s.Helper()
	for _, m := range c.received() {
		if m.Method == "CANCEL" {
			c.s.Errorf("the call to %s at %s was given up", c.invite.URI, c.agent.User)
		}
	}
}
