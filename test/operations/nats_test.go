package operations_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"pinx/test/rig"
	"pinx/test/routertest"
)

// link is an address that passes connections on to another, until it is cut.
type link struct {
	net.Listener

	mu     sync.Mutex
	target string
	up     context.Context // ends with a cut
	cut    context.CancelFunc
}

// newLink returns a link that is cut.
func newLink(t *testing.T) *link {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { listener.Close() })
	l := &link{Listener: listener}
	l.connect(t, "")
	l.cut()
	go func() {
		for near, err := l.Accept(); err == nil; near, err = l.Accept() {
			go l.pass(near)
		}
	}()
	return l
}

func (l *link) connect(t *testing.T, target string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.target = target
	l.up, l.cut = context.WithCancel(t.Context())
}

func (l *link) pass(near net.Conn) {
	defer near.Close()
	l.mu.Lock()
	target, up := l.target, l.up
	l.mu.Unlock()
	far, err := new(net.Dialer).DialContext(up, "tcp", target)
	if err != nil {
		return
	}
	defer context.AfterFunc(up, func() { far.Close() })()
	go func() {
		_, _ = io.Copy(far, near)
		far.Close()
	}()
	_, _ = io.Copy(near, far)
}

func (l *link) url() string { return "nats://" + l.Addr().String() }

// node is a NATS server. Its links give it addresses that outlast a restart.
type node struct {
	*server.Server
	options         server.Options
	clients, routes *link
}

type cluster [3]*node

func newCluster(t *testing.T) (c cluster) {
	rig.RequireNamespaces(t)
	var routes []string
	for i := range c {
		c[i] = &node{clients: newLink(t), routes: newLink(t)}
		routes = append(routes, c[i].routes.url())
	}
	for i, n := range c {
		n.options = server.Options{
			ServerName: fmt.Sprint("node-", i), Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true,
			JetStream: true, StoreDir: t.TempDir(), Routes: server.RoutesFromStr(strings.Join(routes, ",")),
			// Clients must not learn of a way round their links.
			Cluster: server.ClusterOpts{Name: "pinx", Host: "127.0.0.1", Port: server.RANDOM_PORT, Advertise: n.routes.Addr().String(), NoAdvertise: true},
		}
		n.start(t)
	}
	routertest.Await(t, func() error {
		for _, n := range c {
			if len(n.JetStreamClusterPeers()) == len(c) {
				return nil
			}
		}
		return errors.New("the cluster has not formed")
	})
	return c
}

func (n *node) start(t *testing.T) {
	s, err := server.NewServer(n.options.Clone())
	must(t, err)
	n.Server = s
	n.Start()
	t.Cleanup(n.stop)
	if !n.ReadyForConnections(routertest.Patience) {
		t.Fatal("NATS did not start")
	}
	n.clients.connect(t, n.Addr().String())
	n.routes.connect(t, n.ClusterAddr().String())
}

// stop cuts the node off first, so that it cannot hand over what it leads.
func (n *node) stop() {
	n.clients.cut()
	n.routes.cut()
	n.Shutdown()
	n.WaitForShutdown()
}

func (c cluster) urls() string {
	return c[0].clients.url() + "," + c[1].clients.url() + "," + c[2].clients.url()
}

// leader returns the node that leads the plan's stream.
func (c cluster) leader(t *testing.T) (leader *node) {
	routertest.Await(t, func() error {
		for _, leader = range c {
			if leader.Running() && leader.JetStreamIsStreamLeader(server.DEFAULT_GLOBAL_ACCOUNT, "OBJ_pinx-default-plan") {
				return nil
			}
		}
		return errors.New("the plan's stream has no leader")
	})
	return leader
}
