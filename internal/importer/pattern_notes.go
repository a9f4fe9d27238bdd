package importer

import (
	"fmt"
	"slices"
	"strings"

	"pinx/plan"
)

// The limits of the search for digits that go otherwise than in FreePBX.
const (
	maxStates     = 200_000
	maxDifference = 20 // that are told
)

// contest tries every string of keys on a dial plan, taking as one those that leave the same rules matching.
type contest struct {
	*Patterns
	all     []*plan.Rule // the most specific first
	row     []int        // in the file, for each of them; 0 if it is not from there
	longest int
	tried   map[string]bool
	told    map[[2]int]bool
}

// noteOrder tells where the first match, which FreePBX takes, has another result than the most specific.
func (p *Patterns) noteOrder(d *plan.DialPlan) {
	c := contest{Patterns: p, all: d.Rules(), tried: map[string]bool{}, told: map[[2]int]bool{}}
	alive := make([]int, len(c.all))
	c.row = make([]int, len(c.all))
	for i, r := range c.all {
		if index, ok := p.rows[ruleOf(r).key()]; ok {
			c.row[i] = p.table.Row(index)
		}
		alive[i], c.longest = i, max(c.longest, len(r.Whole.Keys))
	}
	c.try("", alive)
	if more := len(c.told) - maxDifference; more > 0 {
		p.table.Notef("%d more pairs of patterns give another result than in FreePBX", more)
	}
	if len(c.tried) > maxStates {
		p.table.Notef("the patterns overlap in too many ways for all to be compared with FreePBX's order")
	}
}

// try follows the rules that agree with some digits as far as both go.
func (c *contest) try(digits string, alive []int) {
	fromFile := func(i int) bool { return c.row[i] > 0 }
	if len(alive) < 2 || len(digits) > c.longest+1 || len(c.tried) > maxStates || !slices.ContainsFunc(alive, fromFile) {
		return
	}
	state := fmt.Sprint(len(digits), alive)
	if c.tried[state] {
		return
	}
	c.tried[state] = true
	c.judge(digits, alive)
	for _, key := range []byte("2345678901*#") { // so that an example looks like a number
		c.try(digits+string(key), slices.DeleteFunc(slices.Clone(alive), func(i int) bool {
			if whole := c.all[i].Whole; len(digits) < len(whole.Keys) {
				return !whole.Keys[len(digits)].Has(key)
			}
			return !c.all[i].Whole.Open
		}))
	}
}

func (c *contest) judge(digits string, alive []int) {
	best, first := -1, -1
	for _, i := range alive {
		if !c.all[i].Whole.Matches(digits) {
			continue
		}
		if best < 0 {
			best = i
		}
		if c.row[i] > 0 && (first < 0 || c.row[i] < c.row[first]) {
			first = i
		}
	}
	if first < 0 || c.told[[2]int{first, best}] {
		return
	}
	theirs, ours := c.all[first], c.all[best]
	result := func(r *plan.Rule) string { return r.Prepend + digits[len(r.Prefix):] }
	if ours.Means == theirs.Means && result(ours) == result(theirs) {
		return
	}
	if c.told[[2]int{first, best}] = true; len(c.told) > maxDifference {
		return
	}
	winner := fmt.Sprintf("row %d", c.row[best])
	if c.row[best] == 0 {
		winner = fmt.Sprintf("the plan's %s rule with %s", ours.Means, ours)
	}
	c.table.Notef("row %d: FreePBX makes %s of %s by this row, but here %s is more specific, and makes it %s",
		c.row[first], result(theirs), digits, winner, result(ours))
}

// notePrepends tells of the rules that make no public number, as when they put a carrier's own code first.
func (p *Patterns) notePrepends(x *plan.Exchange) {
	var useless tally
	for _, r := range x.DialPlan.Rules() {
		if i, listed := p.rows[ruleOf(r).key()]; listed && r.Means == plan.MeansPublic && r.Prepend != "" && !makesNumber(&x.Locale, r) {
			useless.add(p.table.Row(i))
		}
	}
	useless.note(p.table, "with its prepend, the pattern makes no number that can be dialled in "+x.Locale.Country+
		": what only a carrier wants belongs in the trunk's format or tech_prefix")
}

// makesNumber tries a rule with each digit in turn wherever it allows that one.
func makesNumber(l *plan.Locale, r *plan.Rule) bool {
	for _, filler := range []byte("1234567890") {
		digits := r.Prepend
		for _, set := range r.Whole.Keys[len(r.Prefix):] {
			choices := string(filler) + keys + "+"
			digits += string(choices[strings.IndexFunc(choices, func(key rune) bool { return set.Has(byte(key)) })])
		}
		verdict := l.Dial(digits).Verdict
		if verdict == plan.Whole || verdict == plan.ShortCode || verdict == plan.TooShort && r.Whole.Open || l.IsEmergency(digits) {
			return true
		}
	}
	return false
}
