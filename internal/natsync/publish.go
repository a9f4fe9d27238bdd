package natsync

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"pinx/plan"
)

const (
	// forgetAfter is how long a router that has stopped reporting is still listed.
	forgetAfter = 7 * 24 * time.Hour
	// maxUploads is how often a publish starts again because another came between.
	maxUploads = 3
)

// Publication is a plan to publish.
type Publication struct {
	Path     string // a file that nobody is writing to
	Revision plan.Revision
	Format   int
	Replicas int  // for buckets that are not there yet; 0 means three in a cluster, else one
	Force    bool // publish it even over a later revision
	// Patience is how long NATS may stay silent, as in an election. The whole may take far longer.
	Patience time.Duration
}

// Publish replaces the network's plan. However it ends, the published plan is a whole one.
func (c *Cluster) Publish(ctx context.Context, p Publication) (Release, error) {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	sum, size, err := digestFile(zip, p.Path)
	if err = errors.Join(err, zip.Close()); err != nil {
		return Release{}, err
	}
	if size > maxPlanSize {
		return Release{}, fmt.Errorf("the plan has %d bytes, and at most %d can be published: run planctl history prune", size, maxPlanSize)
	}
	release := Release{Revision: p.Revision, Format: p.Format, SHA256: sum, Size: size}

	js, err := c.connect("planctl publish")
	if err != nil {
		return Release{}, err
	}
	defer js.Conn().Close()
	// An upload also seems overtaken if a server that lags told it what was published.
	for range maxUploads {
		err = c.replace(ctx, js, p, packed.Bytes(), release)
		if !errors.Is(err, errOvertaken) {
			break
		}
	}
	release.Published = time.Now().UTC()
	return release, err
}

func (c *Cluster) replace(ctx context.Context, js jetstream.JetStream, p Publication, packed []byte, release Release) error {
	var u *upload
	err := insistFor(ctx, js, p.Patience, func(ctx context.Context) error {
		plans, err := c.prepare(ctx, js, p.Replicas)
		if err != nil {
			return err
		}
		// First, so that any plan that is published after refuseOlder has looked overtakes it.
		u, err = c.newUpload(ctx, js, p.Patience)
		if err != nil || p.Force {
			return err
		}
		return refuseOlder(ctx, plans, p.Revision)
	})
	if err != nil {
		return err
	}
	return u.put(ctx, packed, release)
}

// prepare makes the buckets that are missing, and leaves the others as an administrator has set them.
func (c *Cluster) prepare(ctx context.Context, js jetstream.JetStream, replicas int) (jetstream.ObjectStore, error) {
	if replicas == 0 && js.Conn().ConnectedClusterName() != "" {
		replicas = 3
	}
	_, err := js.KeyValue(ctx, c.routerBucket())
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		_, err = js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: c.routerBucket(), Replicas: replicas, TTL: forgetAfter})
	}
	if err != nil {
		return nil, fmt.Errorf("bucket %s (a new one needs as many servers up as --replicas): %w", c.routerBucket(), err)
	}
	plans, err := js.ObjectStore(ctx, c.planBucket())
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		plans, err = js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: c.planBucket(), Replicas: replicas})
	}
	if err != nil {
		return nil, fmt.Errorf("bucket %s: %w", c.planBucket(), err)
	}
	return plans, nil
}

// refuseOlder keeps a forgotten copy of the plan from undoing later edits at every site.
func refuseOlder(ctx context.Context, plans jetstream.ObjectStore, revision plan.Revision) error {
	current, err := latest(ctx, plans)
	if errors.Is(err, ErrUnpublished) {
		return nil
	}
	if err == nil && current.Revision > revision {
		return fmt.Errorf("revision %d is published already, and this plan is only at %d: --force replaces it", current.Revision, revision)
	}
	return err
}
