package rig_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"pinx/test/rig"
)

func TestRestartKeepsTheSiteAndItsLog(t *testing.T) {
	rig.Asterisk22.Require(t)
	site := rig.NewSite(t, rig.Asterisk22, rig.NewPlan(t, "INSERT INTO exchanges (name, country) VALUES ('office', 'DE')"), "office")
	site.Start(t)
	site.Restart(t)
	pbx, _ := site.Logs(rig.Mark{})
	if n := strings.Count(pbx, "Asterisk Ready"); n != 2 {
		t.Errorf("Asterisk started %d times, want 2", n)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 15*time.Second)
	defer cancel()
	_, err := site.Peer(rig.Stranger).Agent.Watch(ctx, "nobody")
	if err == nil || ctx.Err() != nil {
		t.Errorf("a lamp that does not exist gives %v, want a refusal", err)
	}
}
