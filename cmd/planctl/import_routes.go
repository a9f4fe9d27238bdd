package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
	"pinx/internal/importer"
	"pinx/internal/importer/sheet"
	"pinx/number"
	"pinx/store"
)

func newImportRoutes() *cobra.Command {
	var c importCommand
	var options importer.DeckOptions
	var priority uint16
	cmd := &cobra.Command{
		Use:   "routes --trunk NAME DECK",
		Short: "Replace a trunk's E.164 routes with a carrier's rate deck",
		Long: fmt.Sprintf(`Replace a trunk's E.164 routes with a carrier's rate deck of up to %d rates.
The trunk's other routes, the emergency ones among them, stay.`, importer.MaxRoutes),
		Example: `  planctl import routes --plan plan.db --trunk carrier --dry-run rates.xlsx
  planctl import routes --plan plan.db --trunk carrier --column prefix=B,cost=Peak --date-order mdy rates.csv`,
	}
	c.register(cmd, importer.DeckFields(), func(name string, r io.Reader, file sheet.Options) (importer.Import, error) {
		if !number.IsDigits(options.Strip + strings.TrimPrefix(options.Prepend, "+")) {
			return nil, cli.Usagef("--strip and --prepend take digits")
		}
		if cmd.Flags().Changed("priority") {
			options.Priority = &priority
		}
		return importer.ReadDeck(name, r, file, options)
	})
	f := cmd.Flags()
	f.StringVar(&options.Trunk, "trunk", "", "the trunk's `name`")
	f.Uint16Var(&priority, "priority", 0, "the routes' `priority`, where the deck gives none (default: as the trunk has now)")
	f.StringVar(&options.Strip, "strip", "", "take these `digits` off the front of each prefix, such as 011")
	f.StringVar(&options.Prepend, "prepend", "", "then put these `digits` before it, such as a country code")
	f.Func("gaps", "the `reading` of 44 20 and 44-79: join makes one prefix, split several", options.Gaps.Set)
	f.Func("decimal", "the decimal `mark`: point or comma", c.file.Decimal.Set)
	f.Func("date-order", "the `order` in a date such as 01/02/2027: dmy, mdy or ymd", c.file.Dates.Set)
	cli.Require(cmd, "trunk")
	return cmd
}

func newExportRoutes() *cobra.Command {
	var trunk string
	cmd := &cobra.Command{
		Use:     "routes --trunk NAME",
		Short:   "Write a trunk's E.164 routes as a rate deck in CSV",
		Example: `  planctl export routes --plan plan.db --trunk carrier > rates.csv`,
	}
	exporting(cmd, func(tx *store.Tx, w io.Writer) error { return importer.ExportRoutes(cmd.Context(), tx, trunk, w) })
	cmd.Flags().StringVar(&trunk, "trunk", "", "the trunk's `name`")
	cli.Require(cmd, "trunk")
	return cmd
}
