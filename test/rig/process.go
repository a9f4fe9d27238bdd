package rig

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// A process is a running PBX or router.
type process struct {
	cmd    *exec.Cmd
	log    string
	exited chan struct{}
}

// startProcess runs cmd with its output added to the file log.
func startProcess(t testing.TB, cmd *exec.Cmd, log string) *process {
	t.Helper()
	out, err := os.OpenFile(log, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o644)
	check(t, err)
	defer out.Close()
	cmd.Stdout, cmd.Stderr = out, out
	check(t, cmd.Start())
	p := &process{cmd: cmd, log: log, exited: make(chan struct{})}
	go func() {
		_ = cmd.Wait() // every process here ends by a signal
		close(p.exited)
	}()
	return p
}

// runPBX starts the site's PBX, which logs to its standard output.
func (s *Site) runPBX(t testing.TB, cmd *exec.Cmd) {
	t.Helper()
	for name, text := range s.Files {
		check(t, os.WriteFile(filepath.Join(s.Dir, name), []byte(text), 0o644))
	}
	s.pbx = startProcess(t, cmd, s.logPath("pbx"))
}

// stop ends the process as a service manager does, so that it writes out what it has stored.
func (p *process) stop(t testing.TB) {
	t.Helper()
	check(t, p.cmd.Process.Signal(syscall.SIGTERM))
	select {
	case <-p.exited:
	case <-time.After(startTimeout):
		t.Fatalf("%s does not stop\n%s", p.cmd.Path, readLog(p.log))
	}
}

// kill ends the process, if there is one.
func (p *process) kill() {
	if p == nil {
		return
	}
	_ = p.cmd.Process.Kill() // fails only if it has gone already
	<-p.exited
}

// await repeats try until it succeeds, and fails the test if the process exits or takes too long.
func (p *process) await(t testing.TB, try func(context.Context) error) {
	t.Helper()
	deadline := time.After(startTimeout)
	for {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		err := try(ctx)
		cancel()
		if err == nil {
			return
		}
		select {
		case <-p.exited:
			t.Fatalf("%s: %v\n%s", p.cmd.Path, p.cmd.ProcessState, readLog(p.log))
		case <-deadline:
			t.Fatalf("%s is not ready: %v\n%s", p.cmd.Path, err, readLog(p.log))
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func readLog(path string) string {
	text, _ := os.ReadFile(path) // a process that has not started has logged nothing
	return string(text)
}
