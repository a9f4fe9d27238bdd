package natsync

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	chunkSize = 128 << 10
	// chunkTimeout is how long one chunk may take before it is sent again. It suits 128 kbit/s.
	chunkTimeout = 10 * time.Second
)

// errOvertaken reports that the published plan is no longer the one that an upload set out to replace.
var errOvertaken = errors.New("another plan was published meanwhile: see planctl status, and publish again if yours should replace it")

// An upload writes the plan's object in an object store's own layout: chunks on a new subject, and
// then one record that points at them.
//
// ObjectStore.Put does the same, but sends everything at once, so that on a slow link the last
// acknowledgements come too late. It then deletes its chunks, though its record has replaced the old one.
// Here the record goes only when every chunk is stored, and nothing it may point at is ever deleted.
type upload struct {
	js       jetstream.JetStream
	stream   jetstream.Stream
	patience time.Duration // for each request
	info     jetstream.ObjectInfo
	replaces uint64 // the sequence number of the record in force at the start, or 0
	first    uint64 // that of the first chunk
}

func (c *Cluster) newUpload(ctx context.Context, js jetstream.JetStream, patience time.Duration) (u *upload, err error) {
	u = &upload{js: js, patience: patience, info: jetstream.ObjectInfo{Bucket: c.planBucket(), NUID: rand.Text()}}
	if u.stream, err = js.Stream(ctx, "OBJ_"+c.planBucket()); err != nil {
		return nil, err
	}
	record, err := u.stream.GetLastMsgForSubject(ctx, u.recordSubject())
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return u, nil
	} else if err != nil {
		return nil, err
	}
	u.replaces = record.Sequence
	return u, nil
}

func (u *upload) chunkSubject(id string) string { return "$O." + u.info.Bucket + ".C." + id }

func (u *upload) recordSubject() string {
	return "$O." + u.info.Bucket + ".M." + base64.URLEncoding.EncodeToString([]byte(objectName))
}

// put publishes some bytes as the plan.
func (u *upload) put(ctx context.Context, packed []byte, release Release) error {
	hash := sha256.New()
	hash.Write(packed)
	u.info.ObjectMeta = jetstream.ObjectMeta{Name: objectName, Metadata: release.metadata(), Opts: &jetstream.ObjectMetaOptions{ChunkSize: chunkSize}}
	u.info.Size, u.info.Digest = uint64(len(packed)), jetstream.GetObjectDigestValue(hash)

	// What a failed purge leaves only takes room, until the next publish purges it.
	if err := u.sendChunks(ctx, packed); err != nil {
		_ = u.stream.Purge(ctx, jetstream.WithPurgeSubject(u.chunkSubject(u.info.NUID)))
		return fmt.Errorf("nothing was published, and the routers keep the plan that they have: %w", err)
	}
	if err := u.sendRecord(ctx); err != nil {
		return err
	}
	// An upload that began before this one can no longer succeed, and a later one has later chunks.
	_ = u.stream.Purge(ctx, jetstream.WithPurgeSubject(u.chunkSubject(">")), jetstream.WithPurgeSequence(u.first))
	return nil
}

// sendChunks sends one at a time, so that each request is quick however large the plan is.
func (u *upload) sendChunks(ctx context.Context, packed []byte) error {
	subject := u.chunkSubject(u.info.NUID)
	for chunk := range slices.Chunk(packed, chunkSize) {
		id := jetstream.WithMsgID(fmt.Sprint(u.info.NUID, "-", u.info.Chunks)) // so that one sent again is stored once
		err := u.insist(ctx, func(ctx context.Context) error {
			ctx, cancel := context.WithTimeout(ctx, chunkTimeout)
			defer cancel()
			ack, err := u.js.Publish(ctx, subject, chunk, id)
			if err == nil && u.first == 0 {
				u.first = ack.Sequence
			}
			return err
		})
		if err != nil {
			return err
		}
		u.info.Chunks++
	}
	return u.insist(ctx, func(ctx context.Context) error {
		stored, err := u.stream.Info(ctx, jetstream.WithSubjectFilter(subject))
		if err == nil && stored.State.Subjects[subject] != uint64(u.info.Chunks) {
			return fmt.Errorf("NATS holds %d of the plan's %d parts: publish again", stored.State.Subjects[subject], u.info.Chunks)
		}
		return err
	})
}

// sendRecord is the one step that changes the published plan.
func (u *upload) sendRecord(ctx context.Context) error {
	record, err := json.Marshal(u.info)
	if err != nil {
		return err
	}
	err = u.insist(ctx, func(ctx context.Context) error {
		message := &nats.Msg{Subject: u.recordSubject(), Data: record, Header: nats.Header{jetstream.MsgRollup: {jetstream.MsgRollupSubject}}}
		_, err := u.js.PublishMsg(ctx, message, jetstream.WithMsgID(u.info.NUID), jetstream.WithExpectLastSequencePerSubject(u.replaces))
		return err
	})
	switch {
	case errors.Is(err, jetstream.ErrKeyExists): // the code for any wrong last sequence
		return errOvertaken
	case errors.Is(err, errUnanswered):
		return fmt.Errorf("either this plan or the one before is published, and planctl status will tell which: %w", err)
	}
	return err
}

func (u *upload) insist(ctx context.Context, try func(context.Context) error) error {
	return insistFor(ctx, u.js, u.patience, try)
}
