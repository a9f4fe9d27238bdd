package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"pinx/internal/check"
	"pinx/internal/cli"
	"pinx/internal/edit"
	"pinx/internal/natsync"
	"pinx/plan"
	"pinx/store"
)

// clusterFlags are those of the commands that talk to NATS.
type clusterFlags struct {
	natsync.Cluster
	timeout time.Duration
}

func (c *clusterFlags) register(cmd *cobra.Command, timeout time.Duration) {
	cmd.Args = cobra.MaximumNArgs(1)
	cmd.Flags().StringVar(&c.URLs, "nats", "", "the servers' `URLs`, in place of the argument; its variable keeps a password out of the process list")
	cmd.Flags().DurationVar(&c.timeout, "timeout", timeout, "how long to go on asking while NATS does not answer")
	c.Register(cmd.Flags())
}

func (c *clusterFlags) settle(args []string) error {
	if len(args) > 0 {
		c.URLs = args[0]
	}
	if err := c.Validate(); err != nil {
		return cli.Usagef("%w", err)
	}
	if c.timeout <= 0 {
		return cli.Usagef("--timeout must be above zero")
	}
	return nil
}

// published is the outcome of planctl publish.
type published struct {
	Check   check.Report     `json:"check"`
	Tests   edit.TestReport  `json:"tests"`
	Release *natsync.Release `json:"release,omitempty"` // nil if the plan is refused
}

func (p published) String() string {
	if p.Release == nil {
		return p.Check.String() + p.Tests.String() + "Nothing was published: mend the plan, or give --force.\n"
	}
	return fmt.Sprintf("Checked: %s.\nPublished revision %d (%d bytes, SHA-256 %.12s).\n", p.Check.Summary(), p.Release.Revision, p.Release.Size, p.Release.SHA256)
}

func newPublish() *cobra.Command {
	var (
		file        cli.PlanFile
		cluster     clusterFlags
		publication natsync.Publication
		asJSON      bool
	)
	cmd := &cobra.Command{
		Use:   "publish URLS",
		Short: "Check the plan, and store it in NATS for the routers that follow it",
		Example: `  planctl publish --plan plan.db nats://192.0.2.1:4222,nats://192.0.2.2:4222
  planctl publish --plan plan.db --nats-creds admin.creds --nats-ca ca.pem tls://192.0.2.1:4222`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cluster.settle(args); err != nil {
				return err
			}
			if publication.Replicas < 0 || publication.Replicas > 5 {
				return cli.Usagef("--replicas must be from 1 to 5")
			}
			result, err := publish(cmd.Context(), string(file), &cluster, publication)
			if err != nil {
				return err
			}
			return writeVerdict(cmd.OutOrStdout(), result, asJSON, result.Release != nil)
		},
	}
	file.Require(cmd)
	cluster.register(cmd, time.Minute)
	cmd.Flags().IntVar(&publication.Replicas, "replicas", 0, "the `number` of servers that keep the plan, on its first publication (default: 3 in a cluster, else 1)")
	cmd.Flags().BoolVar(&publication.Force, "force", false, "publish in spite of errors, failing test calls, or a later revision in NATS")
	cmd.Flags().BoolVar(&asJSON, "json", false, "write the findings and the release as JSON")
	return cmd
}

func publish(ctx context.Context, path string, cluster *clusterFlags, publication natsync.Publication) (result published, err error) {
	dir, err := os.MkdirTemp("", "pinx")
	if err != nil {
		return result, err
	}
	defer os.RemoveAll(dir)
	publication.Path = filepath.Join(dir, "plan.db")
	p, err := loadAndCopy(ctx, path, publication.Path)
	if err != nil {
		return result, err
	}
	if len(p.Exchanges) == 0 {
		return result, fmt.Errorf("%s has no exchange, so no router could serve it", path)
	}
	if result.Check, err = check.Plan(ctx, p, time.Now()); err == nil {
		result.Tests, err = edit.Test(ctx, publication.Path, time.Now())
	}
	if err != nil || result.Check.Errors+result.Tests.Failed > 0 && !publication.Force {
		return result, err
	}

	ctx, cancel := context.WithTimeout(ctx, cluster.timeout)
	defer cancel()
	publication.Revision = p.Revision
	release, err := cluster.Publish(ctx, publication)
	result.Release = &release
	return result, err
}

// loadAndCopy does both in one transaction, so that what is checked is what is sent.
func loadAndCopy(ctx context.Context, path, target string) (*plan.Plan, error) {
	tx, err := store.View(ctx, path)
	if err != nil {
		return nil, err
	}
	defer tx.Close()
	p, err := tx.Plan(ctx)
	if err != nil {
		return nil, err
	}
	return p, tx.Copy(ctx, target)
}
