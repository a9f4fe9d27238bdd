package reload_test

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"pinx/internal/reload"
	"pinx/test/routertest"
)

func TestAPlanIsServedFirstAndCheckedAfter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log routertest.Log
		c := berlin(t, routertest.Unsound)
		c.Log = zerolog.New(&log)
		p := run(t, c)
		if s := p.Status(); p.Current() == nil || !s.Checked.IsZero() {
			t.Fatalf("at the start: %+v", s)
		}
		pass(time.Second)
		if s := p.Status(); s.Checked.IsZero() || s.Report.Errors == 0 {
			t.Fatalf("a second later: %+v", s)
		}

		findings := strings.Count(log.String(), `"message":"finding"`)
		routertest.Edit(t, string(c.File), routertest.Endpoint("edited"))
		pass(time.Second)
		if text := log.String(); findings == 0 || strings.Count(text, `"message":"finding"`) != findings || strings.Count(text, "run planctl check") != 2 {
			t.Errorf("want each finding once, and a summary for each revision:\n%s", text)
		}
	})
}

func TestAnUnchangedPlanIsCheckedEachDay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := run(t, reload.Config{Log: zerolog.Nop()}) // the example, which has no file to poll
		pass(time.Second)
		first := p.Status().Checked
		if pass(25 * time.Hour); first.IsZero() || !p.Status().Checked.After(first) {
			t.Errorf("checked at %v, and last at %v", first, p.Status().Checked)
		}
	})
}
