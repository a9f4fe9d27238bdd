// Package compat_test holds pinx to its promise that a program written against the first release keeps
// working. Each guard compares the checkout with a record of that release in testdata, so it needs no
// history. After a later release, record that one:
//
//	go test ./test/compat -args -record /path/to/its/checkout
package compat_test

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"pinx/test/routertest"
)

var record = flag.String("record", "", "write the records from the release in this `directory`")

var must = routertest.Must

// checkout is the root of the source that is looked at.
func checkout() string {
	if *record != "" {
		return *record
	}
	return "../.."
}

// bin lasts from one run to the next, so that an unchanged command is not linked again.
var bin = sync.OnceValues(func() (string, error) {
	dir, err := filepath.Abs(filepath.Join(checkout(), "bin", "compat"))
	if err != nil {
		return "", err
	}
	if _, err := goTool("build", "-buildvcs=false", "-o", dir+"/", "./cmd/..."); err != nil {
		return "", err
	}
	return dir, nil
})

// goTool runs go in the checkout. Go reuses a test's result until a file that the test has looked at
// changes, so the sources are listed first.
func goTool(args ...string) (string, error) {
	err := filepath.WalkDir(checkout(), func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && (entry.Name() == ".git" || entry.Name() == "bin") {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		return "", err
	}
	var complaints strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = checkout(), &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, &complaints)
	}
	return string(out), nil
}

// command returns a shell command that finds the checkout's programs and no settings.
func command(t *testing.T, dir, line string) *exec.Cmd {
	t.Helper()
	programs, err := bin()
	must(t, err)
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir, cmd.Env = dir, []string{"PATH=" + programs + ":/usr/bin:/bin", "HOME=" + dir}
	return cmd
}

// run returns the standard output and exit status of a shell command.
func run(t *testing.T, dir, line string) (output string, status int) {
	t.Helper()
	var complaints strings.Builder
	cmd := command(t, dir, line)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil && len(out) == 0 {
		t.Errorf("%s: %v\n%s", line, err, &complaints)
	}
	return string(out), cmd.ProcessState.ExitCode()
}

// keeps fails unless each line of a record is among today's facts. New facts are no break.
func keeps(t *testing.T, name string, facts []string) {
	t.Helper()
	path := filepath.Join("testdata", name+".txt")
	if *record != "" {
		slices.Sort(facts)
		must(t, os.WriteFile(path, []byte(strings.Join(slices.Compact(facts), "\n")+"\n"), 0o644))
	}
	for promised := range strings.SplitSeq(strings.TrimSpace(read(t, path)), "\n") {
		if !slices.Contains(facts, promised) {
			t.Errorf("the release has this, and the checkout does not: %s", promised)
		}
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}
