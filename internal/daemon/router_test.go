package daemon_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"pinx/test/routertest"
)

// breakages are the ways to spoil a plan, each with a part of what the router then says.
var breakages = map[string]struct {
	spoil func(t *testing.T, path string)
	says  string
}{
	"a fault": {func(t *testing.T, path string) { routertest.Edit(t, path, routertest.Faulty) }, "munich"},
	"the exchange renamed": {func(t *testing.T, path string) {
		routertest.Edit(t, path, `UPDATE exchanges SET name = 'bonn' WHERE name = 'berlin'`)
	}, "no exchange"},
	"a dropped table": {func(t *testing.T, path string) { routertest.Edit(t, path, `DROP TABLE aliases`) }, "aliases"},
	"a newer format":  {func(t *testing.T, path string) { routertest.Edit(t, path, `PRAGMA user_version = 99`) }, "newer release"},
	"an empty file":   {func(t *testing.T, path string) { must(t, os.Truncate(path, 0)) }, "not a pinx plan"},
	"half a file":     {func(t *testing.T, path string) { must(t, os.Truncate(path, 20000)) }, "malformed"},
	"another file": {func(t *testing.T, path string) {
		must(t, os.WriteFile(path, bytes.Repeat([]byte("text\n"), 1000), 0o644))
	}, "not a pinx plan"},
}

func TestABrokenPlanIsRefusedLiveAndAtStart(t *testing.T) {
	for name, b := range breakages {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := routertest.NewPlan(t)
			args := []string{"--plan", path, "--state-dir", t.TempDir()}
			r := start(t, args...)
			routertest.Edit(t, path, routertest.Endpoint("good"))
			r.AwaitAnswer(t, abroad, "good")

			b.spoil(t, path)
			servesTheLastGood := func() {
				r.Log.Line(t, `"level":"error"`, "plan refused", b.says)
				r.AwaitPage(t, "/healthz", `200 {"status":"degraded"`, b.says)
				must(t, contains(r.Get(t, "/readyz"), "200"))
				if r.Metric(t, "pinx_plan_stale") != 1 || r.Metric(t, "pinx_plan_load_failures_total") < 1 {
					t.Error("the metrics do not show the failure")
				}
				must(t, contains(r.Answer(t, abroad), "good"))
			}
			servesTheLastGood()
			r.stop()
			r = start(t, args...)
			servesTheLastGood()

			must(t, os.Rename(routertest.NewPlan(t, routertest.Endpoint("mended")), path))
			r.AwaitAnswer(t, abroad, "mended")
			r.AwaitPage(t, "/healthz", `"status":"ok"`)
		})
	}
}

func TestAMissingPlanIsOutlivedButNotStartedOn(t *testing.T) {
	path := routertest.NewPlan(t)
	args := []string{"--plan", path, "--state-dir", t.TempDir()}
	r := start(t, args...)
	must(t, os.Remove(path))
	r.AwaitPage(t, "/healthz", "degraded", "does not exist")
	must(t, contains(r.Answer(t, abroad), "carrier-a"))
	refuses(t, 1, "does not exist", args...)
}

func TestALockedPlanDelaysNoCallAndNoStart(t *testing.T) {
	path := routertest.NewPlan(t)
	args := []string{"--plan", path, "--state-dir", t.TempDir()}
	first := start(t, args...)
	writer := routertest.Client(t, path)
	// With so small a cache, the open transaction's pages go to the file.
	_, err := writer.Exec(`PRAGMA cache_size = 1; BEGIN EXCLUSIVE;` + routertest.Endpoint("committed") + `;
		CREATE TABLE filler AS SELECT zeroblob(1000000)`)
	must(t, err)

	second := start(t, args...)
	second.AwaitPage(t, "/healthz", "degraded", "locked")
	for _, r := range []*router{first, second} {
		must(t, contains(r.Answer(t, abroad), "carrier-a"))
	}
	_, err = writer.Exec("COMMIT")
	must(t, err)
	for _, r := range []*router{first, second} {
		r.AwaitAnswer(t, abroad, "committed")
	}
}

func TestARouterNeverWritesToThePlan(t *testing.T) {
	path := routertest.NewPlan(t)
	content, err := os.ReadFile(path)
	must(t, err)
	before := onlyFile(t, filepath.Dir(path))

	r := start(t, "--plan", path)
	r.Answer(t, "112")
	r.stop()
	after, err := os.ReadFile(path)
	must(t, err)
	if !bytes.Equal(content, after) || !onlyFile(t, filepath.Dir(path)).ModTime().Equal(before.ModTime()) {
		t.Error("the plan was written to")
	}
}

func TestALargePlanIsKeptToo(t *testing.T) {
	path := routertest.NewPlan(t, `CREATE TABLE filler AS SELECT zeroblob(10000000)`)
	state := t.TempDir()
	start(t, "--plan", path, "--state-dir", state).stop()
	routertest.Edit(t, path, routertest.Faulty)
	must(t, contains(start(t, "--plan", path, "--state-dir", state).Answer(t, abroad), "carrier-a"))
}

func TestARouterThatCannotKeepACopyServesAndSaysSo(t *testing.T) {
	path := routertest.NewPlan(t)
	r := start(t, "--plan", path, "--state-dir", filepath.Join(path, "no-directory"))
	r.Log.Line(t, `"level":"error"`, "--state-dir")
	must(t, contains(r.Get(t, "/healthz"), "degraded", "cannot keep a copy"))
	must(t, contains(r.Get(t, "/metrics"), "pinx_plan_kept 0\n"))
	routertest.Edit(t, path, routertest.Endpoint("edited"))
	r.AwaitAnswer(t, abroad, "edited")
}

func TestAPlanWithFindingsIsServedWithAWarning(t *testing.T) {
	path := routertest.NewPlan(t)
	r := start(t, "--plan", path)
	r.AwaitPage(t, "/healthz", `"status":"ok"`, `"checked":`)
	routertest.Edit(t, path, routertest.Unsound+";"+routertest.Endpoint("unsound"))
	r.AwaitAnswer(t, abroad, "unsound")
	r.Log.Line(t, `"level":"warn"`, `"severity":"error"`, "no-emergency-call")
	r.AwaitPage(t, "/healthz", `200 {"status":"degraded"`, "run planctl check")
	if r.Metric(t, "pinx_plan_check_errors") == 0 || r.Metric(t, "pinx_plan_stale") != 0 {
		t.Error("the metrics do not show a served plan with errors")
	}

	must(t, os.Rename(routertest.NewPlan(t), path))
	r.AwaitPage(t, "/healthz", `"status":"ok"`, `"check_errors":0`)
}
