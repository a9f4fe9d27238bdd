package daemon

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"pinx/internal/cli"
	"pinx/internal/natsync"
	"pinx/internal/reload"
	"pinx/store"
)

// follow serves the mirror of the plan that is published in NATS. With a mirror from an earlier run
// it waits for nothing; without one it waits until a plan has come that it can serve.
func (r *router) follow(ctx context.Context, listen net.Addr, background *sync.WaitGroup) (*reload.Plan, error) {
	host, _ := os.Hostname()
	_, port, _ := net.SplitHostPort(listen.String())
	self := natsync.Router{Name: r.routerName, Exchange: r.exchange, Version: cli.Version(), Format: store.Format}
	if self.Name == "" {
		self.Name = net.JoinHostPort(host, port)
	}
	config := r.config()
	sum := sha256.Sum256([]byte(r.name + "\x00" + r.exchange + "\x00" + port)) // the host's name may change
	path := filepath.Join(config.StateDir, fmt.Sprintf("followed-%s-%x.db", r.cluster.Network, sum[:4]))
	config.File = cli.PlanFile(path)

	var opened atomic.Pointer[reload.Plan]
	var refused atomic.Pointer[error]
	r.follower = &natsync.Follower{Cluster: &r.cluster, Path: path, Log: r.log, Serving: func() (natsync.Router, time.Time) {
		if p := opened.Load(); p != nil {
			return describe(self, p.Exchange(), p.Status())
		}
		if err := refused.Load(); err != nil {
			return describe(self, r.exchange, reload.Status{LoadError: *err})
		}
		return self, time.Time{}
	}}
	background.Go(func() { r.follower.Run(ctx) })

	for watcher := (store.Watcher{Path: path}); ctx.Err() == nil; watcher.Wait(ctx) {
		tx, err := watcher.View(ctx, 0)
		if tx.Close(); errors.Is(err, fs.ErrNotExist) {
			r.log.Info().Msg("waiting for the first plan from NATS")
			continue
		}
		p, err := reload.Open(ctx, config)
		if err == nil {
			opened.Store(p)
			return p, nil
		}
		refused.Store(&err)
		r.log.Error().Err(err).Msg("plan refused: waiting for another from NATS")
	}
	return nil, ctx.Err()
}

func describe(self natsync.Router, exchange string, s reload.Status) (natsync.Router, time.Time) {
	self.Exchange, self.Revision = exchange, s.Revision
	if s.LoadError != nil {
		self.Problem = s.LoadError.Error()
	}
	return self, s.Modified
}
