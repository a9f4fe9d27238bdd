package importer

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/internal/importer/sheet"
	"pinx/internal/lazyregexp"
)

var (
	digitsShape = lazyregexp.New(`^\(?\+? ?\d[-+\d\s,;|/().eE]*$|^\*$`)
	costShape   = lazyregexp.New(`^\p{Sc}? ?[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)? ?(?:\p{Sc}|[A-Z]{3}|c|ct|p)?$`)
	fraction    = lazyregexp.New(`^\D*\d?[.,]\d|\d\.\d|[eE]-\d`)
	dateShape   = lazyregexp.New(`^(?:\d{4}|\d\d?)[-/. ](?:\d\d?|\pL{3,9})[-/. ]\d\d(?:\d\d)?\b|^\pL{3,9} \d\d?, \d{4}`)
	wordsShape  = lazyregexp.New(`\pL\pL`)
	// interval matches the seconds by which calls are billed.
	interval = lazyregexp.New(`^(?:0|1|6|30|60)(?:[/+](?:1|6|30|60))?$`)

	northAmericanRate = lazyregexp.New(`^(?:inter|intra|ij|indet)`)
	npaNXX            = lazyregexp.New(`^[2-9]\d\d[2-9]\d\d$`)
)

const (
	money     = `(?:usd|eur|gbp|chf|aud|cad|(?:in)?(?:cents?|pence))?`
	price     = `(?:cost|rate|price|charge|tariff?|preis|prix|precio|tarifa)s?`
	perMinute = `(?:(?:per|pro)?min(?:ute)?)?`
	rate      = money + perMinute + price + money + perMinute + money
)

var deckLayout = sheet.Layout{MaxRows: MaxRoutes, Guess: guessDeck, Fields: []sheet.Field{
	{Name: "prefix", Key: true, Shape: digitsShape, Vague: `destination|dest|number|numbers|pattern|breakout`, Headings: []string{
		`(?:full|e164|number|destination|dest|dial|diall?ing)?prefix(?:es)?|(?:full|e164|destination|dest|dial|diall?ing)codes?|` +
			`e164|npanxx|numberplan|pr[äée]fixe?|prefijo|vorwahl`,
		`codes?|(?:dial|diall?ed)?(?:digits|string)`}},
	{Name: "country_code", Key: true, Shape: digitsShape, Vague: `country`,
		Headings: []string{`cc|country(?:diall?ing|dial|calling)?(?:code|prefix)|callingcode|npa|ländervorwahl|landesvorwahl`}},
	{Name: "area_code", Key: true, Shape: digitsShape, Vague: `area|city`,
		Headings: []string{`(?:area|city)(?:codes?|prefix(?:es)?)|ndc|nxx|ortsvorwahl`}},
	{Name: "cost", Shape: costShape, Vague: money + perMinute + `|(?:peak|day|standard|current)` + rate, Headings: []string{
		`new` + rate, rate + `|(?:buy|call|calling|voice)` + rate + `|minutenpreis|ratecost`, `inter(?:state)?(?:rate)?`}},
	{Name: "name", Shape: wordsShape, Vague: `destination|dest|country|region|breakout`,
		Headings: []string{`(?:destination|dest|targetpattern|route|zone|prefix|code)name|description|ziel`, `countryname`}},
	{Name: "valid_from", Shape: dateShape, Vague: `date|from|start`,
		Headings: []string{`eff(?:ective)?(?:date|from|on|datetime)?|(?:start|activation|validfrom)date|datestart|gültigab`}},
	{Name: "valid_to", Shape: dateShape, Vague: `to|until|end`,
		Headings: []string{`valid(?:until|till|through)|(?:end|expiry|expiration|validto)date|dateend|expires|expiry|effective(?:to|until)|gültigbis`}},
	{Name: "status", Headings: []string{`(?:rate|code|route|prefix)?status|availability`}},
	{Name: "change", Headings: []string{`(?:rate|code)?change(?:s|type|indicator)?|indicator|action|änderung`, `comments?|remarks?|notes?`}},
	{Name: "origin", Headings: []string{`origin(?:ation|ating)?(?:prefix(?:es)?|codes?|zone|group|set|region|country|name|type)?|anumber(?:prefix(?:es)?)?`}},
	{Name: "priority", Headings: []string{`prio`}},
	{Name: "weight", Headings: []string{`weight`}},
	{Name: "schedule", Headings: []string{`schedule`}},
}}

// DeckFields names what the columns of a deck may hold.
func DeckFields() []string { return deckLayout.Names() }

// guessDeck tells the columns of a deck with no header by what most of their cells look like.
func guessDeck(rows [][]string) (map[string]int, error) {
	rows = slices.DeleteFunc(rows, func(row []string) bool { return !slices.ContainsFunc(row, digitsShape.MatchString) })
	var digits, costs, dates, names []int
	for index := 0; slices.ContainsFunc(rows, func(row []string) bool { return index < len(row) }); index++ {
		var cells []string
		for _, row := range rows {
			if index < len(row) && row[index] != "" {
				cells = append(cells, row[index])
			}
		}
		switch {
		case mostly(cells, dateShape):
			dates = append(dates, index)
		case mostly(cells, costShape) && slices.ContainsFunc(cells, isFraction):
			costs = append(costs, index)
		case len(digits) > 0 && !slices.ContainsFunc(cells, func(cell string) bool { return !interval.MatchString(cell) }):
		case mostly(cells, digitsShape):
			digits = append(digits, index)
		case mostly(cells, wordsShape):
			names = append(names, index)
		}
	}
	if len(digits) != 1 || len(costs) != 1 || len(dates) > 1 {
		return nil, errGuess(len(digits), len(costs), len(dates))
	}
	found := map[string]int{"prefix": digits[0], "cost": costs[0]}
	if len(dates) == 1 {
		found["valid_from"] = dates[0]
	}
	if len(names) > 0 {
		found["name"] = names[0]
	}
	return found, nil
}

func errGuess(prefixes, costs, dates int) error {
	const mend = "say which is which, as in --column prefix=A --column cost=B"
	if prefixes == 0 {
		return errors.New("no column looks like prefixes: " + mend)
	}
	return fmt.Errorf("of its columns %d look like prefixes, %d like costs and %d like dates: %s", prefixes, costs, dates, mend)
}

// isFraction tells 0,05 from the list 44,49, and from 44.0 and 4.47E+11.
func isFraction(cell string) bool {
	return fraction.MatchString(cell) && !strings.Contains(cell, "+") && (cell[0] == '0' || !wholeFloat.MatchString(cell))
}

func mostly(cells []string, shape *lazyregexp.Regexp) bool {
	n := 0
	for _, cell := range cells {
		if shape.MatchString(cell) {
			n++
		}
	}
	return n > 0 && 2*n >= len(cells)
}

// dropsZero reports whether a country code's numbers have a national prefix of 0.
func dropsZero(code string) bool {
	n, _ := strconv.Atoi(code) // 0 is no country's
	return phonenumbers.GetNddPrefixForRegion(phonenumbers.GetRegionCodeForCountryCode(n), true) == "0"
}
