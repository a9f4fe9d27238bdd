package natsync

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"pinx/plan"
)

// objectName names the plan in its object store: a SQLite file, compressed with gzip.
const objectName = "plan.db.gz"

// firstFormat is that of the first release, whose plans and routers name none.
const firstFormat = 1

// maxPlanSize bounds what a follower writes to its disk.
const maxPlanSize = 2 << 30

// ErrUnpublished reports that NATS holds no plan for the network.
var ErrUnpublished = errors.New("no plan has been published: run planctl publish, or correct --network")

// Release describes a published plan. Its digest identifies it: two files may be at one revision.
type Release struct {
	Revision  plan.Revision `json:"revision"`
	Format    int           `json:"format"`
	SHA256    string        `json:"sha256"`
	Size      int64         `json:"size"`
	Published time.Time     `json:"published"`
}

func (r Release) metadata() map[string]string {
	return map[string]string{
		"revision": strconv.FormatInt(int64(r.Revision), 10), "sha256": r.SHA256, "size": strconv.FormatInt(r.Size, 10),
		"format": strconv.Itoa(r.Format),
	}
}

func releaseOf(info *jetstream.ObjectInfo) (Release, error) {
	revision, revisionErr := strconv.ParseInt(info.Metadata["revision"], 10, 64)
	size, sizeErr := strconv.ParseInt(info.Metadata["size"], 10, 64)
	format, _ := strconv.Atoi(info.Metadata["format"]) // 0 if it is not said
	r := Release{Revision: plan.Revision(revision), Format: max(format, firstFormat), SHA256: info.Metadata["sha256"], Size: size, Published: info.ModTime}
	if revisionErr != nil || sizeErr != nil || size > maxPlanSize || len(r.SHA256) != 2*sha256.Size {
		return Release{}, fmt.Errorf("%s in %s was not written by planctl publish", objectName, info.Bucket)
	}
	return r, nil
}

// readableBy returns an error unless a router that reads formats up to the given one can serve the release.
func (r Release) readableBy(format int) error {
	if r.Format <= format {
		return nil
	}
	return fmt.Errorf("revision %d is in format %d, from a newer release of pinx, and this router reads only up to format %d: "+
		"it keeps its last good plan until you upgrade it", r.Revision, r.Format, format)
}

func latest(ctx context.Context, plans jetstream.ObjectStore) (Release, error) {
	info, err := plans.GetInfo(ctx, objectName)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return Release{}, ErrUnpublished
	} else if err != nil {
		return Release{}, err
	}
	return releaseOf(info)
}

// stores are a network's two buckets.
type stores struct {
	plans   jetstream.ObjectStore
	routers jetstream.KeyValue
}

func (c *Cluster) stores(ctx context.Context, js jetstream.JetStream) (s stores, err error) {
	if s.plans, err = js.ObjectStore(ctx, c.planBucket()); err == nil {
		s.routers, err = js.KeyValue(ctx, c.routerBucket())
	}
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		err = ErrUnpublished
	}
	return s, err
}

// digest copies a reader, and returns its SHA-256 and size.
func digest(w io.Writer, r io.Reader) (string, int64, error) {
	hash := sha256.New()
	size, err := io.Copy(io.MultiWriter(w, hash), r)
	return hex.EncodeToString(hash.Sum(nil)), size, err
}

func digestFile(w io.Writer, path string) (string, int64, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", 0, err
	}
	defer f.Close()
	return digest(w, f)
}
