// Package sheet reads the CSV and xlsx files that people have, and writes CSV that is safe to open.
//
// What a file marks or plainly shows is taken from it: encoding, separator, header, decimal mark and
// order of dates. What it leaves open is an error that names the cell and the flag that settles it.
package sheet

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"slices"
	"strings"

	"pinx/internal/lazyregexp"
)

// The limits of any table. A Layout sets the limit of its rows.
const (
	MaxBytes   = 256 << 20
	MaxColumns = 500
	MaxCell    = 64 << 10 // bytes, in a column that is read
)

// Options settle what a file leaves open. The zero value leaves everything to the file.
type Options struct {
	Encoding  Encoding
	Separator Separator
	Sheet     string
	SkipRows  int
	// Columns gives a field its column: a heading, a letter, a number from 1, or "none".
	Columns map[string]string
	Decimal DecimalMark
	Dates   DateOrder
	// Progress, unless nil, is told now and then how many of the file's rows have been read.
	Progress func(done, total int)
}

// Table holds the columns of a file that a Layout asks for. No other cell is kept.
type Table struct {
	Name    string
	Columns []*Column // from left to right
	Notes   []string  // what was passed over or assumed

	options  Options
	usual    DecimalMark // what the kind of file suggests; empty if nothing
	private  bool        // messages quote no cell
	from1904 bool        // its days are counted from 1904, as in old workbooks from a Mac
	rows     []int32     // the number of each row in the file
	faults   faults
}

// record is a row of a file, with its cells trimmed.
type record struct {
	row   int // from 1, as a spreadsheet counts
	cells []string
}

func (r record) cell(index int) string {
	if index < len(r.cells) {
		return r.cells[index]
	}
	return ""
}

func (r record) filled() (n int) {
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

var total = lazyregexp.New(`(?i)^(?:(?:grand|sub)\W?)?(?:totals?|sum|(?:gesamt|zwischen)?summe|gesamt|average|count)` +
	`(?: (?:of|number|rows|records|codes|prefixes|destinations|rates|extensions|phones|users))* ?:?(?: ?\d+)?$`)

// isTotal reports whether a record's first words say that it sums up the others.
func (r record) isTotal() bool {
	for _, cell := range r.cells {
		if cell != "" && cell[0] >= 'A' {
			return strings.IndexByte("acgstz", cell[0]|0x20) >= 0 && total.MatchString(cell) // the first test spares most rows the second
		}
	}
	return false
}

// sheet is one way to cut a file into records.
type sheet struct {
	records iter.Seq2[record, error] // from the top each time; the cells are reused
	rows    int                      // about how many there are; 0 if unknown
	usual   DecimalMark
	ragged  bool // a row leaves out its empty cells at the end
	assumed bool // its encoding is a guess
	merged  map[int][]span
}

// Read reads a CSV or xlsx file. The name is for messages.
func Read(name string, r io.Reader, layout Layout, options Options) (*Table, error) {
	t := &Table{Name: name, options: options, private: layout.Secret != nil}
	if err := t.read(r, layout); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if err := t.Err(); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Table) read(r io.Reader, layout Layout) error {
	f, err := newFinder(layout, t.options)
	if err != nil {
		return err
	}
	data, err := readAll(r)
	switch {
	case err != nil:
		return err
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return t.readWorkbook(data, f)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return fmt.Errorf("it is an old .xls workbook, or has a password: %s", saveAs)
	}
	s, err := textSheet(data, f)
	if err != nil {
		return err
	}
	return t.fill(s, f)
}

// readAll refuses a file that is too large before it reads any, and a stream once it has proved so.
func readAll(r io.Reader) (data []byte, err error) {
	var size int64
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil {
			size = info.Size()
		}
	}
	if size <= MaxBytes {
		data, err = io.ReadAll(io.LimitReader(r, MaxBytes+1))
	}
	if size > MaxBytes || len(data) > MaxBytes {
		return nil, fmt.Errorf("it is larger than %d MiB", MaxBytes>>20)
	}
	return data, err
}

const saveAs = "save it as plain xlsx or CSV"

func (t *Table) fill(s sheet, f *finder) error {
	shape, err := f.find(s)
	if err != nil {
		return err
	}
	t.usual, t.Columns = s.usual, shape.columns
	if shape.titles > 0 {
		t.Notef("rows passed over above the table: %d", shape.titles)
	}
	for _, c := range t.Columns {
		c.table, c.cells = t, make([]string, 0, min(s.rows, f.MaxRows))
	}
	var last, footer int // the rows of the last record, and of the first of some remarks below the table
	merged := unmerger{starts: s.merged}
	for r, err := range s.records {
		switch {
		case err != nil:
			return err
		case r.row < shape.first || r.filled() == 0 || slices.Equal(r.cells, shape.header):
			continue
		case r.isTotal():
			t.Notef("row %d sums up the table, and was passed over", r.row)
			continue
		case (footer > 0 || last > 0 && r.row > last+1) && f.isRemark(r, shape):
			if footer == 0 {
				footer = r.row
			}
			continue
		case footer > 0:
			return fmt.Errorf("row %d has only one cell, and the table goes on in row %d: complete the row or delete it", footer, r.row)
		case len(t.rows) == f.MaxRows:
			return fmt.Errorf("it has more than %d rows", f.MaxRows)
		}
		if last = r.row; t.options.Progress != nil && len(t.rows)%4096 == 0 {
			t.options.Progress(r.row, s.rows)
		}
		if problem := shape.misfit(r, s.ragged); problem != "" {
			t.faults.add(fmt.Sprintf("%s:%d: %s", t.Name, r.row, problem))
			continue
		}
		t.add(merged.fill(r))
	}
	if footer > 0 {
		t.Notef("the remarks below the table were passed over, from row %d on", footer)
	}
	if s.assumed {
		t.confirmEncoding()
	}
	return nil
}

func (t *Table) add(r record) {
	t.rows = append(t.rows, int32(r.row))
	for _, c := range t.Columns {
		cell := r.cell(c.index)
		for _, spare := range c.spares {
			cell = cmp.Or(cell, r.cell(spare))
		}
		if c.cells = append(c.cells, unguard(cell)); len(cell) > MaxCell {
			c.Refuse(len(t.rows)-1, "it is longer than %d KiB", MaxCell>>10)
		} else if strings.ContainsFunc(cell, isControl) {
			c.Refuse(len(t.rows)-1, "it has a control character in it")
		}
	}
}

func isControl(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' }

// Drop takes out the rows for which a function is true. It sees each under its old index.
func (t *Table) Drop(unwanted func(i int) bool) {
	kept := 0
	for i := range t.rows {
		if unwanted(i) {
			continue
		}
		t.rows[kept] = t.rows[i]
		for _, c := range t.Columns {
			c.cells[kept] = c.cells[i]
		}
		kept++
	}
	t.rows = t.rows[:kept]
	for _, c := range t.Columns {
		c.cells = c.cells[:kept]
	}
}

// Len returns how many rows hold data.
func (t *Table) Len() int { return len(t.rows) }

// Row returns the number that the file gives to the row with an index.
func (t *Table) Row(i int) int { return int(t.rows[i]) }

// Column returns the column that holds a field, or nil.
func (t *Table) Column(field string) *Column {
	if i := slices.IndexFunc(t.Columns, func(c *Column) bool { return c.Field == field }); i >= 0 {
		return t.Columns[i]
	}
	return nil
}

// Notef adds to the Notes.
func (t *Table) Notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// Err returns an error that lists the cells that were refused, or nil if there are none.
func (t *Table) Err() error {
	if t.faults.count == 0 {
		return nil
	}
	return t.faults
}

// faults keeps the first few messages, and counts them all.
type faults struct {
	first []string
	count int
}

func (f *faults) add(message string) {
	if f.count++; f.count <= 10 {
		f.first = append(f.first, message)
	}
}

func (f faults) Error() string {
	text := strings.Join(f.first, "\n  ")
	if f.count > 1 {
		text = fmt.Sprintf("%d faults:\n  %s", f.count, text)
	}
	if more := f.count - len(f.first); more > 0 {
		text += fmt.Sprintf("\n  and %d more", more)
	}
	return text
}
