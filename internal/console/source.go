package console

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"sync"

	"github.com/rs/zerolog"

	"pinx/internal/cli"
	"pinx/internal/reload"
	"pinx/plan"
)

// Source is a plan that follows its file.
type Source struct {
	plan *reload.Plan
	file string

	mu      sync.Mutex
	network *network // of the plan that was last asked for
}

// state is what one request works on.
type state struct {
	*network
	loaded reload.Status
	file   string // for what a compiled plan does not hold; empty for the built-in example
}

// network is a plan and what the pages derive from it.
type network struct {
	plan      *plan.Plan
	id        string // tells it from every other network, those before a restart too
	atlas     func() *atlas
	directory func() []listing
	history   keptHistory
}

// Open loads a plan. If it is the example, it says so to a writer.
func Open(ctx context.Context, file cli.PlanFile, notice io.Writer) (*Source, error) {
	file.Announce(notice)
	p, err := reload.Open(ctx, reload.Config{File: file, WholeNetwork: true, Log: zerolog.Nop()})
	if err != nil {
		return nil, err
	}
	return &Source{plan: p, file: string(file)}, nil
}

// Run checks the plan, and does so again with each edit that compiles, until the context ends.
func (s *Source) Run(ctx context.Context) { s.plan.Run(ctx) }

func (s *Source) current() state {
	s.mu.Lock()
	defer s.mu.Unlock()
	loaded := s.plan.Status()
	if s.network == nil || s.network.plan != loaded.Plan {
		s.network = newNetwork(loaded.Plan)
	}
	return state{s.network, loaded, s.file}
}

func newNetwork(p *plan.Plan) *network {
	return &network{
		plan:      p,
		id:        rand.Text(),
		atlas:     sync.OnceValue(func() *atlas { return newAtlas(p) }),
		directory: sync.OnceValue(func() []listing { return newDirectory(p) }),
	}
}

// status is the body of /v1/status, and the heading of every page.
type status struct {
	Revision plan.Revision `json:"revision"`
	Refusal  string        `json:"refusal,omitempty"`
	Checked  bool          `json:"checked"`
	Errors   int           `json:"check_errors"`
	Warnings int           `json:"check_warnings"`
	// Tag changes whenever a page could.
	Tag string `json:"tag"`
}

func (s state) status() status {
	st := status{Revision: s.plan.Revision, Tag: fmt.Sprint(s.id, "-", s.loaded.FailedLoads)}
	if s.loaded.LoadError != nil {
		st.Refusal = s.loaded.LoadError.Error()
	}
	if !s.loaded.Checked.IsZero() {
		st.Checked, st.Errors, st.Warnings = true, s.loaded.Report.Errors, s.loaded.Report.Warnings
		st.Tag += fmt.Sprint("-checked-", s.loaded.Checked.Unix())
	}
	return st
}
