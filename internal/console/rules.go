package console

import (
	"slices"
	"time"

	"pinx/plan"
	"pinx/routing"
)

const rulesPerPage = 100

type rulesView struct {
	Exchanges []*plan.Exchange
	Exchange  *plan.Exchange
	Sharing   int        // how many other sites have the same dial plan
	Phone     *plan.Line // that the examples are dialled on; nil at a site with none
	Rules     []ruleView
	Pager     pager
}

type ruleView struct {
	*plan.Rule
	Does    []string // sentences
	Example example  // with no digits if none was found
}

func rulesPage(r *request) (any, error) {
	x, err := r.exchangeOrFirst()
	if x == nil {
		return nil, err
	}
	v := &rulesView{Exchanges: r.plan.Exchanges, Exchange: x}
	for _, other := range r.plan.Exchanges {
		if other != x && other.DialPlan == x.DialPlan {
			v.Sharing++
		}
	}
	var g *guide
	if phones := typicalPhones(x); len(phones) > 0 {
		v.Phone, g = phones[0], newGuide(r.plan, phones[0], time.Now())
	}
	rules, pager, err := pageOf(r, "/rules", x.DialPlan.Rules(), rulesPerPage)
	for _, rule := range rules {
		view := ruleView{Rule: rule, Does: describeRule(rule)}
		if g != nil {
			view.Example = g.exampleOf(rule)
		}
		v.Rules = append(v.Rules, view)
	}
	v.Pager = pager
	return v, err
}

var meaningWords = map[plan.Meaning]string{
	plan.MeansLocal:       "It calls an extension of this site.",
	plan.MeansLevel1:      "It calls an extension by its site code (level 1).",
	plan.MeansLevel2:      "It calls an extension by its region and site code (level 2).",
	plan.MeansPublic:      "It takes an outside line.",
	plan.MeansAbbreviated: "It calls a speed dial.",
	plan.MeansSpecific:    "It calls a network-specific number.",
	plan.MeansX121:        "It calls an X.121 data address.",
	plan.MeansF69:         "It calls a telex number.",
	plan.MeansHide:        "It withholds the caller ID, and dials the digits that follow.",
	plan.MeansShow:        "It shows the caller ID, and dials the digits that follow.",
	plan.MeansForward:     "It forwards the phone to the digits that follow. With none, it cancels the forward.",
	plan.MeansDND:         "It turns do-not-disturb on or off.",
}

func describeRule(r *plan.Rule) (s sentences) {
	s.addIf(meaningWords[r.Means] != "", "%s", meaningWords[r.Means])
	s.addIf(r.Means == plan.MeansService, "It starts the service %s.", r.Target)
	s.addIf(r.Means == plan.MeansEmergency, "It makes an emergency call to %s.", r.Target)
	s.addIf(r.Means == plan.MeansSwitch, "It turns the switch %s on or off.", r.Target)
	s.addIf(r.Prepend != "", "It puts %s before the digits that the pattern matches.", r.Prepend)
	s.addIf(r.Preferred, "Caller IDs are shown by this rule where they can be.")
	return s
}

// exampleOf returns a call that a rule decides: one from the guide, or else its shortest if that leads anywhere.
func (g *guide) exampleOf(r *plan.Rule) example {
	decides := func(ex example) bool { return g.phone.Exchange.DialPlan.Match(string(ex.Call.Dialled)) == r }
	known := slices.Concat(g.Sites, g.Outside, g.Features, g.Shortcuts)
	if i := slices.IndexFunc(known, decides); i >= 0 {
		return known[i]
	}
	if ex, d := g.tryCode(r); decides(ex) && d.Action != routing.Reject && d.Action != routing.Incomplete {
		return ex
	}
	return example{}
}
