package main

import (
	"io"
	"testing"

	"pinx/internal/cli"
)

func TestRestoreReplacesThePlanAndItsHistory(t *testing.T) {
	path, backup := examplePlan(t), examplePlan(t)
	applied(t, backup, cheapCarrierOff, "--note", "in the backup").want(t, 0)
	restore := newRestore()
	restore.SetOut(io.Discard)
	if status := cli.Run(t.Context(), restore, []string{"--plan", path, backup}); status != 0 || dumped(t, path) != dumped(t, backup) {
		t.Errorf("status %d, and the plan is not the backup's", status)
	}
	planctl(t, "", "history", "--plan", path).want(t, 0, "in the backup")
}
