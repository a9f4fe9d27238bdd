package reload

import (
	"context"
	"runtime/debug"
	"time"

	"pinx/internal/check"
	"pinx/plan"
)

const (
	// checkDelay lets the calls that have waited for a start go first, and a run of edits finish.
	checkDelay = 250 * time.Millisecond
	// checkAgain is how often an unchanged plan is checked, since its routes expire and its holidays come.
	checkAgain = 24 * time.Hour
	// checkGarbage is by how many per cent a check's garbage may grow the heap, which it would
	// otherwise double.
	checkGarbage = 25
	// loggedFindings is how many new findings get a line of their own.
	loggedFindings = 10
)

// checkEach checks each plan once it is in force, until the context ends.
func (l *Plan) checkEach(ctx context.Context) {
	for due := time.NewTimer(checkAgain); ; {
		select {
		case <-ctx.Done():
			return
		case <-l.taken:
			due.Reset(checkDelay)
		case <-due.C:
			due.Reset(checkAgain)
			releaseMemory() // what the load has left, so that the check does not come on top of it
			p := l.Current()
			if report, ok := l.check(ctx, p); ok {
				l.announce(p, report)
			}
			releaseMemory()
		}
	}
}

// check gives up when another plan is taken, since it would keep the old one in memory.
func (l *Plan) check(ctx context.Context, p *plan.Plan) (report check.Report, ok bool) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	l.abandonCheck.Store(&cancel)
	defer debug.SetGCPercent(debug.SetGCPercent(checkGarbage))
	defer func() {
		if v := recover(); v != nil {
			l.config.Log.Error().Bytes("stack", debug.Stack()).Msgf("panic: %v", v)
		}
	}()
	report, err := check.Plan(ctx, p, time.Now())
	return report, err == nil
}

func (l *Plan) announce(p *plan.Plan, report check.Report) {
	last := l.Status().Report
	log := l.config.Log.With().Int64("revision", int64(p.Revision)).Logger()
	news := report.Since(last).Findings
	for _, f := range news[:min(len(news), loggedFindings)] {
		log.Warn().Str("severity", string(f.Severity)).Str("kind", string(f.Kind)).Str("problem", f.Problem).Str("mend", f.Mend).Msg("finding")
	}
	if len(report.Findings) > 0 {
		log.Warn().Int("errors", report.Errors).Int("warnings", report.Warnings).Msg("serving a plan with findings: run planctl check")
	} else if len(last.Findings) > 0 {
		log.Info().Msg("the plan has no findings any more")
	}
	l.note(func(s *Status) {
		s.Report = report
		if s.Plan == p {
			s.Checked = time.Now()
		}
	})
}
