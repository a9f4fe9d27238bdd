package manual_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var codeBlock = regexp.MustCompile("(?ms)^```(sql|console)\n(.*?)^```$")

// exitStatus is how a page says that a command fails: a comment at the end of its line.
var exitStatus = regexp.MustCompile(`\s# exit status (\d+)$`)

func manualPages(t *testing.T) []string {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	return append(pages, "../../README.md")
}

// TestExamples does what each page with a console block says, from top to bottom, in an empty directory.
// An sql block is applied to plan.db. In a console block each line after a command must come in its
// output, in order, and the command must succeed unless it ends in "# exit status 1" or the like.
func TestExamples(t *testing.T) {
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", bin, "pinx/cmd/planctl").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	dependOnSources(t)
	tried := 0
	for _, page := range manualPages(t) {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(string(text), "\n```console\n") {
			continue
		}
		tried++
		t.Run(filepath.Base(page), func(t *testing.T) { follow(t, string(text)) })
	}
	if tried == 0 {
		t.Error("no page has examples")
	}
}

// dependOnSources lists what planctl is built from, since Go reuses a test's result until something that
// the test has looked at changes.
func dependOnSources(t *testing.T) {
	dirs, err := exec.Command("go", "list", "-deps", "-f", "{{if and .Module .Module.Main}}{{.Dir}}{{end}}", "pinx/cmd/planctl").Output()
	if err != nil {
		t.Fatal(err)
	}
	for dir := range strings.Lines(string(dirs)) {
		if _, err := os.ReadDir(strings.TrimSpace(dir)); err != nil {
			t.Fatal(err)
		}
	}
}

func follow(t *testing.T, page string) {
	dir := t.TempDir()
	for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		steps := [][2]string{{"planctl apply --plan plan.db - <<'SQL'\n" + block[2] + "SQL", ""}}
		if block[1] == "console" {
			steps = nil
			for _, step := range strings.Split("\n"+block[2], "\n$ ")[1:] {
				command, output, _ := strings.Cut(step, "\n")
				steps = append(steps, [2]string{strings.TrimPrefix(command, "go run ./cmd/"), output})
			}
		}
		for _, step := range steps {
			if err := expect(dir, step[0], step[1]); err != nil {
				t.Error(err)
			}
		}
	}
}

// expect runs a command of the manual. A line of … stands for lines left out. With pipefail, a command
// that fails at the head of a pipe counts too.
func expect(dir, command, want string) error {
	cmd := exec.Command("bash", "-o", "pipefail", "-c", command)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		return err
	}
	wantStatus := "0"
	if said := exitStatus.FindStringSubmatch(command); said != nil {
		wantStatus = said[1]
	}
	if status := fmt.Sprint(cmd.ProcessState.ExitCode()); status != wantStatus {
		return fmt.Errorf("%s: exit status %s, want %s\n%s", command, status, wantStatus, out)
	}
	rest := strings.Split(string(out), "\n")
	for line := range strings.Lines(want) {
		if line = strings.TrimSuffix(line, "\n"); strings.TrimSpace(line) == "…" {
			continue
		}
		i := slices.Index(rest, line)
		if i < 0 {
			return fmt.Errorf("%s: want the line\n%s\nin\n%s", command, line, out)
		}
		rest = rest[i+1:]
	}
	return nil
}

func TestAnExampleCanFail(t *testing.T) {
	for command, holds := range map[string]bool{
		"echo said":                         true,
		"echo other":                        false,
		"echo said; exit 1":                 false,
		"(echo said; exit 1) | cat":         false,
		"echo said; exit 1 # exit status 1": true,
		"echo said; exit 2 # exit status 1": false,
		"echo said # exit status 1":         false,
	} {
		if err := expect(t.TempDir(), command, "said\n"); (err == nil) != holds {
			t.Errorf("%s: got %v", command, err)
		}
	}
}

// link needs a dot, which tells it from a section with a template in pjsip.conf.
var link = regexp.MustCompile(`\]\(([^)#]*\.[^)#]+)[^)]*\)`)

func TestLinks(t *testing.T) {
	pages, linked := manualPages(t), map[string]bool{"../../README.md": true}
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range link.FindAllStringSubmatch(string(text), -1) {
			target := filepath.Join(filepath.Dir(page), match[1])
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			}
			linked[target] = true
		}
	}
	for _, page := range pages {
		if !linked[page] {
			t.Errorf("nothing links to %s", page)
		}
	}
}
