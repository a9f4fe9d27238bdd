package reload

import (
	"context"
	"crypto/sha256"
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

// lastGood is the path of the copy of a plan. The copy has the modification time of its original.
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
	return lastGood(filepath.Join(c.StateDir, fmt.Sprintf("last-good-%x.db", sum[:8])))
}

func (g lastGood) latest() (path string, modified time.Time) {
	info, err := os.Stat(string(g))
	if err != nil {
		return "", time.Time{}
	}
	return string(g), info.ModTime()
}

func (g lastGood) replace(ctx context.Context, tx *store.Tx, modified time.Time) error {
	dir := filepath.Dir(string(g))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	sweep(dir)
	if err := tx.Copy(ctx, string(g)); err != nil {
		return err
	}
	return os.Chtimes(string(g), modified, modified)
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
