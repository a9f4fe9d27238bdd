// Package cli gives pinx's commands their common manners: --version, an environment variable for
// every flag, and the exit statuses.
package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// version is set by the linker in a packaged build.
var version string

// Version returns the release that this program was built from.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return "devel"
}

// ErrReported ends a command with status 1 and no message, because its output already says why.
var ErrReported = errors.New("reported")

type usageError struct{ error }

// Usagef returns an error that ends a command with status 2.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Run executes a command line and returns its exit status: 0 done, 1 bad input or findings, 2 bad
// usage. The commands do their work in RunE.
func Run(ctx context.Context, root *cobra.Command, args []string) int {
	root.Version = Version()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetArgs(args)
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error { return readEnvironment(cmd) }
	started := false
	prepare(root, &started)

	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, ErrReported):
		return 1
	}
	fmt.Fprintf(root.ErrOrStderr(), "%s: %v\n", root.Name(), err)
	if started && !errors.As(err, new(usageError)) {
		return 1
	}
	fmt.Fprintf(root.ErrOrStderr(), "See '%s --help'.\n", cmd.CommandPath())
	return 2
}

// prepare names each flag's variable in its help, and notes when a command starts its work: any
// error before that is one of usage.
func prepare(cmd *cobra.Command, started *bool) {
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) { f.Usage += " [$" + variable(f) + "]" })
	run := cmd.RunE
	if run == nil {
		run = func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return Usagef("unknown command %q", args[0])
			}
			return Usagef("%s needs a command", cmd.CommandPath())
		}
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		*started = true
		return run(cmd, args)
	}
	for _, sub := range cmd.Commands() {
		prepare(sub, started)
	}
}
