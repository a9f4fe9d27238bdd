package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"pinx/internal/importer"
	"pinx/internal/importer/sheet"
	"pinx/plan"
	"pinx/store"
)

func newImportPatterns() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "patterns PATTERNS",
		Short: "Add FreePBX's dial patterns to an exchange's dial rules",
		Long: fmt.Sprintf(`Add up to %d dial patterns of a FreePBX outbound route to an exchange's dial rules.
FreePBX takes the first match, and pinx the most specific: a note says where that changes a result.`, importer.MaxPatterns),
		Example: `  planctl import patterns --plan plan.db --dry-run outbound.csv
  planctl import patterns --plan plan.db --exchange newyork --means emergency e911.csv`,
	}
	options := importer.PatternOptions{Exchange: exchangeFlag(cmd)}
	meansFlag(cmd, &options.Means)
	new(importCommand).register(cmd, importer.PatternFields(), func(name string, r io.Reader, file sheet.Options) (importer.Import, error) {
		return importer.ReadPatterns(name, r, file, options)
	})
	cmd.Flags().BoolVar(&options.Replace, "replace", false, "also remove the other rules with that meaning")
	return cmd
}

func newExportPatterns() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "patterns",
		Short:   "Write an exchange's dial rules as FreePBX's dial patterns",
		Example: `  planctl export patterns --plan plan.db --exchange newyork > outbound.csv`,
	}
	var means plan.Meaning
	meansFlag(cmd, &means)
	exchange := exchangeFlag(cmd)
	exporting(cmd, func(tx *store.Tx, w io.Writer) error {
		return importer.ExportPatterns(cmd.Context(), tx, exchange, means, w)
	})
	return cmd
}

func meansFlag(cmd *cobra.Command, means *plan.Meaning) {
	*means = plan.MeansPublic
	cmd.Flags().Func("means", "the rules' `meaning`: public, emergency, local, level1 or level2 (default: public)", func(text string) error {
		return sheet.Choose(means, text, plan.MeansPublic, plan.MeansEmergency, plan.MeansLocal, plan.MeansLevel1, plan.MeansLevel2)
	})
}
