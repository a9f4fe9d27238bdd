package rig

import (
	"context"
	"errors"
	"os/exec"
	"path/filepath"
	"testing"

	"pinx/test/sipua"
)

// freeswitch is the one on PATH, with none of its own configuration.
type freeswitch struct{}

func (freeswitch) missing() error {
	if _, err := exec.LookPath("freeswitch"); err != nil {
		return errors.New("freeswitch is not on PATH")
	}
	return nil
}

func (freeswitch) router() string { return "esl-router" }

func (freeswitch) start(t testing.TB, site *Site) {
	t.Helper()
	configure(t, site.Dir, "freeswitch", site)
	site.exportFallback(t, "freeswitch", filepath.Join(site.Dir, "pinx-fallback.xml"))

	// It yields the processor after each byte of a command, so beside busy tests it needs a higher
	// priority to read a decision in time. Its default, real time, could starve the agents.
	args := []string{"-n", "-15", "freeswitch", "-nf", "-nonat", "-nocal", "-nort", "-np"}
	for _, dir := range []string{"-conf", "-log", "-run", "-db", "-temp", "-storage", "-cache", "-certs"} {
		args = append(args, dir, site.Dir)
	}
	site.runPBX(t, exec.Command("nice", args...))
	site.pbx.await(t, func(ctx context.Context) error { return takesCalls(ctx, site.Peer(Probe).Agent) })
}

// takesCalls dials what the dialplan refuses without a router. While it starts, FreeSWITCH may
// register phones and still answer calls with 503.
func takesCalls(ctx context.Context, agent *sipua.Agent) error {
	defer agent.Forget()
	call, err := agent.Dial(sipua.Invite{URI: agent.URI("-")})
	if err != nil {
		return err
	}
	final, err := call.Final(ctx)
	if err == nil && final.Cause() != 28 {
		return errors.New(final.StartLine())
	}
	return err
}
