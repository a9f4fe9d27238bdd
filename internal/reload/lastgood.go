package reload

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"pinx/store"
)

// StateDir returns the directory in which a router keeps its files by default: the one that systemd
// has made for it, else the user's, else the plan's own.
func StateDir(planFile string) string {
	if dirs := filepath.SplitList(os.Getenv("STATE_DIRECTORY")); len(dirs) > 0 {
		return dirs[0]
	}
	if dir := os.Getenv("XDG_STATE_HOME"); dir != "" {
		return filepath.Join(dir, "pinx")
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".local", "state", "pinx")
	}
	return filepath.Join(filepath.Dir(planFile), ".pinx")
}

// lastGood names the copies of a plan, or is empty where none is kept. A copy has the format and the
// modification time of its original.
//
// There is one for each format, so that an older router which is put back after an upgrade still finds
// the last plan that it can read.
type lastGood string

// lastGoodOf gives each file and exchange a copy of its own, since a plan that is good for one
// exchange may lack another.
func lastGoodOf(c Config) lastGood {
	if c.StateDir == "" {
		return ""
	}
	path, err := filepath.Abs(string(c.File))
	if err != nil {
		path = string(c.File)
	}
	sum := sha256.Sum256([]byte(path + "\x00" + c.Exchange))
	return lastGood(filepath.Join(c.StateDir, fmt.Sprintf("last-good-%x", sum[:8])))
}

// path is fixed for each format, since the releases that read it look there.
func (g lastGood) path(format int) string {
	if format == 1 {
		return string(g) + ".db"
	}
	return fmt.Sprintf("%s.format%d.db", g, format)
}

// latest returns the copy that was written last, of those that this release can read, or "" if there is none.
func (g lastGood) latest() (path string, modified time.Time) {
	for format := store.Format; format > 0 && g != ""; format-- {
		info, err := os.Stat(g.path(format))
		if err == nil && info.ModTime().After(modified) {
			path, modified = g.path(format), info.ModTime()
		}
	}
	return path, modified
}

func (g lastGood) replace(ctx context.Context, tx *store.Tx, modified time.Time) error {
	path := g.path(tx.Format())
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	sweep(dir)
	if err := tx.Copy(ctx, path); err != nil {
		return err
	}
	if err := os.Chtimes(path, modified, modified); err != nil {
		return err
	}
	return g.retireOthers(tx.Format(), modified)
}

// retireOthers makes sure that latest picks the copy in a format, though a restored backup may be older
// than the plan that it replaces. Copies in earlier formats stay, for the routers that need them.
func (g lastGood) retireOthers(kept int, modified time.Time) (err error) {
	for format := 1; format <= store.Format; format++ {
		info, missing := os.Stat(g.path(format))
		switch {
		case missing != nil:
		case format > kept:
			err = errors.Join(err, os.Remove(g.path(format)))
		case info.ModTime().After(modified) && format < kept:
			err = errors.Join(err, os.Chtimes(g.path(format), time.Time{}, modified.Add(-2*time.Second)))
		}
	}
	return err
}

// sweep removes the drafts of routers that were killed while writing them.
func sweep(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".last-good-") && !strings.HasPrefix(entry.Name(), ".followed-") {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > time.Hour {
			_ = os.Remove(filepath.Join(dir, entry.Name())) // or the next sweep will
		}
	}
}

func size(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}
