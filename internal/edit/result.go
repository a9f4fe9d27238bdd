package edit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/internal/callfmt"
	"pinx/internal/check"
	"pinx/internal/check/diff"
	"pinx/plan"
	"pinx/store"
)

// Status is what has become of an edit.
type Status string

// The statuses.
const (
	Committed Status = "committed"
	Tried     Status = "tried"     // it would have been committed, but for Options.DryRun
	Unchanged Status = "unchanged" // it leaves every row as it was
	Refused   Status = "refused"
)

// Result is all that was learnt about an edit.
type Result struct {
	Status   Status           `json:"status"`
	Sound    bool             `json:"sound"`    // the edited plan has no error and no failing test
	Revision plan.Revision    `json:"revision"` // that the file now has
	Note     string           `json:"note"`
	Tables   []Tally          `json:"tables"`
	Check    check.Report     `json:"check"`             // of the edited plan
	New      check.Report     `json:"new"`               // the part of Check that the edit has brought
	Tests    *TestReport      `json:"tests,omitempty"`   // nil unless the edited plan compiles
	Calls    *diff.Comparison `json:"calls,omitempty"`   // nil unless both plans compile, and differ
	Risks    []diff.Risk      `json:"risks"`             // among the differences, the worst first
	Notices  []string         `json:"notices,omitempty"` // what else committing has done to the file

	tooRisky bool // it is refused by Options.Strict alone
}

func (r Result) String() string {
	var b strings.Builder
	shown := r.New
	if r.New.Errors < r.Check.Errors {
		shown = r.Check
	}
	b.WriteString(shown.Details())
	if r.Tests != nil {
		b.WriteString(r.Tests.details())
	}
	if r.Calls != nil {
		b.WriteString(r.Calls.Details())
	}
	line := func(heading, text string) { fmt.Fprintf(&b, "%-6s %s\n", heading, text) }
	line("rows", describeTallies(r.Tables))
	if len(r.New.Findings) == len(r.Check.Findings) {
		line("check", r.Check.Summary())
	} else {
		line("check", r.Check.Summary()+"; new with this edit: "+r.New.Summary())
	}
	if r.Tests != nil {
		line("tests", r.Tests.summary())
	}
	if r.Calls != nil {
		line("calls", r.Calls.Summary())
	} else if r.Tests != nil && len(r.Tables) > 0 {
		line("calls", "not compared, because the plan did not compile before")
	}
	for _, notice := range r.Notices {
		b.WriteString(notice + "\n")
	}
	return b.String() + r.verdict() + "\n"
}

func (r Result) verdict() string {
	switch {
	case r.tooRisky:
		return fmt.Sprintf("Refused: the edit has %s, and --strict allows none. Nothing was changed.", callfmt.Count(len(r.Risks), "risk"))
	case r.Status == Refused && r.Tests == nil:
		return "Refused: the plan would not compile. Nothing was changed."
	case r.Status == Refused && r.New.Errors == 0 && r.Tests.Failed == 0:
		return "Refused: the plan had these errors before. Fix them in the same edit, or use --force. Nothing was changed."
	case r.Status == Refused:
		return "Refused: the plan would have an error or a failing test call. Nothing was changed."
	case r.Status == Unchanged:
		return "There is nothing to change."
	case r.Status == Tried:
		return "Dry run: this would be committed. Nothing was changed."
	case !r.Sound:
		return fmt.Sprintf("Committed by force as revision %d (%s).", r.Revision, r.Note)
	}
	return fmt.Sprintf("Committed as revision %d (%s).", r.Revision, r.Note)
}

// Tally counts the rows of one table that an edit has touched.
type Tally struct {
	Table   string `json:"table"`
	Added   int    `json:"added"`
	Changed int    `json:"changed"`
	Removed int    `json:"removed"`
}

func tally(changes []store.Change) []Tally {
	tallies := []Tally{}
	for _, c := range changes {
		i := slices.IndexFunc(tallies, func(t Tally) bool { return t.Table == c.Table })
		if i < 0 {
			i, tallies = len(tallies), append(tallies, Tally{Table: c.Table})
		}
		switch {
		case c.Before == nil:
			tallies[i].Added++
		case c.After == nil:
			tallies[i].Removed++
		default:
			tallies[i].Changed++
		}
	}
	slices.SortFunc(tallies, func(a, b Tally) int { return strings.Compare(a.Table, b.Table) })
	return tallies
}

func describeTallies(tallies []Tally) string {
	if len(tallies) == 0 {
		return callfmt.Count(0, "change")
	}
	var tables []string
	for _, t := range tallies {
		var counts []string
		for i, n := range []int{t.Added, t.Changed, t.Removed} {
			if n > 0 {
				counts = append(counts, fmt.Sprint(n, " ", []string{"added", "changed", "removed"}[i]))
			}
		}
		tables = append(tables, t.Table+": "+cmp.Or(strings.Join(counts, ", "), "written by a trigger"))
	}
	return strings.Join(tables, "; ")
}
