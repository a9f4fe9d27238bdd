package daemon_test

import (
	"context"
	"io"
	"slices"
	"sync"
	"testing"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/daemon"
	"pinx/internal/pbx"
	"pinx/internal/pbx/asterisk"
	"pinx/internal/pbx/freeswitch"
	"pinx/test/routertest"
)

var (
	must     = routertest.Must
	contains = routertest.Contains
)

const abroad = routertest.Abroad

// router is a router, by default Asterisk's, in the test's own process, where the race detector can see it.
type router struct {
	routertest.Router
	serve  func(io.ReadWriter, *pbx.Responder) error
	cancel context.CancelFunc
	status func() int // waits for the exit
}

var frontends = map[string]func(io.ReadWriter, *pbx.Responder) error{"agi-router": asterisk.Serve, "esl-router": freeswitch.Serve}

func routerOf(pbx routertest.PBX) *router { return &router{Router: routertest.Router{PBX: pbx}} }

func (r *router) command() *cobra.Command {
	if r.PBX.Ask == nil {
		r.PBX = routertest.Asterisk
	}
	if r.serve == nil {
		r.serve = frontends[r.PBX.Router]
	}
	cmd := daemon.Command(&cobra.Command{Use: r.PBX.Router}, daemon.Frontend{Listen: "127.0.0.1:0", Stdio: true, Serve: r.serve})
	cmd.SetErr(&r.Log)
	return cmd
}

// launch serves Berlin. Later flags win over the usual ones.
func (r *router) launch(t *testing.T, args ...string) *router {
	usual := []string{"--exchange=berlin", "--http=127.0.0.1:0", "--timeout=5m", "--state-dir", t.TempDir()}
	cmd, exit := r.command(), make(chan int)
	var ctx context.Context
	ctx, r.cancel = context.WithCancel(context.Background())
	go func() { exit <- cli.Run(ctx, cmd, slices.Concat(usual, args)) }()
	r.status = sync.OnceValue(func() int { return <-exit })
	t.Cleanup(r.stop)
	return r
}

func (r *router) start(t *testing.T, args ...string) *router {
	t.Helper()
	r.launch(t, args...).AwaitListening(t)
	return r
}

func (r *router) stop() {
	r.cancel()
	r.status()
}

func start(t *testing.T, args ...string) *router {
	t.Helper()
	return new(router).start(t, args...)
}

// refuses checks that a router exits by itself, and why.
func refuses(t *testing.T, status int, message string, args ...string) {
	t.Helper()
	r := new(router).launch(t, args...)
	r.Log.Line(t, "agi-router: ")
	must(t, contains(r.Log.String(), message))
	if got := r.status(); got != status {
		t.Errorf("%q: exit status %d, want %d", args, got, status)
	}
}
