package fallback

import (
	"slices"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// A line is an endpoint as a caller.
type line struct {
	Endpoint string
	Kind     lineKind
	Table    *table
	// Bars and TransferBars number the lists of Site.Bars for its calls and its transfers; 0 is none.
	Bars, TransferBars int
	CalledFrom         plan.CalledHeader // empty for the Request-URI
	Withheld           bool              // unless a code before the number says otherwise
	Name               string
	Extension          string   // of a phone's own number, which names its mailbox
	View               int      // in which a phone is shown a call-back; 0 if it cannot be rung for one
	Location           string   // that the emergency service knows a phone by
	CallBack           string   // that the emergency service is shown, and may call back
	Seen               []string // the SIP user part that each view is shown; empty for none
	Claims             []claim  // of a trunk. The first that matches replaces Seen.
}

// A lineKind says whether a line's callers are internal.
type lineKind string

const (
	phoneLine   lineKind = "internal"
	tieLine     lineKind = "tie" // its callers are internal if they have a number that is not public
	outsideLine lineKind = "external"
)

// A probe is a call by which to learn what a view is shown of its caller.
type probe struct {
	routing.Call
	legs int
}

// noteProbe keeps, for each view that a call reaches, the call that costs least to ask about.
func (b *builder) noteProbe(probes map[int]probe, call routing.Call, d *routing.Decision) {
	for _, l := range d.Legs {
		if v := b.viewOf(l.Line, d); probes[v].legs == 0 || len(d.Legs) < probes[v].legs {
			probes[v] = probe{call, len(d.Legs)}
		}
	}
}

// A claim is a caller's number as a trunk sends it.
type claim struct {
	shape
	Seen []string // what follows the prefix takes the place of restMark
}

const (
	restMark = "{rest}"
	// shortestRest keeps an extension's digits from being taken for a public number.
	shortestRest = 6
)

func (b *builder) learnLine(l *plan.Line, t *table) line {
	learnt := line{Endpoint: l.Endpoint, Kind: outsideLine, Table: t}
	var id routing.Identity
	learnt.Seen, id = b.seen(l, t, "")
	switch a := l.Access; {
	case l.Trunk != nil:
		if l.Trunk.Kind == plan.Tie {
			learnt.Kind = tieLine
		}
		if l.Trunk.CalledFrom != plan.CalledInRequestURI {
			learnt.CalledFrom = l.Trunk.CalledFrom
		}
		learnt.Claims = append(b.locationClaims(l, t), b.publicClaims(l, t)...)
	case a != nil:
		learnt.Kind, learnt.Name = phoneLine, id.Name
		learnt.Bars, learnt.TransferBars = b.barsOf(a.Class), b.barsOf(a.ForwardClass)
		learnt.Withheld = b.route(routing.Call{From: l.Endpoint}).Identity.Presentation == number.Restricted
		if a.Default != nil {
			learnt.Extension = routing.Extension(b.plan, a.Default)
		}
		if hasContacts(l) {
			learnt.View = slices.Index(b.views, viewFor(l, false)) + 1
		}
	}
	b.learnLocation(&learnt)
	return learnt
}

// hasContacts reports whether a line is a SIP phone that is called wherever it has registered.
func hasContacts(l *plan.Line) bool {
	return l.Access != nil && l.DialString == "" && !strings.Contains(l.Endpoint, "/")
}

func (b *builder) learnLocation(l *line) {
	for v := range b.views {
		probe, ok := l.Table.helpProbes[v+1]
		if !ok || b.views[v].crisis {
			continue
		}
		probe.From = l.Endpoint
		d := b.route(probe.Call)
		if l.Location = d.Location.String(); len(d.Settings) > 0 {
			l.CallBack = d.Settings[0].Fact.Name
		}
		return
	}
}

// seen returns what each view is shown of a caller on a line who does not mind being shown, and
// who the caller is. Not even a phone with override is shown a restricted
// number here: no router keeps it from being passed on.
func (b *builder) seen(l *plan.Line, t *table, claimed string) (seen []string, id routing.Identity) {
	seen = make([]string, len(b.views))
	for v := range seen {
		probe, ok := b.probes[v+1]
		if !ok {
			probe, ok = t.helpProbes[v+1]
		}
		if !ok && v+1 != publicView {
			continue
		}
		probe.From, probe.Caller, probe.Presentation = l.Endpoint, number.Text(claimed), number.Allowed
		d := b.route(probe.Call)
		for _, leg := range d.Legs {
			if viewFor(leg.Line, d.Crisis) == b.views[v] && leg.Presentation == number.Allowed {
				seen[v] = string(sipheader.AppendUser(nil, leg.Caller))
			}
		}
		if v+1 == publicView {
			seen[v] = b.publicNumber(d.Identity.Number.Number)
		}
		id = d.Identity
	}
	return seen, id
}

func (b *builder) publicNumber(n number.Number) string {
	if e := b.plan.Entity(n); e != nil {
		n = e.E164
	}
	if n.Kind() != number.International {
		return ""
	}
	return n.String()
}

// publicClaims learns from one number at home and one abroad how a trunk's callers are shown.
func (b *builder) publicClaims(l *plan.Line, t *table) (claims []claim) {
	locale := &b.exchange.Locale
	code, exit, national := locale.CallingCode(), b.exitPrefix(), b.nationalPrefix()
	home, abroad := "", "442079460999"
	if example := phonenumbers.GetExampleNumber(locale.Country); example != nil {
		home = phonenumbers.GetNationalSignificantNumber(example)
	}
	if code == "44" {
		abroad = "496990009999"
	}
	type sample struct{ prefix, country, rest string }
	samples := []sample{{"+" + code, code, home}, {"+", "", abroad}, {exit + code, code, home}, {exit, "", abroad}, {national, code, home}}
	switch l.Format {
	case plan.FormatInternational:
		samples = append(samples, sample{code, code, home}, sample{"", "", abroad})
	case plan.FormatSignificant:
		samples = append(samples, sample{"", code, home})
	}
	for _, s := range samples {
		seen, id := b.seen(l, t, s.prefix+s.rest)
		taken := slices.ContainsFunc(claims, func(c claim) bool { return c.Prefix == s.prefix })
		if taken || id.Number.Number != number.New(number.International, s.country+s.rest) {
			continue
		}
		for v := range seen {
			if head, ok := strings.CutSuffix(seen[v], s.rest); ok {
				seen[v] = head + restMark
			} else if b.views[v].trunk == nil {
				seen[v] = ""
			}
		}
		claims = append(claims, claim{shape{Prefix: s.prefix, Digits: shortestRest, Open: true}, seen})
	}
	slices.SortStableFunc(claims, func(a, b claim) int { return len(b.Prefix) - len(a.Prefix) })
	return claims
}

// locationClaims learns the emergency identities that other exchanges send over a tie.
func (b *builder) locationClaims(l *plan.Line, t *table) (claims []claim) {
	if l.Trunk.Peer == nil {
		return nil
	}
	for _, location := range b.remoteLocations() {
		var tried []string
		for _, form := range b.publicForms(location.Digits()) {
			sent := strings.HasPrefix(form.Prefix, "+") || l.Format != plan.FormatExplicit && l.Format != plan.FormatComplete
			if !sent || slices.Contains(tried, form.Prefix) {
				continue
			}
			tried = append(tried, form.Prefix)
			if seen, id := b.seen(l, t, form.Prefix); id.Number.Number == location {
				claims = append(claims, claim{shape{Prefix: form.Prefix}, seen})
			}
		}
	}
	return claims
}

// remoteLocations returns the emergency identities of the exchanges that send emergency calls over a tie.
func (b *builder) remoteLocations() (locations []number.Number) {
	known := map[number.Number]bool{{}: true}
	note := func(n number.Number) {
		if !known[n] {
			known[n], locations = true, append(locations, n)
		}
	}
	for _, x := range b.plan.Exchanges {
		if x == b.exchange || !slices.ContainsFunc(x.Trunks, carriesEmergenciesOnNet) {
			continue
		}
		note(x.EmergencyCaller)
		for _, l := range x.Accesses {
			note(l.Access.EmergencyCaller)
		}
	}
	return locations
}

func carriesEmergenciesOnNet(l *plan.Line) bool {
	for range l.Trunk.Routes(plan.RouteEmergency) {
		return l.Trunk.Peer != nil
	}
	return false
}
