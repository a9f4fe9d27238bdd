package bench

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"pinx/test/rig"
	"pinx/test/routertest"
)

// lastInit matches what GODEBUG=inittrace=1 says of a package: when it began, and how long it took.
var lastInit = regexp.MustCompile(`(?s).*@([\d.]+) ms, ([\d.]+) ms clock`)

// BenchmarkBeforeMain is what every command pays for starting its packages.
func BenchmarkBeforeMain(b *testing.B) {
	for _, name := range []string{"planctl", "agi-router", "esl-router"} {
		took := inTurns(31, func() span {
			cmd := exec.Command(rig.Command(name), "--version")
			cmd.Env = []string{"GODEBUG=inittrace=1"}
			trace, err := cmd.CombinedOutput()
			check(b, err)
			var began, lasted float64
			_, err = fmt.Sscan(lastInit.ReplaceAllString(string(trace), "$1 $2 "), &began, &lasted)
			check(b, err)
			return span((began + lasted) * float64(time.Millisecond))
		})
		within("before main, "+name, took[0], 0, span(10*time.Millisecond))
	}
}

// BenchmarkCommands times the commands that load a plan for one call, from start to exit, as a caller
// waits for them. The baseline is a command that does nothing.
func BenchmarkCommands(b *testing.B) {
	planctl, planFile, state := rig.Command("planctl"), small.planFile(b), b.TempDir()
	took := inTurns(31,
		func() span { return timed(b, planctl, "--version") },
		func() span { return timed(b, planctl, "route", "--plan", planFile, "--from", phone, outside+abroad) },
		func() span { return timed(b, rig.Command("agi-router"), "--version") },
		func() span { return askProgram(b, "--stdio", "--plan", planFile, "--state-dir", state) })
	const limit = span(30 * time.Millisecond)
	within("planctl route, 500 phones", took[1], took[0], limit)
	within("agi-router --stdio, 500 phones", took[3], took[2], limit)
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

// BenchmarkProof checks 100 sites with 50,000 numbers, and applies edits of one row to them.
func BenchmarkProof(b *testing.B) {
	planctl, planFile, script := rig.Command("planctl"), full.copyOfPlan(b), filepath.Join(b.TempDir(), "edit.sql")
	round := 0
	apply := func(edit func(round int) string) func() span {
		return func() span {
			round++
			check(b, os.WriteFile(script, []byte(edit(round)), 0o644))
			return timed(b, planctl, "apply", "--plan", planFile, script)
		}
	}
	took := inTurns(3, func() span { return timed(b, planctl, "check", "--plan", planFile) }, apply(editRoute), apply(editNumber))
	for i, what := range []string{"planctl check", "planctl apply, one route", "planctl apply, one number"} {
		within(fmt.Sprint(what, ", ", full), took[i], 0, span(3*time.Second))
	}
}

// BenchmarkImport gives a trunk ten decks of 250,000 rates. The second has almost no prefix of the first,
// and each later one changes every rate. Then it lists the history, and imports the last deck again.
func BenchmarkImport(b *testing.B) {
	planctl, planFile, path := rig.Command("planctl"), small.copyOfPlan(b), filepath.Join(b.TempDir(), "deck.csv")
	load := func(rates []rate, surcharge float64) span {
		var deck strings.Builder
		deck.WriteString("Prefix,Rate\n")
		for _, r := range rates {
			fmt.Fprintf(&deck, "%s,%.5f\n", r.prefix, r.cost+surcharge)
		}
		check(b, os.WriteFile(path, []byte(deck.String()), 0o644))
		return timed(b, planctl, "import", "routes", "--plan", planFile, "--trunk", "carrier0", path)
	}
	rates := full.deck(1)
	within("import 250,000 rates", load(full.deck(0), 0), 0, span(5*time.Second))
	within("replace 250,000 rates", load(rates, 0), 0, span(5*time.Second))
	const more, step = 8, 0.0001
	for i := range more {
		load(rates, float64(i+1)*step)
	}
	took := inTurns(3, func() span { return timed(b, planctl, "history", "--plan", planFile) })
	within("planctl history after ten imports", took[0], 0, span(500*time.Millisecond))

	before := sizeOf(b, planFile)
	load(rates, more*step)
	compare("the file, after an import that changes nothing", sizeOf(b, planFile), before, atMostTimes(1))
}

func sizeOf(b *testing.B, path string) megabytes {
	b.Helper()
	info, err := os.Stat(path)
	check(b, err)
	return megabytes(info.Size()) / 1e6
}
