package adopt

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"pinx/internal/callfmt"
	"pinx/internal/check/diff"
	"pinx/internal/edit"
	"pinx/internal/importer/pbxconf"
	"pinx/number"
)

// Action is what became of an endpoint.
type Action string

// The actions.
const (
	Added      Action = "added"
	Changed    Action = "changed"
	Removed    Action = "removed"
	Unchanged  Action = "unchanged"
	PassedOver Action = "passed-over"
)

// Report says what an import guessed and did.
type Report struct {
	Files int `json:"files"`

	Added      int `json:"added"`
	Changed    int `json:"changed"`
	Removed    int `json:"removed"`
	Unchanged  int `json:"unchanged"`
	PassedOver int `json:"passed_over"`

	Endpoints []Entry  `json:"endpoints"`
	Notes     []string `json:"notes"`

	Risks []diff.Risk `json:"risks"` // those of Edit
	Edit  edit.Result `json:"edit"`
}

// Entry is one endpoint, with what it was taken for and why.
type Entry struct {
	Endpoint string        `json:"endpoint"`
	Place    pbxconf.Place `json:"place,omitzero"`
	Context  string        `json:"context,omitempty"`
	Role     pbxconf.Role  `json:"role"`
	Why      string        `json:"why"`
	Action   Action        `json:"action"`

	Extension     string         `json:"extension,omitempty"`
	ExtensionFrom pbxconf.Source `json:"extension_from,omitempty"`
	Name          string         `json:"name,omitempty"`
	Public        number.Number  `json:"e164,omitzero"` // if the import has set it
}

func (r *Report) add(e Entry) {
	if e.Role != pbxconf.Phone {
		e.Name = ""
	}
	r.Endpoints = append(r.Endpoints, e)
	*map[Action]*int{Added: &r.Added, Changed: &r.Changed, Removed: &r.Removed, Unchanged: &r.Unchanged, PassedOver: &r.PassedOver}[e.Action]++
}

func (r *Report) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Read %s.\n", callfmt.Count(r.Files, "file"))
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\t\tendpoint\ttaken for\tcontext\tbecause")
	for _, e := range r.Endpoints {
		if e.Action != PassedOver {
			fmt.Fprintf(table, "\t%s\t%s\t%s\t%s\t%s\n", e.Action, e.Endpoint, e.takenFor(), cmp.Or(callfmt.Plain(e.Context), "-"), e.because())
		}
	}
	_ = table.Flush() // a strings.Builder takes everything
	b.WriteString("To overrule a guess, give --as ENDPOINT=phone, carrier, tie or skip, or --as ENDPOINT=EXTENSION.\n" + r.findings())
	fmt.Fprintf(&b, "%d added, %d changed, %d removed, %d unchanged, %d passed over.\n\n", r.Added, r.Changed, r.Removed, r.Unchanged, r.PassedOver)
	return b.String() + r.Edit.String()
}

// findings lists what was passed over, and the notes.
func (r *Report) findings() string {
	var b strings.Builder
	for _, e := range r.Endpoints {
		if e.Action == PassedOver {
			fmt.Fprintf(&b, "Passed over: %s at %s, because %s.\n", callfmt.Plain(e.Endpoint), e.Place, e.Why)
		}
	}
	for _, note := range r.Notes {
		fmt.Fprintf(&b, "Note: %s.\n", note)
	}
	return b.String()
}

func (e Entry) takenFor() string {
	text := strings.TrimSpace(string(e.Role) + " " + e.Extension)
	if e.Name != "" && e.Name != e.Extension {
		text += fmt.Sprintf(" %q", e.Name)
	}
	return strings.TrimSpace(text + " " + e.Public.String())
}

func (e Entry) because() string {
	if e.ExtensionFrom == "" || e.Extension == e.Endpoint {
		return e.Why
	}
	return e.Why + "; the extension is from " + string(e.ExtensionFrom)
}
