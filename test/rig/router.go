package rig

import (
	"context"
	"net"
	"net/netip"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// A Router is an agi-router or esl-router that a test can stop and start.
type Router struct {
	Addr netip.AddrPort

	site    *Site
	name    string
	running *process
}

// newRouter gives each site its own ports at 127.0.0.1, where a router answers without --allow.
func (s *Site) newRouter(t testing.TB, name string, basePort uint16) *Router {
	port := basePort + 2*uint16(s.Addr.Addr().As4()[1])
	r := &Router{Addr: netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), port), site: s, name: name}
	t.Cleanup(r.Kill)
	return r
}

// Start runs a fresh router and waits until it listens.
func (r *Router) Start(t testing.TB) {
	t.Helper()
	r.Kill()
	s := r.site
	cmd := exec.Command(command(s.Flavour.pbx().router()),
		"--plan", s.Plan.Path, "--exchange", s.Exchange, "--listen", r.Addr.String())
	cmd.Env = []string{"HOME=" + filepath.Join(s.Dir, r.name)}
	r.running = startProcess(t, cmd, s.logPath("router"))
	r.running.await(t, func(ctx context.Context) error {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", r.Addr.String())
		if err != nil {
			return err
		}
		return conn.Close()
	})
}

// Kill ends the router at once, if it runs.
func (r *Router) Kill() {
	if r.running != nil {
		r.running.kill()
		r.running = nil
	}
}

// Freeze stops the router's process. The kernel still accepts connections for it.
func (r *Router) Freeze(t testing.TB) {
	t.Helper()
	check(t, r.running.cmd.Process.Signal(syscall.SIGSTOP))
}
