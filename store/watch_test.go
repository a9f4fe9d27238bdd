package store_test

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"pinx/store"
	"pinx/test/routertest"
)

// wakes reports whether a watcher sees a change within a second of the bubble's time.
func wakes(t *testing.T, w *store.Watcher) bool {
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	w.Wait(ctx)
	return ctx.Err() == nil
}

// watched returns the endpoint that routertest.Endpoint sets.
func watched(t *testing.T, w *store.Watcher) (endpoint string) {
	t.Helper()
	tx, err := w.View(t.Context(), 0)
	routertest.Must(t, err)
	defer tx.Close()
	routertest.Must(t, tx.Conn().QueryRowContext(t.Context(), `SELECT endpoint FROM trunks WHERE name = 'ber-main'`).Scan(&endpoint))
	return endpoint
}

func TestWatcherSeesEveryKindOfChangeWithinASecond(t *testing.T) {
	edit, must := routertest.Endpoint("changed"), routertest.Must
	unseen := func(t *testing.T, path string, change func()) {
		before, err := os.Stat(path)
		must(t, err)
		change()
		must(t, os.Chtimes(path, time.Time{}, before.ModTime()))
	}
	// Each prepares a file, and returns the change to make once it has been viewed.
	for name, prepare := range map[string]func(t *testing.T, path string) func(){
		"commit": func(t *testing.T, path string) func() {
			return func() { routertest.Edit(t, path, edit) }
		},
		"commit within one tick of the file system's clock": func(t *testing.T, path string) func() {
			return func() { unseen(t, path, func() { routertest.Edit(t, path, edit) }) }
		},
		"commit to a write-ahead log that stays open": func(t *testing.T, path string) func() {
			client := routertest.Client(t, path)
			_, err := client.Exec("PRAGMA journal_mode = WAL;" + routertest.Endpoint("logged"))
			must(t, err)
			return func() {
				_, err := client.Exec(edit)
				must(t, err)
			}
		},
		"rename of a file with the same time": func(t *testing.T, path string) func() {
			return func() { unseen(t, path, func() { must(t, os.Rename(routertest.NewPlan(t, edit), path)) }) }
		},
		"symbolic link turned to another file": func(t *testing.T, path string) func() {
			link := func(target string) {
				draft := filepath.Join(filepath.Dir(path), "link")
				must(t, os.Symlink(target, draft))
				must(t, os.Rename(draft, path))
			}
			link(routertest.NewPlan(t))
			return func() { link(routertest.NewPlan(t, edit)) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				w := &store.Watcher{Path: routertest.NewPlan(t)}
				change := prepare(t, w.Path)
				watched(t, w)
				if change(); !wakes(t, w) {
					t.Fatal("the change went unseen")
				}
				if got := watched(t, w); got != "changed" {
					t.Errorf("got %q, want the change", got)
				}
				if wakes(t, w) {
					t.Error("woke again with no change")
				}
			})
		})
	}
}

func TestWatcherIsNotWokenByItsOwnReadingOfAWriteAheadLog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := &store.Watcher{Path: routertest.NewPlan(t, "PRAGMA journal_mode = WAL")}
		if watched(t, w); wakes(t, w) {
			t.Error("woke with no change")
		}
	})
}
