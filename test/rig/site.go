package rig

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"pinx/test/sipua"
)

// Endpoints that every site treats in a special way.
const (
	// Probe is a SIP peer outside the plan. The site's own dialplan calls it to show what it was told:
	// the service voicemail calls the user voicemail-ARGUMENT there. (The service conference answers.)
	Probe = "probe"
	// Custom is a phone whose calls enter the administrator's own context. That asks only for the
	// decision, and calls the user decision at Probe with X-Action, X-Cause and X-Destination.
	Custom = "custom"
	// Stranger is a phone that the PBX knows and the plan does not.
	Stranger = "stranger"
	// absentPrefix begins the endpoints that the plan knows and the PBX does not.
	absentPrefix = "absent"
)

const (
	sipPort      = 5060
	startTimeout = 2 * time.Minute
	// phoneMake is one that FreeSWITCH sends display updates to, which is where numbers leak.
	phoneMake = "Yealink (scripted)"
)

var sites atomic.Uint32

// A Peer is a phone or trunk of a site. A phone registers and answers digest challenges;
// a trunk is known by its address.
type Peer struct {
	Endpoint string
	Kind     string // access, or the trunk's kind
	Addr     netip.AddrPort
	Password string       // a phone's
	Contact  string       // if set before Start, the phone registers this user part and answers 404 to any other
	Agent    *sipua.Agent // nil where the peer is another site
	Real     bool         // if set before Start, there is no Agent: the test brings a phone of its own
	joined   bool
}

// Phone reports whether the peer is an access.
func (p *Peer) Phone() bool { return p.Kind == "access" }

// A Site is one exchange of a plan: its PBX, its routers and its peers.
// Site n has the addresses 127.n.0.0/16.
type Site struct {
	Flavour  Flavour
	Exchange string
	Plan     *Plan
	Dir      string // for configuration and logs
	Addr     netip.AddrPort
	Peers    []*Peer
	Router   *Router
	Spare    *Router // the PBX's second choice; it runs only if a test starts it
	Quiet    bool    // Asterisk does not log each step of its dialplan
	// Upgraded leaves out of a FreeSWITCH what the first release's manual did not ask for: mod_db, and
	// the directory's refusal of empty passwords.
	Upgraded bool
	// Files, if set before Start, are written to Dir last, in place of any file of the same name.
	Files map[string]string

	pbx        *process
	earlierLog string // what the PBX logged before its last restart
}

// NewSite lays a site out. Nothing runs until Start.
func NewSite(t testing.TB, flavour Flavour, plan *Plan, exchange string) *Site {
	t.Helper()
	n := byte(sites.Add(1)%250 + 1)
	dir, err := os.MkdirTemp(runDir, fmt.Sprintf("%s-%s-", flavour, exchange))
	check(t, err)
	s := &Site{
		Flavour: flavour, Exchange: exchange, Plan: plan, Dir: dir,
		Addr: netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, n, 0, 1}), sipPort),
		Peers: append(plan.lines(t, exchange),
			&Peer{Endpoint: Stranger, Kind: "access"}, &Peer{Endpoint: Probe, Kind: "public"}),
	}
	s.Router, s.Spare = s.newRouter(t, "router", 4000), s.newRouter(t, "spare", 4001)
	for i, p := range s.Peers {
		p.Addr = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, n, 1, byte(i + 1)}), sipPort)
		if p.Phone() {
			p.Password = "secret-" + p.Endpoint
		}
	}
	return s
}

// Join ties two sites that have not started. Each has a trunk whose endpoint is the other's exchange.
func Join(a, b *Site) {
	toB, toA := a.Peer(b.Exchange), b.Peer(a.Exchange)
	toB.Addr, toB.joined = b.Addr, true
	toA.Addr, toA.joined = a.Addr, true
}

// Peer returns the peer with that endpoint, which must exist.
func (s *Site) Peer(endpoint string) *Peer {
	i := slices.IndexFunc(s.Peers, func(p *Peer) bool { return p.Endpoint == endpoint })
	if i < 0 {
		panic(fmt.Sprintf("rig: %s has no endpoint %q", s.Exchange, endpoint))
	}
	return s.Peers[i]
}

// Start starts the router, the agents and the PBX, and returns when every phone has registered.
// They all stop when the test ends.
func (s *Site) Start(t testing.TB) {
	t.Helper()
	check(t, dependOnSources())
	s.Router.Start(t)
	for _, p := range s.Peers {
		if !p.joined && !p.Real {
			p.Agent = s.listen(t, p, p.Contact, p.Addr)
		}
	}
	t.Cleanup(func() { s.pbx.kill() })
	s.startPBX(t)
}

func (s *Site) listen(t testing.TB, p *Peer, contact string, addr netip.AddrPort) *sipua.Agent {
	t.Helper()
	agent, err := sipua.Listen(sipua.Config{
		User: p.Endpoint, Password: p.Password, UserAgent: phoneMake, Contact: contact, Addr: addr, PBX: s.Addr,
	})
	check(t, err)
	t.Cleanup(func() { agent.Close() })
	return agent
}

func (s *Site) startPBX(t testing.TB) {
	t.Helper()
	s.Flavour.pbx().start(t, s)
	for _, p := range s.Peers {
		if p.Phone() && p.Agent != nil {
			s.pbx.await(t, p.Agent.Register)
		}
	}
}

// Restart shuts the PBX and the router down and starts them again, with all that they have stored,
// and returns when every phone has registered again. They run until the test that called Start ends.
func (s *Site) Restart(t testing.TB) {
	t.Helper()
	s.pbx.stop(t)
	s.earlierLog += s.log("pbx")
	check(t, os.Remove(s.logPath("pbx")))
	s.Router.Start(t)
	s.startPBX(t)
}

// AddDevice registers one more device on a phone's endpoint, until the test ends. Its Contact has
// the user part contact, and it answers 404 to a call for any other.
func (s *Site) AddDevice(t testing.TB, endpoint, contact string) *sipua.Agent {
	t.Helper()
	p := s.Peer(endpoint)
	agent := s.listen(t, p, contact, netip.AddrPortFrom(p.Addr.Addr(), 0))
	s.pbx.await(t, agent.Register)
	t.Cleanup(func() { s.pbx.await(t, agent.Unregister) })
	return agent
}

// A Mark is a moment in a site's logs.
type Mark struct{ pbx, router int }

// Mark returns the present moment.
func (s *Site) Mark() Mark { return Mark{len(s.earlierLog) + len(s.log("pbx")), len(s.log("router"))} }

// Logs returns what the PBX and the router have logged since the mark.
func (s *Site) Logs(since Mark) (pbx, router string) {
	return (s.earlierLog + s.log("pbx"))[since.pbx:], s.log("router")[since.router:]
}

func (s *Site) log(name string) string { return readLog(s.logPath(name)) }

func (s *Site) logPath(name string) string { return filepath.Join(s.Dir, name+".log") }
