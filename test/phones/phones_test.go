// Package phones_test makes calls between real softphones (baresip), on PBXs that are set up as the
// manual says. The scripted phone of the other tests is our own, and could share our mistakes.
//
// Each phone sends a tone of its own and records what it receives, so a test can tell who hears whom.
package phones_test

import (
	"context"
	"os"
	"slices"
	"strings"
	"testing"

	"pinx/test/rig"
)

func TestMain(m *testing.M) { os.Exit(rig.Main(m)) }

type scenario struct {
	name string
	play func(*testing.T, *office)
}

// basics hold with the router and without it.
var basics = []scenario{
	{"desk-call", func(t *testing.T, o *office) {
		o.bobDesk.dials(t, "201")
		if shown := o.anna.rings(t, "202"); shown.Name != "Bob" {
			t.Errorf("the caller's name is %q, want Bob", shown.Name)
		}
		connect(t, o.bobDesk, o.anna)
		o.anna.hangsUp(t)
		o.bobDesk.isReleased(t)
	}},
	{"named-endpoint", func(t *testing.T, o *office) {
		o.bobLaptop.dials(t, "200")
		o.reception.rings(t, "202")
		connect(t, o.bobLaptop, o.reception)
	}},
	{"two-devices", func(t *testing.T, o *office) {
		for _, pair := range [][2]*phone{{o.bobDesk, o.bobLaptop}, {o.bobLaptop, o.bobDesk}} {
			o.anna.dials(t, "202")
			pair[0].rings(t, "201")
			pair[1].rings(t, "201")
			connect(t, o.anna, pair[0])
			pair[1].isReleased(t)
			o.anna.hangsUp(t)
			pair[0].isReleased(t)
		}
	}},
	{"ring-group", func(t *testing.T, o *office) {
		o.reception.dials(t, "300")
		for _, member := range []*phone{o.anna, o.bobDesk, o.bobLaptop} {
			member.rings(t, "200")
		}
		connect(t, o.reception, o.bobLaptop)
		o.anna.isReleased(t)
		o.bobDesk.isReleased(t)
	}},
	{"transfer", func(t *testing.T, o *office) {
		o.bobDesk.dials(t, "200")
		o.reception.rings(t, "202")
		connect(t, o.bobDesk, o.reception)
		o.reception.do(t, "transfer", "sip:201@"+o.Addr.Addr().String())
		o.anna.await(t, "CALL_INCOMING")
		o.anna.answers(t)
		talk(t, o.bobDesk, o.anna)
		o.reception.isReleased(t)
	}},
	{"forward-on-no-answer", func(t *testing.T, o *office) {
		o.anna.dials(t, "301")
		for _, device := range []*phone{o.bobDesk, o.bobLaptop} {
			device.rings(t, "201")
			device.isReleased(t)
		}
		o.reception.rings(t, "201")
		connect(t, o.anna, o.reception)
	}},
	{"voicemail-on-busy", func(t *testing.T, o *office) {
		o.needsVoicemail(t)
		o.bobLaptop.dials(t, "201")
		o.anna.rings(t, "202")
		o.anna.hangsUp(t)
		o.leavesMessage(t, o.bobLaptop, "201")
	}},
	{"emergency", func(t *testing.T, o *office) {
		o.bobLaptop.dials(t, "112")
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		call, err := o.Peer("carrier").Agent.Accept(ctx)
		must(t, err)
		if got := call.Invite().Address("From").Number(); got != "+493023125200" {
			t.Errorf("the emergency service is shown %s, want the site's number", got)
		}
		must(t, call.Reply(200))
		o.bobLaptop.isConnected(t)
		must(t, call.Tone(ctx))
	}},
	{"withheld", func(t *testing.T, o *office) {
		o.bobDesk.dials(t, "*31#201")
		if shown := o.anna.rings(t, "anonymous"); shown.Name == "Bob" {
			t.Error("the caller's name is shown")
		}
		connect(t, o.bobDesk, o.anna)
	}},
}

// withRouter need it.
var withRouter = []scenario{
	{"forward-set-on-the-phone", func(t *testing.T, o *office) {
		o.anna.sets(t, "*21200")
		defer o.anna.sets(t, "*21")
		o.bobDesk.dials(t, "201")
		o.reception.rings(t, "202")
		connect(t, o.bobDesk, o.reception)
	}},
	{"night-switch", func(t *testing.T, o *office) {
		o.reception.sets(t, "*50")
		defer o.reception.sets(t, "*50")
		o.bobLaptop.dials(t, "200")
		o.anna.rings(t, "202")
		connect(t, o.bobLaptop, o.anna)
	}},
	{"do-not-disturb-on-one-device-holds-for-both", func(t *testing.T, o *office) {
		o.bobLaptop.sets(t, "*76")
		defer o.bobDesk.sets(t, "*76")
		o.anna.dials(t, "202")
		if why := o.anna.isReleased(t); !strings.HasPrefix(why, "486") {
			t.Errorf("the call ends with %q, want 486", why)
		}
	}},
}

// connect answers a call that rings, and proves its audio both ways.
func connect(t *testing.T, caller, callee *phone) {
	t.Helper()
	callee.answers(t)
	caller.isConnected(t)
	talk(t, caller, callee)
}

func TestPhones(t *testing.T) {
	for _, flavour := range []rig.Flavour{rig.Asterisk22, rig.FreeSWITCH} {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			o := newOffice(t, flavour)
			for _, each := range slices.Concat(basics, withRouter) {
				t.Run(each.name, func(t *testing.T) { o.play(t, each.play) })
			}
			o.Router.Kill()
			for _, each := range basics {
				t.Run("fallback/"+each.name, func(t *testing.T) { o.play(t, each.play) })
			}
		})
	}
}
