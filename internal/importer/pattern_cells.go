package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pinx/internal/importer/sheet"
	"pinx/internal/lazyregexp"
	"pinx/number"
	"pinx/plan"
)

// keys are those that a phone has.
const keys = "0123456789*#"

// The limits of one pattern.
const (
	maxPrefixes = 100 // that the wildcards of a prefix come to
	maxPattern  = 100 // characters in a cell
)

var (
	patternShape = lazyregexp.New(`^_?[-\d*#+XZNxzn\[\].!]+$`)
	prependShape = lazyregexp.New(`^\+?[\d*#]*$`)
)

var patternsLayout = sheet.Layout{MaxRows: MaxPatterns, Guess: guessPatterns, Fields: []sheet.Field{
	{Name: "pattern", Key: true, Shape: patternShape, Headings: []string{`match(?:pattern)?(?:pass)?|dialpattern`}},
	{Name: "prefix", Key: true, Shape: patternShape, Headings: []string{`matchpatternprefix`}},
	{Name: "prepend", Shape: prependShape, Headings: []string{`prependdigits`}},
	{Name: "callerid", Headings: []string{`(?:match)?cid`}},
}}

// PatternFields names what the columns of a file of dial patterns may hold.
func PatternFields() []string { return patternsLayout.Names() }

// guessPatterns takes FreePBX's order, or a lone column for the patterns.
func guessPatterns(rows [][]string) (map[string]int, error) {
	switch width := len(slices.MaxFunc(rows, func(a, b []string) int { return len(a) - len(b) })); width {
	case 1:
		return map[string]int{"pattern": 0}, nil
	case 2:
		return nil, errors.New("its rows are not prepend, prefix, match pattern and callerid: say which is which, as in --column prefix=A --column pattern=B")
	}
	return map[string]int{"prepend": 0, "prefix": 1, "pattern": 2, "callerid": 3}, nil
}

// plainPattern spells a pattern in the one way in which it is stored and exported.
func plainPattern(text string) string {
	return strings.ToUpper(strings.TrimPrefix(strings.ReplaceAll(text, " ", ""), "_"))
}

// readRow returns a rule for each literal prefix of a row, and none after a fault.
func (p *Patterns) readRow(i int) (rules []rule) {
	t := p.table
	prefixes, patterns := t.Column("prefix"), t.Column("pattern")
	prefix, pattern, prepend := readKeys(prefixes, i), readKeys(patterns, i), readKeys(t.Column("prepend"), i)
	if strings.HasPrefix(prefix+pattern, "+") {
		p.international.add(t.Row(i))
		return nil
	}
	r := rule{pattern: pattern, prepend: prepend, means: p.Means}
	if p.Means == plan.MeansEmergency {
		r.target = prepend + pattern
	}
	literals, prefixErr := expandPrefix(prefix)
	_, patternErr := plan.ParsePattern(pattern)
	switch key := cmp.Or(patterns, prefixes); {
	case prefix+pattern == "":
		key.Refuse(i, "a row needs a match pattern or a prefix")
	case prefixErr != nil:
		prefixes.Refuse(i, "%v", prefixErr)
	case patternErr != nil:
		patterns.Refuse(i, "%v", patternErr)
	case !prependShape.MatchString(prepend) || p.Means != plan.MeansPublic && strings.HasPrefix(prepend, "+"):
		t.Column("prepend").Refuse(i, "it must be digits, * and #, or + and digits for a public number")
	case p.Means == plan.MeansEmergency && (r.target == "" || !number.IsDigits(r.target)):
		key.Refuse(i, "an emergency pattern must come to one number, with no wildcard")
	case t.Column("callerid").Code(i) != "":
		t.Column("callerid").Refuse(i, "a dial rule is for every phone, and classes say who may call what: delete the row, or give --column callerid=none to open it to all")
	default:
		for _, r.prefix = range literals {
			rules = append(rules, r)
		}
	}
	return rules
}

func readKeys(c *sheet.Column, i int) string {
	text, err := digitsOnly(c.Code(i))
	if err == nil && len(text) > maxPattern {
		err = fmt.Errorf("it is longer than %d characters", maxPattern)
	}
	if err != nil {
		c.Refuse(i, "%v", err)
		return "0" // anything that brings no second fault
	}
	return plainPattern(text)
}

// expandPrefix lists what a prefix such as [89] stands for, since a rule's prefix is literal.
func expandPrefix(text string) ([]string, error) {
	pattern, err := plan.ParsePattern(text)
	if err != nil {
		return nil, err
	}
	all := []string{""}
	for _, set := range pattern.Keys {
		var longer []string
		for _, head := range all {
			for _, key := range []byte(keys) {
				if set.Has(key) {
					longer = append(longer, head+string(key))
				}
			}
		}
		if all = longer; len(all) == 0 || len(all) > maxPrefixes {
			break
		}
	}
	if pattern.Open || len(all) == 0 || len(all) > maxPrefixes {
		return nil, fmt.Errorf("a prefix must come to between 1 and %d strings of digits, * and #", maxPrefixes)
	}
	return all, nil
}
