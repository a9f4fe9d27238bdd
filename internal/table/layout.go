package table

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// headRows is how many rows are searched for the header, empty ones apart.
const headRows = 200

// Layout describes a kind of file.
type Layout struct {
	Fields  []Field
	MaxRows int
	// Guess, unless nil, finds the fields' columns in the first rows of a file that has no header.
	Guess func(rows [][]string) (map[string]int, error)
	// Secret, unless nil, matches the headings of columns that must never be read. Since a stray
	// separator could move such a cell into another column, messages then quote no cell at all.
	Secret *regexp.Regexp
}

// Field is what a column may hold.
//
// Headings are matched whole, in lower case, without anything in brackets, and without all else that
// is no letter or digit. The field's own name always matches.
type Field struct {
	Name string
	// Key marks the fields of which a file needs at least one.
	Key bool
	// Headings are regular expressions, the best first. Two columns that match equally well are an error.
	Headings []string
	// Vague matches headings that count only if nothing else does, and the first cell below has the Shape.
	Vague string
	// Shape, unless nil, matches the cells of this field, damaged ones too, but not a title's words.
	Shape *regexp.Regexp
}

var bracketed = regexp.MustCompile(`\(.*?\)|\[.*?\]`)

func fold(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, plain(heading))
}

// finder looks for a Layout's table in a sheet.
type finder struct {
	Layout
	options Options
	ranks   map[string][]*regexp.Regexp // each field's headings, and last its vague ones
}

func newFinder(layout Layout, options Options) (*finder, error) {
	f := &finder{Layout: layout, options: options, ranks: map[string][]*regexp.Regexp{}}
	for _, field := range layout.Fields {
		ranks := append(slices.Clone(field.Headings), field.Vague)
		ranks[0] += "|" + fold(field.Name)
		for _, headings := range ranks {
			f.ranks[field.Name] = append(f.ranks[field.Name], regexp.MustCompile("^(?:"+headings+")$"))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(options.Columns)) {
		if f.ranks[name] == nil {
			return nil, fmt.Errorf("--column: %.40q is none of the fields %s", name, strings.Join(layout.Names(), ", "))
		}
	}
	return f, nil
}

// Names returns the names of the fields.
func (l Layout) Names() (names []string) {
	for _, field := range l.Fields {
		names = append(names, field.Name)
	}
	return names
}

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

// head returns the first filled records of a sheet. One that cannot be read ends them.
func (f *finder) head(s sheet) (head []record, err error) {
	for r, err := range s.records {
		if err != nil || len(head) == headRows {
			return head, err
		}
		if r.row > f.options.SkipRows && r.filled() > 0 {
			head = append(head, record{r.row, slices.Clone(r.cells)})
		}
	}
	return head, nil
}

// header returns the index of the record that names the most fields, a key among them, and how many
// it names. The index is -1 if there is none.
func (f *finder) header(head []record) (at, most int) {
	at = -1
	for i := range head {
		named, key := 0, false
		for field, columns := range f.candidates(head[i:]) {
			if len(columns) > 0 {
				named, key = named+1, key || f.Fields[field].Key || f.options.Columns[f.Fields[field].Name] != ""
			}
		}
		if key && named > most {
			at, most = i, named
		}
	}
	return at, most
}

// candidates returns for each field the columns that the first of some records names best for it.
func (f *finder) candidates(head []record) [][]int {
	var headings []string
	for _, cell := range head[0].cells {
		headings = append(headings, fold(bracketed.ReplaceAllString(cell, "")))
	}
	all, taken := make([][]int, len(f.Fields)), map[int]bool{}
	for i, field := range f.Fields {
		given := f.options.Columns[field.Name]
		for index, cell := range head[0].cells {
			if _, err := strconv.Atoi(given); err != nil && given != "" && fold(cell) == fold(given) {
				all[i], taken[index] = append(all[i], index), true
			}
		}
		if index, ok := position(given); ok && all[i] == nil {
			taken[index] = true
		}
	}
	for i, field := range f.Fields {
		ranks := f.ranks[field.Name]
		for rank := 0; rank < len(ranks) && all[i] == nil && f.options.Columns[field.Name] == ""; rank++ {
			for index, heading := range headings {
				if heading != "" && !taken[index] && ranks[rank].MatchString(heading) &&
					(rank < len(field.Headings) || len(head) > 1 && field.fits(head[1].cell(index))) {
					all[i], taken[index] = append(all[i], index), true
				}
			}
		}
	}
	return all
}

func (field Field) fits(cell string) bool {
	return field.Shape == nil || field.Shape.MatchString(plain(unguard(cell)))
}

// position reads a column's letter, or its number from 1.
func position(text string) (index int, ok bool) {
	for index := range MaxColumns {
		if strings.EqualFold(text, letter(index)) || text == strconv.Itoa(index+1) {
			return index, true
		}
	}
	return 0, false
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
	for _, r := range head[:at] {
		if r.filled() > 1 && len(r.cells) == s.width && f.isData(r, s) {
			return shape{}, fmt.Errorf("row %d looks like data, but the header is below it in row %d: move the header up, or give --skip-rows %d",
				r.row, header.row, header.row-1)
		}
	}
	return s, nil
}

func (f *finder) isSecret(heading string) bool {
	return f.Secret != nil && f.Secret.MatchString(fold(heading))
}

func (f *finder) withoutHeader(head []record) (s shape, err error) {
	found := map[string]int{}
	if len(f.options.Columns) == 0 && f.Guess != nil {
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
		if slices.ContainsFunc(s.columns, func(c *Column) bool { return r.filled() > 1 && f.shows(r, c) && len(r.cells) == s.usual }) {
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
		if given := f.options.Columns[field.Name]; !ok && given != "" && given != "none" {
			if index, ok = position(given); !ok || header.cells != nil && index >= len(header.cells) {
				return fmt.Errorf("--column %s: it has no column %.60q", field.Name, given)
			}
		}
		switch {
		case !ok:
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
