package manual_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var codeBlock = regexp.MustCompile("(?ms)^```(sql|console)\n(.*?)^```$")

// TestExamples does what each page says, from top to bottom, in an empty directory. An sql block is
// applied to plan.db. In a console block each line after a command must come in its output, in order.
func TestExamples(t *testing.T) {
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", bin, "pinx/cmd/planctl").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, page := range []string{"README.md", "docs/quickstart.md", "docs/cookbook.md", "docs/commands.md", "docs/changes.md"} {
		t.Run(page, func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join("../..", page))
			blocks := codeBlock.FindAllStringSubmatch(string(text), -1)
			if err != nil || len(blocks) == 0 {
				t.Fatalf("no examples: %v", err)
			}
			dir := t.TempDir()
			for _, block := range blocks {
				if block[1] == "sql" {
					expect(t, dir, "planctl apply --plan plan.db - <<'SQL'\n"+block[2]+"SQL", "")
					continue
				}
				for _, step := range strings.Split("\n"+block[2], "\n$ ")[1:] {
					command, output, _ := strings.Cut(step, "\n")
					expect(t, dir, strings.TrimPrefix(command, "go run ./cmd/"), output)
				}
			}
		})
	}
}

// expect lets a command fail only where the page shows its output. A line of … stands for lines left out.
func expect(t *testing.T, dir, command, want string) {
	t.Helper()
	cmd := exec.Command("sh", "-c", command)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil && want == "" {
		t.Fatalf("%s: %v\n%s", command, err, out)
	}
	rest := strings.Split(string(out), "\n")
	for line := range strings.Lines(want) {
		if line = strings.TrimSuffix(line, "\n"); strings.TrimSpace(line) == "…" {
			continue
		}
		i := slices.Index(rest, line)
		if i < 0 {
			t.Errorf("%s: want the line\n%s\nin\n%s", command, line, out)
			return
		}
		rest = rest[i+1:]
	}
}

// link needs a dot, which tells it from a section with a template in pjsip.conf.
var link = regexp.MustCompile(`\]\(([^)#]*\.[^)#]+)[^)]*\)`)

func TestLinks(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	linked := map[string]bool{}
	for _, page := range append(pages, "../../README.md") {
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
