package moving_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"pinx/test/rig"
	"pinx/test/sipua"
)

// call is one that the office makes, with whom it rings and the number that a trunk is sent.
type call struct{ from, dialled, rings, sent string }

const (
	answered = "(the PBX answers)"
	refused  = "(refused)"
)

var calls = []call{
	{"anna", "1002", "ben", ""},
	{"ben", "1003", "1003", ""},
	{"1003", "1500", "anna ben", ""},
	{"anna", "904066969900", "telco", "04066969900"},
	{"ben", "90012125550100", "telco", "0012125550100"},
	{"ben", "900447700900123", "sim-box", "+447700900123"},
	{"1003", "112", "telco", "112"},
	{"1003", "904066969900", refused, ""},
	{"anna", "*43", answered, ""},
	{"telco", "03023125200", "1003", ""},
	{"telco", "03023125210", "anna", ""},
}

// play makes a call, and sees that it rings those whom it should and nobody else. The last of them answers.
func (c call) play(t *testing.T, site *rig.Site) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	mark := site.Mark()
	fail := func(err error) {
		t.Helper()
		if err != nil {
			pbx, router := site.Logs(mark)
			t.Fatalf("%s dials %s: %v\n%s\n%s", c.from, c.dialled, err, pbx, router)
		}
	}
	agent := site.Peer(c.from).Agent
	invite := sipua.Invite{URI: agent.URI(c.dialled)}
	if c.from == "telco" {
		invite.From = "<" + agent.URI("04066969900") + ">"
	}
	caller, err := agent.Dial(invite)
	fail(err)
	var legs []*sipua.Call
	if c.rings != answered && c.rings != refused {
		ringing, stop := caller.UntilRefused(ctx)
		defer stop()
		for name := range strings.FieldsSeq(c.rings) {
			leg, err := site.Peer(name).Agent.Accept(ringing)
			fail(err)
			if got := (sipua.Address{URI: leg.Invite().URI}).Number(); c.sent != "" && got != c.sent {
				fail(fmt.Errorf("%s is sent %s, want %s", name, got, c.sent))
			}
			fail(leg.Reply(180))
			legs = append(legs, leg)
		}
		fail(legs[len(legs)-1].Reply(200))
	}
	final, err := caller.Final(ctx)
	fail(err)
	if (final.Status == 200) == (c.rings == refused) {
		fail(errors.New(final.StartLine()))
	}
	if c.rings == answered {
		fail(caller.Flows(ctx))
	}
	fail(caller.Hangup(ctx))
	for _, leg := range legs {
		fail(leg.Ended(ctx))
	}
	for _, p := range site.Peers {
		if len(p.Agent.Waiting()) > 0 {
			fail(fmt.Errorf("%s rings too", p.Endpoint))
		}
		p.Agent.Forget()
	}
}
