// Package moving_test moves an office from a hand-written dialplan to pinx, as docs/moving.md says
// to, and has the doctor examine real PBXs.
package moving_test

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"text/template"
	"time"

	"pinx/test/rig"
)

func TestMain(m *testing.M) { os.Exit(rig.Main(m)) }

const patience = 30 * time.Second

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// planctl returns what the command prints, and its exit status.
func planctl(t *testing.T, stdin string, args ...string) (string, int) {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(rig.Command("planctl"), args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited || stderr.Len() > 0 {
		t.Fatalf("planctl %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	if strings.Contains(string(out), "secret-") {
		t.Errorf("planctl %s shows a password:\n%s", args[0], out)
	}
	return string(out), cmd.ProcessState.ExitCode()
}

func must(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	out, status := planctl(t, stdin, args...)
	if status != 0 {
		t.Fatalf("planctl %s: exit status %d\n%s", strings.Join(args, " "), status, out)
	}
	return out
}

// rewrite changes one of the PBX's files by pairs of a regular expression and its replacement.
func rewrite(t *testing.T, site *rig.Site, name string, pairs ...string) {
	t.Helper()
	path := filepath.Join(site.Dir, name)
	text, err := os.ReadFile(path)
	check(t, err)
	for i := 0; i < len(pairs); i += 2 {
		pattern := regexp.MustCompile(pairs[i])
		if !pattern.Match(text) {
			t.Fatalf("%s has no %s", name, pattern)
		}
		text = pattern.ReplaceAll(text, []byte(pairs[i+1]))
	}
	check(t, os.WriteFile(path, text, 0o644))
}

// peers only tells the rig which agents to start.
const peers = `
INSERT INTO exchanges (name, country) VALUES ('main', 'DE');
INSERT INTO accesses (name, exchange) VALUES ('anna', 'main'), ('ben', 'main'), ('1003', 'main');
INSERT INTO trunks (name, exchange) VALUES ('telco', 'main'), ('sim-box', 'main')`

// guide is how one kind of PBX takes each step.
type guide struct {
	name      string
	endpoints string   // the file that is imported, and that the move changes
	flags     []string // for the import
	before    []string // what the doctor finds before pinx is installed
	after     []string // and once all have moved

	install, moveOne, moveRest, reload func(*testing.T, *rig.Site)
}

// oldOffice starts a PBX with the files in testdata. Its router has a plan fresh from init.
func oldOffice(t *testing.T, flavour rig.Flavour, g guide) *rig.Site {
	t.Helper()
	site := rig.NewSite(t, flavour, rig.NewPlan(t, peers), "main")
	site.Peers = slices.DeleteFunc(site.Peers, func(p *rig.Peer) bool { return p.Endpoint == rig.Stranger })
	site.Plan = &rig.Plan{Path: filepath.Join(t.TempDir(), "plan.db")}
	must(t, "", "init", "--country", "DE", "--area-code", "30", "--main-number", "+493023125200", "--time-zone", "Europe/Berlin", site.Plan.Path)

	site.Files = map[string]string{}
	for _, file := range template.Must(template.ParseGlob("testdata/" + g.name + "/*")).Templates() {
		var text strings.Builder
		check(t, file.Execute(&text, site))
		site.Files[file.Name()] = text.String()
	}
	check(t, os.Mkdir(filepath.Join(site.Dir, "cdr-csv"), 0o755))
	site.Start(t)
	return site
}

func TestMoving(t *testing.T) {
	t.Parallel()
	for flavour, g := range map[rig.Flavour]guide{rig.Asterisk22: asterisk, rig.Asterisk16: asterisk, rig.FreeSWITCH: freeswitch} {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			flavour.Require(t)
			site := oldOffice(t, flavour, g)
			step := func(name string, change func(*testing.T, *rig.Site), routed int) {
				t.Helper()
				t.Log(name)
				change(t, site)
				g.reload(t, site)
				for _, c := range calls {
					c.play(t, site)
				}
				wantRouted(t, site, routed)
			}
			step("the old dialplan decides", func(*testing.T, *rig.Site) {}, 0)

			endpoints := filepath.Join(site.Dir, g.endpoints)
			must(t, "", append([]string{"import", g.name, "--plan", site.Plan.Path, "--replace", endpoints}, g.flags...)...)
			replayUntilClean(t, site)
			wantFindings(t, site, g.before...)

			fallback := must(t, "", "export", "fallback", "--plan", site.Plan.Path, "--exchange", site.Exchange, "--pbx", g.name)
			check(t, os.WriteFile(filepath.Join(site.Dir, "pinx-fallback"+filepath.Ext(endpoints)), []byte(fallback), 0o644))
			site.Router.Start(t) // with the plan as it now is
			g.install(t, site)
			old, err := os.ReadFile(endpoints)
			check(t, err)

			const annas = 3 // of the calls
			step("one phone moves", g.moveOne, annas)
			step("the rest move", g.moveRest, annas+len(calls))
			wantFindings(t, site, g.after...)
			step("all go back", func(*testing.T, *rig.Site) { check(t, os.WriteFile(endpoints, old, 0o644)) }, annas+len(calls))
		})
	}
}

// byHand holds the mends that replay can only describe.
var byHand = map[string]string{"not-barred": `UPDATE accesses SET class = 'internal' WHERE endpoint = '1003';`}

var statements = regexp.MustCompile(`(?:INSERT|UPDATE) .*;`)

// replayUntilClean takes the first mend that replay offers, again and again.
func replayUntilClean(t *testing.T, site *rig.Site) {
	t.Helper()
	records := filepath.Join(site.Dir, "cdr-csv", "Master.csv")
	var mended []string
	for deadline := time.Now().Add(4 * patience); time.Now().Before(deadline) && len(mended) < 2*len(calls); {
		type group struct{ Cause, Mend string }
		var report struct {
			Same, Different, Skipped int
			Groups, Remarks          []group
		}
		out, status := planctl(t, "", "replay", "--plan", site.Plan.Path, "--json", records)
		check(t, json.Unmarshal([]byte(out), &report))
		groups := slices.Concat(report.Groups, report.Remarks)
		switch {
		case report.Skipped > 0 || (status == 1) != (report.Different > 0):
			t.Fatalf("exit status %d with %s", status, out)
		case report.Same+report.Different < len(calls): // Asterisk has yet to write the last
			time.Sleep(100 * time.Millisecond)
		case len(groups) > 0:
			mend := statements.FindString(groups[0].Mend) + byHand[groups[0].Cause]
			if mend == "" {
				t.Fatalf("no mend for %s", out)
			}
			must(t, mend, "apply", "--plan", site.Plan.Path, "-")
			mended = append(mended, groups[0].Cause)
		case len(mended) < 6:
			t.Fatalf("replay has found only %v", mended)
		default:
			t.Log("replay has led to mends for", mended)
			must(t, "", "replay", "--plan", site.Plan.Path, "--save", "sample", records)
			if out := must(t, "", "test", "--plan", site.Plan.Path); strings.Contains(out, "none stored") {
				t.Fatal(out)
			}
			return
		}
	}
	t.Fatalf("replay is not clean after mends for %v", mended)
}

// wantRouted counts the calls that the router has decided, so that neither the old dialplan nor the
// fallback can pass for it.
func wantRouted(t *testing.T, site *rig.Site, want int) {
	t.Helper()
	var log string
	for deadline := time.Now().Add(patience); strings.Count(log, "dialled") < want && time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		_, log = site.Logs(rig.Mark{})
	}
	if got := strings.Count(log, "dialled"); got != want {
		t.Fatalf("the router has decided %d calls, want %d:\n%s", got, want, log)
	}
}
