package edit

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"strings"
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
	Revision plan.Revision   `json:"revision"` // that it led to
	Parent   plan.Revision   `json:"parent"`   // that it started from
	At       time.Time       `json:"at"`
	Note     string          `json:"note"`
	Tables   []Tally         `json:"tables"`
	Risks    json.RawMessage `json:"risks,omitempty"` // that its proof found, as commit was given them

	Rows     []Row `json:"rows"`                // no PIN is among their values
	MoreRows bool  `json:"more_rows,omitempty"` // Rows has only the first
}

// commit stores an edit with what the history tells of it. The risks are a slice, which may be empty.
func commit(ctx context.Context, tx *store.Tx, note string, tallies []Tally, risks any) (err error) {
	s := store.Summary{Note: note}
	if s.Tallies, err = json.Marshal(tallies); err != nil {
		return err
	}
	if s.Risks, err = json.Marshal(risks); err != nil {
		return err
	}
	if text := string(s.Risks); text == "null" || text == "[]" {
		s.Risks = nil
	}
	return tx.CommitWith(ctx, s)
}

// History is some of a plan's edits, the latest first.
type History struct {
	Edits []Edit `json:"edits"`
	More  bool   `json:"more"` // there are earlier ones
}

// listedRows is how many of each edit's rows a History has.
const listedRows = 20

// ReadHistory returns a plan's latest edits, each with its first few rows.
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
		if err := e.readRows(ctx, tx, listedRows); err != nil {
			return h, err
		}
		h.Edits = append(h.Edits, e)
	}
	return h, nil
}

// ReadEdit returns the edit that led to a revision, with all its rows.
func ReadEdit(ctx context.Context, path string, revision plan.Revision) (Details, error) {
	return ReadEditUpTo(ctx, path, revision, math.MaxInt)
}

// ReadEditUpTo is ReadEdit for at most some rows. It is quick even for the import of a large rate deck.
func ReadEditUpTo(ctx context.Context, path string, revision plan.Revision, most int) (Details, error) {
	tx, err := store.View(ctx, path)
	if err != nil {
		return Details{}, err
	}
	defer tx.Close()
	if err := requireWhole(ctx, tx, revision); err != nil {
		return Details{}, fmt.Errorf("%s: %w", path, err)
	}
	for e, err := range edits(ctx, tx, revision) {
		if err == nil {
			err = e.readRows(ctx, tx, most)
		}
		return Details{e}, err
	}
	return Details{}, fmt.Errorf("%s: its history has no revision %d", path, revision)
}

// shortEdit is the number of changes up to which an edit is read whole, however few rows are asked for.
const shortEdit = 2000

// readRows may show a row of a longer edit as it was in the midst of it, if the edit touched it again.
func (e *Edit) readRows(ctx context.Context, tx *store.Tx, most int) error {
	to := e.Revision
	if length := to - e.Parent; length > max(shortEdit, plan.Revision(most)) {
		to = e.Parent + plan.Revision(most)
	}
	changes, err := tx.Changes(ctx, e.Parent, to)
	e.Rows, e.MoreRows = rowsOf(changes[:min(most, len(changes))]), to < e.Revision || len(changes) > most
	return err
}

// Previous stands for the revision before a plan's last edit.
const Previous plan.Revision = 0

// Rollback puts a plan back as it was at a revision, if that is sound. Force also lets it pass over a
// time in which a table had no triggers.
func Rollback(ctx context.Context, path string, to plan.Revision, o Options) (Result, error) {
	return Make(ctx, path, o, func(tx *store.Tx) (string, error) {
		to, err := rollbackTarget(ctx, tx, to)
		if err != nil {
			return "", fmt.Errorf("%s: %w", path, err)
		}
		undo := tx.Undo
		if o.Force {
			undo = tx.UndoRecorded
		}
		return fmt.Sprintf("rollback to revision %d", to), undo(ctx, to)
	})
}

func rollbackTarget(ctx context.Context, tx *store.Tx, to plan.Revision) (plan.Revision, error) {
	if to != Previous {
		return to, requireWhole(ctx, tx, to)
	}
	for e, err := range edits(ctx, tx, Previous) {
		if err == nil {
			err = e.readRows(ctx, tx, 1)
		}
		switch {
		case err != nil:
			return 0, err
		case e.Parent > 0 && len(e.Rows) == 0 && !e.MoreRows && len(e.Tables) > 0:
			return 0, fmt.Errorf("its last edit changed only your own tables, whose rows the history does not hold: to undo earlier edits, name a revision before %d", e.Parent)
		case e.Parent > 0:
			return e.Parent, nil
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
			if e, err = editAt(ctx, tx, revision); err == nil && e.Tables == nil {
				e.Tables, err = countRows(ctx, tx, e)
			}
			revision = e.Parent
			if err == nil && (len(e.Tables) > 0 || e.Note != clientNote) && !yield(e, nil) {
				return
			}
		}
		if err != nil && !errors.Is(err, sql.ErrNoRows) && !errors.Is(err, store.ErrForgotten) {
			yield(Edit{}, err)
		}
	}
}

// countRows tallies an edit that planctl has not: an SQL client's, or one from format 1.
func countRows(ctx context.Context, tx *store.Tx, e Edit) ([]Tally, error) {
	if e.Revision-e.Parent > longEdit && strings.HasPrefix(e.Note, "import ") {
		tallies, err := countEntries(ctx, tx, e.Parent, e.Revision)
		if err != nil || len(tallies) == 1 && tallies[0].Table == "routes" { // a rate deck
			return tallies, err
		}
	}
	changes, err := tx.Changes(ctx, e.Parent, e.Revision)
	return tally(changes), err
}

// editAt finds where the edit that led to a revision starts. For an SQL client's, it goes back until
// it meets a pause, a planctl command or the history's beginning.
func editAt(ctx context.Context, tx *store.Tx, revision plan.Revision) (Edit, error) {
	e := Edit{Revision: revision}
	var at int64
	var tallies, risks []byte
	var whole bool
	err := tx.Conn().QueryRowContext(ctx, `SELECT at, coalesce(note, ?2), coalesce(parent, (
			SELECT c.revision - 1 FROM changes c LEFT JOIN changes earlier ON earlier.revision = c.revision - 1
			WHERE c.revision <= ?1 AND (earlier.at IS NULL OR abs(c.at - earlier.at) >= ?3 OR earlier.revision IN (SELECT revision FROM edits))
			ORDER BY c.revision DESC LIMIT 1)),
			iif(json_valid(tallies), tallies, 'null'), iif(json_valid(risks), risks, NULL),
			parent IS NULL OR EXISTS (SELECT 1 FROM changes WHERE revision = parent + 1)
		FROM changes LEFT JOIN edits USING (revision) WHERE revision = ?1`,
		revision, clientNote, pause.Milliseconds()).Scan(&at, &e.Note, &e.Parent, &tallies, &risks, &whole)
	switch {
	case err != nil:
		return e, err
	case e.Parent >= revision:
		return e, fmt.Errorf("the history is damaged: edits (revision = %d) has the parent %d", revision, e.Parent)
	case !whole:
		return e, store.ErrForgotten
	}
	e.At, e.Risks = time.UnixMilli(at), risks
	return e, json.Unmarshal(tallies, &e.Tables)
}
