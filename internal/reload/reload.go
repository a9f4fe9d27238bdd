// Package reload holds the plan in force, for the routers and the console alike. It takes each edit
// that compiles and refuses the others. For a router it keeps a copy of the last good plan to start on.
package reload

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"pinx/internal/check"
	"pinx/internal/cli"
	"pinx/plan"
	"pinx/store"
)

const (
	// patience is how long a writer's lock is waited for, and haste how long when calls may be
	// waiting and there is a copy to start on.
	patience = 5 * time.Second
	haste    = 200 * time.Millisecond

	// A failure that may pass with no edit is tried again.
	retryLoad = time.Second
	retryKeep = time.Minute

	// smallPlan is the size in bytes up to which a plan is copied before it goes live. A larger one
	// takes long enough to copy that it goes live first.
	smallPlan = 1 << 20
)

// Config says which plan to serve.
type Config struct {
	File     cli.PlanFile
	Exchange string // may be empty, as the flag may
	// WholeNetwork is for a reader that serves no one exchange, so that a plan need not have Exchange.
	WholeNetwork bool
	StateDir     string // where the last good plan is kept; empty keeps none
	Log          zerolog.Logger
}

// Status is how things stand with a Plan, at one moment.
type Status struct {
	Plan     *plan.Plan // the one in force
	Revision plan.Revision
	Modified time.Time // when it was written
	// LoadError says why the file is not what is being served, and KeepError why there is no
	// up-to-date copy of what is.
	LoadError, KeepError error
	FailedLoads          int
	// Checked is when the plan in force was last checked, and zero until it has been. Report is
	// that of the last check that finished, whichever plan that was of.
	Checked time.Time
	Report  check.Report
}

// Plan is a plan that changes. Current, Exchange and Status are safe for any number of goroutines.
type Plan struct {
	config   Config
	exchange string
	current  atomic.Pointer[plan.Plan]
	taken    chan struct{} // signalled when current changes

	abandonCheck atomic.Pointer[context.CancelFunc]

	watcher store.Watcher
	loader  store.Loader
	copy    lastGood
	pending func() // finishes the first load

	mu     sync.Mutex
	status Status
}

// Open loads the plan or, if the file is there but broken, the last good one. Call Run or Close next.
func Open(ctx context.Context, c Config) (*Plan, error) {
	l := &Plan{config: c, exchange: c.Exchange, taken: make(chan struct{}, 1), pending: func() {}}
	if c.File == "" {
		c.Log.Warn().Msg("no --plan given: serving the built-in example")
		p, err := store.Compile(ctx, store.ExampleSQL)
		if err != nil {
			return nil, err
		}
		return l, l.take(p, time.Now())
	}
	l.watcher.Path, l.copy = string(c.File), lastGoodOf(c)

	wait := patience
	copyPath, kept := l.copy.latest()
	hasCopy := copyPath != ""
	if hasCopy {
		wait = haste
	}
	finish, err := l.load(ctx, wait, kept)
	if err == nil {
		l.pending = finish
		return l, nil
	}
	if !hasCopy || errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	p, copyErr := store.Load(ctx, copyPath)
	if copyErr == nil {
		copyErr = l.take(p, kept)
	}
	if copyErr != nil {
		return nil, fmt.Errorf("%w\nnor can the last good plan be used: %w", err, copyErr)
	}
	l.refuse(err)
	return l, nil
}

// Current returns the plan in force. It never waits.
func (l *Plan) Current() *plan.Plan { return l.current.Load() }

// Exchange returns the name of the exchange that is served.
func (l *Plan) Exchange() string { return l.exchange }

// Status returns how things stand.
func (l *Plan) Status() Status {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.status
}

func (l *Plan) note(change func(*Status)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change(&l.status)
}

// Close ends the use of a Plan that is not run.
func (l *Plan) Close() { l.pending() }

// Run follows the file, and checks each plan that it takes, until the context ends.
func (l *Plan) Run(ctx context.Context) {
	var checker sync.WaitGroup
	defer checker.Wait()
	checker.Go(func() { l.checkEach(ctx) })
	l.pending()
	l.pending = nil // it holds the first plan
	for l.config.File != "" && l.wait(ctx) {
		if err := l.reload(ctx); err != nil && ctx.Err() == nil {
			l.refuse(err)
		}
	}
}

// wait reports whether it is time to load again, rather than to stop.
func (l *Plan) wait(ctx context.Context) bool {
	limited, cancel := ctx, func() {}
	switch s := l.Status(); {
	case s.LoadError != nil && !errors.As(s.LoadError, new(unfit)):
		limited, cancel = context.WithTimeout(ctx, retryLoad)
	case s.LoadError == nil && s.KeepError != nil:
		limited, cancel = context.WithTimeout(ctx, retryKeep)
	}
	defer cancel()
	l.watcher.Wait(limited)
	return ctx.Err() == nil
}

// unfit is an error in what a plan says, which only an edit can mend.
type unfit struct{ error }

func (u unfit) Unwrap() error { return u.error }

func (l *Plan) reload(ctx context.Context) error {
	finish, err := l.load(ctx, patience, time.Time{})
	if err == nil {
		finish()
	}
	return err
}

// load puts the file's plan in force, and returns what is left to do. It makes no copy of a file
// that was last written when the kept one was.
func (l *Plan) load(ctx context.Context, wait time.Duration, kept time.Time) (finish func(), err error) {
	tx, err := l.watcher.View(ctx, wait)
	if err != nil {
		return nil, err
	}
	began, modified := time.Now(), l.watcher.Modified()
	p, err := l.compile(ctx, tx)
	if err != nil {
		tx.Close()
		return nil, err
	}
	l.config.Log.Debug().Int64("revision", int64(p.Revision)).Stringer("took", time.Since(began)).Msg("plan compiled")
	finish = sync.OnceFunc(func() {
		defer tx.Close()
		if l.config.StateDir != "" && !modified.Equal(kept) {
			l.keep(ctx, tx, modified)
		}
	})
	if size(l.watcher.Path) <= smallPlan {
		finish()
	}
	return finish, l.take(p, modified)
}

func (l *Plan) compile(ctx context.Context, tx *store.Tx) (p *plan.Plan, err error) {
	defer func() {
		if v := recover(); v != nil {
			l.config.Log.Error().Bytes("stack", debug.Stack()).Msgf("panic: %v", v)
			err = unfit{fmt.Errorf("%s: panic while compiling: %v", l.config.File, v)}
		}
	}()
	p, err = l.loader.Plan(ctx, tx)
	if errors.As(err, new(plan.Faults)) {
		return nil, unfit{err}
	} else if err != nil {
		return nil, err
	}
	if _, err := l.exchangeIn(p); err != nil {
		return nil, unfit{err}
	}
	return p, nil
}

// exchangeIn returns the name of the exchange to serve, or why a plan cannot be served.
func (l *Plan) exchangeIn(p *plan.Plan) (string, error) {
	if l.config.WholeNetwork {
		return "", nil
	}
	x, err := l.config.File.Exchange(p, l.exchange)
	if err != nil {
		return "", err
	}
	return x.Name, nil
}

func (l *Plan) take(p *plan.Plan, modified time.Time) error {
	exchange, err := l.exchangeIn(p)
	if err != nil {
		return err
	}
	if l.current.Swap(p) == nil {
		l.exchange = exchange
	} else {
		l.config.Log.Info().Int64("revision", int64(p.Revision)).Msg("plan loaded")
		if l.config.Exchange == "" && len(p.Exchanges) > 1 {
			l.config.Log.Warn().Msgf("the plan now has several exchanges: the next start needs --exchange %s", exchange)
		}
	}
	if abandon := l.abandonCheck.Load(); abandon != nil {
		(*abandon)()
	}
	l.note(func(s *Status) {
		s.Plan, s.Revision, s.Modified, s.LoadError, s.Checked = p, p.Revision, modified, nil, time.Time{}
	})
	select {
	case l.taken <- struct{}{}:
	default:
	}
	return nil
}

// refuse records a failed load, unless it is a retry that has failed in the same way.
func (l *Plan) refuse(err error) {
	before := l.Status()
	if before.LoadError != nil && before.LoadError.Error() == err.Error() && !errors.As(err, new(unfit)) {
		return
	}
	l.config.Log.Error().Err(err).Int64("revision", int64(before.Revision)).Msg("plan refused: serving the last good one")
	l.note(func(s *Status) {
		s.LoadError = err
		s.FailedLoads++
	})
}

func (l *Plan) keep(ctx context.Context, tx *store.Tx, modified time.Time) {
	err := l.copy.replace(ctx, tx, modified)
	if err == nil {
		l.config.Log.Debug().Str("directory", l.config.StateDir).Msg("kept a copy of the last good plan")
	} else if ctx.Err() == nil {
		l.config.Log.Error().Err(err).Msg("cannot keep a copy of the last good plan: make room, or set --state-dir")
	}
	l.note(func(s *Status) { s.KeepError = err })
}
