package reload_test

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"pinx/internal/cli"
	"pinx/internal/reload"
	"pinx/test/routertest"
)

var must = routertest.Must

func berlin(t *testing.T, edits ...string) reload.Config {
	return reload.Config{File: cli.PlanFile(routertest.NewPlan(t, edits...)), Exchange: "berlin", StateDir: t.TempDir(), Log: zerolog.Nop()}
}

// open returns a plan that is not run.
func open(t *testing.T, c reload.Config) *reload.Plan {
	t.Helper()
	p, err := reload.Open(t.Context(), c)
	must(t, err)
	p.Close()
	return p
}

// run follows a plan until the test ends.
func run(t *testing.T, c reload.Config) *reload.Plan {
	t.Helper()
	p, err := reload.Open(t.Context(), c)
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { p.Run(ctx) })
	t.Cleanup(func() {
		cancel()
		running.Wait()
	})
	synctest.Wait()
	return p
}

// pass lets some of the bubble's time go by.
func pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func serves(t *testing.T, p *reload.Plan, endpoint string) {
	t.Helper()
	if p.Current().Exchange("berlin").Line(endpoint) == nil {
		t.Fatalf("the plan in force has no endpoint %s: %+v", endpoint, p.Status())
	}
}

func TestAnEditIsLiveWithinASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := berlin(t)
		p := run(t, c)
		before := p.Current()
		routertest.Edit(t, string(c.File), routertest.Endpoint("edited"))
		pass(time.Second)
		serves(t, p, "edited")
		if before.Exchange("berlin").Line("carrier-a") == nil {
			t.Error("the plan that a call may still hold has changed")
		}
	})
}

func TestAFaultyEditIsRefusedOnceAndItsMendTaken(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := berlin(t)
		p := run(t, c)
		routertest.Edit(t, string(c.File), routertest.Faulty+";"+routertest.Endpoint("edited"))
		pass(time.Minute)
		serves(t, p, "carrier-a")
		if s := p.Status(); s.LoadError == nil || s.FailedLoads != 1 || s.Revision != 1 {
			t.Errorf("refused: %+v", s)
		}

		routertest.Edit(t, string(c.File), routertest.Mended)
		pass(time.Second)
		serves(t, p, "edited")
		if s := p.Status(); s.LoadError != nil || s.FailedLoads != 1 || s.Revision != p.Current().Revision {
			t.Errorf("mended: %+v", s)
		}
	})
}

func TestACopyThatCouldNotBeKeptIsTriedAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := berlin(t)
		c.StateDir = filepath.Join(c.StateDir, "in-the-way")
		must(t, os.WriteFile(c.StateDir, nil, 0o600))
		p := run(t, c)
		if p.Status().KeepError == nil {
			t.Fatal("a copy was kept in a file")
		}
		must(t, os.Remove(c.StateDir))
		pass(2 * time.Minute)
		must(t, p.Status().KeepError)
		routertest.Edit(t, string(c.File), routertest.Faulty)
		serves(t, open(t, c), "carrier-a")
	})
}

func TestEachFileHasItsOwnLastGoodPlan(t *testing.T) {
	good, broken := berlin(t), berlin(t, routertest.Faulty)
	broken.StateDir = good.StateDir
	open(t, good)
	if _, err := reload.Open(t.Context(), broken); err == nil {
		t.Error("started on the copy of another file")
	}
}

func TestADamagedCopyIsReportedBesideThePlansFault(t *testing.T) {
	c := berlin(t)
	open(t, c)
	copies, err := filepath.Glob(filepath.Join(c.StateDir, "*"))
	must(t, err)
	must(t, os.Truncate(copies[0], 0))
	routertest.Edit(t, string(c.File), routertest.Faulty)
	if _, err = reload.Open(t.Context(), c); err == nil {
		t.Fatal("started on nothing")
	}
	must(t, routertest.Contains(err.Error(), "munich", "nor can the last good plan"))
}

func TestOnlyAbandonedDraftsAreSwept(t *testing.T) {
	c := berlin(t)
	files := map[string]struct {
		age   time.Duration
		swept bool
	}{
		".last-good-0.db.1": {2 * time.Hour, true},
		".followed-a.db.1":  {2 * time.Hour, true},
		".last-good-0.db.2": {0, false},
		"notes":             {2 * time.Hour, false},
	}
	for name, f := range files {
		path := filepath.Join(c.StateDir, name)
		must(t, errors.Join(os.WriteFile(path, nil, 0o600), os.Chtimes(path, time.Time{}, time.Now().Add(-f.age))))
	}
	open(t, c)
	for name, f := range files {
		if _, err := os.Stat(filepath.Join(c.StateDir, name)); errors.Is(err, fs.ErrNotExist) != f.swept {
			t.Errorf("%s: swept should be %v", name, f.swept)
		}
	}
}

func TestStateDir(t *testing.T) {
	for _, step := range []struct{ unset, want string }{
		{"", "/systemd"},
		{"STATE_DIRECTORY", "/xdg/pinx"},
		{"XDG_STATE_HOME", "/home/pbx/.local/state/pinx"},
		{"HOME", "/plans/.pinx"},
	} {
		if step.unset == "" {
			t.Setenv("STATE_DIRECTORY", "/systemd:/other")
			t.Setenv("XDG_STATE_HOME", "/xdg")
			t.Setenv("HOME", "/home/pbx")
		} else {
			t.Setenv(step.unset, "")
		}
		if got := reload.StateDir("/plans/plan.db"); got != step.want {
			t.Errorf("without $%s: got %s, want %s", step.unset, got, step.want)
		}
	}
}
