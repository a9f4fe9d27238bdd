package fallback

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
	"pinx/store"
	"pinx/test/plantest"
)

// flat has no private numbering plan, emergency rules with patterns, and a speed dial.
const flat = `
INSERT INTO dial_plans (name) VALUES ('us');
INSERT INTO dial_rules (dial_plan, prefix, pattern, prepend, means, target) VALUES
  ('us', '',    '1XX', '+12125550',    'public',    NULL),
  ('us', '0',   '',    '+12125550100', 'public',    NULL),
  ('us', '9',   'X.',  '',             'public',    NULL),
  ('us', '*67', '.',   '',             'hide',      NULL),
  ('us', '55',  'X!',  '',             'emergency', '911'),
  ('us', '557', 'X',   '',             'service',   'paging'),
  ('us', '33',  'X',   '',             'emergency', '911'),
  ('us', '330', '',    '',             'service',   'paging'),
  ('us', '',    '[46]0', '',           'emergency', '933');
INSERT INTO exchanges (name, country, area_code, dial_plan) VALUES ('office', 'US', '212', 'us');
WITH RECURSIVE desk (n) AS (SELECT 100 UNION ALL SELECT n + 1 FROM desk WHERE n < 120)
INSERT INTO numbers (number, exchange, name) SELECT '+12125550' || n, 'office', 'Desk ' || n FROM desk;
INSERT INTO accesses (name, exchange, default_number) SELECT 'desk-' || substr(number, 10), exchange, number FROM numbers;
INSERT INTO assignments (number, access) SELECT default_number, name FROM accesses;
UPDATE accesses SET clir = 'permanent' WHERE name = 'desk-100';
UPDATE accesses SET emergency_caller = '+12125550199' WHERE name = 'desk-105';
INSERT INTO trunks (name, exchange, format, tech_prefix) VALUES ('main', 'office', 'significant', NULL), ('spare', 'office', 'e164', '77#');
UPDATE trunks SET inbound_prefix = '88' WHERE name = 'spare';
INSERT INTO routes (trunk, plan, priority) VALUES ('main', 'emergency', 1), ('spare', 'emergency', 2), ('main', 'e164', 1);`

// large is one site with some phones, each with a public number and an emergency location of its own.
func large(phones int) string {
	return fmt.Sprintf(`
INSERT INTO regions (name) VALUES ('campus');
INSERT INTO dial_plans (name) VALUES ('de');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES
  ('de', '', '[2-9]XXX', 'local'), ('de', '0', 'X.', 'public'), ('de', '*31#', '.', 'hide');
INSERT INTO exchanges (name, region, country, area_code, dial_plan) VALUES ('campus', 'campus', 'DE', '30', 'de');
INSERT INTO ddi_ranges VALUES ('', '+493023125', 4);
WITH RECURSIVE desk (n) AS (SELECT 2000 UNION ALL SELECT n + 1 FROM desk WHERE n < 1999 + %d)
INSERT INTO numbers (number, exchange, name) SELECT n, 'campus', 'Desk ' || n FROM desk;
INSERT INTO accesses (name, exchange, default_number, emergency_caller) SELECT number, exchange, number, '+493023125' || number FROM numbers;
INSERT INTO assignments (number, access) SELECT default_number, name FROM accesses;
INSERT INTO trunks (name, exchange) VALUES ('carrier', 'campus');
INSERT INTO routes (trunk, plan) VALUES ('carrier', 'emergency');`, phones)
}

// barring keeps the phone from which its table is learnt, and one other, from some own numbers.
var barring = large(20) + `
INSERT INTO classes (name) VALUES ('guest');
INSERT INTO class_rules (class, kind, prefix, allow) VALUES ('guest', 'own', '201', 0);
UPDATE accesses SET class = 'guest' WHERE name IN ('2000', '2005');`

func build(t testing.TB, p *plan.Plan, x *plan.Exchange) *Site {
	t.Helper()
	s, err := Build(p, x)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// place does with a call what the dialplans do, and describes its legs.
func place(s *Site, from string, dialled shape, claimed string) (legs []string) {
	l := s.Stranger
	if i := slices.IndexFunc(s.Lines, func(l line) bool { return l.Endpoint == from }); i >= 0 {
		l = s.Lines[i]
	}
	o := l.Table.find(dialled)
	d := destinationOf(s, o.Key)
	if l.Bars > 0 && slices.Contains(s.Bars[l.Bars-1], d.Key) {
		return nil
	}
	seen := l.Seen
	for _, c := range l.Claims {
		if rest, ok := strings.CutPrefix(claimed, c.Prefix); ok && (rest == "" || c.Open) && len(rest) >= c.Digits {
			seen = strings.Split(strings.ReplaceAll(strings.Join(c.Seen, "|"), restMark, rest), "|")
			break
		}
	}
	if !d.Emergency && (o.Wish == number.Restricted || l.Withheld && o.Wish != number.Allowed) {
		seen = make([]string, len(seen))
	}
	if d.Service != "" {
		return []string{d.Service}
	}
	for _, step := range d.Steps {
		for _, leg := range step.Legs {
			legs = append(legs, fmt.Sprintf("%s to %s from %s", leg.Via, leg.Called, seen[leg.View-1]))
		}
	}
	return legs
}

func destinationOf(s *Site, key string) destination {
	for _, d := range s.Destinations {
		if d.Key == key && d.Same != "" {
			return destinationOf(s, d.Same)
		} else if d.Key == key {
			return d
		}
	}
	return destination{}
}

// routed describes the legs of routing's decision before any forward, if it is one that the fallback has to match.
func routed(p *plan.Plan, x *plan.Exchange, from string, dialled shape, claimed string) (legs []string) {
	call := routing.Call{Exchange: x.Name, From: from, Dialled: dialled.text(), Caller: number.Text(claimed)}
	d := routing.Route(p, call)
	if !d.Emergency && !d.Crisis {
		call.History = &routing.History{Forwarded: []routing.Diversion{{Reason: routing.Member}}}
		d = routing.Route(p, call)
		if e := p.Entity(d.Destination); e == nil || e.Exchange != x {
			return nil
		}
		d.Legs = slices.DeleteFunc(d.Legs, func(l routing.Leg) bool { return l.Line.Access == nil })
	}
	if d.Service != "" {
		return []string{d.Service}
	}
	for _, leg := range d.Legs {
		if leg.Presentation != number.Allowed {
			leg.Caller = number.Address{}
		}
		legs = append(legs, fmt.Sprintf("%s to %s from %s", leg.Via, leg.Called, sipheader.AppendUser(nil, leg.Caller)))
	}
	return legs
}

// attempts returns what people might dial: every tail of every number, behind any two prefixes.
func attempts(p *plan.Plan, x *plan.Exchange) (all []string) {
	tails := []string{"110", "112", "911", "999", "40", "50", "60", "551", "55123", "5571", "0", "01713920012", "2025550123",
		"330", "331", "988", "933", "1911", "44999", "141999", "*67911", "116123", "141116123", "*67988", "8001110111"}
	for alias := range p.Aliases() {
		for digits := alias.Number.Digits(); digits != ""; digits = digits[1:] {
			tails = append(tails, digits)
		}
	}
	codes, prefixes := []string{""}, []string{""}
	for _, r := range x.DialPlan.Rules() {
		if r.Means == plan.MeansHide || r.Means == plan.MeansShow {
			codes = append(codes, r.Prefix)
		} else {
			prefixes = append(prefixes, r.Prefix)
		}
	}
	for _, tail := range tails {
		for _, code := range codes {
			for _, prefix := range prefixes {
				for _, public := range []string{"", "0", "00", "011", "+"} {
					all = append(all, code+prefix+public+tail)
				}
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// The fallback may refuse an odd way to write an own number, such as +49 (0)30, which routing
// takes. It must take every emergency call, and must never do what routing would not.
func TestFallbackAgreesWithRouting(t *testing.T) {
	for name, sql := range map[string]string{"reference": store.ExampleSQL, "flat": flat, "barring": barring} {
		p := plantest.Compile(t, sql)
		for _, x := range p.Exchanges {
			t.Run(name+"/"+x.Name, func(t *testing.T) {
				s, random, connected := build(t, p, x), rand.New(rand.NewPCG(1, 2)), 0
				lines := slices.Concat(x.Accesses, x.Trunks, []*plan.Line{{Endpoint: "nobody"}})
				for _, digits := range attempts(p, x) {
					for range 3 {
						l, claimed := lines[random.IntN(len(lines))], ""
						if l.Trunk != nil && l.Trunk.Kind == plan.Public {
							claimed = []string{"", "+494066969123", "+441632960123", "+12025550123"}[random.IntN(4)]
						}
						dialled := shape{Prefix: digits}
						got, want := place(s, l.Endpoint, dialled, claimed), routed(p, x, l.Endpoint, dialled, claimed)
						d := routing.Route(p, routing.Call{Exchange: x.Name, From: l.Endpoint, Dialled: dialled.text()})
						if (got != nil || d.Emergency) && !slices.Equal(got, want) {
							t.Fatalf("%s, as %q, dials %s:\n got %q\nwant %q", l.Endpoint, claimed, digits, got, want)
						}
						connected += min(len(got), 1)
					}
				}
				if connected == 0 {
					t.Error("no call was connected")
				}
			})
		}
	}
}

func TestEveryUsualFormIsConnected(t *testing.T) {
	for _, c := range []struct {
		sql, exchange, from string
		dialled             []string
	}{
		{store.ExampleSQL, "berlin", "201", []string{"202", "730202", "8430202", "023125202", "003023125202", "000493023125202",
			"+493023125202", "*31#202", "#31#730202", "300", "500", "023125999", "112", "0110", "*31#0112", "#31#*31#112"}},
		{store.ExampleSQL, "berlin", "carrier-a", []string{"+493023125201", "00493023125201", "493023125201", "03023125201", "3023125201", "23125201", "201"}},
		{store.ExampleSQL, "berlin", "munich", []string{"level1:30201", "local:201", "level2:430201", "e164:112", "+493023125201"}},
		{store.ExampleSQL, "berlin", "london", []string{"430201", "999"}},
		{store.ExampleSQL, "berlin", "nobody", []string{"112", "0112", "*31#110"}},
		{flat, "office", "desk-101", []string{"102", "0", "95550102", "912125550102", "*67102", "911", "9911", "550", "551234", "60", "*6740",
			"331", "+911", "91911", "1911", "9*67911", "960", "933", "988", "9988", "*67988", "9*67988"}},
		{store.ExampleSQL, "london", "201", []string{"+44999", "9141999", "918000", "9116123"}},
		{flat, "office", "spare", []string{"88+12125550102", "882125550102"}},
		{barring, "campus", "2000", []string{"2001", "112"}},
		{flat, "office", "main", []string{"2125550102", "12125550102", "+12125550102", "0102"}},
	} {
		p := plantest.Compile(t, c.sql)
		x := p.Exchange(c.exchange)
		s := build(t, p, x)
		for _, text := range c.dialled {
			dialled := shape{Prefix: text}
			if n, err := number.Parse(text); err == nil && n.Kind() != number.International {
				dialled = shape{Kind: n.Kind(), Prefix: n.Digits()}
			}
			if got, want := place(s, c.from, dialled, ""), routed(p, x, c.from, dialled, ""); got == nil || !slices.Equal(got, want) {
				t.Errorf("%s dials %s:\n got %q\nwant %q", c.from, text, got, want)
			}
		}
	}
}

func TestEmergencyCallOverATieKeepsItsLocation(t *testing.T) {
	p := plantest.Compile(t, store.ExampleSQL+`
		INSERT INTO routes (trunk, plan, priority) VALUES ('muc-ber', 'emergency', 2), ('ber-cheap', 'emergency', 2);
		INSERT INTO trunk_ranges VALUES ('ber-main', '+498999998');`)
	got := place(build(t, p, p.Exchange("berlin")), "munich", shape{Kind: number.E164, Prefix: "112"}, "+498999998200")
	if want := []string{"carrier-a to 112 from +498999998200", "carrier-b to 112 from 08999998200"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEmergencyRuleTooWideToSpellOut(t *testing.T) {
	p := plantest.Compile(t, flat+`INSERT INTO dial_rules (dial_plan, pattern, means, target) VALUES ('us', '3NNNN', 'emergency', '911');`)
	if _, err := Build(p, p.Exchanges[0]); err == nil || !strings.Contains(err.Error(), "pattern 3NNNN") {
		t.Errorf("got %v, want an error that names the rule", err)
	}
}
