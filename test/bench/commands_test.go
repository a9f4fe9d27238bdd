package bench

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pinx/test/rig"
	"pinx/test/routertest"
)

// BenchmarkCommands compares the commands that load a plan for one call with one that does nothing.
func BenchmarkCommands(b *testing.B) {
	planctl, planFile, state := rig.Command("planctl"), small.planFile(b), b.TempDir()
	took := inTurns(51,
		func() span { return timed(b, planctl, "--version") },
		func() span { return timed(b, planctl, "route", "--plan", planFile, "--from", phone, outside+abroad) },
		func() span { return askProgram(b, "--stdio", "--plan", planFile, "--state-dir", state) })
	limit := took[0] + span(20*time.Millisecond)
	within("planctl route, 500 phones", took[1], took[0], limit)
	within("agi-router --stdio, 500 phones", took[2], took[0], limit)
}

func askProgram(b *testing.B, args ...string) span {
	b.Helper()
	cmd := exec.Command(rig.Command("agi-router"), args...)
	in, err := cmd.StdinPipe()
	check(b, err)
	out, err := cmd.StdoutPipe()
	check(b, err)
	began := time.Now()
	check(b, cmd.Start())
	answer, err := routertest.AskAGI(struct {
		io.Reader
		io.Writer
	}{out, in}, phone, outside+abroad)
	check(b, err)
	check(b, cmd.Wait())
	check(b, routertest.Contains(answer, "@carrier"))
	return since(began)
}

// BenchmarkCheck checks 100 sites with 50,000 numbers.
func BenchmarkCheck(b *testing.B) {
	planFile := full.planFile(b)
	took := inTurns(3, func() span { return timed(b, rig.Command("planctl"), "check", "--plan", planFile) })
	within(fmt.Sprint("planctl check, 100 sites, ", full), took[0], 0, span(10*time.Second))
}

// BenchmarkImport gives a trunk a deck of 250,000 rates, and then another with almost none in common.
func BenchmarkImport(b *testing.B) {
	planFile := small.copyOfPlan(b)
	for carrier, what := range []string{"import 250,000 rates", "replace 250,000 rates"} {
		var deck strings.Builder
		deck.WriteString("Prefix,Rate\n")
		for _, r := range full.deck(carrier) {
			fmt.Fprintf(&deck, "%s,%.5f\n", r.prefix, r.cost)
		}
		path := filepath.Join(b.TempDir(), "deck.csv")
		check(b, os.WriteFile(path, []byte(deck.String()), 0o644))
		took := timed(b, rig.Command("planctl"), "import", "routes", "--plan", planFile, "--trunk", "carrier0", path)
		within(what, took, 0, span(5*time.Second))
	}
}
