package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pinx/plan"
)

// Loader compiles one plan again and again. It reads anew only the routes of those trunks that the
// history shows to have changed, and everything if the history cannot be relied on. The zero Loader
// is ready for use, by one goroutine.
type Loader struct {
	prior *plan.Plan
	mark  mark
}

// mark is a place in a plan's history. Equal marks mean that the plans were equal there.
type mark struct {
	revision plan.Revision
	change   string // all that the history says of the change; empty if it has been deleted
	schema   int
}

// Plan compiles the plan as it stands in a transaction. If it has faults, the error wraps a plan.Faults.
func (l *Loader) Plan(ctx context.Context, tx *Tx) (*plan.Plan, error) {
	revision, err := tx.Revision(ctx)
	if err != nil {
		return nil, describe(tx.name, err)
	}
	src := &source{ctx: ctx, conn: tx.conn, revision: revision}
	here, err := tx.markAt(ctx, revision)
	if err == nil && l.prior != nil {
		src.unchanged, err = tx.unchangedSince(ctx, l.mark, revision)
	}
	if err != nil {
		return nil, describe(tx.name, err)
	}
	p, err := plan.Compile(src, l.prior)
	if src.err != nil {
		return nil, describe(tx.name, src.err)
	}
	var faults plan.Faults
	errors.As(err, &faults)
	if faults = append(faults, src.faults...); len(faults) > 0 {
		return nil, describe(tx.name, faults)
	}
	l.prior, l.mark = p, here
	return p, nil
}

func (tx *Tx) markAt(ctx context.Context, revision plan.Revision) (m mark, err error) {
	m.revision = revision
	err = tx.conn.QueryRowContext(ctx, `SELECT schema_version,
		coalesce((SELECT format('%d %s %Q %Q', at, table_name, old_row, new_row) FROM changes WHERE revision = ?), '')
		FROM pragma_schema_version`, revision).Scan(&m.schema, &m.change)
	return m, err
}

// unchangedSince returns a test for trunks whose routes are as they were at a mark, or nil if the
// history since then is not whole.
func (tx *Tx) unchangedSince(ctx context.Context, then mark, now plan.Revision) (func(trunk string) bool, error) {
	same, err := tx.markAt(ctx, then.revision)
	if err != nil || same != then || then.change == "" {
		return nil, err
	}
	var changes plan.Revision
	var triggers int
	var touched sql.NullString
	err = tx.conn.QueryRowContext(ctx, `SELECT
		(SELECT count(*) FROM changes WHERE revision > ?1),
		(SELECT count(*) FROM sqlite_master WHERE type = 'trigger' AND name GLOB 'pinx_routes_*'),
		(SELECT group_concat(substr(row, 2, instr(substr(row, 2), '''') - 1), '''') FROM (
			SELECT substr(old_row, 1, instr(old_row, ''',''')) AS row FROM changes WHERE revision > ?1 AND table_name = 'routes'
			UNION
			SELECT substr(new_row, 1, instr(new_row, ''',''')) FROM changes WHERE revision > ?1 AND table_name = 'routes'))`,
		then.revision).Scan(&changes, &triggers, &touched)
	if err != nil {
		return nil, fmt.Errorf("read the history: %w", err)
	}
	if changes != now-then.revision || triggers != len(triggerEvents) {
		return nil, nil
	}
	// Each changed row starts with its trunk's name, of which touched has the part before any quote.
	stems := strings.Split(touched.String, "'")
	return func(trunk string) bool {
		stem, _, _ := strings.Cut(trunk, "'")
		return !touched.Valid || !slices.Contains(stems, stem)
	}, nil
}
