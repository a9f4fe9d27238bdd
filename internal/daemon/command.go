// Package daemon is all of a router but its PBX's protocol: the flags, the listener and its guards,
// the log, health and metrics.
package daemon

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/natsync"
	"pinx/internal/pbx"
)

// Frontend is what sets one router apart from the other.
type Frontend struct {
	Listen string // the default address
	Stdio  bool   // whether the PBX can also run the router as a program for each call
	// Serve answers the question on one connection. It returns io.EOF if the peer asks none.
	Serve func(io.ReadWriter, *pbx.Responder) error
}

type options struct {
	Frontend
	plan           cli.PlanFile
	exchange       string
	stateDir       string
	listen, http   string
	allow          []string
	maxConnections int
	timeout        time.Duration
	logLevel       string
	logFormat      string
	stdio          bool
	cluster        natsync.Cluster
	routerName     string
	webhookURL     string
	courier        string
}

// Command adds a router's flags and work to a command.
func Command(cmd *cobra.Command, frontend Frontend) *cobra.Command {
	o := &options{Frontend: frontend}
	o.plan.Register(cmd)
	f := cmd.Flags()
	f.StringVar(&o.exchange, "exchange", "", "the `name` of this PBX (its exchange) in the plan, if the plan has several")
	f.StringVar(&o.listen, "listen", frontend.Listen, "the `address` that the PBX connects to, unless systemd passes a socket")
	f.StringSliceVar(&o.allow, "allow", nil, "an address or `CIDR` block of a PBX on another host that may connect; repeat it, or use commas")
	f.StringVar(&o.http, "http", "", "an `address` for /healthz, /readyz and /metrics")
	f.StringVar(&o.stateDir, "state-dir", "", "the `directory` for the last good plan (default: $STATE_DIRECTORY or ~/.local/state/pinx)")
	f.IntVar(&o.maxConnections, "max-connections", 1024, "the largest `number` of open connections; one more closes the oldest")
	f.DurationVar(&o.timeout, "timeout", 5*time.Second, "how long the PBX may take to ask about one call")
	f.StringVar(&o.logLevel, "log-level", "info", "the lowest `level` to log: debug, info, warn or error; emergency calls are always logged")
	f.StringVar(&o.logFormat, "log-format", "auto", "the log's `format`: json, text, or auto for text on a terminal")
	f.StringVar(&o.webhookURL, "emergency-webhook", "", "a `URL` that gets a POST with the phone, location and time of each emergency call")
	f.StringVar(&o.cluster.URLs, "follow", "", "take the plan from the NATS servers at these `URLs`, with commas between, instead of --plan")
	f.StringVar(&o.routerName, "router-name", "", "this router's `name` in planctl status (default: its host and port)")
	o.cluster.Register(f)
	if frontend.Stdio {
		f.BoolVar(&o.stdio, "stdio", false, "answer one question on standard input and output, as a classic AGI program")
		f.StringVar(&o.courier, courierFlag, "", "")
		f.Lookup(courierFlag).Hidden = true
	}
	cli.MarkService(cmd)
	cmd.Args, cmd.RunE = cobra.NoArgs, o.run
	cmd.CompletionOptions.HiddenDefaultCmd = true
	return cmd
}

func (o *options) run(cmd *cobra.Command, _ []string) error {
	level, levelErr := parseLevel(o.logLevel)
	text, formatErr := wantsText(o.logFormat, cmd.ErrOrStderr())
	allowed, allowErr := parseAllowed(o.allow)
	if err := errors.Join(levelErr, formatErr, allowErr, validateWebhook(o.webhookURL), o.validate()); err != nil {
		return cli.Usagef("%w", err)
	}

	queue := newLogQueue(cmd.ErrOrStderr())
	defer queue.Close()
	r := &router{options: o, name: cmd.Name(), allowed: allowed, queue: queue, log: newLogger(queue, level, text)}
	r.webhook = newWebhook(o.webhookURL, r.log)
	defer r.webhook.Close()
	switch {
	case o.courier != "":
		return r.actAsCourier()
	case o.stdio:
		return r.answerOnce(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
	}
	return r.run(cmd.Context())
}

func (o *options) validate() error {
	switch {
	case o.maxConnections < 1 || o.timeout <= 0:
		return errors.New("--max-connections and --timeout must be above zero")
	case o.cluster.URLs == "":
		return nil
	case o.plan != "":
		return errors.New("give either --plan or --follow: a router that follows keeps its copy of the plan in --state-dir")
	case o.stdio:
		return errors.New("--follow needs a router that keeps running, so it cannot go with --stdio")
	}
	return o.cluster.Validate()
}

func parseLevel(name string) (zerolog.Level, error) {
	level, err := zerolog.ParseLevel(name)
	if err != nil || level < zerolog.DebugLevel || level > zerolog.ErrorLevel {
		return 0, fmt.Errorf("--log-level %q is not debug, info, warn or error", name)
	}
	return level, nil
}

func parseAllowed(blocks []string) (allowList, error) {
	var list allowList
	for _, text := range blocks {
		block, err := netip.ParsePrefix(text)
		if host, hostErr := netip.ParseAddr(text); hostErr == nil {
			block, err = host.Prefix(host.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("--allow %q is not an address or a block such as 192.0.2.0/24", text)
		}
		list = append(list, block)
	}
	return list, nil
}
