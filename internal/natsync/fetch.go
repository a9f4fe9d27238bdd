package natsync

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// A transfer is given up when it has stood still for maxStall, or has taken maxTransfer in all.
	maxStall    = 15 * time.Second
	maxTransfer = time.Hour
)

var (
	errStalled  = errors.New("the transfer has stalled")
	errMismatch = errors.New("what arrived does not have the published SHA-256")
)

// fetch puts a release at a path, once it is whole, verified and durable. The file has the time of
// its publication.
func fetch(ctx context.Context, plans jetstream.ObjectStore, release Release, path string) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(dir, "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	defer draft.Close()
	if err := download(ctx, plans, release, draft); err != nil {
		return err
	}
	if err := errors.Join(os.Chtimes(draft.Name(), release.Published, release.Published), draft.Sync()); err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), path); err != nil {
		return err
	}
	return syncDirectory(dir)
}

// syncDirectory makes a rename outlast a power cut.
func syncDirectory(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	return dir.Sync()
}

func download(ctx context.Context, plans jetstream.ObjectStore, release Release, w io.Writer) error {
	ctx, cancel := context.WithTimeout(ctx, maxTransfer)
	defer cancel()
	// Nothing interrupts the reading of an object, so a pipe stands in between that can be broken.
	packed, feed := io.Pipe()
	defer packed.Close()
	stall := time.AfterFunc(maxStall, func() { feed.CloseWithError(errStalled) })
	defer stall.Stop()
	context.AfterFunc(ctx, func() { feed.CloseWithError(ctx.Err()) })
	go func() {
		object, err := plans.Get(ctx, objectName)
		if err == nil {
			_, err = io.Copy(progress{feed, stall}, object)
			object.Close()
		}
		feed.CloseWithError(err)
	}()

	zip, err := gzip.NewReader(packed)
	if err != nil {
		return err
	}
	sum, _, err := digest(w, io.LimitReader(zip, release.Size+1))
	if err == nil && sum != release.SHA256 {
		err = errMismatch
	}
	return err
}

// progress puts off a timer with each write.
type progress struct {
	w     io.Writer
	stall *time.Timer
}

func (p progress) Write(b []byte) (int, error) {
	p.stall.Reset(maxStall)
	return p.w.Write(b)
}
