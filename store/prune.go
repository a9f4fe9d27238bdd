package store

import (
	"context"
	"fmt"

	"pinx/plan"
)

// Prune deletes the history up to a revision, and gives its space back to the file system. The plan
// can still be rolled back to that revision, but to none before it. The file keeps its format.
func Prune(ctx context.Context, path string, through plan.Revision) error {
	tx, err := open(ctx, path, path, "mode=rw&_synchronous=FULL", "BEGIN IMMEDIATE")
	if err != nil {
		return err
	}
	defer tx.Close()
	_, err = tx.conn.ExecContext(ctx, fmt.Sprintf(`DELETE FROM changes WHERE revision <= %d; DELETE FROM edits WHERE revision <= %[1]d; COMMIT`, through))
	if err != nil {
		return fmt.Errorf("%s: nothing was changed: %w", path, err)
	}
	if _, err := tx.conn.ExecContext(ctx, "VACUUM; PRAGMA wal_checkpoint(TRUNCATE)"); err != nil {
		return fmt.Errorf("%s: the history was pruned, but the file could not be made smaller, so prune it again: %w", path, err)
	}
	return nil
}
