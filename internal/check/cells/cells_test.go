package cells_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pinx/internal/check/cells"
)

// TestWalkFindsEveryCell sets the walk beside the slow way: trying every string.
func TestWalkFindsEveryCell(t *testing.T) {
	exprs := []string{`[2-5]\d\d`, `1\d*`, `(?:12|3[0-4])\d{1,2}`, `\d*0`, `9`, `[01]{4}`}
	var all []string
	for length, count := 1, 10; length <= 4; length, count = length+1, count*10 {
		for n := range count {
			all = append(all, fmt.Sprintf("%0*d", length, n))
		}
	}
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 15))
		some := func(count int) (found []string) {
			for range count {
				found = append(found, all[r.IntN([]int{10, 110, 1110}[r.IntN(3)])])
			}
			return found
		}
		look := func(prefix string) int { return len(prefix) + strings.Count(prefix, "1") }
		s := cells.Space{
			Keys: cells.Digits, Longest: 4, Prefixes: append(some(r.IntN(60)), ""), Singles: some(r.IntN(30)),
			Look: func(prefix string, _ int) int { return look(prefix) },
		}
		var matchers []*regexp.Regexp
		for _, i := range r.Perm(len(exprs))[:3] {
			s.Patterns = append(s.Patterns, cells.Pattern{Label: exprs[i], Expr: exprs[i]})
			matchers = append(matchers, regexp.MustCompile("^(?:"+exprs[i]+")$"))
		}
		prefixes, singles := slices.Clone(s.Prefixes), slices.Clone(s.Singles)
		cellOf := func(text string) string {
			if slices.Contains(singles, text) {
				return text
			}
			prefix := text
			for !slices.Contains(prefixes, prefix) {
				prefix = prefix[:len(prefix)-1]
			}
			return fmt.Sprint(look(prefix), len(text), matchers[0].MatchString(text), matchers[1].MatchString(text), matchers[2].MatchString(text))
		}
		found := map[string]int{}
		s.Walk(func(c cells.Cell) bool { found[cellOf(c.Example)]++; return true })
		for _, text := range all {
			if count := found[cellOf(text)]; count != 1 {
				t.Fatalf("seed %d: the cell of %s is visited %d times", seed, text, count)
			}
		}
	}
}
