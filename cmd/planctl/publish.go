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
	cmd.Flags().DurationVar(&c.timeout, "timeout", timeout, "how long NATS may stay silent before the command gives up")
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
	// Outdated are the routers that are too old to read the plan, unless Unasked says why that is not known.
	Outdated []natsync.Router `json:"outdated,omitempty"`
	Unasked  string           `json:"unasked,omitempty"`
}

func (p published) String() string {
	if p.Release == nil {
		return p.Check.String() + p.Tests.String() + "Nothing was published: correct the plan, or give --force.\n"
	}
	text := fmt.Sprintf("Checked: %s.\nPublished revision %d (format %d, %d bytes, SHA-256 %.12s).\n",
		p.Check.Summary(), p.Release.Revision, p.Release.Format, p.Release.Size, p.Release.SHA256)
	for _, r := range p.Outdated {
		text += fmt.Sprintf("Warning: the router %s at %s is from an older release, and reads only up to format %d. It keeps its last good plan until you upgrade it.\n",
			oneLine(r.Name), oneLine(r.Exchange), r.Format)
	}
	if p.Unasked != "" {
		text += fmt.Sprintf("Warning: could not ask whether every router can read it (%s). Run planctl status.\n", p.Unasked)
	}
	return text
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
	result, err = proveCopy(ctx, path, &publication)
	if err != nil || result.Check.Errors+result.Tests.Failed > 0 && !publication.Force {
		return result, err
	}

	publication.Patience = cluster.timeout
	release, err := cluster.Publish(ctx, publication)
	if err != nil {
		return result, err
	}
	result.Release = &release

	ctx, cancel := context.WithTimeout(ctx, cluster.timeout)
	defer cancel()
	sites, err := cluster.Survey(ctx, 0)
	if err != nil {
		result.Unasked = err.Error() // the plan is published all the same
	}
	result.Outdated = sites.Outdated()
	return result, nil
}

// proveCopy copies a plan to the publication's path, and checks it. One transaction is compiled, tested
// and copied, so that what is proved is what is sent. It ends before the check, which would keep writers waiting.
func proveCopy(ctx context.Context, path string, publication *natsync.Publication) (result published, err error) {
	tx, err := store.View(ctx, path)
	if err != nil {
		return result, err
	}
	defer tx.Close()
	p, err := tx.Plan(ctx)
	if err != nil {
		return result, err
	}
	if len(p.Exchanges) == 0 {
		return result, fmt.Errorf("%s has no exchange, so no router could serve it", path)
	}
	if result.Tests, err = edit.TestPlan(ctx, tx, p, time.Now()); err != nil {
		return result, err
	}
	if err := tx.Copy(ctx, publication.Path); err != nil {
		return result, err
	}
	publication.Revision, publication.Format = p.Revision, tx.Format()
	tx.Close()
	result.Check, err = check.Plan(ctx, p, time.Now())
	return result, err
}
