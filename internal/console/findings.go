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
	at, report := r.loaded.Checked, r.loaded.Report
	if at.IsZero() {
		return &findingsView{}, nil
	}
	return &findingsView{true, at, report, firstOf(report.Findings, maxFindings)}, nil
}
