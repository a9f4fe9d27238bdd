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
	return cmd
}
