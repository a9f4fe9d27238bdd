package console

import (
	"slices"
	"strings"

	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// addHelp lists the country's emergency numbers and crisis lines in the country's order, and then
// the site's own emergency numbers. A test number is left out: nobody in trouble must dial it.
func (g *guide) addHelp() {
	help := g.phone.Exchange.Locale.HelpNumbers()
	for _, r := range g.rules(plan.MeansEmergency) {
		code := shortest(r.Whole)
		if !slices.ContainsFunc(help, func(h plan.HelpNumber) bool { return h.Number == code }) {
			help = append(help, plan.HelpNumber{Number: code, Emergency: true, Service: "emergency"})
		}
	}
	for _, h := range help {
		ex, ok := g.callForHelp(h)
		switch {
		case !ok || h.Test:
		case h.Emergency:
			ex.What, ex.Reaches = "Emergency", h.Service
			g.Emergency = append(g.Emergency, ex)
		default:
			ex.What = h.Service
			g.Crisis = append(g.Crisis, ex)
		}
	}
}

// callForHelp dials a number bare or, where that is an extension's, behind the outside prefix.
func (g *guide) callForHelp(h plan.HelpNumber) (example, bool) {
	digits := h.Number
	if international, ok := strings.CutPrefix(digits, "+"); ok {
		prefix, rest := g.phone.Exchange.Locale.Write(international)
		digits = prefix + rest
	}
	prefixes := []string{""}
	for _, r := range g.rules(plan.MeansPublic) {
		prefixes = append(prefixes, r.Prefix)
	}
	for _, prefix := range prefixes {
		ex, path := g.try(prefix, digits)
		if d := path.Last().Decision; path.End == trace.Left && (d.Emergency || d.Crisis && !h.Emergency) {
			return ex, true
		}
	}
	return example{}, false
}

// addPrivacy shows a code on the first call of the guide that it works with: an outside one if it can.
func (g *guide) addPrivacy(means plan.Meaning, want number.Presentation, what string) {
	for _, r := range g.rules(means) {
		for _, plain := range slices.Concat(g.Outside, g.Sites) {
			ex, path := g.try(r.Prefix, string(plain.Call.Dialled))
			if d := path.Hops[0].Decision; arrives(path) && !d.Emergency && d.Identity.Presentation == want {
				ex.What, ex.Then = what, "the number"
				g.Features = append(g.Features, ex)
				return
			}
		}
	}
}

// tryCode dials the shortest digits that a rule matches.
func (g *guide) tryCode(r *plan.Rule) (example, routing.Decision) {
	ex, path := g.try(r.Prefix, shortest(r.Whole)[len(r.Prefix):])
	if !strings.ContainsAny(r.Pattern, "XZNxzn[.") {
		ex.Code, ex.Rest = ex.Code+ex.Rest, ""
	}
	return ex, path.Hops[0].Decision
}

func (g *guide) addServices() {
	for _, r := range g.rules(plan.MeansService) {
		if ex, d := g.tryCode(r); d.Action == routing.Service && d.Service == r.Target {
			if ex.What = r.Target; ex.Rest != "" {
				ex.Then = "further digits"
			}
			g.Features = append(g.Features, ex)
		}
	}
}

// addSwitches lists the switches that this phone may turn.
func (g *guide) addSwitches() {
	for _, r := range g.rules(plan.MeansSwitch) {
		g.addSetting(r, routing.FactSwitch, "Turn "+r.Target+" on or off", "A tone tells you whether it is now on or off.")
	}
}

func (g *guide) addDoNotDisturb() {
	for _, r := range g.rules(plan.MeansDND) {
		g.addSetting(r, routing.FactDND, "Do not disturb", "Dial it again to turn it off.")
	}
}

// addForwarding shows a forward to the first number of the guide that this phone may forward to.
func (g *guide) addForwarding() {
	for _, r := range g.rules(plan.MeansForward) {
		for _, plain := range slices.Concat(g.Sites, g.Outside) {
			ex, path := g.try(r.Prefix, string(plain.Call.Dialled))
			if d := path.Hops[0].Decision; sets(d, routing.FactForward) && d.Settings[0].Value != "" {
				ex.What, ex.Then = "Forward your calls", "the number"
				g.Features = append(g.Features, ex)
				break
			}
		}
	}
	for _, r := range g.rules(plan.MeansForward) {
		if ex, d := g.tryCode(r); sets(d, routing.FactForward) && d.Settings[0].Value == "" {
			ex.What, ex.Note = "Stop forwarding", "Dial it with no number after it."
			g.Features = append(g.Features, ex)
		}
	}
}

func (g *guide) addSetting(r *plan.Rule, kind routing.FactKind, what, note string) {
	if ex, d := g.tryCode(r); sets(d, kind) {
		ex.What, ex.Note = what, note
		ex.Code, ex.Rest = ex.Code+ex.Rest, ""
		g.Features = append(g.Features, ex)
	}
}

func sets(d routing.Decision, kind routing.FactKind) bool {
	return d.Action == routing.Set && d.Settings[0].Fact.Kind == kind
}
