// Package plantest compiles plans for tests.
package plantest

import (
	"testing"

	"pinx/plan"
	"pinx/store"
)

// Compile returns the plan that some statements make of an empty one, or fails the test.
func Compile(t testing.TB, statements string) *plan.Plan {
	t.Helper()
	p, err := store.Compile(t.Context(), statements)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Example returns the example network after some edits.
func Example(t testing.TB, edits string) *plan.Plan {
	t.Helper()
	return Compile(t, store.ExampleSQL+edits)
}
