// Package fallback makes the static dialplan that a PBX uses while it has no router: calls for help,
// and calls to the exchange's own numbers with those of their forwards that stay on the site.
//
// It has no rules of its own for what digits mean, who may see a number or how phones ring. It lists
// the digits that might reach something, asks routing.Route about each, and packs the answers into
// tables; pbx.Steps says how to dial them. Only forwards are written down as rows, because whether one
// holds is known no sooner than the call.
package fallback

import (
	"iter"
	"slices"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// Site is all that an exchange does without its router. A call finds its line, and the line's table
// turns the digits into the key of a destination. That may forward the call, or else it rings, and
// each of its legs shows the caller in its view.
type Site struct {
	Source
	Lines        []line
	Stranger     line // stands for every endpoint that the plan does not know
	Tables       []*table
	MenuTable    int // reads a menu's digits; 0 if the site has no phone
	ServiceView  int // in which a service, such as voicemail, is told of the caller
	Destinations []destination
	Bars         [][]string // the keys that a class bars, for each class that bars any
	Hours        []hours
	Zone         string // in which the hours are read
	HasDND       bool   // a phone can turn do-not-disturb on
}

// A view stands for the lines that are shown every caller alike: phones of one format and region,
// or one trunk.
type view struct {
	format plan.Format
	region *plan.Region
	clip   bool
	trunk  *plan.Trunk
	crisis bool // a crisis line is shown the caller, where the emergency service is shown the location
}

// publicView is no line's. It has the caller's public number, by which forwards choose.
const publicView = 1

// builder asks the questions that a Site is made of.
type builder struct {
	*Site
	plan     *plan.Plan
	exchange *plan.Exchange
	aliases  []plan.Alias // the numbers of the exchange's own entities
	codes    []*plan.Rule // its hide and show rules
	learners []*learner
	views    []view              // counted from 1
	probes   map[int]probe       // by view, for those of phones
	keys     map[string]bool     // of Destinations
	help     map[string]string   // the keys of emergency and crisis destinations, by their legs
	bars     map[*plan.Class]int // counted from 1; 0 for a class that bars no own number
}

const (
	stranger     = "unknown endpoint" // is no endpoint's name: those have no spaces
	emergencyKey = "emergency"        // leads the keys of emergency destinations
	crisisKey    = "crisis"           // and this those of crisis lines
)

// Build works out what an exchange of a plan does without its router.
func Build(p *plan.Plan, x *plan.Exchange) (*Site, error) {
	b := &builder{
		Site: &Site{Source: Source{x.Name, p.Revision}, Zone: x.Zone.String(), HasDND: x.DialPlan.Has(plan.MeansDND)},
		plan: p, exchange: x, views: make([]view, publicView),
		probes: map[int]probe{}, keys: map[string]bool{}, help: map[string]string{}, bars: map[*plan.Class]int{},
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
	proposed, err := b.propose()
	if err != nil {
		return nil, err
	}
	b.enterEntities()

	// Every table is learnt before any line is, so that all the views are known by then.
	regional, own := map[*plan.Region]*table{}, map[*plan.Line]*table{}
	for region, l := range samplePhones(x) {
		regional[region] = b.learnTable(l, proposed)
		if b.MenuTable == 0 || region == x.Region {
			b.MenuTable = regional[region].ID
		}
	}
	unknown := &plan.Line{Endpoint: stranger}
	for _, l := range append(slices.Clone(x.Trunks), unknown) {
		own[l] = b.learnTable(l, proposed)
	}
	for _, n := range b.learners {
		n.correct()
	}
	b.ServiceView = publicView
	if i := slices.Index(b.views, view{format: plan.FormatDialled, region: x.Region, clip: true}); i >= 0 {
		b.ServiceView = i + 1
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

func viewFor(l *plan.Line, crisis bool) view {
	return view{l.Format, l.Region, l.Access != nil && l.Access.CLIP, l.Trunk, crisis}
}

func (b *builder) viewOf(l *plan.Line, d *routing.Decision) int {
	v := viewFor(l, d.Crisis)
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
