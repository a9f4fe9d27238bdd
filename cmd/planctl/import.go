package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/edit"
	"pinx/internal/importer"
	"pinx/internal/importer/sheet"
	"pinx/plan"
	"pinx/store"
)

// listed is how many changes of each sort are printed without --list.
const listed = 10

// importCommand is what the imports share.
type importCommand struct {
	edit editFlags
	file sheet.Options
	list bool
}

// importReader reads one kind of file. The name is for messages.
type importReader func(name string, r io.Reader, file sheet.Options) (importer.Import, error)

func newImport() *cobra.Command {
	cmd := &cobra.Command{Use: "import", Short: "Fill the plan from a spreadsheet, or from the PBX that you run now"}
	cmd.AddCommand(newImportAsterisk(), newImportExtensions(), newImportFreeSWITCH(), newImportPatterns(), newImportRoutes())
	return cmd
}

// register makes a command import the file that it is given, whose columns may hold some fields.
func (c *importCommand) register(cmd *cobra.Command, fields []string, read importReader) {
	c.edit.register(cmd)
	f := cmd.Flags()
	f.BoolVar(&c.list, "list", false, fmt.Sprintf("list every change, not only the first %d of each sort", listed))
	f.StringToStringVar(&c.file.Columns, "column", nil,
		"give a field its column, as `FIELD=COLUMN`: a heading, a letter, a number or none. The fields are "+strings.Join(fields, ", "))
	f.Func("encoding", "the CSV file's `encoding`, such as windows-1250", c.file.Encoding.Set)
	f.Func("separator", "the `character` between cells, or tab or space", c.file.Separator.Set)
	f.StringVar(&c.file.Sheet, "sheet", "", "the `name` of the workbook's sheet")
	f.IntVar(&c.file.SkipRows, "skip-rows", 0, "pass over this `number` of rows at the top")
	cmd.Long += fmt.Sprintf("\n\nThe file is CSV or xlsx, of at most %d MiB; - reads standard input. All of it is imported or none,\n"+
		"and as with apply, only if the plan then has no error and no failing test.", sheet.MaxBytes>>20)
	cmd.Args = cobra.ExactArgs(1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0], read) }
}

func (c *importCommand) run(cmd *cobra.Command, path string, read importReader) error {
	report, err := c.apply(cmd, path, read)
	if err != nil {
		return err
	}
	return writeVerdict(cmd.OutOrStdout(), report, c.edit.json, report.Edit.Status != edit.Refused)
}

func (c *importCommand) apply(cmd *cobra.Command, path string, read importReader) (*importer.Report, error) {
	name, in, err := openInput(cmd, path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	bar := newProgress(cmd.ErrOrStderr())
	defer bar.clear()
	c.file.Progress = bar.stage("Reading")
	file, err := read(name, in, c.file)
	if err != nil {
		return nil, err
	}
	report := &importer.Report{Limit: listed, Progress: bar.stage("Writing")}
	if c.list {
		report.Limit = math.MaxInt
	}
	c.edit.options.Now = time.Now()
	return report, importer.Run(cmd.Context(), string(c.edit.plan), file, c.edit.options, report)
}

// exchangeFlag adds --exchange to a command, and returns what picks that exchange from its plan.
func exchangeFlag(cmd *cobra.Command) importer.Chooser {
	name := cmd.Flags().String("exchange", "", "the exchange's `name`, if the plan has several")
	return func(p *plan.Plan) (*plan.Exchange, error) {
		return cli.PlanFile(cmd.Flag("plan").Value.String()).Exchange(p, *name)
	}
}

// openInput opens a file, or standard input for "-", and returns its name for messages.
func openInput(cmd *cobra.Command, path string) (string, io.ReadCloser, error) {
	if path == "-" {
		return "standard input", io.NopCloser(cmd.InOrStdin()), nil
	}
	f, err := os.Open(path)
	return path, f, err
}

// exporting makes a command write a part of the plan to standard output.
func exporting(cmd *cobra.Command, write func(tx *store.Tx, w io.Writer) error) {
	var file cli.PlanFile
	file.Require(cmd)
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		tx, err := store.View(cmd.Context(), string(file))
		if err != nil {
			return err
		}
		var text strings.Builder // a slow reader of the output must not keep the plan's writers waiting
		err = write(tx, &text)
		if tx.Close(); err == nil {
			_, err = io.WriteString(cmd.OutOrStdout(), text.String())
		}
		return err
	}
}
