package main

import (
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/console"
)

func newServe() *cobra.Command {
	var (
		file   cli.PlanFile
		listen string
		guard  console.Guard
	)
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve a read-only web console, and decisions as JSON",
		Example: `  planctl serve --plan plan.db
  PINX_TOKEN=$(cat token) planctl serve --plan plan.db --listen 0.0.0.0:8080 --host pbx.example.org`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			l, err := guard.Listen(listen)
			if err != nil {
				return err
			}
			defer l.Close()
			source, err := console.Open(ctx, file, cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "The console is at http://%s/\n", l.Addr())
			return console.Serve(ctx, l, source, guard)
		},
	}
	file.Register(cmd)
	f := cmd.Flags()
	f.StringVar(&listen, "listen", "127.0.0.1:8080", "the `address` to listen on")
	f.StringVar(&guard.Token, "token", "", "the `secret` that each request must carry; needed anywhere but on loopback")
	f.StringSliceVar(&guard.Hosts, "host", nil, "a `name` to answer to, beside localhost and IP addresses; may be repeated")
	return cmd
}
