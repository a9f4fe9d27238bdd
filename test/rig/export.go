package rig

import (
	"os"
	"testing"
)

// Command returns the path of a command that Main has built.
func Command(name string) string { return command(name) }

// Checkout returns the root of the checkout.
func Checkout() string { return repository }

// RequireNamespaces skips the test unless Main could isolate it. Under CI it fails it instead.
func RequireNamespaces(t testing.TB) {
	t.Helper()
	switch {
	case notIsolated == nil:
		check(t, dependOnSources())
	case os.Getenv("CI") == "true":
		t.Fatalf("namespaces need root (%v)", notIsolated)
	default:
		t.Skipf("namespaces need root (%v)", notIsolated)
	}
}

// Bullseye returns a Debian 11 tree, which the test must not change.
func Bullseye(t testing.TB) string {
	t.Helper()
	Asterisk16.Require(t)
	return asterisk{Asterisk16}.tree()
}
