package importer

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/importer/sheet"
	"pinx/number"
	"pinx/plan"
)

// MaxRoutes is the most rows that a deck may have, and the most routes that they may come to.
const MaxRoutes = 2_000_000

// everyNumber is how a deck writes the empty prefix, since an empty cell is more often a slip.
const everyNumber = "*"

const askNorthAmerican = "the codes look North American, without the 1: give --prepend 1, or --prepend + if they start with a country code"

// DeckOptions say where a deck goes, and settle what it leaves open.
type DeckOptions struct {
	Trunk string
	// Priority, unless nil, is for every route that the deck gives none.
	Priority *uint16
	// Strip is taken off each prefix that has no +, and then Prepend is put before it.
	Strip, Prepend string
	Gaps           Gaps
}

// Deck is a carrier's rates. Applied, it replaces a trunk's E.164 routes.
type Deck struct {
	DeckOptions
	table   *sheet.Table
	entries []entry // in the order of their keys
}

// entry is a route of a deck, and the index of its row.
type entry struct {
	route
	row int
}

// ReadDeck reads a rate deck. The name is for messages.
func ReadDeck(name string, r io.Reader, file sheet.Options, options DeckOptions) (*Deck, error) {
	t, err := sheet.Read(name, r, deckLayout, file)
	if err != nil {
		return nil, err
	}
	if t.Column("cost") == nil && file.Columns["cost"] != "none" {
		return nil, fmt.Errorf(`%s: no column is headed "cost", "rate" or the like: say which it is, as in --column cost=C, or give --column cost=none`, name)
	}
	d := &Deck{DeckOptions: options, table: t}
	d.dropWithdrawn()
	if err := d.readRows(); err != nil {
		return nil, err
	}
	if t.Err() == nil {
		d.sort()
	}
	return d, t.Err()
}

func (d *Deck) readRows() error {
	t := d.table
	costs, from, to := t.Column("cost").Decimals(), t.Column("valid_from").Dates(), t.Column("valid_to").Dates()
	cost, name, schedule := t.Column("cost"), t.Column("name"), t.Column("schedule")
	priority, weight, p := t.Column("priority"), t.Column("weight"), d.prefixColumns()
	d.entries = make([]entry, 0, t.Len())
	for i := range t.Len() {
		r := route{name: name.Text(i), Route: plan.Route{
			Schedule: cmp.Or(schedule.Text(i), plan.Always), ValidFrom: from(i), ValidTo: to(i),
			Priority: smallNumber(priority, i), Weight: smallNumber(weight, i),
			Cost: costOf(costs(i)),
		}}
		switch {
		case cost != nil && cost.Code(i) == "":
			cost.Refuse(i, "every route needs a cost: write 0 if calls are free, or import the workbook itself if its cells are merged")
		case costs(i) < 0 || costs(i) > 1e6:
			cost.Refuse(i, "a cost is from 0 to 1000000")
		case r.ValidTo != 0 && r.ValidTo < r.ValidFrom:
			t.Column("valid_to").Refuse(i, "the route ends before it starts, on %s", r.ValidFrom)
		}
		for _, r.Prefix = range p.read(i) {
			d.entries = append(d.entries, entry{r, i})
		}
		if len(d.entries) > MaxRoutes {
			return fmt.Errorf("%s: by row %d it comes to more than %d routes", t.Name, t.Row(i), MaxRoutes)
		}
	}
	return nil
}

// smallNumber returns 0 for an empty cell.
func smallNumber(c *sheet.Column, i int) uint16 {
	if c.Code(i) == "" {
		return 0
	}
	n, err := strconv.ParseUint(c.Code(i), 10, 16)
	if err != nil {
		digits, _ := digitsOnly(c.Code(i)) // empty if they are lost
		if n, err = strconv.ParseUint(digits, 10, 16); err != nil {
			c.Refuse(i, "it is no whole number from 0 to 65535")
		}
	}
	return uint16(n)
}

// sort also drops the routes that are repeated, and refuses those that contradict each other.
func (d *Deck) sort() {
	origin := d.table.Column("origin")
	compare := func(a, b *entry) int {
		if order := a.compare(&b.route); order != 0 {
			return order
		}
		return strings.Compare(origin.Text(a.row), origin.Text(b.row))
	}
	slices.SortFunc(d.entries, func(a, b entry) int { return cmp.Or(compare(&a, &b), a.row-b.row) })
	var repeated tally
	kept := d.entries[:0]
	for _, e := range d.entries {
		switch last := len(kept) - 1; {
		case last < 0 || compare(&e, &kept[last]) != 0:
			kept = append(kept, e)
		case e.Route == kept[last].Route:
			repeated.add(d.table.Row(e.row))
		default:
			d.prefixColumns().main().Refuse(e.row, "%s has %s here, but %s in row %d: delete one, or give it another date",
				e.what(), e.terms(), kept[last].terms(), d.table.Row(kept[last].row))
		}
	}
	d.entries = kept
	repeated.note(d.table, "a prefix comes again on the same terms, and counts once")
}

// prefixColumns are those that a deck's prefixes come from: whole ones, or else their two parts.
type prefixColumns struct {
	DeckOptions
	whole, country, area *sheet.Column
	northAmerican        bool // the headings are those of a deck whose codes may lack the 1
}

func (d *Deck) prefixColumns() prefixColumns {
	t := d.table
	p := prefixColumns{DeckOptions: d.DeckOptions, whole: t.Column("prefix"), country: t.Column("country_code"), area: t.Column("area_code")}
	for _, c := range t.Columns {
		heading := strings.ToLower(c.Heading)
		if strings.HasPrefix(heading, "npa") && p.Prepend == "" {
			p.Prepend, p.Strip = "1", "1"
		}
		p.northAmerican = p.northAmerican || c.Field == "cost" && northAmericanRate.MatchString(heading)
	}
	for i := 0; i < t.Len() && p.northAmerican; i++ {
		p.northAmerican = p.Prepend == "" && npaNXX.MatchString(p.whole.Code(i))
	}
	return p
}

func (p prefixColumns) main() *sheet.Column { return cmp.Or(p.whole, p.area, p.country) }

// read returns the international digits of a row's prefixes.
func (p prefixColumns) read(i int) []string {
	if p.whole.Code(i) == everyNumber {
		return []string{""}
	}
	var all []string
	switch {
	case p.northAmerican:
		p.whole.Ask(i, askNorthAmerican)
	case p.whole != nil:
		all = p.cell(p.whole, i)
	case p.country == nil && p.Prepend == "":
		p.area.Ask(i, "it has no country code: give one with --prepend, or --column prefix=%s if it is a whole prefix", p.area.Letter)
	case p.country == nil:
		all = p.cell(p.area, i)
	default:
		all = p.joined(i)
	}
	country := strings.TrimLeft(p.country.Code(i), "+0")
	for at, written := range all {
		var err error
		if all[at], err = p.international(written); err != nil {
			p.main().Refuse(i, "%v", err)
			break
		}
		if p.whole != nil && number.IsDigits(country) && !strings.HasPrefix(all[at], country) {
			p.whole.Ask(i, "it does not start with the country code in cell %s: give --column area_code=%s to join them, or --column country_code=none",
				p.country.Place(i), p.whole.Letter)
		}
	}
	return all
}

func (p prefixColumns) joined(i int) (all []string) {
	areas := []string{""}
	if p.area.Code(i) != "" {
		areas = p.cell(p.area, i)
	}
	countries := p.cell(p.country, i)
	if len(countries) > 1 && len(areas) > 1 {
		p.country.Refuse(i, "several country codes cannot share several area codes: give each its own row")
		return nil
	}
	for _, country := range countries {
		for _, area := range areas {
			if strings.HasPrefix(area, "0") && dropsZero(country) {
				p.area.Refuse(i, "it starts with the national prefix 0, which is not dialled from abroad: take that off")
				return nil
			}
			all = append(all, country+area)
		}
	}
	return all
}

func (p prefixColumns) cell(c *sheet.Column, i int) []string {
	if c.Code(i) == "" {
		c.Refuse(i, "every route needs a prefix: write %s for all numbers", everyNumber)
		return nil
	}
	all, err := p.Gaps.prefixes(c.Code(i), c == p.area)
	switch {
	case errors.Is(err, errGap):
		c.Ask(i, "%v", err)
	case err != nil:
		c.Refuse(i, "%v", err)
	}
	return all
}

func (p prefixColumns) international(written string) (string, error) {
	digits, marked := strings.CutPrefix(written, "+")
	if !marked {
		digits, marked = strings.CutPrefix(written, "00")
	}
	if !marked {
		digits = strings.TrimPrefix(p.Prepend, "+") + strings.TrimPrefix(written, p.Strip)
	}
	switch {
	case digits == "" || !number.IsDigits(digits):
		return "", errDigits
	case digits[0] == '0' && written[0] != '+':
		return "", errors.New("no country code starts with 0: say what to take off and put on, as in --strip 011, or --strip 0 --prepend 44")
	case len(digits) > maxPrefix:
		return "", fmt.Errorf("no number has more than %d digits", maxPrefix)
	}
	return digits, nil
}
