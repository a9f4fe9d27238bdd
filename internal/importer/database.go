package importer

import (
	"context"
	"database/sql"

	"pinx/plan"
	"pinx/store"
)

// database runs statements in a transaction. Each is prepared once, since that compiles its table's
// triggers too. After an error it does nothing more, and close returns that error.
type database struct {
	ctx      context.Context
	tx       *store.Tx
	prepared map[string]*sql.Stmt
	err      error
}

func open(ctx context.Context, tx *store.Tx) *database {
	return &database{ctx: ctx, tx: tx, prepared: map[string]*sql.Stmt{}}
}

func (db *database) exec(query string, args ...any) {
	if db.err == nil && db.prepared[query] == nil {
		db.prepared[query], db.err = db.tx.Conn().PrepareContext(db.ctx, query)
	}
	if db.err == nil {
		db.err = db.ctx.Err()
	}
	if db.err == nil { // a context that can end would cost a goroutine for each statement
		_, db.err = db.prepared[query].ExecContext(context.WithoutCancel(db.ctx), args...)
	}
}

// each scans every row of a query into some variables, and calls a function after each.
func (db *database) each(query string, args, into []any, visit func()) {
	if db.err != nil {
		return
	}
	rows, err := db.tx.Conn().QueryContext(context.WithoutCancel(db.ctx), query, args...)
	if db.err = err; err != nil {
		return
	}
	defer rows.Close()
	for rows.Next() {
		if db.err = rows.Scan(into...); db.err != nil {
			return
		}
		visit()
	}
	db.err = rows.Err()
}

// column returns the one column of a query.
func (db *database) column(query string) (values []string) {
	var value string
	db.each(query, nil, []any{&value}, func() { values = append(values, value) })
	return values
}

// Chooser picks the exchange that a file is for.
type Chooser func(*plan.Plan) (*plan.Exchange, error)

// exchange compiles the plan as it now stands, and picks one of its exchanges.
func (db *database) exchange(choose Chooser) (*plan.Plan, *plan.Exchange, error) {
	p, err := db.tx.Plan(db.ctx)
	if err != nil {
		return nil, nil, err
	}
	x, err := choose(p)
	return p, x, err
}

func (db *database) close() error {
	for _, statement := range db.prepared {
		if statement != nil {
			statement.Close()
		}
	}
	return db.err
}
