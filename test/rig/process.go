package rig

import (
	"context"
	"os"
	"os/exec"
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
		_ = cmd.Wait() // every process here ends by being killed
		close(p.exited)
	}()
	return p
}

// runPBX starts the site's PBX, which logs to its standard output, until the test ends.
func (s *Site) runPBX(t testing.TB, cmd *exec.Cmd) {
	t.Helper()
	s.pbx = startProcess(t, cmd, s.logPath("pbx"))
	t.Cleanup(s.pbx.kill)
}

func (p *process) kill() {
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
