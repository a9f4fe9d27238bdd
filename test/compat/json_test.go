package compat_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"pinx/test/routertest"
)

// fieldsOf lists the path and kind of each value in some JSON texts, behind a label.
func fieldsOf(t *testing.T, label, texts string) (facts []string) {
	t.Helper()
	var walk func(path string, value any)
	walk = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, field := range value {
				walk(path+"."+key, field)
			}
		case []any:
			for _, element := range value {
				walk(path+"[]", element)
			}
		case nil:
		default:
			facts = append(facts, fmt.Sprintf("%s %s", path, strings.Replace(fmt.Sprintf("%T", value), "float64", "number", 1)))
		}
	}
	for decoder := json.NewDecoder(strings.NewReader(texts)); ; {
		var value any
		err := decoder.Decode(&value)
		if errors.Is(err, io.EOF) {
			return facts
		} else if err != nil {
			t.Fatalf("%s: %v in\n%s", label, err, texts)
		}
		walk(label+": ", value)
	}
}

// newPlan returns a directory with the release's example network in plan.db, and the files that session.txt names.
func newPlan(t *testing.T) string {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/session")))
	run(t, dir, "planctl init --sql network.sql plan.db")
	return dir
}

// Each line of session.txt is a name and a command, whose exit status and fields are promised.
func TestJSONOfCommands(t *testing.T) {
	t.Parallel()
	dir := newPlan(t)
	var facts []string
	for line := range strings.Lines(read(t, "testdata/session/session.txt")) {
		name, command, _ := strings.Cut(line, ": ")
		output, status := run(t, dir, command)
		facts = append(append(facts, fieldsOf(t, name, output)...), fmt.Sprint(name, ": exit status ", status))
	}
	keeps(t, "json", facts)
}

// serve runs a program until the test ends.
func serve(t *testing.T, dir, line string, output io.Writer) {
	cmd := command(t, dir, "exec "+line)
	cmd.Stdout, cmd.Stderr = output, output
	must(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill() // it may have gone already
		_ = cmd.Wait()
	})
}

// ask returns a route's status and type, and the fields of any JSON.
func ask(t *testing.T, program, address, route, body string) []string {
	t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(t.Context(), method, "http://"+address+path, strings.NewReader(body))
	must(t, err)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(t, err)
	kind, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
	label := fmt.Sprint(program, " ", route, " ", response.StatusCode)
	if kind != "application/json" {
		return []string{label + ": " + kind}
	}
	return fieldsOf(t, label, string(text))
}

func TestConsole(t *testing.T) {
	t.Parallel()
	dir := newPlan(t)
	var log routertest.Log
	serve(t, dir, "planctl serve --plan plan.db --listen 127.0.0.1:0", &log)
	address := regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(log.Line(t, "http://"))
	var facts []string
	for _, path := range strings.Fields("/ /directory /regions /routes /findings /guide /number?n=level2:430201 /static/console.css /healthz /v1/status") {
		facts = append(facts, ask(t, "console", address, "GET "+path, "")...)
	}
	for _, body := range []string{`{"exchange":"berlin","from":"201","dialled":"0112","explain":true}`, `{`} {
		facts = append(facts, ask(t, "console", address, "POST /v1/route", body)...)
	}
	keeps(t, "console", facts)
}

var metric = regexp.MustCompile(`(?m)^# TYPE pinx_.*$`)

// One router that follows NATS shows its pages, metrics and log, and the JSON of publish and status.
func TestRouter(t *testing.T) {
	t.Parallel()
	dir, url := newPlan(t), startNATS(t)
	published, _ := run(t, dir, "planctl publish --json --plan plan.db "+url)
	r := &routertest.Router{PBX: routertest.Asterisk}
	serve(t, dir, "agi-router --exchange berlin --listen 127.0.0.1:0 --http 127.0.0.1:0 --timeout 5m --follow "+url, &r.Log)
	r.AwaitListening(t)
	r.AwaitPage(t, "/healthz", `"status":"ok"`, `"checked"`)
	status, _ := run(t, dir, "planctl status --json --wait 90s "+url)

	facts := append(fieldsOf(t, "publish", published), fieldsOf(t, "status", status)...)
	for _, dialled := range []string{"112", "20"} {
		r.Answer(t, dialled)
		facts = append(facts, fieldsOf(t, "log", r.Log.Line(t, `"dialled":"`+dialled+`"`))...)
	}
	for _, path := range []string{"/healthz", "/readyz", "/metrics"} {
		facts = append(facts, ask(t, "router", r.HTTP, "GET "+path, "")...)
	}
	keeps(t, "router", append(facts, metric.FindAllString(r.Get(t, "/metrics"), -1)...))
}

func startNATS(t *testing.T) (url string) {
	s, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoSigs: true})
	must(t, err)
	s.Start()
	t.Cleanup(func() {
		s.Shutdown()
		s.WaitForShutdown()
	})
	if !s.ReadyForConnections(routertest.Patience) {
		t.Fatal("NATS did not start")
	}
	return s.ClientURL()
}
