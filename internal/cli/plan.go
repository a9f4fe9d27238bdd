package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"pinx/plan"
	"pinx/store"
)

// PlanFile is the --plan flag. Empty means the embedded example.
type PlanFile string

// Register adds the flag to a command that can also work on the example.
func (f *PlanFile) Register(cmd *cobra.Command) {
	cmd.Flags().StringVar((*string)(f), "plan", "", "the plan's SQLite `file` (default: the built-in example)")
}

// Require adds the flag to a command that needs a file.
func (f *PlanFile) Require(cmd *cobra.Command) {
	cmd.Flags().StringVar((*string)(f), "plan", "", "the plan's SQLite `file`")
	Require(cmd, "plan")
}

// Require makes it bad usage to leave out some of a command's flags.
func Require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		if err := cmd.MarkFlagRequired(name); err != nil {
			panic(err) // the command has no such flag
		}
	}
}

// Load compiles the plan. If it is the example, it says so to a writer.
func (f PlanFile) Load(ctx context.Context, notice io.Writer) (*plan.Plan, error) {
	f.Announce(notice)
	if f == "" {
		return store.Compile(ctx, store.ExampleSQL)
	}
	return store.Load(ctx, string(f))
}

// Announce says so to a writer if the plan is the example.
func (f PlanFile) Announce(notice io.Writer) {
	if f == "" {
		fmt.Fprintln(notice, "No --plan given: using the built-in example.")
	}
}

// Exchange returns the exchange that --exchange names. The flag may be left out where the plan has
// only one, or is the example, whose first it then takes.
func (f PlanFile) Exchange(p *plan.Plan, name string) (*plan.Exchange, error) {
	if x := p.Exchange(name); x != nil {
		return x, nil
	}
	if len(p.Exchanges) == 0 {
		return nil, fmt.Errorf("%s has no exchange yet: add one, or start with `planctl init --country`", f)
	}
	if name == "" && (len(p.Exchanges) == 1 || f == "") {
		return p.Exchanges[0], nil
	}
	var names []string
	for _, x := range p.Exchanges {
		names = append(names, x.Name)
	}
	if name == "" {
		return nil, Usagef("--exchange must name one of %s", strings.Join(names, ", "))
	}
	return nil, fmt.Errorf("the plan has no exchange %.64q: it has %s", name, strings.Join(names, ", "))
}
