package importer

import (
	"fmt"
	"strings"

	"pinx/internal/check/diff"
	"pinx/internal/edit"
	"pinx/internal/importer/sheet"
)

// Report says what an import did. It counts routes, phones or dial rules, as the file does.
type Report struct {
	File    string          `json:"file"`
	Rows    int             `json:"rows"`
	Columns []*sheet.Column `json:"columns"`

	Added     int `json:"added"`
	Changed   int `json:"changed"`
	Removed   int `json:"removed"`
	Unchanged int `json:"unchanged"`

	Changes []Change `json:"changes"` // at most Limit of each action
	Notes   []string `json:"notes"`

	Edit  edit.Result `json:"edit"`
	Risks []diff.Risk `json:"risks"` // the edit's, where apply has them too

	Limit int `json:"-"`
	// Progress, unless nil, is told now and then how many rows have been written.
	Progress func(done, total int) `json:"-"`
}

// Action is what happened to a row.
type Action string

// The actions.
const (
	Added   Action = "added"
	Changed Action = "changed"
	Removed Action = "removed"
)

// Change is one route, phone or dial rule that is not as it was.
type Change struct {
	Action Action `json:"action"`
	What   string `json:"what"`
	Before string `json:"before,omitempty"`
	After  string `json:"after,omitempty"`
}

// item is what a Report counts.
type item interface {
	comparable
	what() string
	terms() string
}

// count enters an item, which is nil where it does not exist, and reports whether it differs.
func count[T item](r *Report, before, after *T) (differs bool) {
	action, counter, subject := Changed, &r.Changed, after
	switch {
	case before == nil:
		action, counter = Added, &r.Added
	case after == nil:
		action, counter, subject = Removed, &r.Removed, before
	case *before == *after:
		r.Unchanged++
		return false
	}
	if *counter++; *counter <= r.Limit {
		c := Change{Action: action, What: (*subject).what()}
		if before != nil {
			c.Before = (*before).terms()
		}
		if after != nil {
			c.After = (*after).terms()
		}
		r.Changes = append(r.Changes, c)
	}
	return true
}

// describe ends a report with what the table has to say, and returns the table's faults.
func (r *Report) describe(t *sheet.Table) error {
	r.File, r.Rows, r.Columns = t.Name, t.Len(), t.Columns
	r.Changes, r.Notes = append([]Change{}, r.Changes...), append([]string{}, t.Notes...)
	return t.Err()
}

func (r *Report) progress(done, total int) {
	if r.Progress != nil {
		r.Progress(done, total)
	}
}

func (r *Report) String() string {
	var b strings.Builder
	var columns []string
	for _, c := range r.Columns {
		columns = append(columns, fmt.Sprintf("%s from %s", c.Field, c))
	}
	fmt.Fprintf(&b, "Rows in %s: %d, with %s.\n", r.File, r.Rows, strings.Join(columns, ", "))
	for _, c := range r.Changes {
		terms := c.Before + c.After
		if c.Action == Changed {
			terms = c.After + " (was: " + c.Before + ")"
		}
		fmt.Fprintf(&b, "  %-7s  %s: %s\n", c.Action, c.What, terms)
	}
	if more := r.Added + r.Changed + r.Removed - len(r.Changes); more > 0 {
		fmt.Fprintf(&b, "  and %d more, which --list shows\n", more)
	}
	for _, note := range r.Notes {
		fmt.Fprintf(&b, "Note: %s.\n", note)
	}
	fmt.Fprintf(&b, "%d added, %d changed, %d removed, %d unchanged.\n\n", r.Added, r.Changed, r.Removed, r.Unchanged)
	return b.String() + r.Edit.String()
}

// terms joins pairs of label and value, and leaves out those with no value.
func terms(pairs ...string) string {
	var parts []string
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			parts = append(parts, pairs[i]+" "+pairs[i+1])
		}
	}
	return strings.Join(parts, ", ")
}

// quoted makes a file's words safe to print.
func quoted(text string) string {
	if text == "" {
		return ""
	}
	return fmt.Sprintf("%.80q", text)
}

// tally gathers the rows to which one note applies.
type tally struct {
	rows  []string
	count int
}

func (t *tally) add(row int) {
	if t.count++; t.count <= 5 {
		t.rows = append(t.rows, fmt.Sprint(row))
	}
}

func (t *tally) note(on *sheet.Table, text string) {
	rows := strings.Join(t.rows, ", ")
	switch {
	case t.count == 1:
		on.Notef("row %s: %s", rows, text)
	case t.count > len(t.rows):
		on.Notef("rows %s and %d more: %s", rows, t.count-len(t.rows), text)
	case t.count > 1:
		on.Notef("rows %s: %s", rows, text)
	}
}
