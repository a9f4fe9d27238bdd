package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress shows one bar at a time on a terminal, and nothing anywhere else.
type progress struct {
	terminal io.Writer // nil if there is none
	bar      *progressbar.ProgressBar
	label    string
}

func newProgress(w io.Writer) *progress {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return &progress{terminal: w}
	}
	return &progress{}
}

// stage returns the function that moves the bar of one stage of the work. A total of 0 is unknown.
func (p *progress) stage(label string) func(done, total int) {
	if p.terminal == nil {
		return nil
	}
	return func(done, total int) {
		if p.label != label {
			p.clear()
			if total == 0 {
				total = -1
			}
			p.label, p.bar = label, progressbar.NewOptions(total, progressbar.OptionSetWriter(p.terminal),
				progressbar.OptionSetDescription(label), progressbar.OptionThrottle(100*time.Millisecond),
				progressbar.OptionSetRenderBlankState(true), progressbar.OptionSetSpinnerChangeInterval(0),
				progressbar.OptionSetPredictTime(false), progressbar.OptionClearOnFinish())
		}
		_ = p.bar.Set(done) // a bar that cannot be drawn must not stop the work
	}
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
