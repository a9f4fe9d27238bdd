package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/edit"
)

func newHistory() *cobra.Command {
	var file cli.PlanFile
	var limit int
	var asJSON bool
	read := func(cmd *cobra.Command, args []string) (fmt.Stringer, error) {
		if limit < 1 {
			return nil, cli.Usagef("--limit must be at least 1")
		}
		if len(args) == 0 {
			return edit.ReadHistory(cmd.Context(), string(file), limit)
		}
		revision, err := parseRevision(args[0])
		if err != nil {
			return nil, err
		}
		return edit.ReadEdit(cmd.Context(), string(file), revision)
	}
	cmd := &cobra.Command{
		Use:   "history --plan FILE [REVISION]",
		Short: "List the edits by any SQL client, or show the rows of one",
		Long: `History lists who changed the plan and when, the latest edit first. With a revision from that list, it
shows the edit's rows and the risks that were found in it. A PIN is shown as ****.`,
		Example: `  planctl history --plan plan.db
  planctl history --plan plan.db 42`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			history, err := read(cmd, args)
			if err != nil {
				return err
			}
			return writeVerdict(cmd.OutOrStdout(), history, asJSON, true)
		},
	}
	file.Require(cmd)
	cmd.Flags().IntVar(&limit, "limit", 20, "list at most this `number` of edits")
	cmd.Flags().BoolVar(&asJSON, "json", false, "write the history as JSON")
	cmd.AddCommand(newPrune())
	return cmd
}

func newPrune() *cobra.Command {
	var file cli.PlanFile
	var keep int
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "prune --plan FILE",
		Short: "Delete old edits from the history, and make the file smaller",
		Long: `Prune deletes all but the latest edits from the history. The plan itself stays as it is, but it can no
longer be rolled back past them. Routers may keep running.`,
		Example: `  planctl history prune --plan plan.db --keep 5`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if keep < 0 {
				return cli.Usagef("--keep must be 0 or more")
			}
			pruned, err := edit.Prune(cmd.Context(), string(file), keep)
			if err != nil {
				return err
			}
			return writeVerdict(cmd.OutOrStdout(), pruned, asJSON, true)
		},
	}
	file.Require(cmd)
	cmd.Flags().IntVar(&keep, "keep", 1, "keep this `number` of the latest edits")
	cmd.Flags().BoolVar(&asJSON, "json", false, "write the result as JSON")
	return cmd
}
