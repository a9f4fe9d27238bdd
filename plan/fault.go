package plan

import (
	"fmt"
	"strings"
)

// Fault is one reason why a plan cannot be compiled.
type Fault struct {
	Table   string `json:"table"`
	Key     string `json:"key"` // the row's key columns, as a condition in SQL
	Problem string `json:"problem"`
	Mend    string `json:"mend"`
}

func (f Fault) String() string {
	return fmt.Sprintf("%s (%s): %s. Mend: %s.", f.Table, f.Key, f.Problem, f.Mend)
}

// Faults is the error that Compile returns: every fault that the plan has.
type Faults []Fault

func (fs Faults) Error() string {
	var b strings.Builder
	if len(fs) == 1 {
		b.WriteString("the plan has a fault:")
	} else {
		fmt.Fprintf(&b, "the plan has %d faults:", len(fs))
	}
	for _, f := range fs {
		b.WriteString("\n  " + f.String())
	}
	return b.String()
}

// keyOf writes pairs of column and value as a condition in SQL.
func keyOf(pairs ...string) string {
	var terms []string
	for i := 0; i < len(pairs); i += 2 {
		terms = append(terms, pairs[i]+" = '"+strings.ReplaceAll(pairs[i+1], "'", "''")+"'")
	}
	return strings.Join(terms, " AND ")
}
