// Planctl makes, explains, checks and edits a pinx plan.
package main

import (
	"context"
	"encoding/json"
	"io"
	"os"

	"github.com/spf13/cobra"

	"pinx/internal/cli"
)

func main() { os.Exit(cli.Run(context.Background(), newRoot(), os.Args[1:])) }

func newRoot() *cobra.Command {
	root := &cobra.Command{Use: "planctl", Short: "Make, explain, check and edit a pinx plan"}
	export := &cobra.Command{Use: "export", Short: "Write a part of the plan in another form"}
	export.AddCommand(
		newExportExtensions(),
		newExportFallback(),
		newExportHints(),
		newExportPatterns(),
		newExportRoutes(),
	)
	root.AddCommand(
		export,
		newApply(),
		newCheck(),
		newCountry(),
		newDiff(),
		newDoctor(),
		newDump(),
		newHistory(),
		newImport(),
		newInit(),
		newNumber(),
		newPublish(),
		newReplay(),
		newRestore(),
		newRollback(),
		newRoute(),
		newServe(),
		newStatus(),
		newTest(),
	)
	return root
}

// writeJSON writes a value as one line.
func writeJSON(w io.Writer, v any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}
