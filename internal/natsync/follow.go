package natsync

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"
)

const (
	// pollInterval is how often a follower asks what is published. Asking needs no state in the
	// server, so nothing can be missed when one fails.
	pollInterval = 500 * time.Millisecond
	// maxBackoff spaces out the attempts that fail.
	maxBackoff = 4 * time.Second
)

var errCutOff = errors.New("cut off from NATS")

// Follower keeps a file the same as the published plan, and reports what its router serves. It
// replaces the file by rename, so the router follows it like any other plan.
type Follower struct {
	Cluster *Cluster
	Path    string
	Log     zerolog.Logger
	// Serving returns what the router says of itself, and when the plan that it serves was written.
	Serving func() (Router, time.Time)

	problem atomic.Pointer[error]

	js        jetstream.JetStream
	stores    stores
	have      string    // the digest of the file
	haveSince time.Time // when it was published
	reported  Router
}

// Problem says why the file may be out of date, or is nil. It is safe for any goroutine.
func (f *Follower) Problem() error {
	if p := f.problem.Load(); p != nil {
		return *p
	}
	return errCutOff
}

// Run follows until the context ends, whatever fails.
func (f *Follower) Run(ctx context.Context) {
	defer func() {
		if f.js != nil {
			f.js.Conn().Close()
		}
	}()
	f.have, _, _ = digestFile(io.Discard, f.Path) // a file that is missing or damaged matches no release
	f.haveSince = modified(f.Path)
	for pause := pollInterval; ; {
		err := f.sync(ctx)
		if ctx.Err() != nil {
			return
		}
		if f.js != nil {
			err = forbidden(f.js, err)
		}
		f.note(err)
		if pause = min(2*pause, maxBackoff); err == nil {
			pause = pollInterval
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

func (f *Follower) note(err error) {
	before := f.problem.Swap(&err)
	switch {
	case err == nil && (before == nil || *before != nil):
		f.Log.Info().Msg("following NATS")
	case err != nil && (before == nil || *before == nil || (*before).Error() != err.Error()):
		f.Log.Warn().Err(err).Msg("cannot follow NATS: will keep trying")
	}
}

func (f *Follower) sync(ctx context.Context) (err error) {
	if f.js == nil || f.js.Conn().IsClosed() {
		router, _ := f.Serving()
		f.stores = stores{}
		if f.js, err = f.Cluster.connect("pinx " + router.Name); err != nil {
			return err
		}
	}
	if !f.js.Conn().IsConnected() {
		return errCutOff
	}
	if f.stores.routers == nil {
		if f.stores, err = f.Cluster.stores(ctx, f.js); err != nil {
			return err
		}
	}
	err = f.mirror(ctx)
	return errors.Join(err, f.report(ctx, err))
}

func (f *Follower) mirror(ctx context.Context) error {
	release, err := latest(ctx, f.stores.plans)
	if err != nil {
		return err
	}
	if modified(f.Path).IsZero() {
		f.have = ""
	}
	if release.SHA256 == f.have {
		return nil
	}
	// A plan that the router cannot read must not replace one that it can.
	router, _ := f.Serving()
	if err := release.readableBy(router.Format); err != nil {
		return err
	}
	// Any server may have answered, even one that lags behind. Never go back in time on its word.
	if f.have != "" && release.Published.Before(f.haveSince) {
		state, err := f.stores.plans.Status(ctx) // which only the leader gives
		if err != nil {
			return err
		}
		if bucket, ok := state.(*jetstream.ObjectBucketStatus); ok && bucket.StreamInfo().State.LastTime.After(release.Published) {
			return nil
		}
	}
	f.Log.Debug().Int64("revision", int64(release.Revision)).Int64("bytes", release.Size).Msg("fetching a plan")
	if err := fetch(ctx, f.stores.plans, release, f.Path); err != nil {
		return fmt.Errorf("fetch revision %d: %w", release.Revision, err)
	}
	f.have, f.haveSince = release.SHA256, release.Published
	f.Log.Info().Int64("revision", int64(release.Revision)).Str("sha256", release.SHA256).Msg("plan fetched")
	return nil
}

func modified(path string) time.Time {
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}
