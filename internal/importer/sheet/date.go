package sheet

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"pinx/internal/lazyregexp"
	"pinx/plan"
)

// DateOrder is the order of the parts of a date such as 01/02/27. Empty leaves it to the file.
type DateOrder string

// The orders of day, month and year.
const (
	DMY DateOrder = "dmy"
	MDY DateOrder = "mdy"
	YMD DateOrder = "ymd"
)

// Set accepts an order's name.
func (o *DateOrder) Set(text string) error { return Choose(o, text, DMY, MDY, YMD) }

var (
	clock     = lazyregexp.New(`(?:t|,? +(?:at +)?)\d\d?:\d\d(?::\d\d(?:\.\d+)?)? *(?:[ap]m)? *(?:[a-z]{1,4})? *(?:[-+]\d\d?(?::?\d\d)?)?$`)
	weekday   = lazyregexp.New(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +`)
	ordinal   = lazyregexp.New(`(\d)(?:st|nd|rd|th)\b|(\d)[年月日]`)
	serial    = lazyregexp.New(`^\d{5}(?:\.\d+)?$`)
	compact   = lazyregexp.New(`^(\d{4})(\d\d)(\d\d)$`)
	threeWord = lazyregexp.New(`^(\d+|\pL+)[-/., ]*\b(\d+|\pL+)[-/., ]+(\d+)[. ]?$`)
)

var undated = lazyregexp.New(`(?i)^(?:asap|n[/.]?a\.?|#n/a|-+|none|null|now|today|immediate(?:ly)?|current|active|unchanged|no change|` +
	`open|never|indefinite(?:ly)?|until further notice|(?:ab )?sofort|0000-00-00(?: 00:00:00)?)$`)

// Dates reads the cells as days, and drops any time of day. An empty cell is 0, and so is one
// that says in words that there is no day to wait for.
//
// A date such as 01/02/2027 is read in the one order that all of the column's cells fit.
func (c *Column) Dates() func(row int) plan.Date {
	if c == nil {
		return func(int) plan.Date { return 0 }
	}
	orders := []DateOrder{DMY, MDY}
	if given := c.table.options.Dates; given != "" {
		orders = []DateOrder{given}
	}
	known := map[string]map[DateOrder]plan.Date{"": nil}
	for i, cell := range c.cells {
		if _, ok := known[cell]; ok {
			continue
		}
		if undated.MatchString(plain(cell)) {
			known[cell] = nil
			continue
		}
		readings := c.table.readings(cell)
		known[cell] = readings
		fitting := slices.DeleteFunc(slices.Clone(orders), func(o DateOrder) bool { return readings[o] == 0 })
		switch {
		case len(fitting) > 0:
			orders = fitting
		case readings[DMY] != 0 || readings[MDY] != 0:
			c.Refuse(i, "it is no date in the order %s, which the other cells or --date-order have", orders[0])
		default:
			c.Refuse(i, "it is no date: write it as YYYY-MM-DD")
		}
	}
	dates := make([]plan.Date, len(c.cells))
	for i, cell := range c.cells {
		readings := known[cell]
		if dates[i] = readings[orders[0]]; len(orders) > 1 && dates[i] != readings[orders[1]] {
			c.Ask(i, "it could be %s or %s: give --date-order dmy or --date-order mdy", dates[i], readings[orders[1]])
		}
	}
	return func(i int) plan.Date { return dates[i] }
}

// readings returns the day that a cell is in each order, or 0. Most spellings are the same in all.
func (t *Table) readings(cell string) map[DateOrder]plan.Date {
	always := func(d plan.Date) map[DateOrder]plan.Date { return map[DateOrder]plan.Date{DMY: d, MDY: d, YMD: d} }
	text := strings.ToLower(plain(cell))
	if serial.MatchString(text) { // how a workbook holds a day
		days, _ := strconv.ParseFloat(text[:5], 64)
		day, _ := excelize.ExcelDateToTime(days, t.from1904) // fails only below zero
		return always(plan.DateOf(day))
	}
	text = ordinal.ReplaceAllString(weekday.ReplaceAllString(clock.ReplaceAllString(text, ""), ""), "$1$2 ")
	parts := threeWord.FindStringSubmatch(compact.ReplaceAllString(text, "$1-$2-$3"))
	if parts == nil {
		return nil
	}
	a, b, c := parts[1], parts[2], parts[3]
	switch {
	case a[0] > '9':
		return always(date(c, a, b))
	case len(a) == 4:
		return always(date(a, b, c))
	case t.options.Dates == "" && (b[0] > '9' || strings.Count(text, ".") >= 2 && date(c, b, a) != 0),
		b[0] > '9' && len(c) == 4:
		return always(date(c, b, a))
	case b[0] > '9':
		return map[DateOrder]plan.Date{DMY: date(c, b, a), MDY: date(c, b, a), YMD: date(a, b, c)}
	}
	return map[DateOrder]plan.Date{DMY: date(c, b, a), MDY: date(c, a, b), YMD: date(a, b, c)}
}

// date returns 0 for a day that the calendar lacks. The month may be an English name.
func date(year, month, day string) plan.Date {
	if month == "sept" {
		month = "sep"
	}
	for _, layout := range []string{"2006 1 2", "06 1 2", "2006 Jan 2", "06 Jan 2", "2006 January 2", "06 January 2"} {
		if t, err := time.Parse(layout, year+" "+month+" "+day); err == nil && t.Year() >= 1900 {
			return plan.DateOf(t)
		}
	}
	return 0
}
