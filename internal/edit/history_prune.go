package edit

import (
	"context"
	"fmt"
	"os"

	"pinx/plan"
	"pinx/store"
)

// Pruned says what is left of a history.
type Pruned struct {
	Kept        int           `json:"kept"`     // edits
	Earliest    plan.Revision `json:"earliest"` // that the plan can be rolled back to
	BytesBefore int64         `json:"bytes_before"`
	BytesAfter  int64         `json:"bytes_after"`
}

func (p Pruned) String() string {
	return fmt.Sprintf("The history now starts at revision %d. The file has gone from %.1f MB to %.1f MB.\n",
		p.Earliest, float64(p.BytesBefore)/1e6, float64(p.BytesAfter)/1e6)
}

// Prune deletes all but some of the latest edits from a plan's history, and makes the file smaller.
func Prune(ctx context.Context, path string, keep int) (p Pruned, err error) {
	h, err := ReadHistory(ctx, path, keep)
	if err != nil {
		return p, err
	}
	var through plan.Revision
	if p.Kept = min(keep, len(h.Edits)); p.Kept > 0 {
		through = h.Edits[p.Kept-1].Parent
	} else if through, err = latestRevision(ctx, path); err != nil {
		return p, err
	}
	p.Earliest, p.BytesBefore = max(through, 1), sizeOf(path)
	err = store.Prune(ctx, path, through)
	p.BytesAfter = sizeOf(path)
	return p, err
}

func latestRevision(ctx context.Context, path string) (plan.Revision, error) {
	tx, err := store.View(ctx, path)
	if err != nil {
		return 0, err
	}
	defer tx.Close()
	return tx.Revision(ctx)
}

func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}
