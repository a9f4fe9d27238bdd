// Package cells cuts all strings of keys into the finitely many cells that some prefixes and
// patterns tell apart, and finds one string in each. It knows nothing of telephones.
package cells

import (
	"slices"
	"strings"
)

// The alphabets. Each key is tried before those after it, so 5 fills whatever is left open, and 0
// and 1, which begin most special numbers, are taken only where nothing else will do.
const (
	Digits  = "5234678910"
	Keypad  = Digits + "*#+"
	Hex     = Digits + "abcdef"
	AllKeys = Keypad + "abcdef"
)

// Separator ends each of a cell's labels.
const Separator = "\n"

// Space is a set of strings, and what tells them apart.
type Space struct {
	Keys    string // one of the alphabets
	Longest int

	// Prefixes must hold "". A string belongs to the longest that leads it.
	Prefixes []string
	// Look says which prefixes are alike: those for which it returns the same. It is called once for
	// each, with the look of the next shorter prefix; for "" that is -1.
	Look     func(prefix string, parent int) int
	Patterns []Pattern
	// Singles are strings that are each a cell of their own.
	Singles []string
}

// Cell is the strings that have one look and one length, and match the same patterns.
type Cell struct {
	Example string
	Prefix  string // of the example
	Look    int
	Labels  string // of the patterns that match, sorted
	Single  bool
}

// Walk visits at least one string of every cell. Visit reports whether the string will do: if not,
// it is offered another wherever an unlabelled pattern or a prefix gives it one.
//
// It takes time in proportion to the prefixes and singles, and not to the strings: once a string has
// left them all behind, only its look, its length and the patterns' state can matter to what follows.
func (s Space) Walk(visit func(Cell) bool) {
	w := walk{Space: s, visit: visit, searched: map[place]bool{}, found: map[cellKey]bool{}}
	var first *state
	w.automaton, first = newAutomaton(s.Patterns)
	for i := range len(s.Keys) {
		w.indexes = append(w.indexes, strings.IndexByte(AllKeys, s.Keys[i]))
	}
	w.from(make([]byte, 0, 64), sorted(s.Prefixes), sorted(s.Singles), "", -1, first)
}

func sorted(all []string) []string {
	slices.Sort(all)
	return slices.Compact(all)
}

type walk struct {
	Space
	automaton *automaton
	indexes   []int // of Keys in AllKeys
	visit     func(Cell) bool
	searched  map[place]bool
	found     map[cellKey]bool
}

type place struct {
	look, length int
	state        *state
}

type cellKey struct {
	look, length int
	labels       string
}

// from searches all strings that begin with text, as each of the prefixes and singles does.
func (w *walk) from(text []byte, prefixes, singles []string, prefix string, look int, s *state) {
	length := len(text)
	if len(prefixes) > 0 && len(prefixes[0]) == length {
		prefix, prefixes = prefixes[0], prefixes[1:]
		look = w.Look(prefix, look)
	}
	if len(singles) > 0 && len(singles[0]) == length {
		w.visit(Cell{singles[0], prefix, look, s.labels, true})
		singles = singles[1:]
	} else if key := (cellKey{look, length, s.labels}); length > 0 && !w.found[key] {
		w.found[key] = w.visit(Cell{string(text), prefix, look, s.labels, false})
	}
	if length == w.Longest {
		return
	}
	var previous *state // of the last key that led off into the open
	for _, index := range w.indexes {
		key, next := AllKeys[index], w.automaton.step(s, index)
		morePrefixes, moreSingles := having(prefixes, length, key), having(singles, length, key)
		if len(morePrefixes)+len(moreSingles) == 0 {
			here := place{look, length + 1, next}
			if next == previous || w.searched[here] {
				previous = next
				continue
			}
			w.searched[here], previous = true, next
		}
		w.from(append(text, key), morePrefixes, moreSingles, prefix, look, next)
	}
}

// having returns those of some sorted strings, equal before a position, that have a key there.
func having(all []string, position int, key byte) []string {
	if len(all) == 0 || all[0][position] > key || all[len(all)-1][position] < key {
		return nil
	}
	compare := func(s string, key byte) int { return int(s[position]) - int(key) }
	first, _ := slices.BinarySearchFunc(all, key, compare)
	end, _ := slices.BinarySearchFunc(all, key+1, compare)
	return all[first:end]
}
