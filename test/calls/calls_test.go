// Package calls_test places SIP calls through real PBXs and asserts on what phones and carriers
// receive. Every PBX runs the same scenarios, on the plan in testdata/network.sql.
package calls_test

import (
	_ "embed"
	"os"
	"slices"
	"testing"

	"pinx/test/rig"
)

//go:embed testdata/network.sql
var network string

// A scenario is named topic/case, so that -run TestCalls/PBX/topic selects a topic.
type scenario struct {
	name string
	play func(*scene)
}

var scenarios = slices.Concat(
	basics, causes, hunts, emergencies, identities, clir, colp, forwards, transfers, ties,
	hostile(), twoStage, interworking, trunks, failures(),
)

func TestMain(m *testing.M) { os.Exit(rig.Main(m)) }

func TestCalls(t *testing.T) {
	t.Parallel()
	for _, flavour := range rig.Flavours {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			flavour.Require(t)
			berlin := rig.NewSite(t, flavour, rig.NewPlan(t, network), "berlin")
			berlin.Start(t)
			play(t, scenarios, berlin)
		})
	}
}

func play(t *testing.T, scenarios []scenario, sites ...*rig.Site) {
	for _, each := range scenarios {
		t.Run(each.name, func(t *testing.T) { each.play(newScene(t, sites)) })
	}
}
