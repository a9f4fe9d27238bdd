package operations_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"pinx/test/rig"
	"pinx/test/routertest"
)

// node is a NATS server. Its links give it addresses that outlast a restart.
type node struct {
	*server.Server
	options         server.Options
	clients, routes *routertest.Link
}

type cluster [3]*node

func newCluster(t *testing.T) (c cluster) {
	rig.RequireNamespaces(t)
	var routes []string
	for i := range c {
		c[i] = &node{clients: routertest.NewLink(t, 0), routes: routertest.NewLink(t, 0)}
		routes = append(routes, c[i].routes.URL())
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
	n.clients.Connect(t, n.Addr().String())
	n.routes.Connect(t, n.ClusterAddr().String())
}

// stop cuts the node off first, so that it cannot hand over what it leads.
func (n *node) stop() {
	n.clients.Cut()
	n.routes.Cut()
	n.Shutdown()
	n.WaitForShutdown()
}

func (c cluster) urls() string {
	return c[0].clients.URL() + "," + c[1].clients.URL() + "," + c[2].clients.URL()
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
