package edit

import (
	"context"
	"fmt"
	"strings"
	"time"

	"pinx/routing"
	"pinx/store"
)

// SaveTest stores a call with the decision that it gets, in place of any test call with that name.
// It keeps the call's time if asked to, or if the decision would be another at some other time.
func SaveTest(ctx context.Context, path, name string, call routing.Call, keepTime bool) error {
	tx, err := store.Edit(ctx, path)
	if err != nil {
		return err
	}
	defer tx.Close()
	p, err := tx.Plan(ctx)
	if err != nil {
		return err
	}
	got := observe(p, routing.Route(p, call))
	for later := call; !keepTime && later.At.Sub(call.At) < 8*24*time.Hour; {
		later.At = later.At.Add(5 * time.Minute)
		keepTime = observe(p, routing.Route(p, later)) != got
	}
	var at string
	if keepTime {
		at = call.At.Format(time.RFC3339)
	}
	cells := []any{
		name, call.Exchange, call.From, call.Dialled,
		call.Caller, call.Presentation.String(), at, strings.Join(call.Switches.Names(), " "), call.Outcome,
	}
	for _, text := range got {
		cells = append(cells, text)
	}
	_, err = tx.Conn().ExecContext(ctx, `REPLACE INTO test_calls (name, exchange, endpoint, dialled, caller, presentation, at, switches, outcome, `+
		strings.Join(wantColumns[:], ", ")+`)
		VALUES (?, ?, ?, ?, nullif(?, ''), nullif(?, ''), nullif(?, ''), nullif(?, ''), nullif(?, ''), ?, ?, ?, ?, ?, ?, ?, nullif(?, ''), ?, ?)`, cells...)
	if err != nil {
		return fmt.Errorf("%s: save the test call: %w", path, err)
	}
	return tx.Commit(ctx, "save the test call "+name)
}
