package sheet

import (
	"errors"
	"fmt"
	"iter"
	"strings"
)

// Separator is the character between the cells of a CSV file. Empty leaves it to the file.
type Separator string

// Set accepts one punctuation mark, "tab" or "space".
func (s *Separator) Set(text string) error {
	switch *s = Separator(text); {
	case *s == "tab" || *s == `\t`:
		*s = "\t"
	case *s == "space":
		*s = " "
	case len(text) != 1 || !strings.ContainsAny(text, ",;|:~^!\t "):
		return errors.New("it must be tab, space or one of the characters ,;|:!~^")
	}
	return nil
}

// textSheet cuts a file at the separator that gives the fullest header or, if none gives any, at the
// first that most rows have. The comma comes last, since it is also a decimal mark.
func textSheet(data []byte, f *finder) (sheet, error) {
	text, assumed, err := decode(data, f.options.Encoding)
	if err != nil {
		return sheet{}, err
	}
	separators := "\t;|,"
	if len(text) > 5 && strings.EqualFold(text[:4], "sep=") && (text[5] == '\r' || text[5] == '\n') { // Excel's own hint
		separators, text = text[4:5], text[5:]
	}
	if f.options.Separator != "" {
		separators = string(f.options.Separator)
	}
	rows, bestScore := 1+strings.Count(text, "\n"), -1
	var best sheet
	for _, separator := range []byte(separators) {
		s := sheet{records: split(text, separator), rows: rows, assumed: assumed, usual: map[byte]DecimalMark{',': Point, ';': Comma}[separator]}
		head, err := f.head(s) // if this separator is chosen, the error comes up again
		_, named := f.header(head)
		if errors.Is(err, errWide) {
			named = max(named, 1)
		}
		wide := 0
		for _, r := range head {
			if len(r.cells) > 1 {
				wide++
			}
		}
		if score := named*headRows + min(wide, len(head)/2+1); score > bestScore || score == bestScore && wide == 0 {
			best, bestScore = s, score
		}
	}
	return best, nil
}

// split yields the records of RFC 4180 text, with any line ending.
//
// Unlike encoding/csv, it counts empty lines, so that a row has the number that a spreadsheet shows.
// And it takes stray quotes as text, as in "Pat" <201>, without letting one swallow the rows below.
func split(text string, separator byte) iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		r := record{row: 1}
		for rest := text; rest != "" || len(r.cells) > 0; {
			cell, after, ok := cutCell(rest, separator)
			switch {
			case !ok:
				yield(r, fmt.Errorf("cell %s%d opens a quote that is not closed", letter(len(r.cells)), r.row))
				return
			case len(r.cells) == MaxColumns:
				yield(r, errTooWide(r.row))
				return
			}
			if r.cells = append(r.cells, trim(cell)); after != "" && after[0] == separator {
				rest = after[1:]
				continue
			}
			if !yield(r, nil) {
				return
			}
			rest = strings.TrimPrefix(strings.TrimPrefix(after, "\r"), "\n")
			r = record{r.row + 1, r.cells[:0]}
		}
	}
}

var errWide = fmt.Errorf("more than %d columns", MaxColumns)

func errTooWide(row int) error { return fmt.Errorf("row %d has %w", row, errWide) }

// cutCell returns the first cell of some text, and the rest from the separator or line ending on.
func cutCell(text string, separator byte) (cell, rest string, ok bool) {
	padding := " "
	if separator == ' ' {
		padding = ""
	}
	inside, quoted := strings.CutPrefix(strings.TrimLeft(text, padding), `"`)
	if !quoted {
		end := cellEnd(text, separator)
		return text[:end], text[end:], true
	}
	length := quotedLength(inside)
	if length < 0 {
		return "", "", false
	}
	cell, rest = inside[:length], strings.TrimLeft(inside[length+1:], padding)
	if end := cellEnd(rest, separator); end > 0 {
		return text[:len(text)-len(rest)+end], rest[end:], !strings.ContainsAny(cell, "\r\n")
	}
	return strings.ReplaceAll(cell, `""`, `"`), rest, true
}

func cellEnd(text string, separator byte) int {
	for i := range len(text) {
		if c := text[i]; c == separator || c == '\n' || c == '\r' {
			return i
		}
	}
	return len(text)
}

// quotedLength returns the offset of the first quote that is not doubled, or -1.
func quotedLength(text string) int {
	for at := 0; ; at += 2 {
		next := strings.IndexByte(text[at:], '"')
		if next < 0 {
			return -1
		}
		if at += next; !strings.HasPrefix(text[at+1:], `"`) {
			return at
		}
	}
}
