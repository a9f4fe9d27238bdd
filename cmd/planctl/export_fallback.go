package main

import (
	"io"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/pbx/fallback"
)

var fallbackWriters = map[string]func(*fallback.Site, io.Writer) error{
	"asterisk":   (*fallback.Site).WriteAsterisk,
	"freeswitch": (*fallback.Site).WriteFreeSWITCH,
}

func newExportFallback() *cobra.Command {
	var file cli.PlanFile
	var exchange, pbx string
	cmd := &cobra.Command{
		Use:   "fallback --pbx asterisk|freeswitch",
		Short: "Write the static dialplan that a PBX uses while it has no router",
		Long: `Write the static dialplan that a PBX uses while it has no router.

It keeps emergency calls and calls to the exchange's own numbers working, hides restricted
numbers, and lets nothing else out. Export it again after each change to the plan.`,
		Example: `  planctl export fallback --plan plan.db --exchange berlin --pbx asterisk > /etc/asterisk/pinx-fallback.conf
  planctl export fallback --plan plan.db --exchange london --pbx freeswitch > /etc/freeswitch/pinx-fallback.xml`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			write := fallbackWriters[pbx]
			if write == nil {
				return cli.Usagef("--pbx must be asterisk or freeswitch, not %.64q", pbx)
			}
			p, err := file.Load(cmd.Context(), cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			x, err := file.Exchange(p, exchange)
			if err != nil {
				return err
			}
			site, err := fallback.Build(p, x)
			if err != nil {
				return err
			}
			return write(site, cmd.OutOrStdout())
		},
	}
	file.Register(cmd)
	cmd.Flags().StringVar(&exchange, "exchange", "", "the exchange's `name`, if the plan has several")
	cmd.Flags().StringVar(&pbx, "pbx", "", "the `kind` of PBX: asterisk or freeswitch")
	cli.Require(cmd, "pbx")
	return cmd
}
