package daemon_test

import (
	"net"
	"os"
	"strings"
	"testing"

	"pinx/internal/cli"
	"pinx/test/routertest"
)

func TestBadUsage(t *testing.T) {
	for args, want := range map[string]string{
		"--listen=0.0.0.0:0":  "--allow CIDR",
		"--listen=:0":         "--allow CIDR",
		"--http=[::]:0":       "--allow CIDR",
		"--listen=4573":       "missing port",
		"--listen=":           "needs an address",
		"--allow=10.0.0.0/33": `"10.0.0.0/33" is not an address or a block`,
		"--log-level=panic":   "debug, info, warn or error",
		"--log-format=xml":    "json, text or auto",
		"--timeout=0s":        "above zero",
		"--max-connections=0": "above zero",
		"plan.db":             "unknown command",

		"--emergency-webhook=127.0.0.1/hook": "starts with http://",

		"--follow=nats://127.0.0.1:0 --plan=plan.db": "either --plan or --follow",
		"--follow=nats://127.0.0.1:0 --stdio":        "cannot go with --stdio",
		"--follow=nats://127.0.0.1:0 --network=a.b":  "letters, digits",
		"--follow=plan.db":                           "nats://HOST:PORT",
	} {
		refuses(t, 2, want, strings.Fields(args)...)
	}
	refuses(t, 2, "--exchange must name one of berlin, london", "--plan", routertest.NewPlan(t), "--exchange=")
}

func TestBadInput(t *testing.T) {
	refuses(t, 1, `no exchange "paris"`, "--plan", routertest.NewPlan(t), "--exchange=paris")
	refuses(t, 1, "munich", "--plan", routertest.NewPlan(t, routertest.Faulty))
	refuses(t, 1, "address already in use", "--listen", start(t).Listen)
}

func TestWithoutAPlanTheExampleIsServed(t *testing.T) {
	r := start(t, "--exchange=")
	r.Log.Line(t, `"level":"warn"`, "built-in example")
	must(t, contains(r.Answer(t, abroad), "carrier-a"))
}

func askStdio(t *testing.T, args ...string) string {
	t.Helper()
	pbx, program := net.Pipe()
	r, status := new(router), make(chan int)
	cmd := r.command()
	cmd.SetIn(program)
	cmd.SetOut(program)
	go func() {
		code := cli.Run(t.Context(), cmd, append(args, "--stdio", "--exchange=berlin", "--timeout=5m"))
		program.Close()
		status <- code
	}()
	answer, err := routertest.AskAGI(pbx, "201", abroad)
	if code := <-status; err != nil || code != 0 {
		t.Fatalf("status %d, error %v, log:\n%s", code, err, &r.Log)
	}
	r.Log.Line(t, `"message":"call"`)
	return answer
}

func TestStdioKeepsAndUsesTheLastGoodPlan(t *testing.T) {
	path, state := routertest.NewPlan(t), t.TempDir()
	args := []string{"--plan", path, "--state-dir", state}
	must(t, contains(askStdio(t, args...), "carrier-a"))
	first := onlyFile(t, state)
	askStdio(t, args...)
	if !os.SameFile(first, onlyFile(t, state)) {
		t.Error("an unchanged plan was copied again")
	}

	routertest.Edit(t, path, routertest.Endpoint("second"))
	must(t, contains(askStdio(t, args...), "second"))
	routertest.Edit(t, path, routertest.Faulty+";"+routertest.Endpoint("third"))
	must(t, contains(askStdio(t, args...), "second"))
}

func onlyFile(t *testing.T, dir string) os.FileInfo {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) != 1 {
		t.Fatalf("got %v, %v; want one file", entries, err)
	}
	info, err := entries[0].Info()
	must(t, err)
	return info
}
