package daemon

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"

	"github.com/coreos/go-systemd/v22/activation"
	"github.com/rs/zerolog"

	"pinx/internal/cli"
)

// allowList holds the blocks that may connect, beside loopback.
type allowList []netip.Prefix

func (l allowList) admits(peer net.Addr) bool {
	tcp, ok := peer.(*net.TCPAddr)
	if !ok {
		return false
	}
	ip := tcp.AddrPort().Addr().Unmap().WithZone("")
	return ip.IsLoopback() || slices.ContainsFunc(l, func(block netip.Prefix) bool { return block.Contains(ip) })
}

// guardedListener closes the connections of peers that are not allowed, before reading a byte.
type guardedListener struct {
	net.Listener
	allowed allowList
	log     zerolog.Logger
	failed  func(failure)
}

func (l guardedListener) Accept() (net.Conn, error) {
	for {
		conn, err := l.Listener.Accept()
		if err != nil || l.allowed.admits(conn.RemoteAddr()) {
			return conn, err
		}
		l.failed(forbidden)
		l.log.Warn().Stringer("peer", conn.RemoteAddr()).Msg("connection refused: this host is not in --allow")
		conn.Close()
	}
}

// An address is where to listen: a socket that systemd has opened, or else one to open.
type address struct {
	passed net.Listener
	local  net.Addr // nil if there is to be no socket
}

type addresses struct{ calls, web address }

// addresses settles where to listen, so that a mistake is reported before the plan is loaded. A
// socket from systemd is for HTTP if its FileDescriptorName is "http", and for calls otherwise.
func (r *router) addresses() (a addresses, err error) {
	named, err := activation.ListenersWithNames()
	if err != nil {
		return a, err
	}
	for name, listeners := range named {
		use := &a.calls
		if name == "http" {
			use = &a.web
		}
		if len(listeners) > 1 || use.passed != nil {
			return a, fmt.Errorf("systemd passed more than one socket as %q: give the unit a single ListenStream", name)
		}
		use.passed, use.local = listeners[0], listeners[0].Addr()
	}
	if r.listen == "" {
		return a, cli.Usagef("--listen needs an address such as %s", r.Listen)
	}
	if err := a.calls.settle("--listen", r.listen, r.allowed); err != nil {
		return a, err
	}
	return a, a.web.settle("--http", r.http, r.allowed)
}

func (a *address) settle(flag, text string, allowed allowList) error {
	if a.passed == nil {
		if text == "" {
			return nil
		}
		local, err := net.ResolveTCPAddr("tcp", text)
		if err != nil {
			return cli.Usagef("%s: %w", flag, err)
		}
		a.local = local
	}
	if len(allowed) == 0 && !allowed.admits(a.local) {
		return cli.Usagef("%s %s can be reached from other hosts, and the router asks for no password: name the hosts that may connect with --allow CIDR", flag, a.local)
	}
	return nil
}

func (a addresses) open(ctx context.Context) (calls, web net.Listener, err error) {
	if calls, err = a.calls.open(ctx); err != nil {
		return nil, nil, err
	}
	if web, err = a.web.open(ctx); err != nil {
		calls.Close()
		return nil, nil, err
	}
	return calls, web, nil
}

func (a address) open(ctx context.Context) (net.Listener, error) {
	if a.passed != nil || a.local == nil {
		return a.passed, nil
	}
	// Every connection has a deadline, so keep-alive would only cost four system calls a question.
	config := net.ListenConfig{KeepAlive: -1}
	config.SetMultipathTCP(false)
	return config.Listen(ctx, "tcp", a.local.String())
}
