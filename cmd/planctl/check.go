package main

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"pinx/internal/check"
	"pinx/internal/cli"
	"pinx/plan"
)

func newCheck() *cobra.Command {
	var file cli.PlanFile
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Follow calls through the whole network, and report what is wrong",
		Long: `Check makes calls from every site to every extension, from every carrier to every DID, to the
emergency numbers and through every forward. Each finding comes with the rows at fault, an example
call and how to fix it. The exit status is 1 if there is an error; warnings leave it 0.`,
		Example: `  planctl check --plan plan.db
  planctl check --plan plan.db --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var report check.Report
			var faults plan.Faults
			p, err := file.Load(cmd.Context(), cmd.ErrOrStderr())
			if errors.As(err, &faults) {
				report, err = check.Faults(faults), nil
			} else if err == nil {
				report, err = check.Plan(cmd.Context(), p, time.Now())
			}
			if err != nil {
				return err
			}
			return writeVerdict(cmd.OutOrStdout(), report, asJSON, report.Errors == 0)
		},
	}
	file.Register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "write the findings as JSON")
	return cmd
}

// writeVerdict writes a result as text or JSON, and ends the command with status 1 unless it is good.
func writeVerdict(w io.Writer, result fmt.Stringer, asJSON, good bool) (err error) {
	if asJSON {
		err = writeJSON(w, result)
	} else {
		_, err = io.WriteString(w, result.String())
	}
	if err == nil && !good {
		return cli.ErrReported
	}
	return err
}
