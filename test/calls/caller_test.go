package calls_test

import (
	"slices"
	"strings"

	"pinx/test/sipua"
)

// A caller is the party that made a call.
type caller struct{ party }

// statuses are the SIP responses that may stand for a Q.850 cause (RFC 3398 8.2.6.1).
var statuses = map[int][]int{1: {404}, 3: {404}, 17: {486}, 21: {403, 603}, 28: {484}, 34: {503}}

// rings waits for the call to arrive at one of the endpoints.
func (c *caller) rings(endpoints ...string) *callee {
	c.s.Helper()
	in, err := c.mayRing(endpoints...)
	c.s.must(err, "no call came to %s", strings.Join(endpoints, " or "))
	return in
}

// mayRing is rings for a call that may fail instead.
func (c *caller) mayRing(endpoints ...string) (*callee, error) {
	c.s.Helper()
	ctx, cancel := c.call.UntilRefused(c.s.soon())
	defer cancel()
	return c.s.accept(ctx, endpoints)
}

// final waits for the outcome of the call.
func (c *caller) final() *sipua.Message {
	c.s.Helper()
	final, err := c.call.Final(c.s.soon())
	c.s.must(err, "%s waits for a final response", c.agent.User)
	return final
}

// hearsRinging waits for a 180 or 183.
func (c *caller) hearsRinging() {
	c.s.Helper()
	_, err := c.call.Await(c.s.soon(), func(m *sipua.Message) bool { return m.Status == 180 || m.Status == 183 })
	c.s.must(err, "%s waits for ringing", c.agent.User)
}

func (c *caller) isAnswered() *caller {
	c.s.Helper()
	if final := c.final(); final.Status != 200 {
		c.s.Fatalf("%s got %s, want 200", c.agent.User, final.StartLine())
	}
	return c
}

// fails waits for a failure of any kind.
func (c *caller) fails() *sipua.Message {
	c.s.Helper()
	final := c.final()
	if final.Status < 400 {
		c.s.Fatalf("%s got %s, want a failure", c.agent.User, final.StartLine())
	}
	return final
}

// isRefused waits for a failure with that Q.850 cause.
func (c *caller) isRefused(cause int) {
	c.s.Helper()
	final := c.fails()
	if want, ok := statuses[cause]; final.Cause() != cause || ok && !slices.Contains(want, final.Status) {
		c.s.Errorf("%s got %d with cause %d, want %v with cause %d", c.agent.User, final.Status, final.Cause(), want, cause)
	}
}

// connectedTo checks the user part that the 200 OK asserts.
func (c *caller) connectedTo(user string) *caller {
	c.s.Helper()
	final := c.isAnswered().final()
	c.shown("the connected number", final.Address("P-Asserted-Identity"), user)
	for _, other := range asserted(final) {
		c.shown("a further connected number", other, user)
	}
	return c
}

// connectedName checks the name that the 200 OK asserts.
func (c *caller) connectedName(name string) {
	c.s.Helper()
	c.equal("the connected name", c.final().Address("P-Asserted-Identity").Name, name)
}

// connectedToNobody checks that the 200 OK asserts no number.
func (c *caller) connectedToNobody() {
	c.s.Helper()
	for _, a := range asserted(c.isAnswered().final()) {
		if strings.ContainsAny(a.User(), "0123456789") {
			c.s.Errorf("%s is shown %s as connected, want nobody", c.agent.User, a.URI)
		}
	}
}

// connectedInConfidence checks that the 200 OK asserts a user part and marks it restricted.
func (c *caller) connectedInConfidence(user string) {
	c.s.Helper()
	c.connectedTo(user)
	c.equal("Privacy", c.final().Header("Privacy"), "id")
}
