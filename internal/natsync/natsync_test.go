package natsync

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"pinx/plan"
	"pinx/test/routertest"
)

// These tests have one server. Those of a cluster, with the real commands, are in test/operations.

var must = routertest.Must

func serve(t *testing.T, o server.Options) *Cluster {
	t.Helper()
	o.Host, o.Port, o.JetStream, o.StoreDir, o.NoSigs = "127.0.0.1", server.RANDOM_PORT, true, t.TempDir(), true
	o.AuthTimeout, o.TLSTimeout = routertest.Patience.Seconds(), routertest.Patience.Seconds()
	s, err := server.NewServer(&o)
	must(t, err)
	s.Start()
	t.Cleanup(func() {
		s.Shutdown()
		s.WaitForShutdown()
	})
	if !s.ReadyForConnections(routertest.Patience) {
		t.Fatal("NATS did not start")
	}
	return &Cluster{URLs: "nats://" + s.Addr().String(), Network: "default"}
}

// publish sends some bytes: to this package a plan is only a file.
func publish(t *testing.T, c *Cluster, content string, p Publication) error {
	t.Helper()
	p.Path = filepath.Join(t.TempDir(), "plan.db")
	must(t, os.WriteFile(p.Path, []byte(content), 0o600))
	p.Patience = cmp.Or(p.Patience, routertest.Patience)
	_, err := c.Publish(t.Context(), p)
	return err
}

// follow runs a follower whose router serves whatever is in the file, until stop is called.
func follow(t *testing.T, c *Cluster, path string) (f *Follower, stop func()) {
	f = &Follower{Cluster: c, Path: path, Log: zerolog.Nop(), Serving: func() (Router, time.Time) {
		return Router{Name: "pbx 1:4573", Exchange: "berlin", Format: 2}, modified(path)
	}}
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { f.Run(ctx) })
	stop = func() {
		cancel()
		running.Wait()
	}
	t.Cleanup(stop)
	return f, stop
}

// large returns more than a message can hold, even compressed.
func large() string {
	content := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content) // never fails
	return string(content)
}

func mirrorPath(t *testing.T) string { return filepath.Join(t.TempDir(), "mirror.db") }

func holds(path, want string) error {
	got, err := os.ReadFile(path)
	if err == nil && string(got) != want {
		err = fmt.Errorf("the mirror holds %.20q, want %.20q", got, want)
	}
	return err
}

func awaitMirror(t *testing.T, f *Follower, want string) {
	t.Helper()
	routertest.Await(t, func() error { return errors.Join(holds(f.Path, want), f.Problem()) })
}

func awaitProblem(t *testing.T, f *Follower, want string) {
	t.Helper()
	routertest.Await(t, func() error { return routertest.Contains(fmt.Sprint(f.Problem()), want) })
}

func says(t *testing.T, err error, want string) {
	t.Helper()
	must(t, routertest.Contains(fmt.Sprint(err), want))
}

func TestAFollowerWaitsForThePlanAndMirrorsEachRelease(t *testing.T) {
	t.Parallel()
	c := serve(t, server.Options{})
	f, _ := follow(t, c, mirrorPath(t))
	awaitProblem(t, f, ErrUnpublished.Error())

	for i, content := range []string{"first", large(), "third"} {
		must(t, publish(t, c, content, Publication{Revision: plan.Revision(i)}))
		awaitMirror(t, f, content)
	}
	must(t, os.Remove(f.Path))
	awaitMirror(t, f, "third")
}

func TestADamagedMirrorIsFetchedAgainAtTheStart(t *testing.T) {
	t.Parallel()
	c, path := serve(t, server.Options{}), mirrorPath(t)
	must(t, publish(t, c, "whole", Publication{}))
	must(t, os.WriteFile(path, []byte("wh"), 0o600))
	f, _ := follow(t, c, path)
	awaitMirror(t, f, "whole")
}

func TestAnOlderRevisionNeedsForce(t *testing.T) {
	t.Parallel()
	c := serve(t, server.Options{})
	must(t, publish(t, c, "newer", Publication{Revision: 7}))
	f, _ := follow(t, c, mirrorPath(t))
	says(t, publish(t, c, "older", Publication{Revision: 6}), "revision 7 is published already")
	awaitMirror(t, f, "newer")
	must(t, publish(t, c, "older", Publication{Revision: 6, Force: true}))
	awaitMirror(t, f, "older")
}

func TestNetworksAreKeptApart(t *testing.T) {
	t.Parallel()
	c := serve(t, server.Options{})
	must(t, publish(t, c, "plan", Publication{}))
	_, err := (&Cluster{URLs: c.URLs, Network: "other"}).Survey(t.Context(), 0)
	says(t, err, ErrUnpublished.Error())
}

func TestWhatDoesNotVerifyIsNotTaken(t *testing.T) {
	t.Parallel()
	c := serve(t, server.Options{})
	must(t, publish(t, c, "good", Publication{}))
	f, _ := follow(t, c, mirrorPath(t))
	awaitMirror(t, f, "good")

	js, err := c.connect("test")
	must(t, err)
	defer js.Conn().Close()
	stores, err := c.stores(t.Context(), js)
	must(t, err)
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	_, err = zip.Write([]byte("other"))
	must(t, errors.Join(err, zip.Close()))
	claimed := Release{Revision: 2, SHA256: strings.Repeat("0", 64), Size: 5}.metadata()
	for _, bad := range []struct {
		content  []byte
		metadata map[string]string
		want     string
	}{
		{packed.Bytes(), claimed, errMismatch.Error()},
		{[]byte("this is not compressed"), claimed, "gzip"},
		{packed.Bytes(), nil, "not written by planctl publish"},
	} {
		_, err := stores.plans.Put(t.Context(), jetstream.ObjectMeta{Name: objectName, Metadata: bad.metadata}, bytes.NewReader(bad.content))
		must(t, err)
		awaitProblem(t, f, bad.want)
		must(t, holds(f.Path, "good"))
	}
	must(t, publish(t, c, "mended", Publication{Force: true}))
	awaitMirror(t, f, "mended")
	if left, _ := os.ReadDir(filepath.Dir(f.Path)); len(left) != 1 {
		t.Errorf("drafts were left: %v", left)
	}
}

func TestSurveyAndForget(t *testing.T) {
	t.Parallel()
	c := serve(t, server.Options{})
	survey := func(wait time.Duration, want ...State) {
		t.Helper()
		s, err := c.Survey(t.Context(), wait)
		if err != nil || len(s.Routers) != len(want) || len(want) > 0 && s.Routers[0].State != want[0] {
			t.Fatalf("got %+v, %v; want %v", s, err, want)
		}
	}
	must(t, publish(t, c, "first", Publication{}))
	survey(0)
	_, stop := follow(t, c, mirrorPath(t))
	survey(routertest.Patience, Current)
	stop()
	must(t, publish(t, c, "second", Publication{}))
	survey(pollInterval, Behind)

	says(t, c.Forget(t.Context(), "pbx 2:4573"), "not found")
	must(t, c.Forget(t.Context(), "pbx 1:4573"))
	survey(0)
}

func TestStates(t *testing.T) {
	now, release := time.Now(), Release{SHA256: "new"}
	for want, r := range map[State]Router{
		Current: {SHA256: "new", Seen: now.Add(-2 * reportInterval)},
		Behind:  {SHA256: "old", Seen: now},
		Failing: {SHA256: "old", Seen: now, Problem: "no such exchange"},
		Silent:  {SHA256: "new", Seen: now.Add(-time.Minute)},
	} {
		if got := r.stateAt(now, release); got != want {
			t.Errorf("%+v is %s, want %s", r, got, want)
		}
	}
}

func TestValidate(t *testing.T) {
	for c, want := range map[Cluster]string{
		{URLs: "nats://a:4222, tls://user:p%40ss@b", Network: "n-1"}: "<nil>",
		{URLs: "", Network: "n"}:                                     "nats://HOST:PORT",
		{URLs: "nats://a,", Network: "n"}:                            "nats://HOST:PORT",
		{URLs: "http://a", Network: "n"}:                             "nats://HOST:PORT",
		{URLs: "nats://user:secret/@a", Network: "n"}:                "%-escapes",
		{URLs: "nats://a", Network: "a.b"}:                           "letters, digits",
		{URLs: "nats://a", Network: "n", Cert: "file"}:               "go together",
	} {
		err := c.Validate()
		if says(t, err, want); strings.Contains(fmt.Sprint(err), "secret") {
			t.Errorf("the password is in %q", err)
		}
	}
}
