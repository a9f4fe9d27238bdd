package daemon

import (
	"net"
	"net/netip"
	"slices"
	"testing"

	"github.com/rs/zerolog"
)

// visitors is a listener whose connections only have an address.
type visitors struct {
	net.Listener
	waiting []*visitor
}

type visitor struct {
	net.Conn
	address string
	closed  bool
}

func (l *visitors) Accept() (net.Conn, error) {
	if len(l.waiting) == 0 {
		return nil, net.ErrClosed
	}
	next := l.waiting[0]
	l.waiting = l.waiting[1:]
	return next, nil
}

func (v *visitor) RemoteAddr() net.Addr {
	return net.TCPAddrFromAddrPort(netip.AddrPortFrom(netip.MustParseAddr(v.address), 40000))
}

func (v *visitor) Close() error {
	v.closed = true
	return nil
}

func TestOnlyLoopbackAndAllowedPeersGetThrough(t *testing.T) {
	allowed, err := parseAllowed([]string{"192.0.2.0/25", "198.51.100.7", "2001:db8::/48"})
	if err != nil {
		t.Fatal(err)
	}
	welcome := []string{"127.0.0.1", "::1", "192.0.2.127", "::ffff:192.0.2.1", "198.51.100.7", "2001:db8::1"}
	strangers := []string{"192.0.2.128", "198.51.100.8", "::ffff:203.0.113.1", "2001:db8:1::1"}
	var all []*visitor
	for _, address := range slices.Concat(strangers, welcome) {
		all = append(all, &visitor{address: address})
	}

	var got []string
	refused := 0
	l := guardedListener{&visitors{waiting: all}, allowed, zerolog.Nop(), func(failure) { refused++ }}
	for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
		got = append(got, conn.(*visitor).address)
	}
	if !slices.Equal(got, welcome) || refused != len(strangers) {
		t.Errorf("accepted %v and refused %d; want %v and %d", got, refused, welcome, len(strangers))
	}
	for _, v := range all {
		if v.closed != slices.Contains(strangers, v.address) {
			t.Errorf("%s: closed is %v", v.address, v.closed)
		}
	}
}
