package natsync

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"pinx/plan"
)

const (
	// A router reports when anything changes, and every reportInterval. After silentAfter it is missed.
	reportInterval = 10 * time.Second
	silentAfter    = 3*reportInterval + 5*time.Second

	maxProblem = 2000 // bytes
)

// State is how a router stands to the published plan.
type State string

// The states.
const (
	Current State = "current" // it serves it
	Behind  State = "behind"  // it has yet to fetch or load it
	Failing State = "failing" // it cannot, and says why
	Silent  State = "silent"  // it has stopped, or is cut off
)

// Router is what a router last said of itself.
type Router struct {
	Name     string        `json:"name"`
	Exchange string        `json:"exchange"`
	Version  string        `json:"version"`
	Format   int           `json:"format"` // the newest that it reads
	Revision plan.Revision `json:"revision"`
	SHA256   string        `json:"sha256,omitempty"` // of the plan in force, if that is the one last fetched
	Problem  string        `json:"problem,omitempty"`
	Seen     time.Time     `json:"seen"`
	State    State         `json:"state,omitempty"` // set by Survey
}

// report tells NATS what the router serves, if that is news.
func (f *Follower) report(ctx context.Context, fetchErr error) error {
	router, written := f.Serving()
	if written.Equal(modified(f.Path)) {
		router.SHA256 = f.have
	}
	if fetchErr != nil {
		router.Problem = fetchErr.Error()
	}
	router.Problem = router.Problem[:min(len(router.Problem), maxProblem)]
	if router.Seen = f.reported.Seen; router == f.reported && time.Since(router.Seen) < reportInterval {
		return nil
	}
	router.Seen = time.Now()
	value, err := json.Marshal(router)
	if err == nil {
		_, err = f.stores.routers.Put(ctx, keyOf(router.Name), value)
	}
	if err != nil {
		return fmt.Errorf("report to %s: %w", f.Cluster.routerBucket(), err)
	}
	f.reported = router
	return nil
}

// Survey is the published plan, and the routers that follow it.
type Survey struct {
	Release Release  `json:"release"`
	Routers []Router `json:"routers"`
}

// AllCurrent reports whether there are routers, and all serve the published plan.
func (s Survey) AllCurrent() bool {
	return len(s.Routers) > 0 && !slices.ContainsFunc(s.Routers, func(r Router) bool { return r.State != Current })
}

// Outdated returns the routers that are too old to read the published plan.
func (s Survey) Outdated() []Router {
	return slices.DeleteFunc(slices.Clone(s.Routers), func(r Router) bool { return r.Format >= s.Release.Format })
}

// Survey asks what is published and what each router serves. It asks again until all are current,
// for as long as it may wait.
func (c *Cluster) Survey(ctx context.Context, wait time.Duration) (s Survey, err error) {
	js, err := c.connect("planctl status")
	if err != nil {
		return s, err
	}
	defer js.Conn().Close()
	for end := time.Now().Add(wait); ; time.Sleep(pollInterval / 2) {
		err = insist(ctx, js, func(ctx context.Context) (err error) {
			s, err = c.survey(ctx, js)
			return err
		})
		if err != nil || s.AllCurrent() || !time.Now().Before(end) {
			return s, err
		}
	}
}

func (c *Cluster) survey(ctx context.Context, js jetstream.JetStream) (s Survey, err error) {
	stores, err := c.stores(ctx, js)
	if err == nil {
		s.Release, err = latest(ctx, stores.plans)
	}
	if err == nil {
		s.Routers, err = readRouters(ctx, stores.routers, s.Release)
	}
	slices.SortFunc(s.Routers, func(a, b Router) int { return cmp.Or(cmp.Compare(a.Exchange, b.Exchange), cmp.Compare(a.Name, b.Name)) })
	return s, err
}

// Forget takes a router off the list. One that still runs comes back with its next report.
func (c *Cluster) Forget(ctx context.Context, name string) error {
	js, err := c.connect("planctl status")
	if err != nil {
		return err
	}
	defer js.Conn().Close()
	return insist(ctx, js, func(ctx context.Context) error {
		stores, err := c.stores(ctx, js)
		if err != nil {
			return err
		}
		if _, err := stores.routers.Get(ctx, keyOf(name)); err != nil {
			return fmt.Errorf("router %q: %w", name, err)
		}
		return stores.routers.Delete(ctx, keyOf(name))
	})
}

// keyOf writes a router's name in the few characters that a key may have.
func keyOf(name string) string { return base64.RawURLEncoding.EncodeToString([]byte(name)) }

func readRouters(ctx context.Context, bucket jetstream.KeyValue, release Release) ([]Router, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*requestTimeout)
	defer cancel()
	watcher, err := bucket.WatchAll(ctx, jetstream.IgnoreDeletes())
	if err != nil {
		return nil, err
	}
	defer func() { _ = watcher.Stop() }() // the server drops it anyway, with the connection
	routers := []Router{}
	for entry := range watcher.Updates() {
		if entry == nil { // the end of what was there
			return routers, nil
		}
		var r Router
		if err := json.Unmarshal(entry.Value(), &r); err != nil {
			return nil, fmt.Errorf("key %s in %s is no router's report: %w", entry.Key(), entry.Bucket(), err)
		}
		r.Seen = entry.Created() // by the server's clock, which may be better than the router's
		r.Format = max(r.Format, firstFormat)
		if err := release.readableBy(r.Format); err != nil {
			r.Problem = err.Error() // even before it has tried, and in the same words for a router of any age
		}
		r.State = r.stateAt(time.Now(), release)
		routers = append(slices.DeleteFunc(routers, func(old Router) bool { return old.Name == r.Name }), r)
	}
	return nil, context.DeadlineExceeded
}

func (r Router) stateAt(now time.Time, release Release) State {
	switch {
	case now.Sub(r.Seen) > silentAfter:
		return Silent
	case r.SHA256 == release.SHA256:
		return Current
	case r.Problem != "":
		return Failing
	}
	return Behind
}
