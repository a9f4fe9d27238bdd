package main

import (
	"io"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/pbx/fallback"
	"pinx/plan"
)

func newExportFallback() *cobra.Command {
	return newPBXExport(&cobra.Command{
		Use:   "fallback --pbx asterisk|freeswitch",
		Short: "Write the static dialplan that a PBX uses while it has no router",
		Long: `Write the static dialplan that a PBX uses while it has no router.

It keeps emergency calls and calls to the site's own extensions working, with their voicemail,
opening hours and night switch. Withheld numbers stay hidden, and no other call can leave the
site. Export it again after each change to the plan.`,
		Example: `  planctl export fallback --plan plan.db --exchange berlin --pbx asterisk > /etc/asterisk/pinx-fallback.conf
  planctl export fallback --plan plan.db --exchange london --pbx freeswitch > /etc/freeswitch/pinx/pinx-fallback.xml`,
	}, "", map[string]siteWriter{
		"asterisk":   fallbackWriter((*fallback.Site).WriteAsterisk),
		"freeswitch": fallbackWriter((*fallback.Site).WriteFreeSWITCH),
	})
}

// A siteWriter writes what one kind of PBX needs to know of an exchange.
type siteWriter func(io.Writer, *plan.Plan, *plan.Exchange) error

func fallbackWriter(write func(*fallback.Site, io.Writer) error) siteWriter {
	return func(w io.Writer, p *plan.Plan, x *plan.Exchange) error {
		site, err := fallback.Build(p, x)
		if err != nil {
			return err
		}
		return write(site, w)
	}
}

// newPBXExport makes cmd run the writer that --pbx names. With no default kind, the flag is required.
func newPBXExport(cmd *cobra.Command, kind string, writers map[string]siteWriter) *cobra.Command {
	var file cli.PlanFile
	var exchange string
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		write := writers[kind]
		if write == nil {
			return cli.Usagef("--pbx must be asterisk or freeswitch, not %.64q", kind)
		}
		p, err := file.Load(cmd.Context(), cmd.ErrOrStderr())
		if err != nil {
			return err
		}
		x, err := file.Exchange(p, exchange)
		if err != nil {
			return err
		}
		return write(cmd.OutOrStdout(), p, x)
	}
	file.Register(cmd)
	cmd.Flags().StringVar(&exchange, "exchange", "", "the exchange's `name`, if the plan has several")
	cmd.Flags().StringVar(&kind, "pbx", kind, "the `kind` of PBX: asterisk or freeswitch")
	if kind == "" {
		cli.Require(cmd, "pbx")
	}
	return cmd
}
