package plan

import (
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
)

// digitPattern is one of the metadata's regular expressions. They are finite, hold only digits and
// are written much like a trie, so a plain backtracking walk ends in a few steps, with no allocation.
//
// It is parsed when it is first used: a plan pays only for the countries that it calls. A nil
// digitPattern matches nothing.
type digitPattern struct {
	text  string
	parse sync.Once
	start uint32
	steps []step
}

// step takes one of its digits and goes on to next, or else it is a fork or the end.
type step struct {
	op          syntax.InstOp
	digits      uint16 // those that can come next from here on; bit 0 stands for 0
	next, other uint32
}

// fit is a set of the ways in which digits can agree with a pattern.
type fit uint8

const (
	exact  fit = 1 << iota // they are a match
	longer                 // a match leads them
	begun                  // they lead a match
)

// anyOf returns the pattern that matches what any of some do. "NA" is the metadata's word for none.
func anyOf(patterns ...string) *digitPattern {
	patterns = slices.DeleteFunc(slices.Clone(patterns), func(p string) bool { return p == "" || p == "NA" })
	if len(patterns) == 0 {
		return nil
	}
	return &digitPattern{text: strings.Join(slices.Compact(patterns), "|")}
}

func (p *digitPattern) compile() {
	// The patterns are constants, and a test parses them all.
	re, _ := syntax.Parse(p.text, syntax.Perl)
	program, _ := syntax.Compile(re.Simplify())
	p.start, p.steps = uint32(program.Start), make([]step, len(program.Inst))
	p.build(program, p.start)
}

// build makes a step and all that follow it, and returns its digits. A finite pattern has no circle.
func (p *digitPattern) build(program *syntax.Prog, at uint32) uint16 {
	s, inst := &p.steps[at], &program.Inst[at]
	if s.digits != 0 {
		return s.digits
	}
	switch *s = (step{op: inst.Op, next: inst.Out, other: inst.Arg}); s.op {
	case syntax.InstNop, syntax.InstCapture:
		s.digits = p.build(program, s.next)
	case syntax.InstAlt:
		s.digits = p.build(program, s.next) | p.build(program, s.other)
	case syntax.InstMatch:
		s.digits = 1<<10 - 1 // whatever follows, a match leads it
	default:
		for digit := range rune(10) {
			if inst.MatchRune('0' + digit) {
				s.digits |= 1 << digit
			}
		}
		p.build(program, s.next)
	}
	return s.digits
}

// fits reports whether digits agree with the pattern in any of some ways.
func (p *digitPattern) fits(digits string, ways fit) bool {
	if p == nil {
		return false
	}
	p.parse.Do(p.compile)
	return p.walk(p.start, digits, ways)
}

func (p *digitPattern) walk(at uint32, digits string, ways fit) bool {
	for {
		s := &p.steps[at]
		if digits != "" && s.digits>>(digits[0]-'0')&1 == 0 { // also for what is no digit
			return false
		}
		switch at = s.next; s.op {
		case syntax.InstNop, syntax.InstCapture:
		case syntax.InstAlt:
			if p.walk(s.other, digits, ways) {
				return true
			}
		case syntax.InstMatch:
			return digits == "" && ways&exact != 0 || digits != "" && ways&longer != 0
		default:
			if digits == "" {
				return ways&begun != 0
			}
			digits = digits[1:]
		}
	}
}

// all lists the matches of a pattern that has few, the longest first.
func (p *digitPattern) all() (matches []string) {
	for heads := []string{""}; len(heads) > 0; heads = heads[1:] {
		if heads[0] != "" && p.fits(heads[0], exact) {
			matches = append(matches, heads[0])
		}
		for _, digit := range decimal {
			if next := heads[0] + string(digit); p.fits(next, exact|begun) {
				heads = append(heads, next)
			}
		}
	}
	slices.SortStableFunc(matches, func(a, b string) int { return len(b) - len(a) })
	return matches
}
