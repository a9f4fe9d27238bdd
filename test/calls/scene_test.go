package calls_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pinx/test/rig"
	"pinx/test/sipua"
)

// patience bounds every wait. Only a failing test waits that long.
const patience = 15 * time.Second

// A scene is one scenario's run. When it ends, every call is hung up, and a call to any phone or
// trunk that the scenario did not expect fails it.
type scene struct {
	*testing.T
	*rig.Site // Berlin
	sites     []*rig.Site
	marks     []rig.Mark
}

func newScene(t *testing.T, sites []*rig.Site) *scene {
	s := &scene{T: t, Site: sites[0], sites: sites}
	for _, site := range sites {
		s.marks = append(s.marks, site.Mark())
	}
	t.Cleanup(s.clear)
	return s
}

// soon returns a context for one wait.
func (s *scene) soon() context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	s.Cleanup(cancel)
	return ctx
}

// must stops the scenario if a step failed.
func (s *scene) must(err error, format string, args ...any) {
	s.Helper()
	if err != nil {
		s.Fatalf("%s: %v", fmt.Sprintf(format, args...), err)
	}
}

func (s *scene) agents() []*sipua.Agent {
	var agents []*sipua.Agent
	for _, site := range s.sites {
		for _, peer := range site.Peers {
			if peer.Agent != nil {
				agents = append(agents, peer.Agent)
			}
		}
	}
	return agents
}

func (s *scene) agent(endpoint string) *sipua.Agent {
	s.Helper()
	agents := s.agents()
	i := slices.IndexFunc(agents, func(a *sipua.Agent) bool { return a.User == endpoint })
	if i < 0 {
		s.Fatalf("there is no agent for %q", endpoint)
	}
	return agents[i]
}

// dial calls a SIP user part. Each header goes as it is, and one named From or To replaces the
// agent's own. In a header, @pbx stands for the PBX's address.
func (s *scene) dial(endpoint, user string, headers ...string) *caller {
	s.Helper()
	return s.dialURI(endpoint, s.agent(endpoint).URI(strings.ReplaceAll(user, "#", "%23")), headers...)
}

func (s *scene) dialURI(endpoint, uri string, headers ...string) *caller {
	s.Helper()
	p := party{s: s, agent: s.agent(endpoint)}
	invite := sipua.Invite{URI: p.expand(uri)[0]}
	for _, header := range p.expand(headers...) {
		switch name, value, _ := strings.Cut(header, ": "); name {
		case "From":
			invite.From = value
		case "To":
			invite.To = value
		default:
			invite.Headers = append(invite.Headers, header)
		}
	}
	var err error
	p.call, err = p.agent.Dial(invite)
	s.must(err, "%s dials %s", endpoint, uri)
	return &caller{p}
}

// ddi calls a Berlin extension from outside, by way of carrier-a.
func (s *scene) ddi(extension string, headers ...string) *caller {
	s.Helper()
	return s.dial("carrier-a", "+493023125"+extension, append([]string{from(outsider)}, headers...)...)
}

// connect makes a call and answers it.
func (s *scene) connect(endpoint, digits, answerer string) (*caller, *callee) {
	s.Helper()
	out := s.dial(endpoint, digits)
	in := out.rings(answerer).answers()
	return out.isAnswered(), in
}

// eventually repeats try, which makes a call, until it reports true.
func (s *scene) eventually(what string, try func() bool) {
	s.Helper()
	for ctx := s.soon(); !try(); time.Sleep(50 * time.Millisecond) {
		s.must(ctx.Err(), "wait until %s", what)
	}
}

// clear ends the scene. Callers hang up first, and the PBX gets time to release those they called:
// a callee's refusal would send a hunt on to its next leg.
func (s *scene) clear() {
	released, cancel := context.WithTimeout(context.Background(), 3*time.Second)
	defer cancel()
	for _, outgoing := range []bool{true, false} {
		for _, agent := range s.agents() {
			for _, call := range agent.Calls() {
				if call.Invite().Sent == outgoing && (outgoing || call.Ended(released) != nil) {
					s.hangUp(agent, call)
				}
			}
		}
	}
	for _, agent := range s.agents() {
		for _, call := range agent.Waiting() {
			s.Errorf("%s got a call that it should not have: %s", agent.User, call.Invite().StartLine())
		}
	}
	if s.Failed() {
		s.report()
	}
	for _, agent := range s.agents() {
		agent.Forget()
	}
}

func (s *scene) hangUp(agent *sipua.Agent, call *sipua.Call) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if err := call.Hangup(ctx); err != nil {
		s.Errorf("%s cannot hang up: %v", agent.User, err)
	}
}

// report logs the scene's SIP messages in their order, then the PBX's and the router's logs.
func (s *scene) report() {
	type entry struct {
		user string
		*sipua.Message
	}
	var entries []entry
	for _, agent := range s.agents() {
		for _, call := range agent.Calls() {
			for _, m := range call.Messages() {
				entries = append(entries, entry{agent.User, m})
			}
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return a.At.Compare(b.At) })

	var trace strings.Builder
	for _, e := range entries {
		verb := "gets"
		if e.Sent {
			verb = "sends"
		}
		_, method := e.CSeq()
		fmt.Fprintf(&trace, "%s %s %s %s (%s)\n", e.At.Format("05.000"), e.user, verb, e.StartLine(), method)
		if method == "ACK" || e.Status == 100 || e.Status == 401 || e.Status == 407 {
			continue
		}
		for _, header := range telling(e.Message) {
			fmt.Fprintf(&trace, "           %s\n", header)
		}
	}
	s.Logf("SIP messages:\n%s", &trace)
	for i, site := range s.sites {
		pbx, router := site.Logs(s.marks[i])
		s.Logf("%s router:\n%s\n%s PBX:\n%s", site.Exchange, router, site.Exchange, pbx)
	}
}
