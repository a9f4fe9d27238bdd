package diff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"pinx/internal/callfmt"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// Kind is a sort of risk.
type Kind string

// The risks. Each says what now happens to some call.
const (
	Emergency   Kind = "emergency"   // to an emergency number: it fails, or leaves elsewhere or with another caller ID
	Unreachable Kind = "unreachable" // it went through, and fails
	Misdirected Kind = "misdirected" // it reaches another party
	Exposed     Kind = "exposed"     // it shows a withheld number to someone who was not shown it
	Opened      Kind = "opened"      // it was barred or came from outside, and leaves by a carrier; or the plan passes it on outside
	harmless    Kind = ""
)

var worstFirst = []Kind{Emergency, Unreachable, Misdirected, Exposed, Opened, harmless}

// Predicates that the text of a difference treats specially.
const (
	anotherParty = "now reach another party"
	newCaller    = "are now possible"
)

// Comparison says which calls two plans send another way, or with other numbers.
type Comparison struct {
	Tried       int          `json:"tried"`     // calls, one for each class that the edit can touch
	Different   int          `json:"different"` // pairs of a class of callers and a class of numbers
	Differences []Difference `json:"differences"`
	// Exact says that no limit forced a sample: a call that no difference covers goes as it did.
	Exact  bool     `json:"exact"`
	Limits []string `json:"limits,omitempty"`
}

// Difference is a set of calls that differ alike. The worst come first.
type Difference struct {
	Risk   Kind         `json:"risk,omitempty"`
	Text   string       `json:"text"`
	Call   routing.Call `json:"call"` // it has a time only if it does not differ now
	Before string       `json:"before"`
	After  string       `json:"after"`
	Count  int          `json:"count"` // of pairs
}

// Risk is a difference that may do harm.
type Risk struct {
	Kind    Kind         `json:"kind"`
	Text    string       `json:"text"`
	Example routing.Call `json:"example"`
}

// Risks returns them, the worst first. The list is never nil.
func (c Comparison) Risks() []Risk {
	risks := []Risk{}
	for _, d := range c.Differences {
		if d.Risk != harmless {
			risks = append(risks, Risk{d.Risk, d.Text, d.Call})
		}
	}
	return risks
}

// verdict is what like differences have in common.
type verdict struct {
	kind             Kind
	words, predicate string
}

// group gathers the pairs that have one verdict.
type group struct {
	verdict
	rows []*groupRow
}

// groupRow is one origin's part of a group.
type groupRow struct {
	origin  *origin
	targets []*target
	example routing.Call
	told    *both[routing.Identity] // of the answer, if that is what differs
}

func (t *trial) report(kind Kind, predicate string) *groupRow {
	if slices.Contains(t.said, kind) {
		return nil
	}
	t.said = append(t.said, kind)
	v := verdict{kind, t.words, predicate}
	g := t.groups[v]
	if g == nil {
		g = &group{verdict: v}
		t.groups[v], t.found = g, append(t.found, g)
	}
	if len(g.rows) == 0 || g.rows[len(g.rows)-1].origin != t.origin {
		g.rows = append(g.rows, &groupRow{origin: t.origin, example: t.call})
	}
	row := g.rows[len(g.rows)-1]
	row.targets = append(row.targets, t.target)
	return row
}

func (t *trial) reportAnswer(kind Kind, predicate string, was, is routing.Identity) {
	if row := t.report(kind, predicate); row != nil && len(row.targets) == 1 {
		row.told = &both[routing.Identity]{was, is}
	}
}

// mostParts is how many sets of callers one verdict is told for. With more, one sentence says "some".
const mostParts = 3

func (c *comparer) comparison() Comparison {
	result := Comparison{Tried: c.tried, Differences: []Difference{}, Exact: len(c.limits) == 0, Limits: c.limits}
	slices.SortStableFunc(c.found, func(a, b *group) int { return slices.Index(worstFirst, a.kind) - slices.Index(worstFirst, b.kind) })
	for _, g := range c.found {
		var parts [][]*groupRow // the origins of each have the same targets
		for _, row := range g.rows {
			i := slices.IndexFunc(parts, func(part []*groupRow) bool {
				return g.predicate == newCaller || slices.EqualFunc(part[0].targets, row.targets, sameTarget)
			})
			if i < 0 {
				i, parts = len(parts), append(parts, nil)
			}
			parts[i] = append(parts[i], row)
		}
		some := len(parts) > mostParts
		if some {
			parts = [][]*groupRow{g.rows}
		}
		for _, part := range parts {
			d := c.difference(g.verdict, part, some)
			result.Differences, result.Different = append(result.Differences, d), result.Different+d.Count
		}
	}
	for _, d := range c.headerChanges() {
		result.Differences, result.Different = append(result.Differences, d), result.Different+d.Count
	}
	return result
}

// headerChanges returns the trunks whose SIP messages are now read otherwise. That happens before a
// call is routed, so no routed call can show it, and only the carrier knows which setting is right.
func (c *comparer) headerChanges() (all []Difference) {
	describe := func(t *plan.Trunk) string {
		return fmt.Sprintf("called_from is '%s', and privacy_off is '%s'", t.CalledFrom, t.PrivacyOff)
	}
	for _, trunk := range c.trunks {
		was, is := trunk[before], trunk[after]
		if was == nil || is == nil || describe(was.Trunk) == describe(is.Trunk) {
			continue
		}
		d := Difference{Call: from(is), Before: describe(was.Trunk), After: describe(is.Trunk), Count: 1}
		d.Text = fmt.Sprintf("Calls from trunk %s at %s now have their SIP headers read differently. Only a real call can show whether that is right.", is.Endpoint, is.Exchange.Name)
		d.Call.Dialled = number.Text(cmp.Or(is.Trunk.DefaultCaller, is.Exchange.EmergencyCaller).String())
		all = append(all, d)
	}
	return all
}

// sameTarget also holds for the same digits at two sites.
func sameTarget(a, b *target) bool {
	return a == b || a.rule != "" && a.rule == b.rule && a.names[0] == b.names[0]
}

func (c *comparer) difference(v verdict, rows []*groupRow, some bool) Difference {
	d := Difference{Risk: v.kind, Call: rows[0].example}
	var origins []*origin
	var targets []*target
	seen := map[*target]bool{}
	for _, row := range rows {
		origins, d.Count = append(origins, row.origin), d.Count+len(row.targets)
		for _, t := range row.targets {
			if !seen[t] {
				seen[t], targets = true, append(targets, t)
			}
		}
	}
	call := d.Call
	call.Answer = nil
	paths := both[trace.Path]{trace.Follow(c.plans[before], call), trace.Follow(c.plans[after], call)}
	lines := contrast(paths)
	for side := 0; rows[0].told != nil && side <= after; side++ {
		told := rows[0].told[side]
		lines[side] = fmt.Sprintf("%s; the caller is told %q %q (%s)", paths[side], told.Number, told.Name, told.Presentation)
	}
	d.Before, d.After = lines[before], lines[after]

	subject := "Calls"
	switch {
	case some && v.kind == Emergency:
		subject = "Some emergency calls"
	case some:
		subject = "Some calls"
	case v.kind == Emergency:
		subject = "Emergency calls"
	}
	d.Text = fmt.Sprintf("%s from %s to %s%s %s.", subject, c.callerWords(origins), numberWords(targets), v.words, v.predicate)
	if v.predicate == newCaller {
		d.Text = fmt.Sprintf("Calls from %s %s.", c.callerWords(origins), v.predicate)
	}
	if d.Call.PIN = ""; d.Call.At.Equal(c.now) {
		d.Call.At = time.Time{}
	}
	return d
}

// How many differences a reader is shown: of each kind of risk, and of the others.
const shown = 10

// Details returns the differences for a reader, each followed by an empty line.
func (c Comparison) Details() string {
	var b strings.Builder
	run := 0
	for i, d := range c.Differences {
		heading := "differs"
		if d.Risk != harmless {
			heading = fmt.Sprintf("risk [%s]", d.Risk)
		}
		if run++; run <= shown {
			fmt.Fprintf(&b, "%s: %s\n  %-8s planctl route --follow %s\n  %-8s %s\n  %-8s %s\n\n",
				heading, d.Text, "example", callfmt.Arguments(d.Call), "before", d.Before, "after", d.After)
		}
		if i+1 == len(c.Differences) || c.Differences[i+1].Risk != d.Risk {
			if run > shown {
				fmt.Fprintf(&b, "%s: %d more, which --json lists.\n\n", heading, run-shown)
			}
			run = 0
		}
	}
	for _, limit := range c.Limits {
		fmt.Fprintf(&b, "sampled: %s\n\n", limit)
	}
	return b.String()
}

// Summary says in one line whether any call changes.
func (c Comparison) Summary() string {
	counts := callfmt.Count(len(c.Differences), "difference") + ", " + callfmt.Count(len(c.Risks()), "risk")
	switch {
	case !c.Exact:
		return counts + "; only a sample was compared"
	case len(c.Differences) == 0:
		return "no call changes"
	}
	return counts + "; no other call changes"
}
