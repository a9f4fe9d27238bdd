package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/edit"
	"pinx/plan"
)

func newRollback() *cobra.Command {
	var e editFlags
	cmd := &cobra.Command{
		Use:   "rollback --plan FILE [REVISION]",
		Short: "Undo the last edit, or all since a revision",
		Long: `Rollback puts every row back as it was before the last edit, or at a revision that history lists,
whichever SQL client has edited it since. It is proved as apply's edits are, and can itself be undone.
It leaves your own tables alone. If a table has lost pinx's triggers since that revision, the history may
lack changes to it, and rollback needs --force.`,
		Example: `  planctl rollback --plan plan.db
  planctl rollback --plan plan.db --dry-run 42`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			to := edit.Previous
			if len(args) > 0 {
				if to, err = parseRevision(args[0]); err != nil {
					return err
				}
			}
			return e.run(cmd, func(path string, o edit.Options) (edit.Result, error) {
				return edit.Rollback(cmd.Context(), path, to, o)
			})
		},
	}
	e.register(cmd)
	return cmd
}

func parseRevision(text string) (plan.Revision, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 {
		return 0, cli.Usagef("%.64q is no revision: `planctl history` lists them", text)
	}
	return plan.Revision(n), nil
}
