// Package natsync carries one plan to the routers of many sites, through NATS JetStream.
//
// The plan is one object in an object store, which Publish replaces and each Follower mirrors on its
// own disk. Routers report what they serve in a key-value store, which Survey reads.
package natsync

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/spf13/pflag"
)

// requestTimeout is short, because a request that a dying server has swallowed is never answered.
const requestTimeout = 3 * time.Second

// storeFailed is JetStream's code for a message that it has no room for.
const storeFailed jetstream.ErrorCode = 10077

var errUnanswered = errors.New("NATS does not answer: JetStream must be on, with most of its servers up, and all of them for a first publish")

// Cluster says how to reach NATS.
type Cluster struct {
	URLs    string // with commas between; each may hold a user and password, or a token
	Network string // tells plans apart that share a NATS account

	Credentials, NKey string // files
	CA, Cert, Key     string // files
}

// Register adds the flags for all but URLs.
func (c *Cluster) Register(f *pflag.FlagSet) {
	f.StringVar(&c.Network, "network", "default", "a `name` that tells this plan from others in the same NATS account")
	f.StringVar(&c.Credentials, "nats-creds", "", "a NATS credentials `file`")
	f.StringVar(&c.NKey, "nats-nkey", "", "a `file` with a NATS NKey seed")
	f.StringVar(&c.CA, "nats-ca", "", "a PEM `file` with the authority of the servers' certificates; turns TLS on")
	f.StringVar(&c.Cert, "nats-cert", "", "a PEM `file` with a client certificate")
	f.StringVar(&c.Key, "nats-key", "", "a PEM `file` with its key")
}

// Validate finds the mistakes of usage. Its errors never quote a URL, which may hold a password.
func (c *Cluster) Validate() error {
	server := regexp.MustCompile(`^(nats|tls|ws|wss)://([^/]*@)?[^@/\s]+(/[^@]*)?$`)
	for text := range strings.SplitSeq(c.URLs, ",") {
		text = strings.TrimSpace(text)
		if _, err := url.Parse(text); err != nil || !server.MatchString(text) {
			return errors.New("a NATS server is written nats://HOST:PORT or tls://HOST:PORT, with commas between several and %-escapes in a password")
		}
	}
	if !regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`).MatchString(c.Network) {
		return fmt.Errorf("--network %q may hold only letters, digits, - and _", c.Network)
	}
	if (c.Cert == "") != (c.Key == "") {
		return errors.New("--nats-cert and --nats-key go together")
	}
	return nil
}

func (c *Cluster) planBucket() string   { return "pinx-" + c.Network + "-plan" }
func (c *Cluster) routerBucket() string { return "pinx-" + c.Network + "-routers" }

// connect returns a connection that mends itself. Close it with Conn().Close().
func (c *Cluster) connect(name string) (jetstream.JetStream, error) {
	options := []nats.Option{
		nats.Name(name), nats.MaxReconnects(-1), nats.ReconnectWait(500 * time.Millisecond), nats.PingInterval(5 * time.Second),
		nats.ReconnectBufSize(-1), // what is said while cut off would be out of date
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // the request that it spoils reports it
	}
	if c.Credentials != "" {
		options = append(options, nats.UserCredentials(c.Credentials))
	}
	if c.NKey != "" {
		option, err := nats.NkeyOptionFromSeed(c.NKey)
		if err != nil {
			return nil, fmt.Errorf("--nats-nkey: %w", err)
		}
		options = append(options, option)
	}
	if c.CA != "" {
		options = append(options, nats.RootCAs(c.CA))
	}
	if c.Cert != "" {
		options = append(options, nats.ClientCert(c.Cert, c.Key))
	}
	conn, err := nats.Connect(c.URLs, options...)
	if err != nil {
		return nil, fmt.Errorf("connect to NATS: %w", err)
	}
	return jetstream.New(conn, jetstream.WithDefaultTimeout(requestTimeout))
}

// unanswered reports whether JetStream gave no verdict, as while it elects a leader.
func unanswered(err error) bool {
	if api, ok := errors.AsType[*jetstream.APIError](err); ok {
		final := api.ErrorCode == jetstream.JSErrCodeJetStreamNotEnabledForAccount || api.ErrorCode == storeFailed
		return api.Code == http.StatusServiceUnavailable && !final
	}
	return slices.ContainsFunc([]error{
		context.DeadlineExceeded, nats.ErrTimeout, nats.ErrNoResponders, nats.ErrReconnectBufExceeded, nats.ErrDisconnected,
		jetstream.ErrNoStreamResponse, jetstream.ErrAsyncPublishTimeout,
	}, func(target error) bool { return errors.Is(err, target) })
}

// forbidden explains an error by NATS's permissions, if they are why: it never answers what they forbid.
func forbidden(js jetstream.JetStream, err error) error {
	if last := js.Conn().LastError(); unanswered(err) && errors.Is(last, nats.ErrPermissionViolation) {
		return last
	}
	return err
}

// insist repeats some requests until they are answered or the context ends.
func insist(ctx context.Context, js jetstream.JetStream, try func(context.Context) error) error {
	attempt, cancel := withoutDeadline(ctx)
	defer cancel()
	for {
		err := forbidden(js, try(attempt))
		if !unanswered(err) && ctx.Err() == nil || err == nil {
			return err
		}
		select {
		case <-ctx.Done():
			return errUnanswered
		case <-time.After(pollInterval):
		}
	}
}

// insistFor is insist with a time limit of its own.
func insistFor(ctx context.Context, js jetstream.JetStream, patience time.Duration, try func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return insist(ctx, js, try)
}

// withoutDeadline ends when its parent does, but leaves each request to time out by itself.
func withoutDeadline(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(parent))
	stop := context.AfterFunc(parent, cancel)
	return ctx, func() {
		stop()
		cancel()
	}
}
