package plan

import (
	"cmp"
	"fmt"
	"slices"

	"pinx/number"
)

// longestPrivate is the most digits in a private or implicit number (ECMA-155 7.3.2, 7.3.3).
const longestPrivate = 15

var accessFormats = []Format{
	FormatDialled, FormatExplicit, FormatComplete, FormatE164, FormatInternational, FormatSignificant, FormatNational,
}

func (c *compiler) readNumbers() {
	c.ddiPublic = map[block]string{}
	for r := range c.rows("ddi_ranges", "number_prefix digits", "e164_prefix") {
		ddi := DDIRange{r.digits("number_prefix"), r.e164("e164_prefix").Digits(), r.integer("digits", 0, longestPrivate)}
		if len(ddi.Public)+ddi.Digits > longestE164 {
			r.fault("its DIDs would have more than 17 digits", "shorten e164_prefix or lower digits")
		}
		c.ddi = append(c.ddi, ddi)
		c.ddiPublic[block{ddi.Private, ddi.Digits}] = ddi.Public
	}
	slices.SortStableFunc(c.ddi, func(a, b DDIRange) int { return a.Digits - b.Digits })

	c.entities = map[string]*Entity{}
	for r := range c.rows("numbers", "number", numberColumns) {
		e := c.readEntity(r)
		if c.entities[r.peek("number")] = e; e != nil {
			c.Entities = append(c.Entities, e)
		}
	}
	c.buildDirectory()
}

const numberColumns = "exchange name e164 hunt service region ring_seconds msn_format msn_digits second_stage"

var msnFormats = append([]Format{""}, accessFormats...)

// readEntity returns nil after a fault that leaves it with no number or no exchange.
func (c *compiler) readEntity(r *row) *Entity {
	e := &Entity{
		Number:      c.ownNumber(r, "number"),
		E164:        r.e164("e164"),
		Name:        r.text("name"),
		Exchange:    required(r, "exchange", "exchanges", c.exchanges),
		Service:     r.service("service"),
		SecondStage: oneOf(r, "second_stage", "", MeansDialled, MeansLocal, MeansLevel1, MeansLevel2, MeansPublic, MeansX121, MeansF69),
		Hunt:        oneOf(r, "hunt", Parallel, Serial),
		MSNFormat:   oneOf(r, "msn_format", msnFormats...),
		MSNDigits:   uint8(r.integer("msn_digits", 1, longestPrivate)),
		RingSeconds: uint16(r.integer("ring_seconds", 1, 600)),
	}
	if e.Exchange == nil || e.Number.IsZero() {
		return nil
	}
	e.Region, e.statedE164 = c.region(r, e.Exchange.Region), !e.E164.IsZero()
	return e
}

// ownNumber reads a number that is unique in the whole network, and returns it in the one form in
// which the directory has it. It returns the zero Number after a fault.
func (c *compiler) ownNumber(r *row, column string) number.Number {
	written, err := number.Parse(r.text(column))
	if err == nil {
		written, err = written.FromNSAP()
	}
	if err != nil {
		r.fault(err.Error(), "correct "+column)
		return number.Number{}
	}
	n, longest := written, longestPrivate
	switch written.Kind() {
	case number.Implicit, number.PNP, c.private:
		n = c.Complete(written.Digits())
	case number.International:
		longest = longestE164
	case number.X121, number.F69:
		longest = number.MaxX121
	case number.NSAP:
		c.formats[n.AFI()] = true
		return n
	case number.Abbreviated, number.Specific:
		c.employs[n.Kind()] = true
	default:
		r.wrong(column, "the extension with all its site codes, or a public number with its +")
		return number.Number{}
	}
	if n.IsZero() || !number.IsDigits(n.Digits()) || len(n.Digits()) > longest {
		r.wrong(column, fmt.Sprintf("1 to %d digits", longest))
		return number.Number{}
	}
	return n
}

// buildDirectory enters every name of every entity. Where two entities have one public number, which
// is for a check to report, the more deliberate way of giving it wins.
func (c *compiler) buildDirectory() {
	d := &c.directory
	d.byNumber = make(map[number.Number]*Entity, 2*len(c.Entities))
	d.names = make([]Alias, 0, 2*len(c.Entities))
	for _, e := range c.Entities {
		if d.byNumber[e.Number] != nil {
			c.fault("numbers", keyOf("number", e.Number.String()), "another row has the same number, written differently", "delete one of them")
		}
		d.add(e.Number, e)
	}
	var inRange []*Entity
	for _, e := range c.Entities {
		if e.Number.Kind() == number.International {
			e.E164 = cmp.Or(e.E164, e.Number)
		}
		if d.add(e.E164, e); e.E164.IsZero() && c.IsComplete(e.Number) {
			inRange = append(inRange, e)
		}
	}
	c.readAliases()
	for _, e := range inRange {
		e.E164 = cmp.Or(c.PublicFor(e.Number.Digits()), e.E164)
		d.add(e.E164, e)
	}
	d.sort()
}

func (c *compiler) readAliases() {
	d := &c.directory
	d.outside = map[number.Number]number.Number{}
	for r := range c.rows("aliases", "alias", "number") {
		alias, target := c.ownNumber(r, "alias"), c.ownNumber(r, "number")
		e, own := c.entities[r.peek("number")]
		if !own && d.byNumber[target] != nil && d.byNumber[target].Number == target {
			e, own = d.byNumber[target], true
		}
		taken := d.byNumber[alias]
		switch {
		case alias.IsZero() || target.IsZero() || own && e == nil:
		case taken != nil && taken != e && alias.Kind() != number.International:
			r.fault(fmt.Sprintf("extension %s has that number already", taken.Number.Digits()), "delete the alias, or give it other digits")
		case own:
			d.add(alias, e)
			if e.E164.IsZero() && alias.Kind() == number.International {
				e.E164 = alias
			}
		case target.Kind() == number.Abbreviated || target.Kind() == number.Specific:
			r.wrong("number", "the number that it leads to, not another alias")
		default:
			d.outside[alias] = target
		}
	}
}

// checkAliases needs the routes, which say what lies outside the plan.
func (c *compiler) checkAliases() {
	for alias, target := range c.Abbreviations() {
		if c.IsComplete(target) && c.Exit(target.Digits()) == nil {
			written := alias.String()
			if c.IsComplete(alias) {
				written = alias.Digits()
			}
			c.fault("aliases", keyOf("alias", written), fmt.Sprintf("number %q is not in numbers", target.Digits()),
				"add it there, or write an outside number with its +")
		}
	}
}
