package freeswitch_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"pinx/internal/pbx"
	"pinx/internal/pbx/freeswitch"
	"pinx/store"
	"pinx/test/rig"
	"pinx/test/sipua"
)

var record = flag.Bool("record", false, "make testdata/calls anew, by calls through the FreeSWITCH on PATH")

func TestMain(m *testing.M) {
	if flag.Parse(); *record {
		os.Exit(rig.Main(m))
	}
	m.Run()
}

// A response is what an endpoint says to the INVITE that it gets.
type response struct {
	endpoint string
	status   int
	headers  []string
}

// A recordedCall is made in the reference network's Berlin.
type recordedCall struct {
	name, from, user string
	headers          []string
	responses        []response
	final            int
	connected        string // the user that the caller's 200 OK asserts
}

var recordedCalls = []recordedCall{
	{"refused", "lobby", "004066969123", nil, nil, 603, ""},
	{"emergency", "lobby", "112", nil, []response{{"carrier-a", 200, nil}}, 200, ""},
	{"second-number", "201", "202", nil, []response{{"202", 200, []string{"P-Asserted-Identity: <sip:203@phone.example>"}}}, 200, "203"},
	{"withheld-both-ways", "201", "*31%23004066969123", nil, []response{
		{"carrier-b", 503, nil},
		{"carrier-a", 200, []string{"P-Asserted-Identity: <sip:+494066969123@carrier.example>", "Privacy: id"}},
	}, 200, ""},
	{"forwarded", "carrier-a", "+493023125202;isub=12", []string{`P-Asserted-Identity: "O'Neil, Pat" <sip:+494066969123@carrier.example>`},
		[]response{{"202", 302, []string{"Contact: <sip:201@phone.example>"}}, {"201", 200, nil}}, 200, "+493023125201"},
}

func TestRecord(t *testing.T) {
	if !*record {
		t.Skip("runs with -record")
	}
	rig.FreeSWITCH.Require(t)
	site := rig.NewSite(t, rig.FreeSWITCH, rig.NewPlan(t, store.ExampleSQL), "berlin")
	site.Start(t)
	site.Router.Kill()
	responder := berlin(t, "")
	for _, call := range recordedCalls {
		listener, err := net.Listen("tcp", site.Router.Addr.String())
		must(t, err)
		var router sync.WaitGroup
		router.Go(func() { recordQuestions(t, listener, responder, call.name) })
		call.make(t, site)
		listener.Close()
		router.Wait()
	}
}

// recordQuestions is a router that writes down each connection's bytes.
func recordQuestions(t *testing.T, listener net.Listener, responder *pbx.Responder, name string) {
	var questions sync.WaitGroup
	defer questions.Wait()
	for n := 1; ; n++ {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		questions.Go(func() {
			defer conn.Close()
			var in, out bytes.Buffer
			path := filepath.Join("testdata", "calls", fmt.Sprint(name, "-", n))
			if err := errors.Join(
				freeswitch.Serve(readWriter{io.TeeReader(conn, &in), io.MultiWriter(conn, &out)}, responder),
				os.WriteFile(path+".from-fs", in.Bytes(), 0o644),
				os.WriteFile(path+".to-fs", out.Bytes(), 0o644),
			); err != nil {
				t.Error(err)
			}
		})
	}
}

func (c *recordedCall) make(t *testing.T, site *rig.Site) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	caller := site.Peer(c.from).Agent
	out, err := caller.Dial(sipua.Invite{URI: caller.URI(c.user), Headers: c.headers})
	must(t, err)
	for _, r := range c.responses {
		in, err := site.Peer(r.endpoint).Agent.Accept(ctx)
		must(t, err)
		must(t, in.Reply(r.status, r.headers...))
	}
	final, err := out.Final(ctx)
	must(t, err)
	if connected := final.Address("P-Asserted-Identity").User(); final.Status != c.final || connected != c.connected {
		t.Errorf("%s: got %d from %q, want %d from %q", c.name, final.Status, connected, c.final, c.connected)
	}
	must(t, out.Hangup(ctx))
}
