// Package calls_test places SIP calls through real PBXs and asserts on what phones and carriers
// receive. Every PBX runs the same scenarios, on the plan in testdata/network.sql.
package calls_test

import (
	"embed"
	"io/fs"
	"os"
	"slices"
	"testing"

	"pinx/test/rig"
)

//go:embed testdata/network.sql testdata/topics/*.sql
var scripts embed.FS

// network is testdata/network.sql, and then what each file in testdata/topics adds to it. All topics
// share one PBX, so each keeps to numbers, phones and trunks of its own.
var network = func() (sql string) {
	topics, _ := fs.Glob(scripts, "testdata/topics/*.sql") // the pattern is well formed
	for _, name := range append([]string{"testdata/network.sql"}, topics...) {
		script, _ := scripts.ReadFile(name) // it is embedded
		sql += string(script) + "\n"
	}
	return sql
}()

// A scenario is named topic/case, so that -run TestCalls/PBX/topic selects a topic.
type scenario struct {
	name string
	play func(*scene)
}

// A topic may also add itself, in its own file: func init() { scenarios = append(scenarios, topic...) }.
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
