// Package operations_test puts the real commands through what docs/operations.md promises: signals,
// crashes, full disks, a NATS cluster that fails, and installation.
package operations_test

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"pinx/test/rig"
	"pinx/test/routertest"
)

func TestMain(m *testing.M) { os.Exit(rig.Main(m)) }

var (
	must     = routertest.Must
	contains = routertest.Contains
)

const abroad = routertest.Abroad

// router is a router's process.
type router struct {
	routertest.Router
	cmd  *exec.Cmd
	wait func() error
}

// command prepares a built command, with no environment but a home of its own.
func command(t *testing.T, name string, args ...string) *exec.Cmd {
	t.Helper()
	rig.RequireNamespaces(t)
	cmd := exec.Command(rig.Command(name), args...)
	cmd.Dir = t.TempDir()
	cmd.Env = []string{"HOME=" + cmd.Dir, "TMPDIR=" + cmd.Dir}
	return cmd
}

// berlin prepares Berlin's router. Later flags win over the usual ones.
func berlin(t *testing.T, pbx routertest.PBX, args ...string) *exec.Cmd {
	t.Helper()
	usual := []string{"--exchange=berlin", "--listen=127.0.0.1:0", "--http=127.0.0.1:0", "--timeout=5m"}
	return command(t, pbx.Router, slices.Concat(usual, args)...)
}

// launch runs a router until the test ends.
func launch(t *testing.T, pbx routertest.PBX, cmd *exec.Cmd) *router {
	t.Helper()
	r := &router{Router: routertest.Router{PBX: pbx}, cmd: cmd, wait: sync.OnceValue(cmd.Wait)}
	cmd.Stderr = &r.Log
	must(t, cmd.Start())
	t.Cleanup(r.kill)
	return r
}

func start(t *testing.T, pbx routertest.PBX, cmd *exec.Cmd) *router {
	t.Helper()
	r := launch(t, pbx, cmd)
	r.AwaitListening(t)
	return r
}

func (r *router) kill() {
	_ = r.cmd.Process.Kill() // fails only if it has gone already
	_ = r.wait()
}

// output runs a command that must end with a status, and returns all that it wrote.
func output(t *testing.T, status int, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	if err != nil && !errors.As(err, new(*exec.ExitError)) || cmd.ProcessState.ExitCode() != status {
		t.Fatalf("%s: %v, want status %d\n%s", cmd, err, status, out)
	}
	return string(out)
}

func planctl(t *testing.T, status int, args ...string) string {
	t.Helper()
	return output(t, status, command(t, "planctl", args...))
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return content
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

// unchanged returns a check that a file still holds what it holds now.
func unchanged(t *testing.T, path string) func() {
	before := read(t, path)
	return func() {
		t.Helper()
		if !bytes.Equal(before, read(t, path)) {
			t.Errorf("%s has changed", path)
		}
	}
}
