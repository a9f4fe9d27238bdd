package store

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/mattn/go-sqlite3"
)

const (
	pollInterval = 10 * time.Millisecond
	// fineTick is longer than the tick of any file system that records fractions of a second.
	fineTick = 25 * time.Millisecond
	// coarseTick is the longest tick of those that do not.
	coarseTick = 2 * time.Second
	// maxDeferrals is how many polls a file that keeps changing is left in peace.
	maxDeferrals = 20
	// recheckPolls is how often the history is read while a file's times cannot be trusted.
	recheckPolls = 25
)

// Watcher notices when a plan file is edited or replaced. It is for one goroutine.
//
// It polls the file's status, which works on every file system and through any symbolic link. That
// takes no lock, so it is in no writer's way.
type Watcher struct {
	Path string

	polled stamp     // the latest status
	since  time.Time // when that was first seen
	viewed stamp     // the status at the last View
	mark   mark      // what that View saw; zero if it failed
	doubt  bool      // a change might have left the status as it was
}

// View opens the plan for reading, and waits no longer than patience for a writer's lock.
func (w *Watcher) View(ctx context.Context, patience time.Duration) (*Tx, error) {
	deadline := time.Now().Add(patience)
	for {
		w.poll()
		w.viewed, w.doubt = w.polled, w.racy()
		tx, at, err := w.open(ctx)
		w.mark = at
		failure, _ := errors.AsType[sqlite3.Error](err)
		if failure.Code != sqlite3.ErrBusy || time.Now().After(deadline) || ctx.Err() != nil {
			return tx, err
		}
	}
}

func (w *Watcher) open(ctx context.Context) (*Tx, mark, error) {
	tx, err := view(ctx, w.Path, "mode=ro&_timeout=50")
	if err != nil {
		return nil, mark{}, err
	}
	at, err := tx.markAt(ctx, tx.start)
	if err != nil {
		tx.Close()
		return nil, mark{}, describe(w.Path, err)
	}
	return tx, at, nil
}

// Modified returns when the file had last been written, as of the last View.
func (w *Watcher) Modified() time.Time {
	var latest time.Time
	for _, info := range []fs.FileInfo{w.viewed.file, w.viewed.log} {
		if info != nil && info.ModTime().After(latest) {
			latest = info.ModTime()
		}
	}
	return latest
}

// Wait returns once the plan may differ from what the last View saw, or the context has ended.
// It lets a burst of commits finish first, since a reader would make their writer wait.
func (w *Watcher) Wait(ctx context.Context) {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	for polls, deferrals := 1, 0; ; polls++ {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		quiet := w.poll()
		if !w.polled.equal(w.viewed) {
			if deferrals++; quiet || deferrals > maxDeferrals {
				return
			}
		} else if w.doubt && polls%recheckPolls == 0 && w.recheck(ctx) {
			return
		}
	}
}

// poll reports whether the status is the same as last time.
func (w *Watcher) poll() bool {
	now := stampOf(w.Path)
	if now.equal(w.polled) {
		return true
	}
	w.polled, w.since = now, time.Now()
	return false
}

// racy reports whether a commit could go unseen in the status. One within the same tick of the
// file system's clock can, and so can one to a write-ahead log, which takes effect some time after
// the log was last written.
func (w *Watcher) racy() bool {
	tick := fineTick
	if w.polled.file != nil && w.polled.file.ModTime().Nanosecond() == 0 {
		tick = coarseTick
	}
	return w.polled.log != nil || time.Since(w.since) < tick
}

// recheck reports whether the history has moved.
func (w *Watcher) recheck(ctx context.Context) bool {
	racy := w.racy()
	tx, at, err := w.open(ctx)
	tx.Close()
	if err != nil {
		return false
	}
	w.doubt = racy
	return at != w.mark
}

// stamp is the status of a plan and of its write-ahead log. Either is nil if it is not there.
type stamp struct{ file, log fs.FileInfo }

func stampOf(path string) (s stamp) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target // SQLite keeps the log beside it
	}
	s.file, _ = os.Stat(path)
	if log, err := os.Stat(path + "-wal"); err == nil && log.Size() > 0 { // a reader makes an empty one
		s.log = log
	}
	return s
}

func (s stamp) equal(t stamp) bool { return sameStatus(s.file, t.file) && sameStatus(s.log, t.log) }

func sameStatus(a, b fs.FileInfo) bool {
	if a == nil || b == nil {
		return a == b
	}
	return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}
