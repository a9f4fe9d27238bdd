package operations_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"pinx/test/rig"
	"pinx/test/routertest"
)

// newRoutes is how many routes each large edit leaves on ber-main with a prefix of eight digits.
const newRoutes = 30_000

// forEachEdit runs a subtest for each command that writes to a plan, with its arguments but --plan.
func forEachEdit(t *testing.T, test func(t *testing.T, args ...string)) {
	t.Run("apply", func(t *testing.T) {
		test(t, "apply", write(t, "change.sql", fmt.Sprintf(`
			WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
			INSERT INTO routes (trunk, prefix, cost) SELECT 'ber-main', 33600000 + i, 0.01 FROM n;`, newRoutes)))
	})
	t.Run("import", func(t *testing.T) {
		var deck strings.Builder
		deck.WriteString("prefix,cost\n1,0.02\n3,0.02\n4,0.02\n")
		for i := range newRoutes {
			fmt.Fprintf(&deck, "%d,0.01\n", 33600000+i)
		}
		test(t, "import", "routes", "--trunk=ber-main", write(t, "deck.csv", deck.String()))
	})
}

// routesIn opens a plan as any SQL client would, checks that it is sound, and counts the new routes.
func routesIn(t *testing.T, path string) (count int) {
	t.Helper()
	db := routertest.Client(t, path)
	defer db.Close()
	var integrity string
	must(t, db.QueryRow(`SELECT (SELECT * FROM pragma_integrity_check), count(*) FROM routes WHERE length(prefix) = 8`).Scan(&integrity, &count))
	if integrity != "ok" {
		t.Fatalf("%s: %s", path, integrity)
	}
	return count
}

func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return -1
	}
	return info.Size()
}

// killWhen kills an edit as soon as a condition holds. It reports whether that was before its end,
// which the journal that is left shows.
func killWhen(t *testing.T, path string, args []string, condition func() bool) bool {
	edit := launch(t, routertest.PBX{}, command(t, "planctl", append(args, "--plan", path)...))
	exited := make(chan error, 1)
	go func() { exited <- edit.wait() }()
	for !condition() && len(exited) == 0 {
		time.Sleep(100 * time.Microsecond)
	}
	edit.kill()
	if edit.cmd.ProcessState.ExitCode() > 0 {
		t.Fatalf("the edit failed by itself:\n%s", &edit.Log)
	}
	return sizeOf(path+"-journal") >= 0
}

func TestAPlanIsWholeAfterAKillInAnEdit(t *testing.T) {
	moments := map[string]func(path string, size int64) bool{
		"before the commit": func(path string, _ int64) bool { return sizeOf(path+"-journal") > 0 },
		"in the commit":     func(path string, size int64) bool { return sizeOf(path) > size },
	}
	forEachEdit(t, func(t *testing.T, args ...string) {
		for name, reached := range moments {
			t.Run(name, func(t *testing.T) {
				for range 20 { // on a busy machine the kill may come too late
					path := routertest.NewPlan(t)
					size, asBefore := sizeOf(path), unchanged(t, path)
					running := start(t, routertest.Asterisk, berlin(t, routertest.Asterisk, "--plan", path))
					if killWhen(t, path, args, func() bool { return reached(path, size) }) {
						recovers(t, path, running, asBefore, args)
						return
					}
					if n := routesIn(t, path); n != newRoutes {
						t.Fatalf("a finished edit left %d routes", n)
					}
				}
				t.Fatal("no kill came in time")
			})
		}
	})
}

// recovers checks all that can follow a killed edit.
func recovers(t *testing.T, path string, running *router, asBefore func(), args []string) {
	asLeft := unchanged(t, path)
	fresh := start(t, routertest.FreeSWITCH, berlin(t, routertest.FreeSWITCH, "--plan", path)) // with no last good plan
	for _, r := range []*router{running, fresh} {
		r.AwaitPage(t, "/healthz", `"status":"ok"`, `"revision":1,`)
		must(t, contains(r.Answer(t, abroad), "carrier-a"))
	}
	planctl(t, 0, "check", "--plan", path)
	asLeft()

	if n := routesIn(t, path); n != 0 {
		t.Errorf("%d routes of the killed edit are in the plan", n)
	}
	asBefore()
	planctl(t, 0, append(args, "--plan", path)...)
	if n := routesIn(t, path); n != newRoutes {
		t.Errorf("the repeated edit left %d routes", n)
	}
	routertest.Await(t, func() error {
		if running.Metric(t, "pinx_plan_revision") < newRoutes {
			return errors.New("the repeated edit is not live")
		}
		return nil
	})
}

// disk is a small file system of the test's own.
type disk string

func newDisk(t *testing.T) disk {
	rig.RequireNamespaces(t)
	dir := t.TempDir()
	must(t, unix.Mount("tmpfs", dir, "tmpfs", 0, "size=32m"))
	t.Cleanup(func() { must(t, unix.Unmount(dir, unix.MNT_DETACH)) })
	return disk(dir)
}

func (d disk) path(name string) string { return filepath.Join(string(d), name) }

// fill leaves some bytes free, and returns what frees the rest again.
func (d disk) fill(t *testing.T, free int64) (empty func()) {
	filler := d.path("filler")
	if err := os.WriteFile(filler, make([]byte, 32<<20+1), 0o600); !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("the disk did not fill: %v", err)
	}
	must(t, os.Truncate(filler, sizeOf(filler)-free))
	return func() { must(t, os.Remove(filler)) }
}

func TestAPlanIsWholeAfterAFullDisk(t *testing.T) {
	forEachEdit(t, func(t *testing.T, args ...string) {
		d := newDisk(t)
		path := d.path("plan.db")
		must(t, os.WriteFile(path, read(t, routertest.NewPlan(t)), 0o644))
		args = append(args, "--plan", path)
		asBefore := unchanged(t, path)
		r := start(t, routertest.Asterisk, berlin(t, routertest.Asterisk, "--plan", path))

		for _, free := range []int64{0, 1 << 20} { // no room for the journal, and none for the commit
			empty := d.fill(t, free)
			must(t, contains(planctl(t, 1, args...), "disk is full"))
			asBefore()
			r.AwaitPage(t, "/healthz", `"status":"ok"`, `"revision":1,`)
			must(t, contains(r.Answer(t, abroad), "carrier-a"))
			empty()
		}
		planctl(t, 0, args...)
		if n := routesIn(t, path); n != newRoutes {
			t.Errorf("with room, the edit left %d routes", n)
		}
	})
}

func TestARouterOnAFullDiskServesEditsAndKeepsItsCopyWhole(t *testing.T) {
	routertest.ForBoth(t, func(t *testing.T, pbx routertest.PBX) {
		d, path := newDisk(t), routertest.NewPlan(t)
		args := []string{"--plan", path, "--state-dir", d.path("state")}
		r := start(t, pbx, berlin(t, pbx, args...))
		d.fill(t, 8<<10)
		routertest.Edit(t, path, routertest.Endpoint("edited"))
		r.AwaitAnswer(t, abroad, "edited")
		r.AwaitPage(t, "/healthz", "degraded", "cannot keep a copy", "disk is full")

		r.kill()
		routertest.Edit(t, path, routertest.Faulty)
		must(t, contains(start(t, pbx, berlin(t, pbx, args...)).Answer(t, abroad), "carrier-a"))
	})
}
