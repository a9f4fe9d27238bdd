package calls_test

import (
	"regexp"
	"slices"
	"strings"

	"pinx/test/sipua"
)

// A party is one end of a call.
type party struct {
	s     *scene
	agent *sipua.Agent
	call  *sipua.Call
}

// expand puts the PBX's address in place of @pbx.
func (p party) expand(texts ...string) []string {
	texts = slices.Clone(texts)
	for i := range texts {
		texts[i] = strings.ReplaceAll(texts[i], "@pbx", "@"+p.agent.PBX.Addr().String())
	}
	return texts
}

// equal checks one thing that the party was sent.
func (p party) equal(what, got, want string) {
	p.s.Helper()
	if got != want {
		p.s.Errorf("%s got %s %q, want %q", p.agent.User, what, got, want)
	}
}

// shown checks an address's user part. The order of its parameters is free, and so is naming the
// default isub-encoding (RFC 4715 6).
func (p party) shown(what string, got sipua.Address, want string) {
	p.s.Helper()
	canonical := func(user string) string {
		parts := strings.Split(strings.ReplaceAll(user, ";isub-encoding=nsap-ia5", ""), ";")
		slices.Sort(parts[1:])
		return strings.Join(parts, ";")
	}
	p.equal(what, canonical(got.User()), canonical(want))
}

func (p party) hangsUp() {
	p.s.Helper()
	p.s.must(p.call.Hangup(p.s.soon()), "%s hangs up", p.agent.User)
}

// isReleased waits for the PBX to end the call.
func (p party) isReleased() {
	p.s.Helper()
	p.s.must(p.call.Ended(p.s.soon()), "%s waits for the call to end", p.agent.User)
}

// sends makes a request within the call and waits for its final response, whatever that is.
func (p party) sends(method string, headers ...string) {
	p.s.Helper()
	_, err := p.call.Request(p.s.soon(), method, p.expand(headers...)...)
	p.s.must(err, "%s sends %s", p.agent.User, method)
}

// isConnected waits for media. Until then a PBX drops keys and refuses a transfer.
func (p party) isConnected() {
	p.s.Helper()
	p.s.must(p.call.Flows(p.s.soon()), "%s waits to be connected", p.agent.User)
}

// transfers makes a blind transfer (RFC 3515), which the PBX may take or refuse.
func (p party) transfers(uri string, headers ...string) {
	p.s.Helper()
	p.isConnected()
	p.sends("REFER", append(headers, "Refer-To: <"+uri+">")...)
}

func (p party) presses(keys string) {
	p.s.Helper()
	p.s.must(p.call.Press(p.s.soon(), keys), "%s presses %s", p.agent.User, keys)
}

// hears waits for key presses, which must be all that have come.
func (p party) hears(keys string) {
	p.s.Helper()
	got, err := p.call.Keys(p.s.soon(), len(keys))
	p.s.must(err, "%s has heard %q and waits for %q", p.agent.User, got, keys)
	p.equal("the keys", got, keys)
}

// received returns what the PBX has sent so far.
func (p party) received() []*sipua.Message {
	return slices.DeleteFunc(p.call.Messages(), func(m *sipua.Message) bool { return m.Sent })
}

// neverSaw checks that no message so far holds any of the texts, in any header.
// Only the PBX's echo of what a caller dialled is excused.
func (p party) neverSaw(secrets ...string) {
	p.s.Helper()
	invite := p.call.Invite()
	for _, m := range p.received() {
		for _, line := range append(telling(m), m.StartLine()) {
			if name, value, _ := strings.Cut(line, ": "); invite.Sent && slices.Contains([]string{"From", "To", "Contact"}, name) {
				if a := sipua.ParseAddress(value); a.User() == invite.Address("To").User() {
					line = name + ": " + a.Name
				}
			}
			for _, secret := range secrets {
				if strings.Contains(random.ReplaceAllString(line, ""), secret) {
					p.s.Errorf("%s saw %q in %s: %s", p.agent.User, secret, m.StartLine(), line)
				}
			}
		}
	}
}

var (
	// machinery matches the lines that never hold an identity, and are full of digits by chance.
	machinery = regexp.MustCompile(`^(Via|Call-ID|CSeq|Max-Forwards|Content-.*|Allow.*|Accept|Supported|Date|Server|User-Agent|` +
		`Session-Expires|Min-SE|(WWW|Proxy)-Authenticate|(Proxy-)?Authorization):|^[vctma]=|^$`)
	// random matches the same within a line: tags, addresses, UUIDs and a session's version.
	random = regexp.MustCompile(`;tag=[^;]*|127\.\d+\.\d+\.\d+(:\d+)?|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}| \d+ \d+ IN IP4`)
)

// telling returns the lines of a message that could say something about a party.
func telling(m *sipua.Message) []string {
	lines := slices.Concat(m.Headers, strings.Split(m.Body, "\r\n"))
	return slices.DeleteFunc(lines, machinery.MatchString)
}

// asserted returns every identity in a message beside From.
func asserted(m *sipua.Message) []sipua.Address {
	var addresses []sipua.Address
	for _, name := range []string{"P-Asserted-Identity", "P-Preferred-Identity", "Remote-Party-ID"} {
		for _, value := range m.Values(name) {
			addresses = append(addresses, sipua.ParseAddress(value))
		}
	}
	return addresses
}

// pai returns a P-Asserted-Identity header.
func pai(user string) string { return "P-Asserted-Identity: <sip:" + user + "@pbx>" }

// from returns a From header.
func from(user string) string { return "From: <sip:" + user + "@pbx>" }

// typed returns the user part that carries a number with its type and plan.
func typed(kind, digits string) string { return digits + ";phone-context=" + kind + ".pinx.invalid" }

// talk passes a key each way and ends the call. Whatever the PBX had to tell either side in
// mid-call has then arrived.
func talk(a, b party) {
	a.s.Helper()
	b.isConnected()
	a.presses("1")
	b.hears("1")
	b.presses("2")
	a.hears("2")
	a.hangsUp()
	b.isReleased()
}
