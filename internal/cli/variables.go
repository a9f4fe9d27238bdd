package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	variableAnnotation = "variable"
	serviceAnnotation  = "service"
)

// standing are the flags whose variables are meant to be left in a shell: they say where the plan is
// and how to print, and mean the same to every command.
var standing = []string{"plan", "exchange", "json", "token", "network", "nats", "nats-creds", "nats-nkey", "nats-ca", "nats-cert", "nats-key"}

// UseVariable names a flag's variable, where the usual name means something else to another command.
func UseVariable(cmd *cobra.Command, flag, name string) {
	if err := cmd.Flags().SetAnnotation(flag, variableAnnotation, []string{name}); err != nil {
		panic(err) // the command has no such flag
	}
}

// MarkService keeps a command silent about its variables, because they are how it is usually set up
// and its standard error is a log.
func MarkService(cmd *cobra.Command) {
	cmd.Annotations = map[string]string{serviceAnnotation: "true"}
}

func variable(f *pflag.Flag) string {
	if names := f.Annotations[variableAnnotation]; names != nil {
		return names[0]
	}
	return "PINX_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
}

// readEnvironment sets each flag that the command line left alone from its variable. One that was
// forgotten in a shell must not force or replace anything unseen, so each that changes what the
// command does is named. Its value is not, since that may be a secret.
func readEnvironment(cmd *cobra.Command) error {
	var errs []error
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		value := os.Getenv(variable(f))
		if value == "" || f.Changed || f.Annotations[cobra.FlagSetByCobraAnnotation] != nil {
			return
		}
		if err := cmd.Flags().Set(f.Name, value); err != nil {
			errs = append(errs, fmt.Errorf("$%s: %w", variable(f), err))
			return
		}
		expected := slices.Contains(standing, f.Name) || cmd.Annotations[serviceAnnotation] != ""
		if !expected && f.Value.String() != f.DefValue {
			fmt.Fprintf(cmd.ErrOrStderr(), "Using --%s, because %s is set in the environment.\n", f.Name, variable(f))
		}
	})
	return errors.Join(errs...)
}
