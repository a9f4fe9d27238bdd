package routertest

import (
	"context"
	"net"
	"sync"
	"testing"
	"time"
)

// A Link is an address on loopback that passes connections on to another, until it is cut.
type Link struct {
	net.Listener
	bitsPerSecond int

	mu     sync.Mutex
	target string
	up     context.Context // ends with a cut
	cut    context.CancelFunc
	last   func(sent []byte) bool
}

// NewLink returns a link that is cut. It carries so many bits a second each way; 0 is no limit.
func NewLink(t testing.TB, bitsPerSecond int) *Link {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	t.Cleanup(func() { listener.Close() })
	l := &Link{Listener: listener, bitsPerSecond: bitsPerSecond}
	l.Connect(t, "")
	l.Cut()
	go func() {
		for near, err := l.Accept(); err == nil; near, err = l.Accept() {
			go l.pass(near)
		}
	}()
	return l
}

// URL is the link's address, for a NATS client.
func (l *Link) URL() string { return "nats://" + l.Addr().String() }

// Connect lets connections through to a target.
func (l *Link) Connect(t testing.TB, target string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.target, l.last = target, func([]byte) bool { return false }
	l.up, l.cut = context.WithCancel(t.Context())
}

// Cut ends every connection, and refuses new ones.
func (l *Link) Cut() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cut()
}

// CutAfter cuts the link at the bytes from a client that a function picks. They still arrive, but no
// answer does. It holds for the connections that are made from now on.
func (l *Link) CutAfter(last func(sent []byte) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.last = last
}

func (l *Link) pass(near net.Conn) {
	defer near.Close()
	l.mu.Lock()
	target, up, cut, last := l.target, l.up, l.cut, l.last
	l.mu.Unlock()
	far, err := new(net.Dialer).DialContext(up, "tcp", target)
	if err != nil {
		return
	}
	defer context.AfterFunc(up, func() { near.Close() })()
	go func() {
		defer far.Close()
		l.carry(far, near, func(sent []byte) {
			if last(sent) {
				cut()
				near.Close()
			}
		})
	}()
	l.carry(near, far, func([]byte) {})
}

func (l *Link) carry(to, from net.Conn, see func([]byte)) {
	for buf := make([]byte, 32<<10); ; {
		n, readErr := from.Read(buf)
		if l.bitsPerSecond > 0 {
			time.Sleep(time.Duration(8*n) * time.Second / time.Duration(l.bitsPerSecond))
		}
		see(buf[:n])
		_, writeErr := to.Write(buf[:n])
		if readErr != nil || writeErr != nil {
			return
		}
	}
}
