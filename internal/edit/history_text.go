package edit

import (
	"encoding/json"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"pinx/internal/callfmt"
	"pinx/store"
)

func (h History) String() string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "revision\ttime\tby\trows")
	for _, e := range h.Edits {
		rows := describeTallies(e.Tables)
		if risks := e.RiskTexts(); len(risks) > 0 {
			rows += "; " + callfmt.Count(len(risks), "risk")
		}
		fmt.Fprintf(w, "%d\t%s\t%s\t%s\n", e.Revision, e.At.Format(time.DateTime), strings.Join(strings.Fields(e.Note), " "), rows)
	}
	w.Flush()
	if h.More {
		b.WriteString("A higher --limit lists earlier edits.\n")
	}
	return b.String()
}

// RiskTexts returns the sentence of each risk that the edit's proof found.
func (e Edit) RiskTexts() (texts []string) {
	var risks []struct{ Text string }
	_ = json.Unmarshal(e.Risks, &risks) // any client can write the column: what is no list of risks has none
	for _, r := range risks {
		texts = append(texts, r.Text)
	}
	return texts
}

// Details is an edit that is shown row by row.
type Details struct{ Edit }

// Row is what an edit did to a row. Of one that it changed, it has only the columns that differ.
type Row struct {
	Table  string                 `json:"table"`
	Key    string                 `json:"key"`              // a condition in SQL
	Before map[string]store.Value `json:"before,omitempty"` // nil if it was added
	After  map[string]store.Value `json:"after,omitempty"`  // nil if it was removed

	Columns []string `json:"-"` // the table's, in order
}

// hiddenPIN stands for a PIN, whatever its length.
const hiddenPIN store.Value = "'****'"

func rowsOf(changes []store.Change) []Row {
	rows := make([]Row, len(changes))
	for i, c := range changes {
		r := Row{c.Table, c.Key, differing(c.Columns, c.Before, c.After), differing(c.Columns, c.After, c.Before), c.Columns}
		for _, values := range []map[string]store.Value{r.Before, r.After} {
			if c.Table == "pins" && values["pin"] != "" {
				values["pin"] = hiddenPIN
			}
		}
		rows[i] = r
	}
	return rows
}

// differing returns the values of a row that another, which may be nil, does not share.
func differing(columns []string, row, other []store.Value) map[string]store.Value {
	if row == nil {
		return nil
	}
	values := map[string]store.Value{}
	for i, v := range row {
		if i >= len(other) || other[i] != v {
			values[columns[i]] = v
		}
	}
	return values
}

func (d Details) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Revision %d, from %d, at %s, by %s\n", d.Revision, d.Parent, d.At.Format(time.DateTime), d.Note)
	for _, text := range d.RiskTexts() {
		fmt.Fprintf(&b, "risk     %s\n", text)
	}
	for _, r := range d.Rows {
		list := func(values map[string]store.Value) string {
			var terms []string
			for _, column := range r.Columns {
				if v, ok := values[column]; ok && (v != "NULL" || r.Before != nil && r.After != nil) {
					terms = append(terms, column+" = "+string(v))
				}
			}
			return strings.Join(terms, ", ")
		}
		switch {
		case r.Before == nil:
			fmt.Fprintf(&b, "added    %s: %s\n", r.Table, list(r.After))
		case r.After == nil:
			fmt.Fprintf(&b, "removed  %s: %s\n", r.Table, list(r.Before))
		default:
			fmt.Fprintf(&b, "changed  %s WHERE %s: %s; it had %s\n", r.Table, r.Key, list(r.After), list(r.Before))
		}
	}
	return b.String()
}
