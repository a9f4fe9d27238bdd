// Package bench measures pinx beside its baselines. `make bench` runs it, and prints one table.
//
// Most benchmarks here time other processes, so each runs once, repeats what it needs to by itself,
// and takes turns with its baseline.
package bench

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"
	"text/tabwriter"
	"time"

	"pinx/test/rig"
)

// scratch is a directory that lasts from one benchmark to the next.
var scratch string

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == replayArgument {
		fmt.Fprintln(os.Stderr, replayServer(os.Args[2], os.Args[3]))
		os.Exit(1)
	}
	flag.Parse()
	if flag.Lookup("test.bench").Value.String() == "" {
		os.Exit(m.Run())
	}
	var err error
	if scratch, err = os.MkdirTemp("", "pinx-bench-"); err != nil {
		panic(err)
	}
	status := rig.Main(m)
	printResults()
	os.RemoveAll(scratch)
	os.Exit(status)
}

// A result is a figure beside its baseline.
type result struct {
	what, pinx, baseline, outcome, target string
	met                                   bool
}

var results []result

func printResults() {
	if len(results) == 0 {
		return
	}
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "\nWHAT\tPINX\tBASELINE\tOUTCOME\tTARGET\t")
	for _, r := range results {
		verdict := ""
		if !r.met && r.target != "" {
			verdict = "MISSED"
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\n", r.what, r.pinx, r.baseline, r.outcome, r.target, verdict)
	}
	w.Flush()
}

// figure is a measurement that prints with its unit.
type figure interface {
	~int64 | ~float64
	fmt.Stringer
}

// A goal judges the ratio of pinx's figure to the baseline's.
type goal func(ratio float64) (outcome, target string, met bool)

func timesLess(n float64) goal {
	return func(ratio float64) (string, string, bool) {
		return fmt.Sprintf("%.1f times less", 1/ratio), fmt.Sprintf("%g times less", n), 1/ratio >= n
	}
}

func atMostTimes(n float64) goal {
	return func(ratio float64) (string, string, bool) {
		return fmt.Sprintf("%.2f times", ratio), fmt.Sprintf("%g times at most", n), ratio <= n
	}
}

func atLeastPercent(n float64) goal {
	return func(ratio float64) (string, string, bool) {
		return fmt.Sprintf("%.1f%%", 100*ratio), fmt.Sprintf("%g%% at least", n), 100*ratio >= n
	}
}

// forInformation drops a goal's target.
func forInformation(g goal) goal {
	return func(ratio float64) (string, string, bool) {
		outcome, _, _ := g(ratio)
		return outcome, "", true
	}
}

func compare[T figure](what string, pinx, baseline T, g goal) {
	outcome, target, met := g(float64(pinx) / float64(baseline))
	results = append(results, result{what, pinx.String(), baseline.String(), outcome, target, met})
}

// within records a time that has a limit. The baseline may be 0.
func within(what string, took, baseline, limit span) {
	r := result{what: what, pinx: took.String(), target: "under " + limit.String(), met: took < limit}
	if baseline != 0 {
		r.baseline = baseline.String()
	}
	results = append(results, r)
}

// span is a duration that prints with three digits.
type span time.Duration

func since(start time.Time) span { return span(time.Since(start)) }

func (s span) String() string {
	unit := time.Duration(1)
	for time.Duration(s) >= 1000*unit {
		unit *= 10
	}
	return time.Duration(s).Round(unit).String()
}

type megabytes float64

func (m megabytes) String() string { return fmt.Sprintf("%.0f MB", float64(m)) }

type perSecond float64

func (p perSecond) String() string { return fmt.Sprintf("%.0f/s", float64(p)) }

func percentile[T cmp.Ordered](samples []T, p int) T {
	return slices.Sorted(slices.Values(samples))[(len(samples)-1)*p/100]
}

func median[T cmp.Ordered](samples []T) T { return percentile(samples, 50) }

// inTurns takes some measurements in turn, a number of times, and returns the median of each.
func inTurns[T cmp.Ordered](rounds int, measurements ...func() T) []T {
	samples := make([][]T, len(measurements))
	for range rounds {
		for i, measure := range measurements {
			samples[i] = append(samples[i], measure())
		}
	}
	medians := make([]T, len(samples))
	for i := range samples {
		medians[i] = median(samples[i])
	}
	return medians
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
