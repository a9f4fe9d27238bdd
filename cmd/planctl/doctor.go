package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/doctor"
)

// installedPlan is where the packages keep the plan.
const installedPlan = "/var/lib/pinx/plan.db"

type doctorCommand struct {
	plan     cli.PlanFile
	exchange string
	options  doctor.Options
	json     bool
}

func newDoctor() *cobra.Command {
	c := doctorCommand{options: doctor.Options{Consoles: doctor.Usual()}}
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Ask the PBX on this host whether it is set up safely",
		Long: `Doctor asks Asterisk or FreeSWITCH, by its own console command, for its version, modules, dialplan,
fallback and endpoints, compares them with the plan, and greets the router. Each finding has its mend.
It changes nothing and places no call. The exit status is 1 if it finds an error.`,
		Example: `  sudo planctl doctor
  planctl doctor --plan plan.db --exchange london --console 'fs_cli -P 8022 -x'`,
		Args: cobra.NoArgs,
		RunE: c.run,
	}
	f := cmd.Flags()
	f.StringVar((*string)(&c.plan), "plan", "", "the plan's SQLite `file` (default: "+installedPlan+", if it is there)")
	f.StringVar(&c.exchange, "exchange", "", "the PBX's `name` in the plan, if the plan has several")
	f.Func("console", "the `command` that asks the PBX (default: asterisk -rx, or else fs_cli -x)", func(text string) error {
		command, err := doctor.ParseCommand(text)
		c.options.Consoles = []doctor.Console{command}
		return err
	})
	f.BoolVar(&c.json, "json", false, "write the findings as JSON")
	return cmd
}

func (c *doctorCommand) run(cmd *cobra.Command, _ []string) (err error) {
	if _, absent := os.Stat(installedPlan); c.plan == "" && absent == nil {
		c.plan = installedPlan
		fmt.Fprintf(cmd.ErrOrStderr(), "No --plan given: using %s.\n", c.plan)
	}
	if o := &c.options; c.plan != "" {
		if o.Plan, err = c.plan.Load(cmd.Context(), cmd.ErrOrStderr()); err != nil {
			return err
		}
		if o.Exchange, err = c.plan.Exchange(o.Plan, c.exchange); err != nil {
			return err
		}
	}
	report, err := doctor.Examine(cmd.Context(), c.options)
	if err != nil {
		return err
	}
	return writeVerdict(cmd.OutOrStdout(), report, c.json, report.Errors == 0)
}
