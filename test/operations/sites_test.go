package operations_test

import (
	"encoding/json"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"pinx/internal/natsync"
	"pinx/store"
	"pinx/test/routertest"
)

// site is a router that follows, and can be started again on the same disk.
type site struct {
	*router
	pbx  routertest.PBX
	args []string
}

func follower(t *testing.T, pbx routertest.PBX, name, urls string) *site {
	s := &site{pbx: pbx, args: []string{"--follow", urls, "--router-name", name, "--state-dir", t.TempDir()}}
	s.router = launch(t, pbx, berlin(t, pbx, s.args...))
	return s
}

func (s *site) restart(t *testing.T) {
	s.kill()
	s.router = start(t, s.pbx, berlin(t, s.pbx, s.args...))
}

// publish edits the plan so that an answer shows it, and publishes it.
func publish(t *testing.T, path, urls, endpoint string) {
	t.Helper()
	routertest.Edit(t, path, routertest.Endpoint(endpoint))
	must(t, contains(planctl(t, 0, "publish", "--plan", path, "--timeout=3m", urls), "Published revision"))
}

// allServe waits as an administrator would, and then holds planctl status to its word.
func allServe(t *testing.T, urls, endpoint string, sites ...*site) {
	t.Helper()
	var s natsync.Survey
	routertest.Await(t, func() error { // a router that has never reported cannot be waited for
		text := planctl(t, 0, "status", "--json", "--wait=3m", urls)
		must(t, json.Unmarshal([]byte(text), &s))
		if len(s.Routers) != len(sites) {
			return contains(text, "every router")
		}
		return nil
	})
	for i, site := range sites {
		site.AwaitListening(t)
		must(t, contains(site.Answer(t, abroad), endpoint))
		if got := site.Metric(t, "pinx_plan_revision"); got != float64(s.Release.Revision) || s.Routers[i].Revision != s.Release.Revision {
			t.Errorf("a router serves revision %v, and status says %+v", got, s)
		}
	}
}

func TestARevisionReachesEveryRouterWithOneNodeDown(t *testing.T) {
	t.Parallel()
	c, path := newCluster(t), routertest.NewPlan(t)
	sites := []*site{follower(t, routertest.Asterisk, "a", c.urls()), follower(t, routertest.FreeSWITCH, "b", c.urls()), follower(t, routertest.Asterisk, "c", c.urls())}
	sites[0].Log.Line(t, "waiting for the first plan")
	publish(t, path, c.urls(), "all-up")
	allServe(t, c.urls(), "all-up", sites...)

	down := c.leader(t)
	down.stop()
	publish(t, path, c.urls(), "leader-down")
	sites = append(sites, follower(t, routertest.FreeSWITCH, "d", c.urls()))
	allServe(t, c.urls(), "leader-down", sites...)

	// The node that has missed a revision comes back, and then has to make up the majority.
	next := c.leader(t)
	down.start(t)
	routertest.Await(t, func() error { return contains(down.Healthz(nil).Status, "ok") })
	next.stop()
	publish(t, path, c.urls(), "another-down")
	allServe(t, c.urls(), "another-down", sites...)
}

func TestARouterThatIsCutOffRoutesRestartsAndCatchesUp(t *testing.T) {
	t.Parallel()
	c, path, line := newCluster(t), routertest.NewPlan(t), routertest.NewLink(t, 0)
	line.Connect(t, c[0].Addr().String())
	publish(t, path, c.urls(), "first")
	sites := []*site{follower(t, routertest.Asterisk, "a", line.URL()), follower(t, routertest.FreeSWITCH, "b", line.URL())}
	allServe(t, c.urls(), "first", sites...)

	line.Cut()
	publish(t, path, c.urls(), "missed")
	publish(t, path, c.urls(), "third")
	for _, s := range sites {
		for range 2 {
			s.AwaitPage(t, "/healthz", "degraded", "cannot follow NATS")
			must(t, contains(s.Get(t, "/metrics"), "pinx_following 0\n"))
			must(t, contains(s.Answer(t, abroad), "first"))
			s.restart(t)
		}
	}
	if text := planctl(t, 1, "status", "--wait=1s", c.urls()); contains(text, "current") == nil {
		t.Errorf("a router that is cut off is current:\n%s", text)
	}

	line.Connect(t, c[1].Addr().String())
	allServe(t, c.urls(), "third", sites...)
	sites[0].AwaitPage(t, "/healthz", `"status":"ok"`)
}

func TestRoutersOutliveTheWholeCluster(t *testing.T) {
	t.Parallel()
	c, path := newCluster(t), routertest.NewPlan(t)
	publish(t, path, c.urls(), "first")
	s := follower(t, routertest.Asterisk, "a", c.urls())
	allServe(t, c.urls(), "first", s)

	c[0].stop()
	c[1].stop()
	must(t, contains(planctl(t, 1, "publish", "--plan", path, "--timeout=2s", c.urls()), "NATS"))
	c[2].stop()
	must(t, contains(planctl(t, 1, "status", c.urls()), "connect to NATS"))
	must(t, contains(s.Answer(t, abroad), "first"))

	for _, n := range c {
		n.start(t)
	}
	publish(t, path, c.urls(), "second")
	allServe(t, c.urls(), "second", s)
}

func TestWhatIsUnsoundReachesNoCall(t *testing.T) {
	t.Parallel()
	c, path := newCluster(t), routertest.NewPlan(t)
	must(t, contains(planctl(t, 1, "status", c.urls()), "no plan has been published"))
	publish(t, path, c.urls(), "good")
	s := follower(t, routertest.Asterisk, "a", c.urls())
	allServe(t, c.urls(), "good", s)

	for edit, says := range map[string]string{routertest.Faulty: "munich", routertest.Unsound: "Nothing was published", "": "published already"} {
		must(t, contains(planctl(t, 1, "publish", "--plan", routertest.NewPlan(t, edit), c.urls()), says))
	}
	failing := routertest.NewPlan(t)
	planctl(t, 0, "route", "--plan", failing, "--exchange=berlin", "--from=201", "--save=abroad", abroad)
	routertest.Edit(t, failing, routertest.Endpoint("forced"))
	must(t, contains(planctl(t, 1, "publish", "--plan", failing, c.urls()), "abroad", "Nothing was published"))
	allServe(t, c.urls(), "good", s)
	planctl(t, 0, "publish", "--plan", failing, "--force", c.urls())
	allServe(t, c.urls(), "forced", s)
	routertest.Edit(t, path, routertest.Endpoint("between"))
	publish(t, path, c.urls(), "better")
	allServe(t, c.urls(), "better", s)

	// A sound plan that lacks the router's exchange gets as far as the router.
	routertest.Edit(t, path, `UPDATE exchanges SET name = 'bonn' WHERE name = 'berlin'`)
	publish(t, path, c.urls(), "renamed")
	routertest.Await(t, func() error { return contains(planctl(t, 0, "status", c.urls()), "failing", `no exchange "berlin"`) })
	s.restart(t)
	must(t, contains(s.Answer(t, abroad), "better"))

	s.kill()
	status := command(t, "planctl", "status", "--forget=a")
	status.Env = []string{"PINX_NATS=" + c.urls()}
	must(t, contains(output(t, 0, status), "No router"))
}

func TestPublishAndStatusUsage(t *testing.T) {
	must(t, contains(planctl(t, 2, "status"), "nats://HOST:PORT"))
	must(t, contains(planctl(t, 2, "publish", "nats://127.0.0.1:0"), "plan"))
	must(t, contains(planctl(t, 2, "publish", "--plan", os.DevNull, "--replicas=9", "nats://127.0.0.1:0"), "from 1 to 5"))
}

// The first release's router reports no format. This test says what it would.
func TestPublishAndStatusNameARouterThatIsTooOld(t *testing.T) {
	t.Parallel()
	c, path := newCluster(t), routertest.NewPlan(t)
	publish(t, path, c.urls(), "first")
	conn, err := nats.Connect(c.urls())
	must(t, err)
	defer conn.Close()
	routertest.Await(t, func() error {
		_, err := conn.Request("$KV.pinx-default-routers.b2xk", []byte(`{"name":"old","exchange":"munich","version":"v1","revision":1}`), 3*time.Second)
		return err
	})

	must(t, contains(planctl(t, 0, "publish", "--plan", path, c.urls()), fmt.Sprint("(format ", store.Format), "router old at munich", "only up to format 1"))
	must(t, contains(planctl(t, 0, "status", c.urls()), "old: revision", "keeps its last good plan"))

	first := write(t, "plan.db", string(read(t, "../release/testdata/format1.sqlite")))
	if said := planctl(t, 0, "publish", "--force", "--plan", first, c.urls()); contains(said, "(format 1,") != nil || contains(said, "Warning") == nil {
		t.Errorf("a plan in the first format is for every router, but publish says:\n%s", said)
	}
}
