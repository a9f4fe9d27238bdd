package rig

import (
	"errors"
	"os/exec"
	"path/filepath"
	"testing"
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

	args := []string{"-nf", "-nonat", "-nocal", "-nort", "-np"}
	for _, dir := range []string{"-conf", "-log", "-run", "-db", "-temp", "-storage", "-cache", "-certs"} {
		args = append(args, dir, site.Dir)
	}
	site.runPBX(t, exec.Command("freeswitch", args...))
}
