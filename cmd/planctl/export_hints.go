package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"pinx/internal/pbx"
	"pinx/internal/pbx/fallback"
	"pinx/plan"
)

func newExportHints() *cobra.Command {
	return newPBXExport(&cobra.Command{
		Use:   "hints [--pbx asterisk|freeswitch]",
		Short: "Write the hints for busy lamp (BLF) keys",
		Long: `Write the hints for busy lamp (BLF) keys. A phone's key can watch:

  201           extension 201 is in a call, or has do-not-disturb on
  dnd-201       it has do-not-disturb on
  forward-201   its phone has set a forward
  switch-night  the switch night is on. The code that turns it, such as *50, shows the same

Export them again when you add or remove an extension or a switch. FreeSWITCH needs no
file, because esl-router lights its lamps: for it the command only lists their names.`,
		Example: `  planctl export hints --plan plan.db --exchange berlin > /etc/asterisk/pinx-hints.conf
  planctl export hints --plan plan.db --exchange london --pbx freeswitch`,
	}, "asterisk", map[string]siteWriter{"asterisk": fallback.WriteHints, "freeswitch": listLamps})
}

func listLamps(w io.Writer, p *plan.Plan, x *plan.Exchange) error {
	for _, lamp := range pbx.Lamps(p, x) {
		if _, err := fmt.Fprintln(w, lamp.Name); err != nil {
			return err
		}
	}
	return nil
}
