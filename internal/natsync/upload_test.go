package natsync

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"pinx/test/routertest"
)

// behind returns the way to a server through a link.
func behind(t *testing.T, c *Cluster, bitsPerSecond int) (*Cluster, *routertest.Link) {
	link := routertest.NewLink(t, bitsPerSecond)
	link.Connect(t, strings.TrimPrefix(c.URLs, "nats://"))
	return &Cluster{URLs: link.URL(), Network: c.Network}, link
}

func connected(t *testing.T, c *Cluster) jetstream.JetStream {
	t.Helper()
	js, err := c.connect("test")
	must(t, err)
	t.Cleanup(js.Conn().Close)
	return js
}

// fetches checks what a router gets that has no plan yet.
func fetches(t *testing.T, c *Cluster, want string) {
	t.Helper()
	f, stop := follow(t, c, mirrorPath(t))
	defer stop()
	awaitMirror(t, f, want)
}

func TestAPlanCrossesASlowLinkBothWays(t *testing.T) {
	t.Parallel()
	slow, _ := behind(t, serve(t, server.Options{}), 10e6)
	content := large() + large() // five seconds of it, which is more than any one request may take
	must(t, publish(t, slow, content, Publication{}))
	fetches(t, slow, content)
}

func TestAPublishThatIsCutOffLeavesAWholePlan(t *testing.T) {
	t.Parallel()
	sent := 0
	for name, c := range map[string]struct {
		last       func([]byte) bool
		says, want string
	}{
		"among the chunks":                {func(b []byte) bool { sent += len(b); return sent > 1<<20 }, "nothing was published", "first"},
		"before the last acknowledgement": {func(b []byte) bool { return bytes.Contains(b, []byte(jetstream.MsgRollup)) }, "either this plan or", large()},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			direct := serve(t, server.Options{})
			must(t, publish(t, direct, "first", Publication{}))
			failing, link := behind(t, direct, 0)
			link.CutAfter(c.last)
			says(t, publish(t, failing, large(), Publication{Patience: chunkTimeout}), c.says)
			fetches(t, direct, c.want)

			must(t, publish(t, direct, "third", Publication{}))
			stream, err := connected(t, direct).Stream(t.Context(), "OBJ_"+direct.planBucket())
			must(t, err)
			if n := stream.CachedInfo().State.Msgs; n != 2 {
				t.Errorf("NATS holds %d messages, want one chunk and its record", n)
			}
		})
	}
}

func TestAPlanThatDoesNotFitLeavesTheLastOne(t *testing.T) {
	t.Parallel()
	c := serve(t, server.Options{})
	_, err := connected(t, c).CreateObjectStore(t.Context(), jetstream.ObjectStoreConfig{Bucket: c.planBucket(), MaxBytes: 1 << 20})
	must(t, err)
	must(t, publish(t, c, "first", Publication{}))
	err = publish(t, c, large(), Publication{})
	says(t, err, "nothing was published")
	says(t, err, "maximum bytes exceeded")
	fetches(t, c, "first")
	must(t, publish(t, c, large()[:1<<19], Publication{}))
}

func TestAnUploadThatIsOvertakenChangesNothing(t *testing.T) {
	t.Parallel()
	c := serve(t, server.Options{})
	must(t, publish(t, c, "first", Publication{}))
	ctx, cancel := context.WithTimeout(t.Context(), routertest.Patience)
	defer cancel()
	slower, err := c.newUpload(ctx, connected(t, c), time.Minute)
	must(t, err)
	must(t, publish(t, c, "second", Publication{}))
	if err := slower.put(ctx, []byte("late"), Release{}); !errors.Is(err, errOvertaken) {
		t.Errorf("got %v, want %v", err, errOvertaken)
	}
	fetches(t, c, "second")
}

func TestAPlanInANewerFormatIsNotFetched(t *testing.T) {
	t.Parallel()
	c := serve(t, server.Options{})
	must(t, publish(t, c, "readable", Publication{Format: 2}))
	f, _ := follow(t, c, mirrorPath(t))
	awaitMirror(t, f, "readable")

	must(t, publish(t, c, "too new", Publication{Revision: 5, Format: 3}))
	awaitProblem(t, f, "revision 5 is in format 3")
	must(t, holds(f.Path, "readable"))
	s, err := c.Survey(t.Context(), 0)
	if err != nil || s.Release.Format != 3 || len(s.Outdated()) != 1 || s.Routers[0].State != Failing {
		t.Errorf("got %+v, %v; want one failing router", s, err)
	}
}
