package main

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"pinx/internal/natsync"
)

func newStatus() *cobra.Command {
	var (
		cluster clusterFlags
		wait    time.Duration
		forget  string
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:   "status URLS",
		Short: "Show the published revision, and which one each router serves",
		Example: `  planctl status nats://192.0.2.1:4222
  planctl status --wait 30s nats://192.0.2.1:4222
  planctl status --forget old-pbx:4573 nats://192.0.2.1:4222`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cluster.settle(args); err != nil {
				return err
			}
			ctx, cancel := context.WithTimeout(cmd.Context(), cluster.timeout+max(wait, 0))
			defer cancel()
			if forget != "" {
				if err := cluster.Forget(ctx, forget); err != nil {
					return err
				}
			}
			s, err := cluster.Survey(ctx, wait)
			if err != nil {
				return err
			}
			return writeVerdict(cmd.OutOrStdout(), survey(s), asJSON, wait <= 0 || s.AllCurrent())
		},
	}
	cluster.register(cmd, 20*time.Second)
	cmd.Flags().DurationVar(&wait, "wait", 0, "wait this long for every router to serve the published plan, and exit with 1 if one does not")
	cmd.Flags().StringVar(&forget, "forget", "", "first take the retired router with this `name` off the list")
	cmd.Flags().BoolVar(&asJSON, "json", false, "write the release and the routers as JSON")
	return cmd
}

type survey natsync.Survey

func (s survey) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Revision %d (format %d, SHA-256 %.12s) was published at %s.\n\n",
		s.Release.Revision, s.Release.Format, s.Release.SHA256, s.Release.Published.Local().Format(time.DateTime+" MST"))
	if len(s.Routers) == 0 {
		return b.String() + "No router follows it yet.\n"
	}
	var problems string
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "EXCHANGE\tROUTER\tREVISION\tSTATE\tSEEN\tVERSION")
	for _, r := range s.Routers {
		seen := max(time.Since(r.Seen), 0).Round(time.Second)
		fmt.Fprintf(table, "%s\t%s\t%d\t%s\t%v ago\t%s\n", oneLine(r.Exchange), oneLine(r.Name), r.Revision, r.State, seen, oneLine(r.Version))
		if r.Problem != "" {
			problems += "\n" + oneLine(r.Name+": "+r.Problem) + "\n"
		}
	}
	_ = table.Flush() // a Builder cannot fail
	return b.String() + problems
}

// oneLine keeps another host's text from moving the cursor.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}
