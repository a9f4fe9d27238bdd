package replay

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pinx/internal/callfmt"
	"pinx/routing"
)

// Report counts calls that go the same or differently, and rows that could not be replayed. One call
// may have many rows.
type Report struct {
	Rows      int `json:"rows"`
	Same      int `json:"same"`
	Different int `json:"different"`
	Skipped   int `json:"skipped"`

	Groups  []*Group `json:"groups"`  // of the calls that differ, the commonest first
	Remarks []*Group `json:"remarks"` // on calls that go the same
	Skips   []*Skip  `json:"skips"`
	Notes   []string `json:"notes"`
	Saved   []string `json:"saved"` // the names of the test calls, once they are stored

	Kept []Kept `json:"-"`

	differences, remarks groups
}

// Group is the calls that have one cause.
type Group struct {
	Cause   Cause   `json:"cause"`
	Problem string  `json:"problem"`
	Count   int     `json:"count"`
	Cases   []Case  `json:"cases"` // the commonest few
	Example Example `json:"example"`
	Mend    string  `json:"mend"` // for the example

	cases map[string]int
}

// Case counts the calls of a group that have the same digits or, if the cause is the endpoint, that.
type Case struct {
	What  string `json:"what"`
	Count int    `json:"count"`
}

// Example is the first call of a group.
type Example struct {
	Row  int          `json:"row"`
	Call routing.Call `json:"call"`
	Was  string       `json:"was"`  // what the old PBX did
	Plan string       `json:"plan"` // what the plan does
}

// Reason names why rows cannot be replayed.
type Reason string

const (
	unreadable Reason = "unreadable"
	ownLeg     Reason = "own-leg"
	originated Reason = "originated"
	guest      Reason = "guest"
	rewritten  Reason = "rewritten"
	silent     Reason = "no-outcome"
	keyedOn    Reason = "menu"
	onRequest  Reason = "asked"
)

var skipTexts = map[Reason]string{
	unreadable: "the row is no call record, or is cut short",
	ownLeg:     "it is one of the PBX's own legs, for a ring group, a queue or a forward",
	originated: "the PBX made the call itself",
	guest:      "the caller was no endpoint of the PBX",
	rewritten:  "the record has where the dialplan sent the call, and not what was dialled",
	silent:     "nobody was called, and the record does not say why",
	keyedOn:    "the plan leads to a menu or a prompt, and the record does not say which keys were pressed",
	onRequest:  "--skip names it",
}

// Skip counts the rows that one reason keeps from being replayed.
type Skip struct {
	Reason Reason `json:"reason"`
	Text   string `json:"text"`
	Count  int    `json:"count"`
	Row    int    `json:"row"` // the first
}

// The limits that keep a report small, whatever the records are.
const (
	maxGroups  = 200 // after these, a cause has one group for all further subjects
	maxCounted = 1000
	maxCases   = 8
)

type groups map[finding]*Group

func newReport() *Report {
	return &Report{Skips: []*Skip{}, Notes: []string{}, Saved: []string{}, differences: groups{}, remarks: groups{}}
}

func (r *Report) skip(reason Reason, rows, first int) {
	i := slices.IndexFunc(r.Skips, func(s *Skip) bool { return s.Reason == reason })
	if i < 0 {
		i, r.Skips = len(r.Skips), append(r.Skips, &Skip{Reason: reason, Text: skipTexts[reason], Row: first})
	}
	r.Skips[i].Count += rows
	r.Skipped += rows
}

// enter counts a call in its group. Only a group's first call is described.
func (r *replayer) enter(all groups, c *oldCall, f finding) {
	key := finding{cause: f.cause, subject: f.subject}
	if all[key] == nil && len(all) >= maxGroups {
		key.subject = ""
	}
	g := all[key]
	if g == nil {
		a := advice{r, f, c, routing.Route(r.plan, c.Call)}
		g = &Group{Cause: f.cause, Example: Example{c.first.Row, c.Call, c.was(), would(a.d)}, cases: map[string]int{}}
		g.Problem, g.Mend = a.describe()
		all[key] = g
	}
	g.Count++
	what := string(c.Dialled)
	if f.cause == UnknownCaller {
		what = callfmt.Plain(c.From)
	}
	if _, known := g.cases[what]; known || len(g.cases) < maxCounted {
		g.cases[strings.Clone(what)]++ // the text is part of a whole row
	}
}

// was says what the old PBX did, to follow "the old PBX".
func (c *oldCall) was() string {
	switch c.fate {
	case refused:
		return "refused it"
	case putThrough:
		return "put it through"
	case voicemail:
		return "took a message"
	case served:
		return "answered it itself, and ended in " + callfmt.Plain(cmp.Or(c.app, "its dialplan"))
	}
	var legs []string
	for _, leg := range c.legs {
		legs = append(legs, strings.TrimPrefix(leg.number+" via "+callfmt.Plain(cmp.Or(leg.String(), "-")), " via "))
	}
	text := "called " + strings.Join(legs, " and ")
	if c.thenMessage {
		text += ", then took a message"
	}
	return text
}

func would(d routing.Decision) string {
	text := callfmt.Outcome(d)
	if len(d.Legs) > 0 && d.Legs[0].Line.Trunk != nil && d.Legs[0].Called.Number != d.Destination {
		text += ", written " + d.Legs[0].TechPrefix + d.Legs[0].Called.String()
	}
	return text
}

func (r *Report) sort() {
	r.Groups, r.Remarks = r.differences.sorted(), r.remarks.sorted()
	slices.SortStableFunc(r.Skips, func(a, b *Skip) int { return b.Count - a.Count })
}

func (all groups) sorted() []*Group {
	list := slices.AppendSeq([]*Group{}, maps.Values(all))
	slices.SortFunc(list, func(a, b *Group) int { return cmp.Or(b.Count-a.Count, a.Example.Row-b.Example.Row) })
	for _, g := range list {
		for what, count := range g.cases {
			g.Cases = append(g.Cases, Case{what, count})
		}
		slices.SortFunc(g.Cases, func(a, b Case) int { return cmp.Or(b.Count-a.Count, strings.Compare(a.What, b.What)) })
		g.Cases = g.Cases[:min(len(g.Cases), maxCases)]
	}
	return list
}

func (r *Report) String() string {
	var b strings.Builder
	for _, g := range r.Groups {
		g.write(&b, "different")
	}
	for _, g := range r.Remarks {
		g.write(&b, "remark")
	}
	for _, s := range r.Skips {
		fmt.Fprintf(&b, "Skipped %s, from row %d on: %s.\n", callfmt.Count(s.Count, "row"), s.Row, s.Text)
	}
	for _, note := range r.Notes {
		fmt.Fprintf(&b, "Note: %s.\n", note)
	}
	for _, name := range r.Saved {
		fmt.Fprintf(&b, "Saved the test call %q.\n", name)
	}
	fmt.Fprintf(&b, "%s: %s the same, %d different, %s skipped.\n",
		callfmt.Count(r.Rows, "row"), callfmt.Count(r.Same, "call"), r.Different, callfmt.Count(r.Skipped, "row"))
	return b.String()
}

func (g *Group) write(b *strings.Builder, heading string) {
	line := func(label, text string) { fmt.Fprintf(b, "  %-8s %s\n", label, text) }
	fmt.Fprintf(b, "%s [%s], %s: %s\n", heading, g.Cause, callfmt.Count(g.Count, "call"), g.Problem)
	if len(g.Cases) > 1 {
		var cases []string
		for _, c := range g.Cases {
			cases = append(cases, fmt.Sprintf("%s (%d)", c.What, c.Count))
		}
		line("most", strings.Join(cases, ", "))
	}
	call := g.Example.Call
	call.From = callfmt.Plain(call.From)
	line("example", fmt.Sprintf("row %d: planctl route %s", g.Example.Row, callfmt.Arguments(call)))
	line("old PBX", g.Example.Was)
	line("plan", g.Example.Plan)
	line("mend", g.Mend+"\n")
}
