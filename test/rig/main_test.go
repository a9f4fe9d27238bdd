package rig_test

import (
	"net"
	"os"
	"testing"

	"pinx/test/rig"
)

func TestMain(m *testing.M) { os.Exit(rig.Main(m)) }

func TestOnlyLoopbackIsUp(t *testing.T) {
	rig.RequireNamespaces(t)
	interfaces, err := net.Interfaces()
	if err != nil {
		t.Fatal(err)
	}
	for _, each := range interfaces {
		if up, loopback := each.Flags&net.FlagUp != 0, each.Flags&net.FlagLoopback != 0; up != loopback {
			t.Errorf("%s is %v", each.Name, each.Flags)
		}
	}
}

// When process 1 ends, the kernel kills every other.
func TestNoProcessOutlivesTheRun(t *testing.T) {
	rig.RequireNamespaces(t)
	if pid := os.Getpid(); pid != 1 {
		t.Errorf("the test is process %d, want 1", pid)
	}
}
