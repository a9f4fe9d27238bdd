package plan

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPrefixTreeAgreesWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	random := func(alphabet string) string {
		digits := make([]byte, r.IntN(7))
		for i := range digits {
			digits[i] = alphabet[r.IntN(len(alphabet))]
		}
		return string(digits)
	}
	for size := range 200 {
		values := map[string]uint32{}
		for range size {
			values[random("019af")] = r.Uint32N(1000)
		}
		var entries []entry
		for key, value := range values {
			entries = append(entries, entry{key, value})
		}
		tree := newPrefixTree(entries)

		var keys []string
		for key, value := range tree.from("") {
			if keys = append(keys, key); value != values[key] {
				t.Fatalf("%q has %d, want %d", key, value, values[key])
			}
		}
		if want := slices.Sorted(maps.Keys(values)); !slices.Equal(keys, want) {
			t.Fatalf("keys = %q, want %q", keys, want)
		}
		for range 100 {
			digits := random("019af*:g\xff")
			want := len(digits)
			for want >= 0 && !slices.Contains(keys, digits[:want]) {
				want--
			}
			if value, length := tree.longest(digits); length != want || length >= 0 && value != values[digits[:length]] {
				t.Fatalf("longest(%q) = %d, %d; want length %d", digits, value, length, want)
			}
		}
	}
}
