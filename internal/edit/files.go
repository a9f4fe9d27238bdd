package edit

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"pinx/internal/check/diff"
	"pinx/store"
)

// ReadPlan returns the plan in a file, ready to be compared with another.
func ReadPlan(ctx context.Context, path string) (diff.Version, error) {
	tx, err := store.View(ctx, path)
	if err != nil {
		return diff.Version{}, err
	}
	defer tx.Close()
	p, err := tx.Plan(ctx)
	if err != nil {
		return diff.Version{}, err
	}
	return diff.Read(ctx, tx, p)
}

// ReadDump is ReadPlan for the plan that some SQL makes of an empty one. The name is for errors.
func ReadDump(ctx context.Context, name, statements string) (diff.Version, error) {
	dir, err := os.MkdirTemp("", "pinx-diff-")
	if err != nil {
		return diff.Version{}, fmt.Errorf("%s: %w", name, err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "plan.db")
	if err := store.Create(ctx, path, statements); err != nil {
		return diff.Version{}, errors.New(strings.ReplaceAll(err.Error(), path, name))
	}
	return ReadPlan(ctx, path)
}
