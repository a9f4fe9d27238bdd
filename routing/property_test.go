package routing_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// routed is a call with its decision.
type routed struct {
	routing.Decision
	plan   *plan.Plan
	origin *plan.Line
	call   routing.Call
}

// property returns whether it had anything to judge in a call, and whether it holds.
type property func(routed) (applies, holds bool)

var properties = map[string]property{
	"a shown number dials back to the same party":  dialsBack,
	"a restricted number reaches no untrusted leg": staysRestricted,
	"no private number leaves":                     staysPrivate,
	"no call from a public trunk transits":         doesNotTransit,
	"a tie's far end reads what was meant":         crossesTies,
}

func TestProperties(t *testing.T) {
	judged := map[string]int{}
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 155))
		statements := generate(r)
		p := compile(t, statements)
		for range 1000 {
			c := randomCall(r, p)
			for name, check := range properties {
				applies, holds := check(c)
				if applies && !holds {
					t.Fatalf("seed %d: it is false that %s\n%+v\n%+v\n%s", seed, name, c.call, c.Decision, statements)
				}
				if applies {
					judged[name]++
				}
			}
		}
	}
	for name := range properties {
		if judged[name] < 1000 {
			t.Errorf("only %d calls could show that %s", judged[name], name)
		}
	}
}

func randomCall(r *rand.Rand, p *plan.Plan) routed {
	someNumber := func() number.Text {
		e := pick(r, p.Entities...)
		digits := e.Number.Digits()
		return number.Text(pick(r, e.Number.String(), e.Number.String(), e.E164.String(), e.E164.String(), e.E164.Digits(),
			digits, digits[len(digits)-4:], "7"+digits, "8"+digits, "*31#"+digits[len(digits)-4:],
			"+496990009123", "+447700900123", "0"+"06990009123", "9"+"12025550123", "112", "x121:23420000012345"))
	}
	x := pick(r, p.Exchanges...)
	origin := pick(r, slices.Concat(x.Accesses, x.Trunks)...)
	call := routing.Call{
		Exchange: x.Name, From: origin.Endpoint, Dialled: someNumber(), Caller: someNumber(), Name: "Claimed",
		Presentation: pick(r, 0, 0, number.Allowed, number.Restricted),
		Answer:       &routing.Answer{Connected: someNumber(), Presentation: pick(r, 0, 0, number.Restricted)},
	}
	if legs := routing.Route(p, call).Legs; len(legs) > 0 {
		call.Answer.Via = pick(r, legs...).Via
	}
	return routed{routing.Route(p, call), p, origin, call}
}

func (c routed) dial(from *plan.Line, n number.Address) routing.Decision {
	return routing.Route(c.plan, routing.Call{Exchange: from.Exchange.Name, From: from.Endpoint, Dialled: n.Text()})
}

func (c routed) same(a, b number.Number) bool {
	return a == b || c.plan.Entity(a) != nil && c.plan.Entity(a) == c.plan.Entity(b)
}

func dialsBack(c routed) (applies, holds bool) {
	holds = true
	for _, leg := range c.Legs {
		// A tie may name a private number that nobody has, and then there is no party to reach.
		known := c.plan.Entity(c.Identity.Number.Number) != nil || c.Identity.Number.Number.Kind() == number.International
		if leg.Line.Access != nil && !leg.Caller.IsZero() && known {
			applies, holds = true, holds && c.same(c.dial(leg.Line, leg.Caller).Destination, c.Identity.Number.Number)
		}
	}
	answerer := c.origin.Exchange.Line(c.call.Answer.Via)
	if c.origin.Access != nil && c.Connected.Screening == number.Network && answerer.Access != nil {
		applies, holds = true, holds && c.dial(c.origin, c.Connected.Number).Destination == answerer.Access.Default.Number
	}
	return applies, holds
}

func mayKnow(l *plan.Line) bool {
	return l.Access != nil && l.Access.Override || l.Trunk != nil && l.Trunk.Trusted
}

func staysRestricted(c routed) (applies, holds bool) {
	kept := func(to *plan.Line, n number.Address, name string, presentation number.Presentation) bool {
		return presentation == number.Restricted && (mayKnow(to) || n.IsZero() && name == "")
	}
	if c.Action != routing.Dial || c.Emergency {
		return false, false
	}
	holds = true
	if c.call.Presentation == number.Restricted || strings.HasPrefix(string(c.call.Dialled), "*31#") && c.origin.Access != nil ||
		c.origin.Access != nil && c.origin.Access.CLIR == plan.Permanent {
		for _, leg := range c.Legs {
			applies, holds = true, holds && kept(leg.Line, leg.Caller, leg.Name, leg.Presentation)
		}
	}
	answerer := c.origin.Exchange.Line(c.call.Answer.Via)
	if c.call.Answer.Presentation == number.Restricted || answerer.Access != nil && answerer.Access.COLR != plan.AllowedByDefault {
		applies, holds = true, holds && kept(c.origin, c.Connected.Number, c.Connected.Name, c.Connected.Presentation)
	}
	return applies, holds
}

func isOutside(l *plan.Line) bool { return l.Trunk != nil && l.Trunk.Kind != plan.Tie }

// staysPrivate looks for the private number at any level: each is a tail of the complete one.
func staysPrivate(c routed) (applies, holds bool) {
	holds = true
	judge := func(to *plan.Line, written number.Address, party number.Number) {
		if isOutside(to) && c.plan.IsComplete(party) && c.plan.Entity(party) != nil {
			applies, holds = true, holds && (written.IsZero() || !strings.HasSuffix(party.Digits(), written.Number.Digits()))
		}
	}
	for _, leg := range c.Legs {
		judge(leg.Line, leg.Called, c.Destination)
		judge(leg.Line, leg.Caller, c.Identity.Number.Number)
		if leg.Via == c.call.Answer.Via && leg.Line.Access != nil {
			judge(c.origin, c.Connected.Number, leg.Line.Access.Default.Number)
		}
	}
	return applies, holds
}

func doesNotTransit(c routed) (applies, holds bool) {
	return isOutside(c.origin), c.Action != routing.Dial || c.plan.Entity(c.Destination) != nil
}

func crossesTies(c routed) (applies, holds bool) {
	holds = true
	for _, leg := range c.Legs {
		if leg.Line.Trunk == nil || leg.Line.Trunk.Kind != plan.Tie {
			continue
		}
		far := leg.Line.Trunk.FarEnd
		d := routing.Route(c.plan, routing.Call{Exchange: far.Exchange.Name, From: far.Endpoint, Dialled: leg.Called.Text(), Caller: leg.Caller.Text()})
		known := !leg.Caller.IsZero() && c.plan.Entity(c.Identity.Number.Number) != nil
		applies, holds = true, holds && d.Destination == c.Destination && (!known || c.same(d.Identity.Number.Number, c.Identity.Number.Number))
	}
	return applies, holds
}

func FuzzRoute(f *testing.F) {
	p := example(f, "")
	for i, dialled := range []string{"202", "*31#006990009123#", "level1:891201;isub=1", "nsap:59", "x121:9", "+44 (0)20", "##"} {
		f.Add(uint8(i), dialled, "+493023125202")
	}
	berlin := p.Exchange("berlin")
	lines := slices.Concat(berlin.Accesses, berlin.Trunks)
	f.Fuzz(func(t *testing.T, line uint8, dialled, caller string) {
		origin := lines[int(line)%len(lines)]
		call := routing.Call{
			Exchange: berlin.Name, From: origin.Endpoint, Dialled: number.Text(dialled), Caller: number.Text(caller),
			Answer: &routing.Answer{Via: "202", Connected: number.Text(caller)}, Explain: true,
		}
		c := routed{routing.Route(p, call), p, origin, call}
		if (c.Action == routing.Dial) != (len(c.Legs) > 0) || c.Action == routing.Reject && (c.Cause == 0 || c.Reason == "") {
			t.Errorf("the decision contradicts itself: %+v", c.Decision)
		}
		if isOutside(origin) && c.Action == routing.Dial && p.Entity(c.Destination) == nil && p.Exit(c.Destination.Digits()) == nil {
			t.Errorf("the call transits: %+v", c.Decision)
		}
	})
}

func TestPublicCallAllocations(t *testing.T) {
	p, call := example(t, ""), parseCall(t, "berlin/201 006990009123")
	if got := testing.AllocsPerRun(100, func() { routing.Route(p, call) }); got > 4 {
		t.Errorf("a public call takes %v allocations, want at most 4", got)
	}
}
