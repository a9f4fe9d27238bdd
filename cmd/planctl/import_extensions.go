package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"pinx/internal/importer"
	"pinx/internal/importer/sheet"
	"pinx/store"
)

func newImportExtensions() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "extensions LIST",
		Short: "Add and update an exchange's phones from a spreadsheet or FreePBX's Bulk Handler",
		Long: fmt.Sprintf(`Add and update up to %d of an exchange's phones from a spreadsheet or FreePBX's Bulk Handler.
An empty cell leaves a setting as it is, and none clears it. Passwords are never read.`, importer.MaxExtensions),
		Example: `  planctl import extensions --plan plan.db --dry-run extensions.csv
  planctl import extensions --plan plan.db --exchange berlin --class staff --replace phones.xlsx`,
	}
	options := importer.ExtensionOptions{Exchange: exchangeFlag(cmd)}
	new(importCommand).register(cmd, importer.ExtensionFields(), func(name string, r io.Reader, file sheet.Options) (importer.Import, error) {
		return importer.ReadExtensions(name, r, file, options)
	})
	cmd.Flags().StringVar(&options.Class, "class", "", "the `class` of new phones that the list gives none (default: the exchange's commonest)")
	cmd.Flags().BoolVar(&options.Replace, "replace", false, "also remove the exchange's phones that the list lacks")
	return cmd
}

func newExportExtensions() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "extensions",
		Short:   "Write an exchange's phones as CSV",
		Example: `  planctl export extensions --plan plan.db --exchange berlin > phones.csv`,
	}
	exchange := exchangeFlag(cmd)
	exporting(cmd, func(tx *store.Tx, w io.Writer) error {
		return importer.ExportExtensions(cmd.Context(), tx, exchange, w)
	})
	return cmd
}
