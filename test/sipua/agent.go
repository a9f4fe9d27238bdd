package sipua

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"
)

// Config says who an agent is.
type Config struct {
	User      string
	Password  string // answers digest challenges; empty for a peer that is known by its address
	UserAgent string // the make that it claims to be
	// Contact is the user part of the agent's Contact, such as desk-7f3a. Like a real phone, the agent
	// then answers 404 to a call for any other. Without one it registers as User and takes every call.
	Contact string
	Addr    netip.AddrPort
	PBX     netip.AddrPort // where every request goes
}

// An Agent is one phone or trunk. It answers by itself whatever a script need not decide:
// ACK, BYE, CANCEL, OPTIONS, NOTIFY, INFO, UPDATE, re-INVITE and digest challenges.
type Agent struct {
	Config
	conn *net.UDPConn

	mu      sync.Mutex // guards what follows, and the state of every call
	changed chan struct{}
	calls   []*Call
	waiting []*Call             // incoming, and not yet taken by Accept
	replies map[string]*Message // the latest response to each request, for when the PBX repeats it
}

// Listen starts an agent. Port 0 takes a free one.
func Listen(config Config) (*Agent, error) {
	conn, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(config.Addr))
	if err != nil {
		return nil, fmt.Errorf("user agent %s: %w", config.User, err)
	}
	config.Addr = conn.LocalAddr().(*net.UDPAddr).AddrPort()
	a := &Agent{Config: config, conn: conn, changed: make(chan struct{}), replies: map[string]*Message{}}
	go a.serve()
	return a, nil
}

// Close stops the agent without a word to the PBX.
func (a *Agent) Close() error {
	a.Forget()
	return a.conn.Close()
}

// Register binds the agent's address to its user for an hour.
func (a *Agent) Register(ctx context.Context) error { return a.register(ctx, "Expires: 3600") }

// Unregister removes that binding.
func (a *Agent) Unregister(ctx context.Context) error { return a.register(ctx, "Expires: 0") }

func (a *Agent) register(ctx context.Context, expires string) error {
	reply, err := a.ask(ctx, "REGISTER", expires)
	if err == nil && reply.Status != 200 {
		err = fmt.Errorf("%s cannot register: %s", a.User, reply.StartLine())
	}
	return err
}

// ask makes a request outside any dialogue.
func (a *Agent) ask(ctx context.Context, method string, headers ...string) (*Message, error) {
	return a.withoutCall(a.User, "sip:"+a.PBX.String()).Request(ctx, method, headers...)
}

// withoutCall starts a dialogue about a user that has no INVITE, and so nothing to hang up.
func (a *Agent) withoutCall(user, target string) *Call {
	a.mu.Lock()
	defer a.mu.Unlock()
	c := a.newCall("<"+a.URI(a.User)+">", "<"+a.URI(user)+">", target)
	c.ended = true
	return c
}

// URI returns the SIP URI of a user at the PBX.
func (a *Agent) URI(user string) string { return "sip:" + user + "@" + a.PBX.Addr().String() }

// Accept waits for the next incoming call.
func (a *Agent) Accept(ctx context.Context) (*Call, error) {
	var c *Call
	err := a.await(ctx, func() bool {
		if len(a.waiting) > 0 {
			c, a.waiting = a.waiting[0], a.waiting[1:]
		}
		return c != nil
	})
	return c, err
}

// Waiting returns the incoming calls that Accept has not taken.
func (a *Agent) Waiting() []*Call {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.waiting)
}

// Calls returns every call since the last Forget.
func (a *Agent) Calls() []*Call {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(a.calls), func(c *Call) bool { return c.invite == nil })
}

// Forget drops every call and its record.
func (a *Agent) Forget() {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, c := range a.calls {
		c.end()
	}
	a.calls, a.waiting = nil, nil
}

// await returns once done, which runs under the lock, reports true.
func (a *Agent) await(ctx context.Context, done func() bool) error {
	for {
		a.mu.Lock()
		ok, changed := done(), a.changed
		a.mu.Unlock()
		if ok {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// notify wakes every await. The caller holds the lock.
func (a *Agent) notify() {
	close(a.changed)
	a.changed = make(chan struct{})
}

func (a *Agent) serve() {
	buf := make([]byte, 1<<16)
	for {
		n, err := a.conn.Read(buf)
		if err != nil {
			return
		}
		m, err := Parse(string(buf[:n]))
		if err != nil {
			continue // a keep-alive
		}
		m.At = time.Now()
		a.mu.Lock()
		a.dispatch(m)
		a.notify()
		a.mu.Unlock()
	}
}

func (a *Agent) dispatch(m *Message) {
	if reply := a.replies[transaction(m)]; reply != nil && m.Method != "" {
		a.write(reply)
		return
	}
	id := m.Header("Call-ID")
	i := slices.IndexFunc(a.calls, func(c *Call) bool { return c.id == id })
	switch {
	case i >= 0:
		a.calls[i].receive(m)
	case m.Method == "INVITE" && parameter(m.Header("To"), "tag") == "":
		c := a.incoming(m)
		if a.Contact != "" && (Address{URI: m.URI}).User() != a.Contact {
			c.respond(m, 404)
			return
		}
		a.waiting = append(a.waiting, c)
	case slices.Contains([]string{"OPTIONS", "NOTIFY"}, m.Method):
		a.write(m.response(200, "idle", "Content-Length: 0"))
	case m.Method != "" && m.Method != "ACK":
		a.write(m.response(481, "gone", "Content-Length: 0"))
	}
}

// write sends a message. One that is lost shows as an answer that never comes.
func (a *Agent) write(m *Message) {
	if m.Status != 0 {
		a.replies[transaction(m)] = m
	}
	_, _ = a.conn.WriteToUDPAddrPort([]byte(m.String()), a.PBX)
}

func transaction(m *Message) string {
	return parameter(m.Header("Via"), "branch") + " " + m.Header("CSeq")
}
