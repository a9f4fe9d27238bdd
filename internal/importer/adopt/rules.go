package adopt

import (
	"maps"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// addRules adds a dial rule for each block of new extensions that cannot be dialled yet, such as
// 1XXX in a plan that was made for three digits.
func (a *adoption) addRules() error {
	blocks := map[string][]string{}
	for _, l := range a.phones() {
		for _, extension := range a.undiallable(l) {
			block := extension[:1] + strings.Repeat("X", len(extension)-1)
			blocks[block] = append(blocks[block], extension)
		}
	}
	for _, block := range slices.Sorted(maps.Keys(blocks)) {
		for _, pattern := range a.patterns(block, blocks[block]) {
			a.sql(`INSERT INTO dial_rules (dial_plan, pattern, means) VALUES (%s, %s, 'local') ON CONFLICT DO NOTHING`, a.exchange.DialPlan.Name, pattern)
			a.notef("the dial rule %s was added, so that extensions such as %s can be dialled: it is a row of dial_rules", pattern, blocks[block][0])
		}
	}
	return nil
}

func (a *adoption) undiallable(l *line) (extensions []string) {
	if l.action == "" || a.exchange.DialPlan == nil {
		return nil
	}
	own := a.exchange.Line(l.endpoint).Access.Default
	candidates := []string{l.extension}
	for _, c := range l.Numbers {
		candidates = append(candidates, c.Digits)
	}
	for _, digits := range candidates {
		if _, e := a.own(digits); e == nil || e != own || digits == "" || !number.IsDigits(digits) {
			continue
		}
		d := routing.Route(a.plan, routing.Call{Exchange: a.exchange.Name, From: l.endpoint, Dialled: number.Text(digits)})
		if d.Destination != own.Number && len(d.Forwarded) == 0 {
			extensions = append(extensions, digits)
		}
	}
	return extensions
}

// patterns returns the whole block, unless a rule for something else has a part of it. It then takes
// no more than the extensions' common digits or, if that is only the first, the extensions themselves.
func (a *adoption) patterns(block string, extensions []string) []string {
	slices.Sort(extensions)
	contested := slices.ContainsFunc(extensions, func(digits string) bool {
		rule := a.exchange.DialPlan.Match(digits)
		return rule != nil && rule.Means != plan.MeansLocal
	})
	if !contested {
		return []string{block}
	}
	first, last, common := extensions[0], extensions[len(extensions)-1], 0
	for common < len(first) && first[common] == last[common] {
		common++
	}
	if extensions = slices.Compact(extensions); common > 1 || len(extensions) > maxLiterals {
		return []string{first[:common] + block[common:]}
	}
	return extensions
}

// maxLiterals is the most extensions of one block that get a rule each.
const maxLiterals = 20
