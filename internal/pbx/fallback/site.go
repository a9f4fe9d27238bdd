// Package fallback makes the static dialplan that a PBX uses while it has no router: emergency calls,
// and calls to the exchange's own numbers.
//
// It has no rules of its own for what digits mean or who may see a number. It lists the digits that
// might reach something, asks routing.Route about each, and packs the answers into tables.
package fallback

import (
	"fmt"
	"iter"
	"slices"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// Site is all that an exchange does without its router. A call finds its line, the line's table
// turns the digits into the key of a destination, and each leg of that shows the caller in its view.
type Site struct {
	Source
	Lines        []line
	Stranger     line // stands for every endpoint that the plan does not know
	Tables       []*table
	Destinations []destination
}

// A destination is what a key leads to: another key, a service, or legs.
type destination struct {
	Key       string
	Same      string
	Service   string
	Emergency bool
	Seconds   int     // that each step rings; 0 is no limit
	Steps     [][]leg // tried in turn; the legs of one step ring together
}

type leg struct {
	*routing.Leg
	View int // counted from 1
}

// A view stands for the lines that are shown every caller alike: phones of one format and region,
// or one trunk.
type view struct {
	format plan.Format
	region *plan.Region
	clip   bool
	trunk  *plan.Trunk
}

// builder asks the questions that a Site is made of.
type builder struct {
	*Site
	plan     *plan.Plan
	exchange *plan.Exchange
	aliases  []plan.Alias // the numbers of the exchange's own entities
	codes    []*plan.Rule // its hide and show rules
	learners []*learner
	views    []view
	keys     map[string]bool   // of Destinations
	help     map[string]string // the keys of emergency destinations, by their legs
}

const (
	stranger     = "unknown endpoint" // is no endpoint's name: those have no spaces
	emergencyKey = "emergency"        // leads the keys of emergency destinations
)

// Build works out what an exchange of a plan does without its router.
func Build(p *plan.Plan, x *plan.Exchange) (*Site, error) {
	b := &builder{
		Site: &Site{Source: Source{x.Name, p.Revision}},
		plan: p, exchange: x, keys: map[string]bool{}, help: map[string]string{},
	}
	for alias := range p.Aliases() {
		if alias.Entity.Exchange == x && p.Entity(alias.Number) == alias.Entity {
			b.aliases = append(b.aliases, alias)
		}
	}
	for _, r := range x.DialPlan.Rules() {
		if r.Means == plan.MeansHide || r.Means == plan.MeansShow {
			b.codes = append(b.codes, r)
		}
	}
	emergencies, err := b.emergencyShapes()
	if err != nil {
		return nil, err
	}

	// Every table is learnt before any line is, so that all the views are known by then.
	regional, own := map[*plan.Region]*table{}, map[*plan.Line]*table{}
	for region, l := range samplePhones(x) {
		regional[region] = b.learnTable(l, emergencies)
	}
	unknown := &plan.Line{Endpoint: stranger}
	for _, l := range append(slices.Clone(x.Trunks), unknown) {
		own[l] = b.learnTable(l, emergencies)
	}
	for _, n := range b.learners {
		n.correct()
	}
	for _, l := range x.Accesses {
		b.Lines = append(b.Lines, b.learnLine(l, regional[l.Region]))
	}
	for _, l := range x.Trunks {
		b.Lines = append(b.Lines, b.learnLine(l, own[l]))
	}
	b.Stranger = b.learnLine(unknown, own[unknown])
	return b.Site, nil
}

// samplePhones yields one phone for each region, whose phones all read digits alike. It takes one that
// has a number and may withhold it, so that the effect of a code shows.
func samplePhones(x *plan.Exchange) iter.Seq2[*plan.Region, *plan.Line] {
	free := func(l *plan.Line) int { return rank(l.Access.CLIR != plan.Permanent && l.Access.Default != nil) }
	return func(yield func(*plan.Region, *plan.Line) bool) {
		done := map[*plan.Region]bool{}
		for _, l := range slices.SortedStableFunc(slices.Values(x.Accesses), func(a, b *plan.Line) int { return free(b) - free(a) }) {
			if !done[l.Region] && !yield(l.Region, l) {
				return
			}
			done[l.Region] = true
		}
	}
}

func (b *builder) route(call routing.Call) routing.Decision {
	call.Exchange = b.exchange.Name
	return routing.Route(b.plan, call)
}

// enter returns the key of a decision's destination, or "" if the call needs a router.
func (b *builder) enter(d *routing.Decision) string {
	if d.Emergency && d.Action == routing.Dial {
		return b.enterEmergency(d)
	}
	e := b.plan.Entity(d.Destination)
	if e == nil || e.Exchange != b.exchange || d.Action != routing.Dial && d.Action != routing.Service {
		return ""
	}
	key := keyOf(e.Number)
	if !b.keys[key] {
		b.add(destination{Key: key, Service: d.Service, Seconds: d.RingSeconds, Steps: b.steps(d)})
	}
	return key
}

// enterEmergency tells destinations apart by their legs: a call never goes back by the tie it came on.
func (b *builder) enterEmergency(d *routing.Decision) string {
	legs := ""
	for _, l := range d.Legs {
		legs += fmt.Sprintln(l.Via, l.Called)
	}
	if b.help[legs] == "" {
		b.help[legs] = fmt.Sprint(emergencyKey, len(b.help)+1)
		b.add(destination{Key: b.help[legs], Emergency: true, Steps: b.steps(d)})
	}
	return b.help[legs]
}

func (b *builder) add(d destination) {
	b.keys[d.Key] = true
	b.Destinations = append(b.Destinations, d)
}

func (b *builder) steps(d *routing.Decision) (steps [][]leg) {
	for i := range d.Legs {
		if i == 0 || d.Hunt != plan.Parallel {
			steps = append(steps, nil)
		}
		last := &steps[len(steps)-1]
		*last = append(*last, leg{&d.Legs[i], b.viewOf(d.Legs[i].Line)})
	}
	return steps
}

func (b *builder) viewOf(l *plan.Line) int {
	v := view{l.Format, l.Region, l.Access != nil && l.Access.CLIP, l.Trunk}
	if !slices.Contains(b.views, v) {
		b.views = append(b.views, v)
	}
	return slices.Index(b.views, v) + 1
}

// keyOf ends in the number's digits, so that one pattern can lead to a block of keys.
func keyOf(n number.Number) string {
	if _, private := n.Kind().Level(); private || n.Kind() == number.Implicit {
		return n.Digits()
	}
	if n.Kind() == number.International {
		return n.String()
	}
	return n.Kind().String() + n.Digits()
}
