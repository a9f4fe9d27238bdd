package rig

import (
	"os/exec"
	"path/filepath"
	"testing"
)

// Console returns the command that asks the site's PBX one thing, which follows it as an argument.
func (s *Site) Console() []string {
	if s.Flavour == FreeSWITCH {
		return []string{"fs_cli", "-H", s.Addr.Addr().String(), "-x"}
	}
	config := filepath.Join("/mnt", filepath.Base(s.Dir), "asterisk.conf")
	return []string{"chroot", asterisk{s.Flavour}.tree(), "/usr/sbin/asterisk", "-C", config, "-rx"}
}

// Ask gives the site's PBX a command on its console, and returns the answer.
func (s *Site) Ask(t testing.TB, command string) string {
	t.Helper()
	console := s.Console()
	out, err := exec.Command(console[0], append(console[1:], command)...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, out)
	}
	return string(out)
}
