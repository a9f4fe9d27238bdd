// Package edit edits a plan safely: it proves an edit before it commits it, and reads and undoes
// the history.
package edit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"pinx/internal/check"
	"pinx/internal/check/diff"
	"pinx/plan"
	"pinx/store"
)

// Options says how an edit is made.
type Options struct {
	Note   string    // for the history
	Now    time.Time // by which schedules and dates are judged
	DryRun bool      // commit nothing
	Force  bool      // commit in spite of errors and failing tests, if the plan compiles
	Strict bool      // refuse an edit that has a risk, even with Force
	// Bulk promises that the edit touches one table and no row twice, so that a long history need not be read whole.
	Bulk bool
	// StatementLimit is how long each statement of a script may run. Zero is store.StatementLimit.
	StatementLimit time.Duration
}

// Apply runs a script of SQL on a plan, and commits it if the plan is then sound. The script's name
// is for errors. An edit that is refused is a Result, not an error.
func Apply(ctx context.Context, path, name, script string, o Options) (Result, error) {
	return Make(ctx, path, o, func(tx *store.Tx) (string, error) {
		err := tx.ApplyWithin(ctx, script, cmp.Or(o.StatementLimit, store.StatementLimit))
		if errors.Is(err, store.ErrTooSlow) {
			err = fmt.Errorf("%w (--timeout gives it longer)", err)
		}
		if err != nil {
			return "", fmt.Errorf("%s: %w; nothing was changed", name, err)
		}
		return "apply " + name, nil
	})
}

// Make proves any edit as Apply does a script's. It holds the plan's write lock throughout, so what
// it commits is what it has proved. The edit returns a note that says what it did.
func Make(ctx context.Context, path string, o Options, edit func(*store.Tx) (string, error)) (r Result, err error) {
	tx, err := store.Edit(ctx, path)
	if err != nil {
		return r, err
	}
	defer tx.Close()
	var loader store.Loader
	before, err := compile(ctx, &loader, tx)
	if err != nil {
		return r, err
	}
	if r.Note, err = edit(tx); err != nil {
		return r, err
	}
	if o.Note != "" {
		r.Note += ": " + o.Note
	}
	after, err := compile(ctx, &loader, tx)
	if err != nil {
		return r, err
	}
	if r.Tables, err = countChanges(ctx, tx, before.revision, after.revision, o.Bulk); err != nil {
		return r, err
	}
	r.Revision, r.Risks = before.revision, []diff.Risk{}
	if err := r.prove(ctx, tx, before, after, o.Now); err != nil {
		return r, err
	}
	switch {
	case !r.Sound && (!o.Force || after.plan == nil):
		r.Status = Refused
	case o.Strict && len(r.Risks) > 0:
		r.Status, r.tooRisky = Refused, true
	case len(r.Tables) == 0:
		r.Status = Unchanged
	case o.DryRun:
		r.Status = Tried
	default:
		r.Status, r.Revision = Committed, after.revision
		err = commit(ctx, tx, r.Note, r.Tables, r.Risks)
		r.Notices = tx.Notices()
	}
	return r, err
}

// state is a plan at one revision. It has either a compiled form or faults.
type state struct {
	revision plan.Revision
	plan     *plan.Plan
	version  diff.Version
	faults   plan.Faults
}

func compile(ctx context.Context, loader *store.Loader, tx *store.Tx) (s state, err error) {
	if s.revision, err = tx.Revision(ctx); err == nil {
		s.plan, err = loader.Plan(ctx, tx)
	}
	if errors.As(err, &s.faults) {
		return s, nil
	}
	if err == nil {
		s.version, err = diff.Read(ctx, tx, s.plan)
	}
	return s, err
}

// prove checks the edited plan and runs its test calls, while it compares the two.
func (r *Result) prove(ctx context.Context, tx *store.Tx, before, after state, now time.Time) error {
	if after.plan != nil {
		tests, err := TestPlan(ctx, tx, after.plan, now)
		if err != nil {
			return err
		}
		r.Tests = &tests
	}
	var comparing sync.WaitGroup
	if before.plan != nil && after.plan != nil && len(r.Tables) > 0 {
		comparing.Go(func() {
			calls, _ := diff.Compare(ctx, before.version, after.version, now) // its only error is the context's
			r.Calls, r.Risks = &calls, calls.Risks()
		})
	}
	err := r.check(ctx, before, after, now)
	comparing.Wait()
	r.Sound = after.plan != nil && r.Check.Errors == 0 && r.Tests.Failed == 0
	return cmp.Or(err, ctx.Err())
}

// check finds what is wrong with the edited plan, and how much of that was wrong before.
func (r *Result) check(ctx context.Context, before, after state, now time.Time) (err error) {
	r.Check = check.Faults(after.faults)
	if after.plan != nil {
		if r.Check, err = check.Plan(ctx, after.plan, now); err != nil {
			return err
		}
	}
	earlier := check.Faults(before.faults)
	if before.plan != nil {
		earlier, err = check.Again(ctx, before.plan, now, r.Check)
	}
	r.New = r.Check.Since(earlier)
	return err
}
