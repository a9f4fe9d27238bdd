package daemon_test

import (
	"strings"
	"testing"

	"pinx/test/routertest"
)

func TestMetricsCountDecisions(t *testing.T) { routertest.ForBoth(t, testMetrics) }

func testMetrics(t *testing.T, pbx routertest.PBX) {
	r := routerOf(pbx).start(t, "--plan", routertest.NewPlan(t))
	for _, dialled := range []string{"202", "202", "299", "112", "720201"} {
		r.Answer(t, dialled)
	}
	must(t, contains(r.Get(t, "/metrics"),
		`pinx_decisions_total{action="dial",cause="",trunk=""} 2`,
		`pinx_decisions_total{action="dial",cause="",trunk="ber-lon"} 1`,
		`pinx_decisions_total{action="dial",cause="",trunk="ber-main"} 1`,
		`pinx_decisions_total{action="reject",cause="1",trunk=""} 1`,
		"pinx_emergency_calls_total 1\n", "pinx_decision_seconds_count 5\n",
		"pinx_plan_revision 1\n", "pinx_plan_stale 0\n", "pinx_plan_kept 1\n", "pinx_plan_load_failures_total 0\n"))
	if age := r.Metric(t, "pinx_plan_age_seconds"); age <= 0 || age > 3600 {
		t.Errorf("a new plan is %v s old", age)
	}
	must(t, contains(r.Get(t, "/healthz"), `200 {"status":"ok"`, `"exchange":"berlin","revision":1`))
}

func TestAnEmergencyCallIsLoggedAtAnyLevel(t *testing.T) {
	r := start(t, "--plan", routertest.NewPlan(t))
	r.Answer(t, "112")
	r.Log.Line(t, `"level":"emergency"`, `"location":"+493023125200"`)
	address := r.Listen
	r.stop()

	r = new(router).launch(t, "--plan", routertest.NewPlan(t), "--listen", address, "--log-level=error", "--log-format=text")
	routertest.Await(t, func() error {
		_, err := r.PBX.AskAt(address, "201", "202")
		return err
	})
	r.Listen = address
	r.Answer(t, "112")
	r.stop()
	if log := r.Log.String(); strings.Count(log, "\n") != 1 || contains(log, " EME ", "location=+493023125200") != nil {
		t.Errorf("want the emergency call alone, got:\n%s", log)
	}
}

func TestDebugLogsMoreThanInfo(t *testing.T) {
	for level, want := range map[string]bool{"info": false, "debug": true} {
		r := start(t, "--log-level", level, "--plan", routertest.NewPlan(t))
		r.Answer(t, abroad)
		r.stop()
		for _, message := range []string{"plan compiled", "kept a copy", "connection ended"} {
			if got := strings.Contains(r.Log.String(), message); got != want {
				t.Errorf("at %s, %q is logged: %v", level, message, got)
			}
		}
	}
}
