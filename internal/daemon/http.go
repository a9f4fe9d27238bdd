package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/rs/zerolog"

	"pinx/internal/callfmt"
	"pinx/internal/cli"
	"pinx/internal/natsync"
	"pinx/internal/reload"
	"pinx/plan"
)

const httpTimeout = 10 * time.Second

// health is the body of /healthz.
type health struct {
	Status        string        `json:"status"` // ok or degraded
	Version       string        `json:"version"`
	Exchange      string        `json:"exchange"`
	Revision      plan.Revision `json:"revision"`
	Modified      time.Time     `json:"modified"`
	Checked       time.Time     `json:"checked,omitzero"`
	CheckErrors   int           `json:"check_errors"`
	CheckWarnings int           `json:"check_warnings"`
	Problems      []string      `json:"problems,omitempty"`
}

func healthOf(p *reload.Plan, follower *natsync.Follower) health {
	s := p.Status()
	h := health{
		Status: "ok", Version: cli.Version(), Exchange: p.Exchange(), Revision: s.Revision, Modified: s.Modified,
		Checked: s.Checked, CheckErrors: s.Report.Errors, CheckWarnings: s.Report.Warnings,
	}
	problem := func(what string, err error) {
		if err != nil {
			h.Status, h.Problems = "degraded", append(h.Problems, fmt.Sprintf("%s: %v", what, err))
		}
	}
	problem("serving the last good plan", s.LoadError)
	problem("cannot keep a copy of the plan", s.KeepError)
	if s.Report.Errors > 0 {
		problem("run planctl check", fmt.Errorf("the plan in force has %s", callfmt.Count(s.Report.Errors, "error")))
	}
	if follower != nil {
		problem("cannot follow NATS", follower.Problem())
	}
	return h
}

// monitor serves the pages for a supervisor. A degraded router still answers calls, and a restart
// would not mend it, so its health has status 200 too. It is ready until the context ends.
func monitor(ctx context.Context, p *reload.Plan, follower *natsync.Follower, m *metrics) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(healthOf(p, follower)) // fails only if the client has gone
	})
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if ctx.Err() != nil {
			http.Error(w, "draining", http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ready")
	})
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4, DisableCompression: true}))
	return mux
}

func serveHTTP(l net.Listener, handler http.Handler, logger zerolog.Logger) *http.Server {
	s := &http.Server{
		Handler: handler, ReadTimeout: httpTimeout, WriteTimeout: httpTimeout, MaxHeaderBytes: 8 << 10,
		ErrorLog: log.New(warnings{logger}, "", 0),
	}
	go func() {
		if err := s.Serve(l); !errors.Is(err, http.ErrServerClosed) {
			logger.Error().Err(err).Msg("--http has stopped")
		}
	}()
	return s
}

// warnings logs each write as a warning. Written straight to a Logger it would have no level, and so
// take from the log's reserve for emergency calls.
type warnings struct{ log zerolog.Logger }

func (w warnings) Write(line []byte) (int, error) {
	w.log.Warn().Msg(strings.TrimSpace(string(line)))
	return len(line), nil
}
