package routing_test

import (
	"testing"

	"pinx/routing"
)

// BenchmarkRoute is for profiling. test/bench has the figure that counts, on a large plan.
func BenchmarkRoute(b *testing.B) {
	p := example(b, `
		INSERT INTO class_rules (class, kind, allow) VALUES ('staff', 'premium', 0);
		INSERT INTO trunks (name, exchange, format) VALUES ('b', 'newyork', 'national'), ('c', 'newyork', 'international'), ('d', 'newyork', 'e164');
		INSERT INTO routes (trunk, cost) VALUES ('b', 3), ('c', 2), ('d', 1);`)
	for _, c := range [][2]string{
		{"abroad", "newyork/2001 9011442079460999"},
		{"national", "berlin/201 006990009123"},
		{"internal", "berlin/201 202"},
		{"incoming", `berlin/carrier-a +493023125201 "caller": "+496990009123"`},
	} {
		call := parseCall(b, c[1])
		b.Run(c[0], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				routing.Route(p, call)
			}
		})
	}
}
