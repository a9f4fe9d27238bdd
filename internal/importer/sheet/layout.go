package sheet

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"pinx/internal/lazyregexp"
)

// headRows is how many rows are searched for the header, empty ones apart.
const headRows = 200

// noColumn in Options.Columns leaves a field unread.
const noColumn = "none"

// Layout describes a kind of file.
type Layout struct {
	Fields  []Field
	MaxRows int
	// Guess, unless nil, finds the fields' columns in the first rows of a file that has no header.
	Guess func(rows [][]string) (map[string]int, error)
	// Secret, unless nil, matches the headings of columns that must never be read. Since a stray
	// separator could move such a cell into another column, messages then quote no cell at all.
	Secret *lazyregexp.Regexp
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
	// Spare says that where the field's cell is empty, that of another column with one of its Headings counts.
	Spare bool
	// Shape, unless nil, matches the cells of this field, damaged ones too, but not a title's words.
	Shape *lazyregexp.Regexp
}

var bracketed = lazyregexp.New(`\(.*?\)|\[.*?\]`)

func fold(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, plain(heading))
}

func foldHeading(cell string) string { return fold(bracketed.ReplaceAllString(cell, "")) }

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
		headings = append(headings, foldHeading(cell))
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

// names reports whether a cell is one of a field's Headings, which are not its vague ones.
func (f *finder) names(field Field, cell string) bool {
	heading := foldHeading(cell)
	return slices.ContainsFunc(f.ranks[field.Name][:len(field.Headings)], func(re *regexp.Regexp) bool { return re.MatchString(heading) })
}

func (field Field) fits(cell string) bool {
	return field.Shape == nil || field.Shape.MatchString(plain(unguard(cell)))
}

// position reads a column's letter, or its number from 1.
func position(text string) (index int, ok bool) {
	n, err := strconv.Atoi(text)
	if err != nil && len(text) <= 2 {
		for _, r := range strings.ToUpper(text) {
			if r < 'A' || r > 'Z' {
				return 0, false
			}
			n = n*26 + int(r-'A') + 1
		}
	}
	return n - 1, 1 <= n && n <= MaxColumns
}
