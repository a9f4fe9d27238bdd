package console

import (
	"time"

	"pinx/internal/check"
)

// maxFindings is the most that the page shows.
const maxFindings = 500

type findingsView struct {
	Checked  bool
	At       time.Time
	Report   check.Report
	Findings []check.Finding
}

func findingsPage(r *request) (any, error) {
	if !r.hasReport {
		return &findingsView{}, nil
	}
	return &findingsView{true, r.checkedAt, r.report, r.report.Findings[:min(maxFindings, len(r.report.Findings))]}, nil
}
