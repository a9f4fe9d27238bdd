package edit

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"iter"
	"time"

	"pinx/plan"
	"pinx/store"
)

// pause parts two edits by SQL clients, since a trigger cannot see where a transaction ends.
const pause = time.Second

// clientNote stands where planctl would have left one.
const clientNote = "an SQL client"

// Edit is the changes that one planctl command made, or that SQL clients made without a pause.
type Edit struct {
	Revision plan.Revision `json:"revision"` // that it led to
	Parent   plan.Revision `json:"parent"`   // that it started from
	At       time.Time     `json:"at"`
	Note     string        `json:"note"`
	Tables   []Tally       `json:"tables"`

	changes []store.Change
}

// History is some of a plan's edits, the latest first.
type History struct {
	Edits []Edit `json:"edits"`
	More  bool   `json:"more"` // there are earlier ones
}

// ReadHistory returns a plan's latest edits.
func ReadHistory(ctx context.Context, path string, limit int) (History, error) {
	h := History{Edits: []Edit{}}
	tx, err := store.View(ctx, path)
	if err != nil {
		return h, err
	}
	defer tx.Close()
	for e, err := range edits(ctx, tx, Previous) {
		if h.More = len(h.Edits) == limit; err != nil || h.More {
			return h, err
		}
		e.changes = nil
		h.Edits = append(h.Edits, e)
	}
	return h, nil
}

// ReadEdit returns the edit that led to a revision, row by row.
func ReadEdit(ctx context.Context, path string, revision plan.Revision) (Details, error) {
	tx, err := store.View(ctx, path)
	if err != nil {
		return Details{}, err
	}
	defer tx.Close()
	if err := requireWhole(ctx, tx, revision); err != nil {
		return Details{}, fmt.Errorf("%s: %w", path, err)
	}
	for e, err := range edits(ctx, tx, revision) {
		return detailsOf(e), err
	}
	return Details{}, fmt.Errorf("%s: its history has no revision %d", path, revision)
}

func rollbackTarget(ctx context.Context, tx *store.Tx, to plan.Revision) (plan.Revision, error) {
	if to != Previous {
		return to, requireWhole(ctx, tx, to)
	}
	for e, err := range edits(ctx, tx, Previous) {
		if err != nil || e.Parent > 0 {
			return e.Parent, err
		}
	}
	return 0, errors.New("its history has no edit to undo")
}

// requireWhole refuses a revision that was never committed, being in the midst of a planctl command.
func requireWhole(ctx context.Context, tx *store.Tx, revision plan.Revision) error {
	var first, last plan.Revision
	err := tx.Conn().QueryRowContext(ctx, `SELECT parent, revision FROM edits WHERE parent < ?1 AND ?1 < revision`, revision).Scan(&first, &last)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	return fmt.Errorf("revision %d lies within one edit: name %d, which is before it, or %d", revision, first, last)
}

// edits yields the edits up to a revision, or else all, from the latest back to where the history
// begins. It leaves out those of SQL clients that came to nothing.
func edits(ctx context.Context, tx *store.Tx, revision plan.Revision) iter.Seq2[Edit, error] {
	return func(yield func(Edit, error) bool) {
		var err error
		if revision == Previous {
			revision, err = tx.Revision(ctx)
		}
		for err == nil && revision > 0 {
			var e Edit
			if e, err = editAt(ctx, tx, revision); err == nil {
				e.changes, err = tx.Changes(ctx, e.Parent, e.Revision)
			}
			e.Tables, revision = tally(e.changes), e.Parent
			if err == nil && (len(e.changes) > 0 || e.Note != clientNote) && !yield(e, nil) {
				return
			}
		}
		if err != nil && !errors.Is(err, sql.ErrNoRows) && !errors.Is(err, store.ErrForgotten) {
			yield(Edit{}, err)
		}
	}
}

// editAt finds where the edit that led to a revision starts. For an SQL client's, it goes back until
// it meets a pause, a planctl command or the history's beginning.
func editAt(ctx context.Context, tx *store.Tx, revision plan.Revision) (Edit, error) {
	e := Edit{Revision: revision}
	var at int64
	err := tx.Conn().QueryRowContext(ctx, `SELECT at, coalesce(note, ?2), coalesce(parent, (
			SELECT c.revision - 1 FROM changes c LEFT JOIN changes earlier ON earlier.revision = c.revision - 1
			WHERE c.revision <= ?1 AND (earlier.at IS NULL OR abs(c.at - earlier.at) >= ?3 OR earlier.revision IN (SELECT revision FROM edits))
			ORDER BY c.revision DESC LIMIT 1))
		FROM changes LEFT JOIN edits USING (revision) WHERE revision = ?1`,
		revision, clientNote, pause.Milliseconds()).Scan(&at, &e.Note, &e.Parent)
	if err == nil && e.Parent >= revision {
		err = fmt.Errorf("the history is damaged: edits (revision = %d) has the parent %d", revision, e.Parent)
	}
	e.At = time.UnixMilli(at)
	return e, err
}
