// Package moving_test moves an office from a hand-written dialplan to pinx, as docs/moving.md says
// to, and has the doctor examine real PBXs.
package moving_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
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
	"pinx/test/sipua"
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

// call is one that the office makes, with whom it rings and the number that a trunk is sent.
type call struct{ from, dialled, rings, sent string }

const (
	answered = "(the PBX answers)"
	refused  = "(refused)"
)

var calls = []call{
	{"anna", "1002", "ben", ""},
	{"ben", "1003", "1003", ""},
	{"1003", "1500", "anna ben", ""},
	{"anna", "904066969900", "telco", "04066969900"},
	{"ben", "90012125550100", "telco", "0012125550100"},
	{"ben", "900447700900123", "sim-box", "+447700900123"},
	{"1003", "112", "telco", "112"},
	{"1003", "904066969900", refused, ""},
	{"anna", "*43", answered, ""},
	{"telco", "03023125200", "1003", ""},
	{"telco", "03023125210", "anna", ""},
}

// play makes a call, and sees that it rings those whom it should and nobody else. The last of them answers.
func (c call) play(t *testing.T, site *rig.Site) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	mark := site.Mark()
	fail := func(err error) {
		t.Helper()
		if err != nil {
			pbx, router := site.Logs(mark)
			t.Fatalf("%s dials %s: %v\n%s\n%s", c.from, c.dialled, err, pbx, router)
		}
	}
	agent := site.Peer(c.from).Agent
	invite := sipua.Invite{URI: agent.URI(c.dialled)}
	if c.from == "telco" {
		invite.From = "<" + agent.URI("04066969900") + ">"
	}
	caller, err := agent.Dial(invite)
	fail(err)
	var legs []*sipua.Call
	if c.rings != answered && c.rings != refused {
		ringing, stop := caller.UntilRefused(ctx)
		defer stop()
		for name := range strings.FieldsSeq(c.rings) {
			leg, err := site.Peer(name).Agent.Accept(ringing)
			fail(err)
			if got := (sipua.Address{URI: leg.Invite().URI}).Number(); c.sent != "" && got != c.sent {
				fail(fmt.Errorf("%s is sent %s, want %s", name, got, c.sent))
			}
			fail(leg.Reply(180))
			legs = append(legs, leg)
		}
		fail(legs[len(legs)-1].Reply(200))
	}
	final, err := caller.Final(ctx)
	fail(err)
	if (final.Status == 200) == (c.rings == refused) {
		fail(errors.New(final.StartLine()))
	}
	if c.rings == answered {
		fail(caller.Flows(ctx))
	}
	fail(caller.Hangup(ctx))
	for _, leg := range legs {
		fail(leg.Ended(ctx))
	}
	for _, p := range site.Peers {
		if len(p.Agent.Waiting()) > 0 {
			fail(fmt.Errorf("%s rings too", p.Endpoint))
		}
		p.Agent.Forget()
	}
}

// peers only tells the rig which agents to start.
const peers = `
INSERT INTO exchanges (name, country) VALUES ('main', 'DE');
INSERT INTO accesses (name, exchange) VALUES ('anna', 'main'), ('ben', 'main'), ('1003', 'main');
INSERT INTO trunks (name, exchange) VALUES ('telco', 'main'), ('sim-box', 'main')`

// oldOffice starts an Asterisk with the files in testdata. Its router has a plan fresh from init.
func oldOffice(t *testing.T, flavour rig.Flavour) *rig.Site {
	t.Helper()
	site := rig.NewSite(t, flavour, rig.NewPlan(t, peers), "main")
	site.Peers = slices.DeleteFunc(site.Peers, func(p *rig.Peer) bool { return p.Endpoint == rig.Stranger || p.Endpoint == rig.Probe })
	site.Plan = &rig.Plan{Path: filepath.Join(t.TempDir(), "plan.db")}
	must(t, "", "init", "--country", "DE", "--area-code", "30", "--main-number", "+493023125200", "--time-zone", "Europe/Berlin", site.Plan.Path)

	site.Files = map[string]string{"extra-modules.conf": "load = cdr_csv.so\nload = app_echo.so\n"}
	for _, file := range template.Must(template.ParseGlob("testdata/*.conf")).Templates() {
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
	for _, flavour := range []rig.Flavour{rig.Asterisk22, rig.Asterisk16} {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			flavour.Require(t)
			site := oldOffice(t, flavour)
			playAll := func() {
				t.Helper()
				for _, c := range calls {
					c.play(t, site)
				}
			}
			playAll()
			must(t, "", "import", "asterisk", "--plan", site.Plan.Path, "--replace", filepath.Join(site.Dir, "pjsip.conf"))
			replayUntilClean(t, site)
			wantFindings(t, site, "error dialplan", "error fallback", "error open-trunk sim-box telco", "error router", "error service closed echo leave-message voicemail",
				"warning not-moved 1003 anna ben sim-box telco")
			old, err := os.ReadFile(filepath.Join(site.Dir, "pjsip.conf"))
			check(t, err)

			t.Log("one phone moves")
			install(t, site)
			rewrite(t, site, "pjsip.conf", `^`, "#include pinx-pjsip.conf\n", `\[anna\]\(staff\)`, "[anna](media,pinx-access)")
			site.Ask(t, "module reload res_pjsip.so")
			playAll()
			wantRouted(t, site, 3)

			t.Log("the rest move")
			rewrite(t, site, "pjsip.conf", `\]\(staff\)`, "](media,pinx-access)", `\]\(media\)`, "](media,pinx-trunk)", `context = (lobby|incoming)\n`, "")
			site.Ask(t, "module reload res_pjsip.so")
			wantFindings(t, site)
			playAll()
			wantRouted(t, site, 3+len(calls))

			t.Log("all go back")
			check(t, os.WriteFile(filepath.Join(site.Dir, "pjsip.conf"), old, 0o644))
			site.Ask(t, "module reload res_pjsip.so")
			playAll()
			wantRouted(t, site, 3+len(calls))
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
		groups := append(report.Groups, report.Remarks...)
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

// install puts pinx beside the old dialplan, which decides as before.
func install(t *testing.T, site *rig.Site) {
	t.Helper()
	fallback := must(t, "", "export", "fallback", "--plan", site.Plan.Path, "--exchange", site.Exchange, "--pbx", "asterisk")
	check(t, os.WriteFile(filepath.Join(site.Dir, "pinx-fallback.conf"), []byte(fallback), 0o644))
	rewrite(t, site, "extensions.conf", `\[globals\]`, "[globals]\nPINX_ROUTER = "+site.Router.Addr.String(),
		`$`, "\n#include pinx.conf\n#include pinx-services.conf\n")
	rewrite(t, site, "pinx-services.conf", `\[pinx-services\]`, "[pinx-services]\nexten => echo,1,Goto(phones,*43,1)")
	site.Router.Start(t) // with the plan as it now is
	site.Ask(t, "dialplan reload")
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
