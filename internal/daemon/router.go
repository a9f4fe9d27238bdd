package daemon

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/rs/zerolog"

	"pinx/internal/cli"
	"pinx/internal/natsync"
	"pinx/internal/pbx"
	"pinx/internal/reload"
)

// router is one run of a router.
type router struct {
	*options
	name     string
	allowed  allowList
	queue    *logQueue
	log      zerolog.Logger
	webhook  *webhook
	follower *natsync.Follower // nil without --follow
}

func (r *router) config() reload.Config {
	return reload.Config{File: r.plan, Exchange: r.exchange, StateDir: cmp.Or(r.stateDir, reload.StateDir(string(r.plan))), Log: r.log}
}

func (r *router) responder(p *reload.Plan) *pbx.Responder {
	return &pbx.Responder{Plan: p.Current, Exchange: p.Exchange(), Log: r.log, Alert: r.webhook.alert}
}

// run serves until the context ends or a signal says so, and then lets open questions finish.
func (r *router) run(ctx context.Context) error {
	// A log that has gone away, or a habit of reloading by signal, must not stop the phones.
	signal.Ignore(syscall.SIGPIPE, syscall.SIGHUP)
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM, os.Interrupt)
	var background sync.WaitGroup
	defer background.Wait()
	defer stop()

	addresses, err := r.addresses()
	if err != nil {
		return err
	}
	var p *reload.Plan
	if r.cluster.URLs != "" {
		p, err = r.follow(ctx, addresses.calls.local, &background)
	} else {
		p, err = reload.Open(ctx, r.config())
	}
	if errors.Is(err, context.Canceled) {
		return nil
	} else if err != nil {
		return err
	}
	background.Go(func() { p.Run(ctx) })

	calls, web, err := addresses.open(ctx)
	if err != nil {
		return err
	}
	background.Go(func() { tellSystemd(ctx) })
	r.serve(ctx, p, calls, web)
	return nil
}

// serve returns when the context has ended and the last question is answered. Web may be nil.
func (r *router) serve(ctx context.Context, p *reload.Plan, calls, web net.Listener) {
	responder, m := r.responder(p), newMetrics(p, r.follower, r.queue, r.webhook)
	responder.Running = ctx
	// What a peer can cause at will is logged only so often.
	sampled := r.log.Sample(&zerolog.BurstSampler{Burst: 20, Period: time.Second})
	guard := func(l net.Listener) net.Listener { return guardedListener{l, r.allowed, sampled, m.failed} }
	ready := r.log.Info().Str("version", cli.Version()).Stringer("listen", calls.Addr())
	if web != nil {
		responder.Observe = m.observe
		defer serveHTTP(guard(web), monitor(ctx, p, r.follower, m), sampled).Close()
		ready.Stringer("http", web.Addr())
	}
	ready.Str("exchange", p.Exchange()).Int64("revision", int64(p.Status().Revision)).Msg("listening")

	s := &server{
		handle:  func(conn net.Conn) error { return r.Serve(conn, responder) },
		limit:   r.maxConnections,
		timeout: r.timeout,
		log:     sampled,
		debug:   r.log,
		failed:  m.failed,
	}
	m.countOpen(s.count)
	s.serve(ctx, guard(calls))
	r.log.Info().Msg("stopped")
}

// answerOnce serves one question, as a program that the PBX has started.
func (r *router) answerOnce(ctx context.Context, in io.Reader, out io.Writer) error {
	signal.Ignore(syscall.SIGPIPE, syscall.SIGHUP) // Asterisk sends SIGHUP when the caller leaves
	p, err := reload.Open(ctx, r.config())
	if err != nil {
		return err
	}
	defer p.Close()
	responder := r.responder(p)
	responder.Alert = r.sendCourier
	done := make(chan error, 1)
	go func() {
		done <- r.Serve(struct {
			io.Reader
			io.Writer
		}{in, out}, responder)
	}()
	select {
	case err = <-done:
	case <-time.After(r.timeout):
		err = os.ErrDeadlineExceeded
	}
	if errors.Is(err, io.EOF) {
		return errors.New("no question came on standard input")
	}
	return err
}
