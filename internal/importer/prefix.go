package importer

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/importer/sheet"
	"pinx/internal/lazyregexp"
	"pinx/number"
)

// The limits of a deck's prefixes.
const (
	maxPrefix = 17 // digits (E.164 3.3)
	maxRange  = 10000
)

// Gaps says what a space, a hyphen or a comma before three digits does in a cell of prefixes. Empty
// leaves it to each cell.
type Gaps string

// The two readings of 44 20 and 44-79.
const (
	Join  Gaps = "join"  // 4420; 4479
	Split Gaps = "split" // 44 and 20; 44 to 79
)

// Set accepts a reading's name.
func (g *Gaps) Set(text string) error { return sheet.Choose(g, text, Join, Split) }

var (
	errGap     = errors.New("it could be one prefix or several: give --gaps join or --gaps split")
	errDamaged = errors.New("a spreadsheet has rounded it, and its digits are lost: get the file again, and open that column as text")
	errDigits  = errors.New("it is not digits")

	scientific = lazyregexp.New(`^\+?(\d+)(?:[.,](\d+))?[eE]([-+]?\d+)$`)
	wholeFloat = lazyregexp.New(`^(\d+)\.0+$`)
	thousands  = lazyregexp.New(`^[1-9]\d{0,2}(?:[,.]\d{3})+$`)
	hyphen     = lazyregexp.New(` *- *`)
	brackets   = strings.NewReplacer("(0)", "", "(", "", ")", "", "+ ", "+")
)

// digitsOnly undoes what a spreadsheet does to digits that it takes for a number, where that can be done.
func digitsOnly(cell string) (string, error) {
	if parts := scientific.FindStringSubmatch(cell); parts != nil {
		whole, fraction := parts[1], parts[2]
		exponent, err := strconv.Atoi(parts[3])
		if err != nil || exponent < 0 || exponent > len(fraction) || strings.Trim(fraction[exponent:], "0") != "" {
			return "", errDamaged
		}
		return whole + fraction[:exponent], nil // 2.01E+02 has lost nothing
	}
	if thousands.MatchString(cell) { // 44.000 may be 44000
		return cell, nil
	}
	return wholeFloat.ReplaceAllString(cell, "$1"), nil
}

// prefixes returns the digits of each prefix in a cell, with its + if it has one. The cell may be
// one of area codes, where 71-75 is plainly a range.
func (g Gaps) prefixes(cell string, areas bool) (all []string, err error) {
	if digits := strings.TrimPrefix(cell, "+"); digits != "" && number.IsDigits(digits) {
		return []string{cell}, nil
	}
	if cell, err = digitsOnly(cell); err != nil {
		return nil, err
	}
	if thousands.MatchString(cell) && !areas {
		cell = strings.NewReplacer(",", " ", ".", " ").Replace(cell)
	}
	cell = hyphen.ReplaceAllString(brackets.Replace(cell), "-")
	for _, entry := range strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(",;|/\t\r\n", r) }) {
		words, err := g.words(entry)
		if err != nil {
			return nil, err
		}
		for _, word := range words {
			some, err := g.expand(word, areas)
			if all = append(all, some...); err != nil {
				return nil, err
			}
		}
		if len(all) > maxRange {
			return nil, fmt.Errorf("it comes to more than %d prefixes", maxRange)
		}
	}
	if len(all) == 0 {
		return nil, errDigits
	}
	return all, nil
}

// words cuts an entry at the spaces that part prefixes, and closes those that only group digits.
func (g Gaps) words(entry string) ([]string, error) {
	words := strings.Fields(entry)
	switch {
	case strings.Trim(entry, "0123456789+- ") != "":
		return nil, errDigits
	case len(words) <= 1:
		return words, nil
	case words[0][0] == '+':
		return strings.Fields(strings.ReplaceAll(strings.Join(words, ""), "+", " +")), nil
	case g == Split || g == "" && siblings(words) || twins(words...):
		return words, nil
	case g == Join:
		return []string{strings.Join(words, "")}, nil
	}
	return nil, errGap
}

// siblings reports whether some words start alike, as the prefixes of one destination do.
func siblings(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool {
		return len(word) < 3 || word[0] != words[0][0] || len(word) == 3 && word[1] != words[0][1]
	})
}

// twins reports whether some words are long, of one length, and alike at the start. They are then
// several prefixes even where gaps are to be joined: nobody groups one number's digits so.
func twins(words ...string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return len(word) < 4 || len(word) != len(words[0]) || word[:2] != words[0][:2] })
}

// expand lists a range such as 4420-4429, and closes the hyphens of anything else.
func (g Gaps) expand(word string, areas bool) (all []string, err error) {
	digits := strings.TrimPrefix(word, "+")
	plus := word[:len(word)-len(digits)]
	first, last, _ := strings.Cut(strings.Replace(digits, "-+", "-", 1), "-")
	rising := len(first) == len(last) && first < last && number.IsDigits(first+last) && len(first) <= maxPrefix
	shortened := len(first) > 3 && last != "" && number.IsDigits(last) // 4420-29 may be a range too
	switch {
	case rising && (g == Split || twins(first, last) || g == "" && (areas || siblings([]string{first, last}))):
		from, _ := strconv.Atoi(first)
		to, _ := strconv.Atoi(last)
		if to-from >= maxRange {
			return nil, fmt.Errorf("the range has more than %d prefixes", maxRange)
		}
		for n := from; n <= to; n++ {
			all = append(all, fmt.Sprintf("%s%0*d", plus, len(first), n))
		}
		return all, nil
	case g == "" && rising && plus == "":
		return nil, errGap
	case g != Join && !rising && (shortened || last != "" && (areas || g == Split)):
		return nil, errors.New("write a range with both ends in full, the lower first, or give --gaps join if it is one prefix")
	}
	if digits = strings.ReplaceAll(digits, "-", ""); first == "" || !number.IsDigits(digits) {
		return nil, errDigits
	}
	return []string{plus + digits}, nil
}
