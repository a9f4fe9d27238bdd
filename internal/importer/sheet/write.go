package sheet

import (
	"encoding/csv"
	"io"
	"strings"
)

// guarded holds the characters with which a spreadsheet starts a formula, and the apostrophe that
// tells it not to.
const guarded = "=+-@'"

// Writer writes CSV in which no spreadsheet finds a formula, and which Read gives back unchanged.
type Writer struct{ csv *csv.Writer }

// NewWriter starts a table with its header. The table ends with Flush.
func NewWriter(w io.Writer, header ...string) *Writer {
	writer := &Writer{csv.NewWriter(w)}
	writer.Row(header...)
	return writer
}

// Row writes some cells, trimmed, with an apostrophe before any that could be a formula.
func (w *Writer) Row(cells ...string) {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		if safe[i] = trim(cell); safe[i] != "" && strings.Contains(guarded, safe[i][:1]) {
			safe[i] = "'" + safe[i]
		}
	}
	_ = w.csv.Write(safe) // the error stays in the writer until Flush
}

// Flush returns the first error of any write.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}

// unguard undoes the two ways of making a spreadsheet take a cell as text: '+44 and ="044".
func unguard(cell string) string {
	switch {
	case len(cell) > 1 && cell[0] == '\'' && strings.ContainsAny(cell[1:2], guarded+"0123456789"):
		return cell[1:]
	case len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`):
		return cell[2 : len(cell)-1]
	}
	return cell
}
