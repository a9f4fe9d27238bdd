package routing

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// FactKind is a sort of thing that the PBX's own store holds.
type FactKind string

// The kinds, with what names a fact of each and what its value is.
const (
	FactSwitch    FactKind = "switch"     // a switch: On
	FactDND       FactKind = "dnd"        // an endpoint: On
	FactForward   FactKind = "forward"    // an endpoint: digits as that phone dials them
	FactCallBack  FactKind = "callback"   // +digits: the phones that have called for help with that number, and when
	FactWrongPINs FactKind = "wrong-pins" // an endpoint: how many it has tried, and when the last
)

// On is the value of a switch or of do-not-disturb while it is on.
const On = "on"

// Fact names one entry of the PBX's store. It is written kind/name.
type Fact struct {
	Kind FactKind
	Name string
}

func (f Fact) String() string { return string(f.Kind) + "/" + f.Name }

// MarshalText writes kind/name.
func (f Fact) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads kind/name.
func (f *Fact) UnmarshalText(text []byte) error {
	kind, name, _ := strings.Cut(string(text), "/")
	if name == "" || !slices.Contains([]FactKind{FactSwitch, FactDND, FactForward, FactCallBack, FactWrongPINs}, FactKind(kind)) {
		return fmt.Errorf("%.64q is no setting: write switch/NAME, dnd/ENDPOINT or forward/ENDPOINT", text)
	}
	*f = Fact{FactKind(kind), name}
	return nil
}

// Setting is a fact's new value. The empty value deletes it.
type Setting struct {
	Fact  Fact   `json:"fact"`
	Value string `json:"value"`
}

// State is what phones have set, and what earlier calls have left. It is kept by the PBX, not in the
// plan, and is part of the call so that Route stays pure. A nil State is empty. In JSON it is an
// object, such as {"dnd/201": "on"}.
type State struct{ values map[Fact]string }

// Get returns a fact's value, or "" if it has none.
func (s *State) Get(f Fact) string {
	if s == nil {
		return ""
	}
	return s.values[f]
}

// Set gives a fact a value.
func (s *State) Set(f Fact, value string) {
	if s.values == nil {
		s.values = map[Fact]string{}
	}
	s.values[f] = value
}

// Settings returns the facts that have a value, by kind and name.
func (s *State) Settings() (all []Setting) {
	if s == nil {
		return nil
	}
	for f, value := range s.values {
		if value != "" {
			all = append(all, Setting{f, value})
		}
	}
	slices.SortFunc(all, func(a, b Setting) int { return strings.Compare(a.Fact.String(), b.Fact.String()) })
	return all
}

// MarshalJSON writes an object with a member for each fact.
func (s *State) MarshalJSON() ([]byte, error) { return json.Marshal(s.values) }

// UnmarshalJSON reads what MarshalJSON writes.
func (s *State) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, &s.values) }

// Switches is a set of switches' names. It is text, with commas between the names, so that a Call
// can be compared with ==. In JSON it is an array.
type Switches string

// NewSwitches returns the set of some names.
func NewSwitches(names ...string) Switches {
	return Switches(strings.Join(slices.Compact(slices.Sorted(slices.Values(names))), ","))
}

// Names returns the names in the set.
func (s Switches) Names() []string {
	return strings.FieldsFunc(string(s), func(r rune) bool { return r == ',' })
}

// Has reports whether a name is in the set.
func (s Switches) Has(name string) bool {
	for each := range strings.SplitSeq(string(s), ",") {
		if each == name {
			return true
		}
	}
	return false
}

// MarshalJSON writes an array of the names.
func (s Switches) MarshalJSON() ([]byte, error) { return json.Marshal(s.Names()) }

// UnmarshalJSON reads an array of names.
func (s *Switches) UnmarshalJSON(data []byte) error {
	var names []string
	err := json.Unmarshal(data, &names)
	*s = NewSwitches(names...)
	return err
}

// consult returns a fact's value, and notes that the decision rests on it.
func (q *question) consult(kind FactKind, name string) string {
	f := Fact{kind, name}
	if !slices.Contains(q.consulted, f) {
		q.consulted = append(q.consulted, f)
	}
	return q.State.Get(f)
}

func (q *question) store(kind FactKind, name, value string) {
	q.settings = append(q.settings, Setting{Fact{kind, name}, value})
}

func (q *question) isOn(name string) bool {
	return q.Switches.Has(name) || q.consult(FactSwitch, name) == On
}
