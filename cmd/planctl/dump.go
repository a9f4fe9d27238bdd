package main

import (
	"io"

	"github.com/spf13/cobra"

	"pinx/store"
)

func newDump() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dump --plan FILE",
		Short: "Write a plan as SQL text, for version control",
		Long: `Dump writes a line for each row, in the order of their keys. Equal plans give equal text.
It holds the PINs, and any columns that you have added, but not the history or your own tables.`,
		Example: `  planctl dump --plan plan.db > plan.sql
  planctl init --sql plan.sql copy.db`,
	}
	exporting(cmd, func(tx *store.Tx, w io.Writer) error {
		text, err := tx.Dump(cmd.Context())
		if err == nil {
			_, err = io.WriteString(w, text)
		}
		return err
	})
	return cmd
}
