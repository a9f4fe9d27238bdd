package cells

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"strings"
)

// Pattern is a regular expression for whole strings. One with no label still keeps the strings that
// it matches apart while they are searched, but makes no cell of its own.
type Pattern struct{ Label, Expr string }

// automaton matches all of a space's patterns at once. Its states are made as they are reached,
// since most are never needed.
type automaton struct {
	programs []*syntax.Prog
	labels   []string
	states   map[string]*state
}

// thread is an instruction of one program that waits for a key, or accepts.
type thread struct{ program, pc uint32 }

type state struct {
	threads []thread
	labels  string // of the patterns that match here, each followed by Separator
	next    [len(AllKeys)]*state
}

// newAutomaton returns it with its first state. It panics on a malformed pattern: all are made by
// this program, or are libphonenumber's.
func newAutomaton(patterns []Pattern) (*automaton, *state) {
	a := &automaton{states: map[string]*state{}}
	var threads []thread
	for i, p := range patterns {
		re, err := syntax.Parse(p.Expr, syntax.Perl)
		if err != nil {
			panic(err)
		}
		program, _ := syntax.Compile(re.Simplify()) // it never fails
		a.programs, a.labels = append(a.programs, program), append(a.labels, p.Label)
		threads = a.spread(threads, thread{uint32(i), uint32(program.Start)})
	}
	return a, a.state(threads)
}

// spread adds the threads that follow from one without reading a key.
func (a *automaton) spread(threads []thread, t thread) []thread {
	switch inst := &a.programs[t.program].Inst[t.pc]; inst.Op {
	case syntax.InstFail:
		return threads
	case syntax.InstAlt, syntax.InstAltMatch:
		return a.spread(a.spread(threads, thread{t.program, inst.Out}), thread{t.program, inst.Arg})
	case syntax.InstNop, syntax.InstCapture, syntax.InstEmptyWidth:
		return a.spread(threads, thread{t.program, inst.Out})
	}
	return append(threads, t)
}

func (t thread) code() uint64 { return uint64(t.program)<<32 | uint64(t.pc) }

// state returns the one state that has some threads.
func (a *automaton) state(threads []thread) *state {
	slices.SortFunc(threads, func(t, u thread) int { return int(t.code() - u.code()) })
	threads = slices.Compact(threads)
	key := make([]byte, 0, 8*len(threads))
	for _, t := range threads {
		key = binary.BigEndian.AppendUint64(key, t.code())
	}
	if s := a.states[string(key)]; s != nil {
		return s
	}
	var labels []string
	for _, t := range threads {
		if a.programs[t.program].Inst[t.pc].Op == syntax.InstMatch && a.labels[t.program] != "" {
			labels = append(labels, a.labels[t.program]+Separator)
		}
	}
	slices.Sort(labels)
	s := &state{threads: threads, labels: strings.Join(slices.Compact(labels), "")}
	a.states[string(key)] = s
	return s
}

// step reads the key with an index in AllKeys.
func (a *automaton) step(s *state, key int) *state {
	if s.next[key] == nil {
		var threads []thread
		for _, t := range s.threads {
			if inst := &a.programs[t.program].Inst[t.pc]; inst.Op != syntax.InstMatch && inst.MatchRune(rune(AllKeys[key])) {
				threads = a.spread(threads, thread{t.program, inst.Out})
			}
		}
		s.next[key] = a.state(threads)
	}
	return s.next[key]
}
