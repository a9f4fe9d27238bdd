package console

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"pinx/internal/check"
	"pinx/internal/cli"
	"pinx/plan"
	"pinx/store"
)

const (
	// patience is how long a writer's lock is waited for.
	patience = 5 * time.Second
	// retry is how soon a load is tried again whose failure may pass with no edit.
	retry = time.Second
)

// Source is a plan that follows its file.
type Source struct {
	watcher store.Watcher
	loader  store.Loader
	current atomic.Pointer[state]
}

// state is what one request works on.
type state struct {
	*network
	refusal string // why the file is not what is shown; empty if it is
	id      string // tells it from every other state, those before a restart too
}

// network is a plan and what the pages derive from it.
type network struct {
	plan      *plan.Plan
	atlas     func() *atlas
	directory func() []listing

	checked   chan struct{} // closed once report and checkedAt are set
	report    check.Report
	checkedAt time.Time
}

// Open loads a plan. If it is the example, it says so to a writer.
func Open(ctx context.Context, file cli.PlanFile, notice io.Writer) (*Source, error) {
	s := &Source{watcher: store.Watcher{Path: string(file)}}
	load := s.load
	if file == "" {
		load = func(ctx context.Context) (*plan.Plan, error) { return file.Load(ctx, notice) }
	}
	p, err := load(ctx)
	if err != nil {
		return nil, err
	}
	s.take(p)
	return s, nil
}

func (s *Source) load(ctx context.Context) (*plan.Plan, error) {
	tx, err := s.watcher.View(ctx, patience)
	if err != nil {
		return nil, err
	}
	defer tx.Close()
	return s.loader.Plan(ctx, tx)
}

func (s *Source) take(p *plan.Plan) {
	s.current.Store(&state{id: rand.Text(), network: &network{
		plan:      p,
		atlas:     sync.OnceValue(func() *atlas { return newAtlas(p) }),
		directory: sync.OnceValue(func() []listing { return newDirectory(p) }),
		checked:   make(chan struct{}),
	}})
}

// Run checks the plan, and does so again with each edit that compiles, until the context ends.
func (s *Source) Run(ctx context.Context) {
	for ctx.Err() == nil {
		var checker sync.WaitGroup
		checking, stop := context.WithCancel(ctx)
		n := s.current.Load().network
		checker.Go(func() { n.check(checking) })
		s.takeNext(ctx)
		stop()
		checker.Wait()
	}
}

// takeNext returns once another plan is in force, or the context has ended.
func (s *Source) takeNext(ctx context.Context) {
	if s.watcher.Path == "" {
		<-ctx.Done()
	}
	var err error
	for s.wait(ctx, err) {
		var p *plan.Plan
		if p, err = s.load(ctx); err == nil {
			s.take(p)
			return
		}
		if now := s.current.Load(); now.refusal != err.Error() {
			s.current.Store(&state{now.network, err.Error(), rand.Text()})
		}
	}
}

// wait reports whether it is time to load again, rather than to stop.
func (s *Source) wait(ctx context.Context, failure error) bool {
	limited, cancel := ctx, func() {}
	if failure != nil && !errors.As(failure, new(plan.Faults)) {
		limited, cancel = context.WithTimeout(ctx, retry)
	}
	defer cancel()
	s.watcher.Wait(limited)
	return ctx.Err() == nil
}

func (n *network) check(ctx context.Context) {
	now := time.Now()
	if report, err := check.Plan(ctx, n.plan, now); err == nil {
		n.report, n.checkedAt = report, now
		close(n.checked)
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

func (s *state) status() status {
	st := status{Revision: s.plan.Revision, Refusal: s.refusal, Tag: s.id}
	select {
	case <-s.checked:
		st.Checked, st.Errors, st.Warnings, st.Tag = true, s.report.Errors, s.report.Warnings, s.id+"-checked"
	default:
	}
	return st
}
