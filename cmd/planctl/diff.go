package main

import (
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"pinx/internal/check/diff"
	"pinx/internal/cli"
	"pinx/internal/edit"
)

func newDiff() *cobra.Command {
	var strict, asJSON bool
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Show which calls go differently in two plans, with the risks first",
		Long: `Diff compares every call that two plans can be asked, as apply does for an edit. OLD and NEW are each
a plan file or the text that "planctl dump" writes; - reads that text from standard input.
It changes neither. The exit status is 0 whatever differs, unless --strict finds a risk.`,
		Example: `  planctl diff plan.db draft.db
  git show HEAD:plan.sql | planctl diff --strict - plan.sql`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == "-" && args[1] == "-" {
				return cli.Usagef("only one of the two plans can come from standard input")
			}
			was, err := readVersion(cmd, args[0])
			if err != nil {
				return err
			}
			is, err := readVersion(cmd, args[1])
			if err != nil {
				return err
			}
			calls, err := diff.Compare(cmd.Context(), was, is, time.Now())
			if err != nil {
				return err
			}
			result := diffResult{calls.Risks(), calls}
			return writeVerdict(cmd.OutOrStdout(), result, asJSON, !strict || len(result.Risks) == 0)
		},
	}
	cmd.Flags().BoolVar(&strict, "strict", false, "exit with status 1 if there is any risk")
	cmd.Flags().BoolVar(&asJSON, "json", false, "write the risks and the differences as JSON")
	return cmd
}

// diffResult has the fields of the same names in an edit's result.
type diffResult struct {
	Risks []diff.Risk     `json:"risks"`
	Calls diff.Comparison `json:"calls"`
}

func (r diffResult) String() string { return r.Calls.Details() + "Calls: " + r.Calls.Summary() + ".\n" }

// readVersion reads a plan file or a dump.
func readVersion(cmd *cobra.Command, path string) (diff.Version, error) {
	if isDatabase(path) {
		return edit.ReadPlan(cmd.Context(), path)
	}
	name, statements, err := readScript(cmd, path)
	if err != nil {
		return diff.Version{}, err
	}
	return edit.ReadDump(cmd.Context(), name, statements)
}

// isDatabase looks only into a regular file, since a pipe can be read just once.
func isDatabase(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	start, _ := io.ReadAll(io.LimitReader(f, int64(len(sqliteHeader)))) // reading it as text will report any error
	return string(start) == sqliteHeader
}
