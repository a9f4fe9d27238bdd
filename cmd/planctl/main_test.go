package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"pinx/internal/cli"
	"pinx/store"
)

// outcome is what a command line has printed, and its exit status.
type outcome struct {
	out, errors string
	status      int
}

func planctl(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var out, errors strings.Builder
	root := newRoot()
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&out)
	root.SetErr(&errors)
	status := cli.Run(t.Context(), root, append([]string{}, args...))
	return outcome{out.String(), errors.String(), status}
}

// want ends the test unless the command has a status, and has printed each of some texts.
func (o outcome) want(t *testing.T, status int, texts ...string) outcome {
	t.Helper()
	good := o.status == status
	for _, text := range texts {
		good = good && strings.Contains(o.out+o.errors, text)
	}
	if !good {
		t.Fatalf("want status %d and %q, got %d and\n%s%s", status, texts, o.status, o.out, o.errors)
	}
	return o
}

func decoded[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

func examplePlan(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.db")
	if err := store.Create(t.Context(), path, store.ExampleSQL); err != nil {
		t.Fatal(err)
	}
	return path
}
