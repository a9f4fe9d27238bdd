package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/store"
)

func newRestore() *cobra.Command {
	var file cli.PlanFile
	cmd := &cobra.Command{
		Use:   "restore --plan FILE BACKUP",
		Short: "Safely replace a plan with a backup or another plan file",
		Long: `Restore replaces the plan, history and all, with the one in another file, which must compile. Routers
may keep running. Use it in place of mv or cp: those damage the new plan if a crashed or open SQL
client has left a -journal or -wal file beside the old one.

The plan gets the backup's format, so this is also the way back to an older release of pinx.
What the plan held is lost. To undo an edit, use rollback.`,
		Example: `  planctl restore --plan plan.db new.db
  planctl restore --plan plan.db plan.db.format1`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := store.Replace(cmd.Context(), string(file), args[0]); err != nil {
				return err
			}
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s now holds the plan from %s.\n", file, args[0])
			return err
		},
	}
	file.Require(cmd)
	return cmd
}
