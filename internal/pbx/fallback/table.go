package fallback

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"pinx/number"
)

// A shape is a set of dialled numbers.
type shape struct {
	Kind   number.Kind // that the line sends with them; a + counts as a key of an implicit number
	Prefix string
	Digits int  // how many of 0 to 9 follow the prefix
	Open   bool // any further keys may follow those
}

// example returns one of the shape's numbers.
func (s shape) example() shape {
	return shape{Kind: s.Kind, Prefix: s.Prefix + strings.Repeat("0", s.Digits)}
}

// text returns a shape of one number in notation.
func (s shape) text() number.Text { return number.Text(number.New(s.Kind, s.Prefix).String()) }

// An outcome is what some digits come to. The zero outcome is a refusal.
type outcome struct {
	Key  string              // of the destination
	Wish number.Presentation // of a code before the number
}

// An entry gives a shape its outcome.
type entry struct {
	shape
	outcome
	Tail bool // the digits after the prefix complete the key
}

// A table is how some lines read digits. The longest prefix wins, and then a shape that is not open.
type table struct {
	ID        int
	Attendant string // the key for digits that lead nowhere; empty refuses them

	entries    map[shape]entry
	open       []entry
	helpProbes map[int]probe // by view, for those of trunks
}

func (t *table) put(e entry) {
	if t.entries[e.shape] = e; e.Open {
		t.open = append(t.open, e)
	}
}

// find does for one number what the dialplan does with the table.
func (t *table) find(dialled shape) outcome {
	for cut := len(dialled.Prefix); cut >= 0; cut-- {
		prefix, tail := dialled.Prefix[:cut], dialled.Prefix[cut:]
		if e, ok := t.entries[shape{Kind: dialled.Kind, Prefix: prefix, Digits: len(tail)}]; ok && number.IsDigits(tail) {
			if e.Tail {
				e.Key += tail
			}
			return e.outcome
		}
		for _, e := range slices.Backward(t.open) {
			if e.Kind == dialled.Kind && e.Prefix == prefix && len(tail) >= e.Digits && number.IsDigits(tail[:e.Digits]) {
				return e.outcome
			}
		}
	}
	return outcome{}
}

// Sections returns the entries kind by kind, each in the order in which they are to be tried.
func (t *table) Sections() (sections [][]entry) {
	sorted := slices.SortedFunc(maps.Values(t.entries), func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), len(b.Prefix)-len(a.Prefix), cmp.Compare(a.Prefix, b.Prefix),
			b.Digits-a.Digits, rank(a.Open)-rank(b.Open))
	})
	for i, e := range sorted {
		if i == 0 || e.Kind != sorted[i-1].Kind {
			sections = append(sections, nil)
		}
		sections[len(sections)-1] = append(sections[len(sections)-1], e)
	}
	return sections
}

func rank(b bool) int {
	if b {
		return 1
	}
	return 0
}
