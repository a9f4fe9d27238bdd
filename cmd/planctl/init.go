package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"pinx/store"
)

func newInit() *cobra.Command {
	var example bool
	cmd := &cobra.Command{
		Use:   "init FILE",
		Short: "Make a new plan",
		Example: `  planctl init plan.db
  planctl init --example plan.db`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var statements string
			if example {
				statements = store.ExampleSQL
			}
			if err := store.Create(cmd.Context(), args[0], statements); err != nil {
				return err
			}
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "Made %s.\n", args[0])
			return err
		},
	}
	cmd.Flags().BoolVar(&example, "example", false, "fill it with the example network")
	return cmd
}
