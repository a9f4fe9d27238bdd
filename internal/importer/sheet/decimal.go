package sheet

import (
	"strconv"
	"strings"

	"pinx/internal/lazyregexp"
)

// DecimalMark is what stands before the fraction of a number. Empty leaves it to the file.
type DecimalMark string

// The decimal marks.
const (
	Point DecimalMark = "point"
	Comma DecimalMark = "comma"
)

// Set accepts a mark's name.
func (m *DecimalMark) Set(text string) error { return Choose(m, text, Point, Comma) }

var (
	currency = lazyregexp.New(`^(?:[A-Z]{0,3}\p{Sc}|[A-Za-z]{3}) ?| ?(?:\p{Sc}|[A-Za-z]{3})$`)
	// grouped matches a number whose one mark could stand before its fraction or between thousands.
	grouped = lazyregexp.New(`^[1-9]\d{0,2}[.,]\d{3}$`)
	spelt   = map[DecimalMark]*lazyregexp.Regexp{
		Point: lazyregexp.New(`^[-+]?(?:\d*|[1-9]\d{0,2}(?:[, ']\d{3})+)(?:\.\d*)?(?:[eE][-+]?\d+)?$`),
		Comma: lazyregexp.New(`^[-+]?(?:\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d*)?(?:[eE][-+]?\d+)?$`),
	}
	plainly = map[DecimalMark]*strings.Replacer{
		Point: strings.NewReplacer(",", "", " ", "", "'", ""),
		Comma: strings.NewReplacer(".", "", " ", "", "'", "", ",", "."),
	}
)

var (
	hundredths        = lazyregexp.New(`(?i)^¢ ?| ?(?:¢|c|cts?\.?|cents?|p|pence)$`)
	hundredthsHeading = lazyregexp.New(`(?i)¢|(?:^|[^a-z])(?:(?:euro|us)?cents?|cts?|pence|ppm|cpm|[cp] ?/ ?min)(?:[^a-z]|$)|\([cp]\)`)
)

// Decimals reads the cells as amounts, with any currency's sign or code left out. An empty cell is 0.
// Cents and pence, as the cell or the heading says, become hundredths.
//
// A number such as 1,234 has a fraction if the column's other cells show that mark to be the decimal
// one or, where they show nothing, if it is the usual one in this kind of file. Thousands are never assumed.
func (c *Column) Decimals() func(row int) float64 {
	if c == nil {
		return func(int) float64 { return 0 }
	}
	given, shown := c.table.options.Decimal, map[DecimalMark]bool{}
	values, known := make([]float64, len(c.cells)), map[string]float64{"": 0}
	var open []int
	for i, cell := range c.cells {
		value, ok := known[cell]
		if !ok {
			text := amount(cell)
			if given == "" && len(text) <= 7 && grouped.MatchString(text) {
				open = append(open, i)
				continue
			}
			mark := markIn(text)
			if given != "" {
				mark = given
			}
			if value, ok = parseDecimal(text, mark); !ok {
				c.refuseDecimal(i)
				continue
			}
			known[cell], shown[mark] = value, shown[mark] || strings.ContainsAny(text, ".,")
		}
		values[i] = value
	}
	for _, i := range open {
		text := amount(c.cells[i])
		mark := markIn(text)
		if shown[Point] == shown[Comma] && (shown[Point] || mark != c.table.usual) || shown[Point] != shown[Comma] && !shown[mark] {
			c.Ask(i, "its %s could mark decimals or thousands: give --decimal point or --decimal comma", mark)
		}
		values[i], _ = parseDecimal(text, mark) // grouped matched it
	}
	inCents, scaled := hundredthsHeading.MatchString(c.Heading), false
	for i, cell := range c.cells {
		if isBare(cell) && inCents || !isBare(cell) && hundredths.MatchString(currencyCode.ReplaceAllString(plain(cell), "")) {
			values[i], scaled = values[i]/100, true
		}
	}
	if scaled {
		c.table.Notef("column %s is in cents or pence, so its amounts were divided by 100", c)
	}
	return func(i int) float64 { return values[i] }
}

func (c *Column) refuseDecimal(i int) {
	if given := c.table.options.Decimal; given != "" {
		c.Refuse(i, "it is no number with a decimal %s", given)
	} else {
		c.Refuse(i, "it is no number")
	}
}

func amount(cell string) string {
	if isBare(cell) {
		return cell
	}
	return currency.ReplaceAllString(hundredths.ReplaceAllString(currencyCode.ReplaceAllString(plain(cell), ""), ""), "")
}

// currencyCode keeps the end of GBP from being taken for pence.
var currencyCode = lazyregexp.New(` ?(?:[A-BD-Z][A-Z]{2}|C[A-SU-Z][A-Z]|gbp)$`)

// isBare reports whether a cell has no sign or name of a currency.
func isBare(cell string) bool {
	return !strings.ContainsFunc(cell, func(r rune) bool { return r == '$' || r > '9' && r != 'e' && r != 'E' })
}

// markIn takes the last mark in a number for the decimal one.
func markIn(text string) DecimalMark {
	if strings.LastIndexByte(text, ',') > strings.LastIndexByte(text, '.') {
		return Comma
	}
	return Point
}

func parseDecimal(text string, mark DecimalMark) (float64, bool) {
	value, err := strconv.ParseFloat(plainly[mark].Replace(text), 64)
	return value, err == nil && spelt[mark].MatchString(text)
}
