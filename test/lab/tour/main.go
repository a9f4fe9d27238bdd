// Tour places real calls through the lab. For each it prints what was dialled, the path and what
// each side saw, and it exits with status 1 if any of that is not as it should be.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
)

func main() {
	var freeswitch, softphones bool
	var name string
	cmd := &cobra.Command{
		Use:   "tour",
		Short: "Place real calls through the lab",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			all := stops
			if softphones {
				all = softphoneStops(name)
			}
			if !freeswitch {
				fmt.Fprint(cmd.OutOrStdout(), "London is left out: --freeswitch takes it in.\n\n")
				all = slices.DeleteFunc(all, func(s stop) bool { return slices.Contains(s.path, london.name) })
			}
			return tour(cmd.Context(), cmd.OutOrStdout(), all)
		},
	}
	cmd.Flags().BoolVar(&freeswitch, "freeswitch", false, "call London too")
	cmd.Flags().BoolVar(&softphones, "softphones", false, "call from the host, with the softphones' accounts")
	cmd.Flags().StringVar(&name, "name", "Berlin softphone", "the `name` that the plan gives Berlin's 210")

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	status := cli.Run(ctx, cmd, os.Args[1:])
	stop()
	os.Exit(status)
}

func tour(ctx context.Context, w io.Writer, stops []stop) error {
	phones := phones{}
	defer phones.unplug()
	for _, s := range stops {
		if err := phones.plugIn(ctx, s.from, s.to); err != nil {
			return err
		}
		if err := awaitRouters(ctx, s.path); err != nil {
			return err
		}
	}
	failed := 0
	for i, s := range stops {
		fmt.Fprintf(w, "%d. %s\n", i+1, s.title)
		if err := s.visit(ctx, w, phones); err != nil {
			fmt.Fprintf(w, "   FAILED: %v\n", err)
			failed++
		}
		fmt.Fprintln(w)
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d calls went wrong", failed, len(stops))
	}
	_, err := fmt.Fprintf(w, "All %d calls went as they should.\n", len(stops))
	return err
}
