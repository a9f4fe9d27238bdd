package sheet

import (
	"errors"
	"fmt"
	"maps"
	"slices"
)

// shape is where a table lies in a sheet.
type shape struct {
	columns []*Column
	header  []string // nil if it has none
	titles  int      // how many filled rows stand above it
	first   int      // no row before this one holds data
	width   int      // of the header or, with none, of the first row
	usual   int      // the width of the first row
	strict  bool     // a row of another width could hold a secret anywhere
}

// misfit says why a record's cells may not be in their columns, or returns "".
func (s shape) misfit(r record, ragged bool) string {
	n := len(r.cells)
	beyond := n > s.width && (record{cells: r.cells[s.width:]}).filled() > 0
	if ragged || n == s.width || !beyond && !s.strict && (n < s.width || n == s.usual) {
		return ""
	}
	return fmt.Sprintf("row %d has %d cells, and the table has %d columns: look for a missing cell, or a separator in a cell without quotes",
		r.row, n, s.width)
}

func (f *finder) find(s sheet) (shape, error) {
	head, err := f.head(s)
	switch at, _ := f.header(head); {
	case at >= 0:
		return f.belowHeader(head, at)
	case err != nil:
		return shape{}, err
	case len(head) == 0:
		return shape{}, errors.New("it is empty")
	}
	return f.withoutHeader(head)
}

func (f *finder) belowHeader(head []record, at int) (shape, error) {
	header := head[at]
	found := map[string]int{}
	for i, columns := range f.candidates(head[at:]) {
		name := f.Fields[i].Name
		filled := slices.DeleteFunc(slices.Clone(columns), func(index int) bool {
			return !slices.ContainsFunc(head[at+1:], func(r record) bool { return r.cell(index) != "" })
		})
		if len(filled) == 1 { // an empty column is no rival
			columns = filled
		}
		if len(columns) > 1 {
			return shape{}, fmt.Errorf("cells %s%d and %s%[2]d both head a column that could be the %[4]s: choose with --column %[4]s=%[1]s or --column %[4]s=%[3]s",
				letter(columns[0]), header.row, letter(columns[1]), name)
		}
		if len(columns) == 1 {
			found[name] = columns[0]
		}
	}
	s := shape{header: header.cells, titles: at, first: header.row + 1, width: len(header.cells)}
	if at+1 < len(head) {
		s.usual = len(head[at+1].cells)
	}
	s.strict = slices.ContainsFunc(header.cells, f.isSecret)
	if err := f.bind(&s, found, header); err != nil {
		return shape{}, err
	}
	for _, c := range s.columns {
		if f.options.Columns[c.Field] == "" {
			c.vague, c.spares = !f.names(f.field(c), c.Heading), f.sparesOf(c, s)
		}
	}
	for _, r := range head[:at] {
		if r.filled() > 1 && len(r.cells) == s.width && f.isData(r, s) {
			return shape{}, fmt.Errorf("row %d looks like data, but the header is below it in row %d: move the header up, or give --skip-rows %d",
				r.row, header.row, header.row-1)
		}
	}
	return s, nil
}

func (f *finder) sparesOf(c *Column, s shape) (spares []int) {
	for index, cell := range s.header {
		taken := slices.ContainsFunc(s.columns, func(c *Column) bool { return c.index == index })
		if field := f.field(c); field.Spare && !taken && f.names(field, cell) && !f.isSecret(cell) {
			spares = append(spares, index)
		}
	}
	return spares
}

func (f *finder) isSecret(heading string) bool {
	return f.Secret != nil && f.Secret.MatchString(fold(heading))
}

func (f *finder) withoutHeader(head []record) (s shape, err error) {
	found := map[string]int{}
	placed := slices.ContainsFunc(slices.Collect(maps.Values(f.options.Columns)), func(given string) bool { return given != noColumn })
	if !placed && f.Guess != nil {
		var rows [][]string
		for _, r := range head {
			cells := make([]string, len(r.cells))
			for i, cell := range r.cells {
				cells[i] = plain(unguard(cell))
			}
			rows = append(rows, cells)
		}
		if found, err = f.Guess(rows); err != nil {
			return shape{}, fmt.Errorf("it has no header that is known, and %w", err)
		}
	}
	if err := f.bind(&s, found, record{}); err != nil {
		return shape{}, err
	}
	// Any key that has its shape starts the table, so that a faulty first row is not taken for a title.
	s.titles = max(0, slices.IndexFunc(head, func(r record) bool { return f.hasKey(r, s) }))
	s.first = head[s.titles].row
	s.width, s.usual = len(head[s.titles].cells), len(head[s.titles].cells)
	for _, c := range s.columns {
		s.width = max(s.width, c.index+1)
	}
	for _, r := range head[:s.titles] {
		if slices.ContainsFunc(s.columns, func(c *Column) bool {
			return len(r.cells) == s.usual && (r.filled() > 1 && f.shows(r, c) || r.cell(0) == "" && f.field(c).Key && r.cell(c.index) != "")
		}) {
			return shape{}, fmt.Errorf("row %d is neither a title nor a whole row of data: correct it, or give --skip-rows %[1]d", r.row)
		}
		for _, c := range s.columns {
			if r.filled() > 1 && f.isSecret(r.cell(c.index)) {
				return shape{}, errSecret(c.index, r.row)
			}
		}
	}
	return s, nil
}

func errSecret(index, row int) error {
	return fmt.Errorf("cell %s%d heads a column of secrets, which is never read", letter(index), row)
}

// bind gives a shape its columns: those that were found, and those that were given by position.
func (f *finder) bind(s *shape, found map[string]int, header record) error {
	key := false
	for _, field := range f.Fields {
		index, ok := found[field.Name]
		if given := f.options.Columns[field.Name]; !ok && given != "" && given != noColumn {
			if index, ok = position(given); !ok || header.cells != nil && index >= len(header.cells) {
				return fmt.Errorf("--column %s: it has no column %.60q", field.Name, given)
			}
		}
		switch {
		case !ok || f.options.Columns[field.Name] == noColumn:
			continue
		case f.isSecret(header.cell(index)):
			return errSecret(index, header.row)
		}
		key = key || field.Key
		s.columns = append(s.columns, &Column{Field: field.Name, Letter: letter(index), Heading: header.cell(index), index: index})
	}
	if !key {
		return fmt.Errorf("no column is headed %[1]q or the like: say which it is, as in --column %[1]s=A", f.Fields[0].Name)
	}
	slices.SortStableFunc(s.columns, func(a, b *Column) int { return a.index - b.index })
	return nil
}

func (f *finder) field(c *Column) Field {
	return f.Fields[slices.IndexFunc(f.Fields, func(field Field) bool { return field.Name == c.Field })]
}

// shows reports whether a record's cell has the shape of a column's field, if that has one.
func (f *finder) shows(r record, c *Column) bool {
	field := f.field(c)
	return field.Shape != nil && r.cell(c.index) != "" && field.fits(r.cell(c.index))
}

func (f *finder) hasKey(r record, s shape) bool {
	return slices.ContainsFunc(s.columns, func(c *Column) bool { return f.field(c).Key && f.shows(r, c) })
}

func (f *finder) isData(r record, s shape) bool {
	return f.hasKey(r, s) && !slices.ContainsFunc(s.columns, func(c *Column) bool {
		return r.cell(c.index) != "" && !f.field(c).fits(r.cell(c.index))
	})
}

// isRemark reports whether a record is one cell of words, such as those that end a carrier's deck.
func (f *finder) isRemark(r record, s shape) bool {
	return r.filled() == 1 && r.cell(0) != "" && !f.hasKey(r, s)
}
