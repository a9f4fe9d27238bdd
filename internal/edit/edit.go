// Package edit edits a plan safely: it proves an edit before it commits it, and reads and undoes
// the history.
package edit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"pinx/internal/check"
	"pinx/plan"
	"pinx/store"
)

// Options says how an edit is made.
type Options struct {
	Note   string    // for the history
	Now    time.Time // by which schedules and dates are judged
	DryRun bool      // commit nothing
	Force  bool      // commit in spite of errors and failing tests, if the plan compiles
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
	changes, tallies, err := readChanges(ctx, tx, before.revision, after.revision, o.Bulk)
	if err != nil {
		return r, err
	}
	r.Revision, r.Tables = before.revision, tallies
	if err := r.prove(ctx, tx, before, after, changes, o.Now); err != nil {
		return r, err
	}
	switch {
	case !r.Sound && (!o.Force || after.plan == nil):
		r.Status = Refused
	case len(r.Tables) == 0:
		r.Status = Unchanged
	case o.DryRun:
		r.Status = Tried
	default:
		r.Status, r.Revision = Committed, after.revision
		err = commit(ctx, tx, r.Note, r.Tables, nil)
	}
	return r, err
}

// state is a plan at one revision. It has either a compiled form or faults.
type state struct {
	revision plan.Revision
	plan     *plan.Plan
	faults   plan.Faults
}

func compile(ctx context.Context, loader *store.Loader, tx *store.Tx) (s state, err error) {
	if s.revision, err = tx.Revision(ctx); err == nil {
		s.plan, err = loader.Plan(ctx, tx)
	}
	if errors.As(err, &s.faults) {
		err = nil
	}
	return s, err
}

func (s state) check(ctx context.Context, now time.Time) (check.Report, error) {
	if s.plan == nil {
		return check.Faults(s.faults), nil
	}
	return check.Plan(ctx, s.plan, now)
}

func (r *Result) prove(ctx context.Context, tx *store.Tx, before, after state, changes []store.Change, now time.Time) (err error) {
	if r.Check, err = after.check(ctx, now); err != nil {
		return err
	}
	var earlier check.Report
	if len(r.Check.Findings) > 0 {
		if earlier, err = before.check(ctx, now); err != nil {
			return err
		}
	}
	if r.New = r.Check.Since(earlier); after.plan == nil {
		return nil
	}
	tests, err := readTests(ctx, tx)
	if err != nil {
		return err
	}
	r.Tests = new(runTests(after.plan, tests, now))
	r.Sound = r.Check.Errors == 0 && r.Tests.Failed == 0
	if before.plan != nil && len(changes) > 0 {
		r.Calls = new(compare(before.plan, after.plan, changes, tests, now))
	}
	return nil
}
