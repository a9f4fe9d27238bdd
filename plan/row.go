package plan

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"pinx/number"
)

// row reads one stored row. Each method that can find a cell wrong records a fault and returns a
// harmless value, so that compiling goes on and finds the other faults too.
type row struct {
	faults  *Faults
	table   string
	columns []string
	keys    int // how many of the columns are the key
	cells   []string
}

func newRow(faults *Faults, table, key, others string) *row {
	return &row{faults: faults, table: table, columns: strings.Fields(key + " " + others), keys: len(strings.Fields(key))}
}

// rows reads a table's key and other columns, each list separated by spaces. The row is reused.
func (c *compiler) rows(table, key, others string) iter.Seq[*row] {
	r := newRow(&c.faults, table, key, others)
	c.tables = append(c.tables, table)
	return func(yield func(*row) bool) {
		for r.cells = range c.source.Rows(table, r.columns[:r.keys], r.columns[r.keys:]) {
			if !yield(r) {
				return
			}
		}
	}
}

func (r *row) fault(problem, mend string) {
	var pairs []string
	for i := range r.keys {
		pairs = append(pairs, r.columns[i], r.cells[i])
	}
	*r.faults = append(*r.faults, Fault{r.table, keyOf(pairs...), problem, mend})
}

func (r *row) wrong(column, want string) {
	r.fault(fmt.Sprintf("%s is %q", column, r.peek(column)), "write "+want)
}

// peek returns a cell that is not to be kept: it shares its memory with the whole table.
func (r *row) peek(column string) string { return r.cells[slices.Index(r.columns, column)] }

func (r *row) text(column string) string { return strings.Clone(r.peek(column)) }

func (r *row) flag(column string) bool { return r.integer(column, 0, 1) == 1 }

// integer returns 0 for NULL.
func (r *row) integer(column string, least, most int) int {
	if r.peek(column) == "" {
		return 0
	}
	n, err := strconv.Atoi(r.peek(column))
	if err != nil || n < least || n > most {
		r.wrong(column, fmt.Sprintf("a whole number from %d to %d", least, most))
		return least
	}
	return n
}

// spelt returns a cell that holds only the bytes of an alphabet.
func (r *row) spelt(column, alphabet, want string) string {
	if strings.Trim(r.peek(column), alphabet) != "" {
		r.wrong(column, want)
		return ""
	}
	return r.text(column)
}

const (
	decimal = "0123456789"
	keypad  = decimal + "*#"
	word    = decimal + "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-"
)

func (r *row) digits(column string) string { return r.spelt(column, decimal, "digits only") }

// service returns a name that is safe as an extension in either PBX's dialplan.
func (r *row) service(column string) string {
	return r.spelt(column, word, "letters, digits, _ and - only")
}

// e164 returns the zero Number for NULL.
func (r *row) e164(column string) number.Number {
	text := r.text(column)
	digits, plus := strings.CutPrefix(text, "+")
	if text != "" && (!plus || digits == "" || digits[0] == '0' || len(digits) > longestE164 || !number.IsDigits(digits)) {
		r.wrong(column, "+ and at most 17 digits, such as '+493023125201'")
		return number.Number{}
	}
	return number.New(number.International, digits)
}

// choice returns the index of a cell among its allowed words.
func (r *row) choice(column string, words ...string) int {
	i := slices.Index(words, r.peek(column))
	if i < 0 {
		r.wrong(column, "one of '"+strings.Join(words, "', '")+"'")
	}
	return max(i, 0)
}

// oneOf is choice for a type whose values are the words. The first stands in for NULL.
func oneOf[T ~string](r *row, column string, words ...T) T {
	i := slices.Index(words, T(r.peek(column)))
	if i < 0 && r.peek(column) != "" {
		r.wrong(column, fmt.Sprintf("one of %q", words))
	}
	return words[max(i, 0)]
}

// optional returns the row of another table that a cell names, or nil for NULL.
func optional[T any](r *row, column, table string, named map[string]*T) *T {
	if r.peek(column) == "" {
		return nil
	}
	return required(r, column, table, named)
}

// required returns the row of another table that a cell names, or nil after a fault.
func required[T any](r *row, column, table string, named map[string]*T) *T {
	found, ok := named[r.peek(column)]
	if !ok {
		r.fault(fmt.Sprintf("%s %q is not in %s", column, r.peek(column), table), "add it there, or name one that is")
	}
	return found
}
