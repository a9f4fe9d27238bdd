package sipua

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Everything in this file runs under the agent's lock.

// incoming starts the call that invite asks for.
func (a *Agent) incoming(invite *Message) *Call {
	c := a.newCall(invite.Header("To"), invite.Header("From"), invite.Address("Contact").URI)
	c.id, c.invite = invite.Header("Call-ID"), invite
	c.log = append(c.log, invite)
	c.media.read(invite.Body)
	c.respond(invite, 100)
	return c
}

func (c *Call) receive(m *Message) {
	c.log = append(c.log, m)
	c.media.read(m.Body)
	switch m.Method {
	case "":
		c.receiveResponse(m)
	case "ACK":
		c.confirmed = c.final != nil
	case "CANCEL":
		c.respond(m, 200)
		if c.final == nil {
			c.respond(c.invite, 487)
		}
	case "BYE":
		c.respond(m, 200)
		c.end()
	default:
		c.respond(m, 200)
	}
}

func (c *Call) receiveResponse(m *Message) {
	request := c.requestOf(m)
	if request == nil {
		return
	}
	first := request == c.invite
	if m.Status < 200 {
		c.proceeds = c.proceeds || first
		return
	}
	switch {
	case request.Method == "INVITE" && m.Status < 300:
		c.remote, c.target = m.Header("To"), m.Address("Contact").URI
		n, _ := m.CSeq()
		c.send(c.build("ACK", n))
	case request.Method == "INVITE":
		c.send(c.sameTransaction("ACK", request, m.Header("To")))
	}
	switch {
	case c.challenges(m):
		c.authorise(request, m)
	case first:
		c.settle(m)
		c.confirmed = true
	case request.Method == "BYE":
		c.end()
	}
}

func (c *Call) requestOf(response *Message) *Message {
	for _, m := range c.log {
		if m.Sent && m.Method != "" && transaction(m) == transaction(response) {
			return m
		}
	}
	return nil
}

// challenges reports whether a response asks for credentials that the agent has not yet given.
func (c *Call) challenges(response *Message) bool {
	if response.Status != 401 && response.Status != 407 || c.agent.Password == "" {
		return false
	}
	request := c.requestOf(response)
	return request != nil && request.Header("Authorization")+request.Header("Proxy-Authorization") == ""
}

// authorise repeats a request with credentials, unless the challenge is itself a repeat.
func (c *Call) authorise(request, challenge *Message) {
	if n, _ := request.CSeq(); n != c.sequence {
		return
	}
	c.sequence++
	again := c.build(request.Method, c.sequence)
	again.Headers = slices.Concat(again.Headers, request.Headers[len(again.Headers):],
		[]string{authorization(request, challenge, c.agent.User, c.agent.Password)})
	again.Body = request.Body
	if request == c.invite {
		c.invite, c.proceeds = again, false
	}
	c.send(again)
}

// settle notes the final response to the first INVITE.
func (c *Call) settle(final *Message) {
	c.final = final
	if final.Status >= 300 {
		c.end()
	}
}

func (c *Call) end() {
	c.ended = true
	c.media.close()
}

// request sends the dialogue's next request.
func (c *Call) request(method string, headers ...string) *Message {
	c.sequence++
	m := c.build(method, c.sequence)
	m.Headers = append(m.Headers, headers...)
	c.describe(m, method == "INVITE")
	c.send(m)
	return m
}

func (c *Call) build(method string, sequence int) *Message {
	return &Message{Method: method, URI: c.target, Headers: []string{
		fmt.Sprintf("Via: SIP/2.0/UDP %s;branch=z9hG4bK%s", c.agent.Addr, rand.Text()),
		"From: " + c.local,
		"To: " + c.remote,
		"Call-ID: " + c.id,
		fmt.Sprintf("CSeq: %d %s", sequence, method),
	}}
}

// sameTransaction builds a CANCEL, or the ACK of a failure (RFC 3261 9.1, 17.1.1.3).
func (c *Call) sameTransaction(method string, invite *Message, to string) *Message {
	n, _ := invite.CSeq()
	m := c.build(method, n)
	m.URI, m.Headers[0], m.Headers[2] = invite.URI, invite.Headers[0], "To: "+to
	return m
}

func (c *Call) respond(request *Message, status int, headers ...string) {
	m := request.response(status, c.tag, headers...)
	offered := request.Method == "INVITE" || request.Method == "UPDATE" && request.Body != ""
	c.describe(m, offered && (status == 183 || status == 200))
	c.send(m)
	if request == c.invite && status >= 200 {
		c.settle(m)
	}
}

// describe adds what the agent says of itself and, if asked, of its media.
func (c *Call) describe(m *Message, session bool) {
	if m.Header("Contact") == "" {
		m.Headers = append(m.Headers, fmt.Sprintf("Contact: <sip:%s@%s>", cmp.Or(c.agent.Contact, c.agent.User), c.agent.Addr))
	}
	m.Headers = append(m.Headers, "Allow: INVITE, ACK, BYE, CANCEL, OPTIONS, UPDATE, REFER, NOTIFY, INFO")
	if c.agent.UserAgent != "" {
		m.Headers = append(m.Headers, "User-Agent: "+c.agent.UserAgent)
	}
	if session && c.media.conn != nil {
		m.Headers = append(m.Headers, "Content-Type: application/sdp")
		m.Body = c.media.description()
	}
}

func (c *Call) send(m *Message) {
	if m.Method != "" && m.Header("Max-Forwards") == "" {
		m.Headers = append(m.Headers, "Max-Forwards: 70")
	}
	m.Headers = slices.DeleteFunc(m.Headers, func(h string) bool { return strings.HasPrefix(h, "Content-Length:") })
	m.Headers = append(m.Headers, fmt.Sprintf("Content-Length: %d", len(m.Body)))
	m.Sent, m.At = true, time.Now()
	c.log = append(c.log, m)
	c.agent.write(m)
}
