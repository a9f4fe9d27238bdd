package sheet

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Column is a column of a file, and the field that it holds. A nil Column has only empty cells.
type Column struct {
	Field   string `json:"field"`
	Letter  string `json:"letter"`
	Heading string `json:"heading,omitempty"`

	table  *Table
	index  int
	spares []int // the columns whose cell counts where this one's is empty
	cells  []string
	vague  bool
	asked  bool // for a flag that settles the whole column
}

func (c *Column) String() string {
	if c.Heading == "" {
		return c.Letter
	}
	return fmt.Sprintf("%s %.60q", c.Letter, c.Heading)
}

// IsGuess reports whether the column was taken for its field by a vague heading alone.
func (c *Column) IsGuess() bool { return c.vague }

// letter names a column as a spreadsheet does.
func letter(index int) string {
	if index < 26 {
		return string(rune('A' + index))
	}
	return letter(index/26-1) + letter(index%26)
}

// Text returns a row's cell as words, such as a name.
func (c *Column) Text(i int) string {
	if c == nil {
		return ""
	}
	return norm.NFC.String(strings.ReplaceAll(strings.ReplaceAll(c.cells[i], "\r\n", "\n"), "\u00a0", " "))
}

// Code returns a row's cell with the digits, spaces and hyphens of typography made plain.
func (c *Column) Code(i int) string {
	if c == nil {
		return ""
	}
	return plain(c.cells[i])
}

// Refuse adds a fault in a row's cell to the table's error.
func (c *Column) Refuse(i int, format string, args ...any) {
	t := c.table
	value := fmt.Sprintf(" holds %.40q", c.cells[i])
	switch {
	case c.cells[i] == "":
		value = " is empty"
	case t.private:
		value = ""
	}
	t.faults.add(fmt.Sprintf("%s:%d: cell %s (%s)%s: %s", t.Name, t.Row(i), c.Place(i), c.Field, value, fmt.Sprintf(format, args...)))
}

// Ask is Refuse for a doubt that one flag settles for the whole column, so it is said only once.
func (c *Column) Ask(i int, format string, args ...any) {
	if !c.asked {
		c.asked = true
		c.Refuse(i, format, args...)
	}
}

// Place names a row's cell as a spreadsheet does.
func (c *Column) Place(i int) string { return fmt.Sprint(c.Letter, c.table.Row(i)) }

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// trim takes off spaces, and the invisible marks that come with pasted text.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\x1a' || r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r)
	})
}

func plain(cell string) string {
	if isASCII(cell) {
		return cell
	}
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Cf, r):
			return -1
		case unicode.Is(unicode.Pd, r) || r == '\u2212':
			return '-'
		}
		return r
	}, norm.NFKC.String(cell))
}

// Choose sets a flag's value to one of some words, given in any letter case.
func Choose[T ~string](value *T, text string, words ...T) error {
	word := T(strings.ToLower(text))
	if !slices.Contains(words, word) {
		return fmt.Errorf("it must be one of %v", words)
	}
	*value = word
	return nil
}
