package main

import (
	"time"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/edit"
)

func newTest() *cobra.Command {
	var file cli.PlanFile
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "test --plan FILE",
		Short: "Run the test calls that a plan holds",
		Long: `Test makes the call in each row of the table test_calls, and compares what happens with what the
row expects. The exit status is 1 if any call goes differently. "planctl route --save" adds a row.`,
		Example: `  planctl test --plan plan.db`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			report, err := edit.Test(cmd.Context(), string(file), time.Now())
			if err != nil {
				return err
			}
			return writeVerdict(cmd.OutOrStdout(), report, asJSON, report.Failed == 0)
		},
	}
	file.Require(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "write the result as JSON")
	return cmd
}
