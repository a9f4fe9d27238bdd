package console

import (
	"cmp"
	"slices"
	"time"

	"pinx/number"
	"pinx/plan"
)

const (
	// maxShortcuts is the most groups, services and short numbers in a guide.
	maxShortcuts = 60
	// maxTries is how many of a site's numbers are tried for an example.
	maxTries = 20
)

// guide tells a site's staff what to dial. It holds no digits that have not been routed.
type guide struct {
	dialler
	Emergency []example // the main number first
	Crisis    []example
	Sites     []example // this one first
	Outside   []example
	Features  []example
	Shortcuts []example
	Omitted   bool // there are more shortcuts
}

type guideView struct {
	*guide
	Exchanges []*plan.Exchange
	Exchange  *plan.Exchange
	Phones    []*plan.Line
	Phone     *plan.Line // nil at a site with none
	Revision  plan.Revision
	Made      time.Time
}

func guidePage(r *request) (any, error) {
	x, err := r.exchangeOrFirst()
	if x == nil {
		return nil, err
	}
	v := &guideView{
		Exchanges: r.plan.Exchanges, Exchange: x, Phones: typicalPhones(x),
		Revision: r.plan.Revision, Made: time.Now().In(cmp.Or(x.Zone, time.UTC)),
	}
	if len(v.Phones) > 0 {
		v.Phone = v.Phones[max(0, slices.Index(v.Phones, x.Line(r.form.Get("from"))))]
		v.guide = newGuide(r.plan, v.Phone, v.Made)
	}
	return v, nil
}

func newGuide(p *plan.Plan, phone *plan.Line, at time.Time) *guide {
	g := &guide{dialler: dialler{p, phone, at}}
	g.addHelp()
	g.addSites()
	g.addOutside()
	g.addPrivacy(plan.MeansHide, number.Restricted, "Withhold your number")
	g.addPrivacy(plan.MeansShow, number.Allowed, "Show your number")
	g.addServices()
	g.addSwitches()
	g.addForwarding()
	g.addDoNotDisturb()
	g.addShortcuts()
	return g
}

// highlights returns a few calls that differ from each other.
func (g *guide) highlights() []example {
	return slices.Concat(firstOf(g.Sites, 4), g.Outside, firstOf(g.Features, 1), firstOf(g.Emergency, 1))
}

// addSites has an example for each site, and for each of its regions if it has several.
func (g *guide) addSites() {
	type place struct {
		exchange *plan.Exchange
		region   *plan.Region
	}
	tries := map[place]int{}
	var here []example
	for _, e := range g.plan.Entities {
		at := place{e.Exchange, e.Region}
		if tries[at] == maxTries || len(e.Accesses) != 1 {
			continue
		}
		ex, ok := g.colleague(e)
		if tries[at]++; !ok {
			continue
		}
		tries[at], ex.What = maxTries, e.Exchange.Name
		if e.Region != e.Exchange.Region && e.Region != nil {
			ex.What += ", " + e.Region.Name
		}
		if at == (place{g.phone.Exchange, g.phone.Region}) {
			ex.What = "This site"
			here = []example{ex}
		} else {
			g.Sites = append(g.Sites, ex)
		}
	}
	slices.SortFunc(g.Sites, func(a, b example) int { return cmp.Compare(a.What, b.What) })
	g.Sites = append(here, g.Sites...)
}

// addShortcuts lists the site's groups and services, and then the abbreviated and specific numbers.
func (g *guide) addShortcuts() {
	for _, e := range g.plan.Entities {
		if e.Exchange == g.phone.Exchange && (len(e.Accesses) > 1 || len(e.Accesses) == 0 && len(e.Members) > 0 || e.Service != "" || e.SecondStage != "") && !g.Omitted {
			g.addShortcut(g.colleague(e))
		}
	}
	for alias := range g.plan.Aliases() {
		g.addAlias(alias.Number, alias.Entity.Number)
	}
	for alias, target := range g.plan.Abbreviations() {
		g.addAlias(alias, target)
	}
}

func (g *guide) addAlias(alias, target number.Number) {
	means := plan.Meaning(alias.Kind().String())
	if means != plan.MeansAbbreviated && means != plan.MeansSpecific || g.Omitted {
		return
	}
	reaches := target.String()
	if e := g.plan.Entity(target); e != nil {
		target, reaches = e.Number, describe(e)+" at "+e.Exchange.Name
	}
	ex, ok := g.byRule(means, target, alias.Digits())
	ex.Code, ex.Rest, ex.Reaches = "", ex.Code+ex.Rest, reaches
	g.addShortcut(ex, ok && !ex.Barred && !ex.NeedsPIN)
}

func (g *guide) addShortcut(ex example, works bool) {
	if g.Omitted = works && len(g.Shortcuts) == maxShortcuts; works && !g.Omitted {
		g.Shortcuts = append(g.Shortcuts, ex)
	}
}
