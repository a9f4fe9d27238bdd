package main

import (
	"bytes"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/edit"
	"pinx/internal/importer/sheet"
	"pinx/store"
)

// maxScript is the size of the largest change, in bytes.
const maxScript = 256 << 20

// sqliteHeader is how every SQLite database begins.
const sqliteHeader = "SQLite format 3\x00"

func newApply() *cobra.Command {
	var e editFlags
	var encoding sheet.Encoding
	cmd := &cobra.Command{
		Use:   "apply --plan FILE CHANGE.sql",
		Short: "Run SQL on a plan, show which calls change, and commit it if nothing is broken",
		Long: `Apply runs a script in one transaction. It checks the plan, runs its stored test calls and shows
every call that would go differently, with the risks first. It commits only if there is no error and
no failing test call. With --strict it also refuses an edit that has a risk.
With - for a name, the script is read from standard input. It may be in UTF-8, UTF-16 or Windows-1252.
A statement that runs for longer than --timeout is stopped, and the whole script is undone.`,
		Example: `  planctl apply --plan plan.db --dry-run new-site.sql
  planctl apply --plan plan.db --strict new-phones.sql
  echo "UPDATE trunks SET enabled = 0 WHERE name = 'ber-cheap'" | planctl apply --plan plan.db --note 'carrier down' -`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if e.options.StatementLimit <= 0 {
				return cli.Usagef("--timeout must be more than 0, such as 5m")
			}
			name, script, err := readScriptIn(cmd, args[0], encoding)
			if err != nil {
				return err
			}
			return e.run(cmd, func(path string, o edit.Options) (edit.Result, error) {
				return edit.Apply(cmd.Context(), path, name, script, o)
			})
		},
	}
	e.register(cmd)
	cmd.Flags().DurationVar(&e.options.StatementLimit, "timeout", store.StatementLimit, "the longest `time` that one statement may run")
	cmd.Flags().Func("encoding", "the script's `encoding`, such as windows-1250 (default: found from the script)", encoding.Set)
	return cmd
}

// readScript reads a file of SQL, or standard input for "-", and returns it with a name for errors.
func readScript(cmd *cobra.Command, path string) (name, script string, err error) {
	return readScriptIn(cmd, path, "")
}

func readScriptIn(cmd *cobra.Command, path string, encoding sheet.Encoding) (name, script string, err error) {
	name, in, err := openInput(cmd, path)
	if err != nil {
		return "", "", err
	}
	defer in.Close()
	data, err := io.ReadAll(io.LimitReader(in, maxScript+1))
	if err != nil {
		return "", "", err
	}
	if len(data) > maxScript {
		return "", "", fmt.Errorf("%s is longer than %d MiB", name, maxScript>>20)
	}
	if bytes.HasPrefix(data, []byte(sqliteHeader)) {
		return "", "", fmt.Errorf("%s is not SQL text but a database: planctl dump writes a plan as text", name)
	}
	script, assumed, err := sheet.Text(data, encoding)
	if err != nil {
		return "", "", fmt.Errorf("%s: %w", name, err)
	}
	if assumed {
		fmt.Fprintf(cmd.ErrOrStderr(), "Note: %s is not Unicode, and was read as Windows-1252.\n", name)
	}
	return name, script, nil
}

// editFlags are those of a command that proves an edit before it commits it.
type editFlags struct {
	plan    cli.PlanFile
	options edit.Options
	json    bool
}

func (e *editFlags) register(cmd *cobra.Command) {
	e.plan.Require(cmd)
	f := cmd.Flags()
	f.BoolVar(&e.options.DryRun, "dry-run", false, "do everything but commit")
	f.BoolVar(&e.options.Force, "force", false, "commit in spite of errors and failing tests, if the plan compiles")
	f.BoolVar(&e.options.Strict, "strict", false, "refuse the edit if it has any risk, such as a call that would fail or go to another party")
	f.StringVar(&e.options.Note, "note", "", "a `text` for the history")
	f.BoolVar(&e.json, "json", false, "write the result as JSON")
}

func (e *editFlags) run(cmd *cobra.Command, do func(path string, o edit.Options) (edit.Result, error)) error {
	e.options.Now = time.Now()
	result, err := do(string(e.plan), e.options)
	if err != nil {
		return err
	}
	return writeVerdict(cmd.OutOrStdout(), result, e.json, result.Status != edit.Refused)
}
