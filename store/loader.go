package store

import (
	"context"
	"errors"

	"pinx/plan"
)

// Loader compiles one plan again and again. It tells the compiler what the history shows to have
// changed, and has everything read anew if the history cannot be relied on. The zero Loader is ready
// for use, by one goroutine.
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
		src.since, err = tx.differenceSince(ctx, l.mark, revision)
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
	err = tx.conn.QueryRowContext(ctx, `SELECT schema_version + ?,
		coalesce((SELECT format('%d %s %Q %Q', at, table_name, old_row, new_row) FROM changes WHERE revision = ?), '')
		FROM pragma_schema_version`, tx.copiedSchema, revision).Scan(&m.schema, &m.change)
	return m, err
}
