package importer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
)

var punctuation = strings.NewReplacer("(0)", "", " ", "", "-", "", ".", "", "/", "", "(", "", ")", "")

// PublicNumber reads one of an exchange's own public numbers as people write it: with or without +,
// country code, national prefix or area code. Of several readings, it takes one that the plan knows,
// or else one that spells out the exchange's area. Its error never quotes the text.
func PublicNumber(p *plan.Plan, x *plan.Exchange, text string) (number.Number, error) {
	written, err := digitsOnly(text)
	if err != nil {
		return number.Number{}, err
	}
	written = punctuation.Replace(written)
	l := &x.Locale
	readings := []plan.Reading{l.Prefixed(written)}
	if readings[0].Verdict != plan.Whole {
		readings = []plan.Reading{l.National(written), l.Subscriber(written)}
		if strings.HasPrefix(written, l.CallingCode()) {
			readings = append(readings, l.International(written))
		}
	}
	var all, known, local []number.Number
	for _, r := range readings {
		n := number.New(number.International, r.Head+r.Tail)
		if r.Verdict != plan.Whole || slices.Contains(all, n) {
			continue
		}
		if all = append(all, n); p.Entity(n) != nil || !p.PrivateFor(n.Digits()).IsZero() {
			known = append(known, n)
		}
		if area := l.CallingCode() + l.AreaCode; l.AreaCode != "" && r.Head != area && strings.HasPrefix(n.Digits(), area) {
			local = append(local, n)
		}
	}
	for _, best := range [][]number.Number{all, known, local} {
		if len(best) == 1 {
			return best[0], nil
		}
	}
	if len(all) > 1 {
		return number.Number{}, errors.New("it could be with or without its country or area code: write it in full, from the + on")
	}
	return number.Number{}, fmt.Errorf("it is no whole public number in %s: write it in full, from the + on", l.Country)
}

// longestBareTail is the most digits that are taken for the end of a number, and not for a local one.
const longestBareTail = 4

// cutTail returns the digits of a DID that is given only by its end, such as -210 or 210, and whether
// a mark says so. It returns "" for any other text.
func cutTail(text string) (digits string, marked bool) {
	digits = strings.TrimLeft(text, "-.x ")
	marked = digits != text
	if !number.IsDigits(digits) || len(digits) > longestBareTail+2 || !marked && len(digits) > longestBareTail {
		return "", false
	}
	return digits, marked
}

// completeTail puts digits in place of the last ones of the exchange's DID block. Where it has no
// block, the main number stands in, but only for digits that are marked as an end.
func completeTail(p *plan.Plan, x *plan.Exchange, tail string, marked bool) (number.Number, error) {
	var stems []string
	for r := range p.DDIRanges() {
		stem := len(r.Public) + r.Digits - len(tail)
		here := strings.HasPrefix(r.Public, x.Locale.CallingCode()+x.Locale.AreaCode) && (x.Region == nil || strings.HasPrefix(r.Private, x.Region.Prefix))
		if here && 0 < stem && stem <= len(r.Public) && !slices.Contains(stems, r.Public[:stem]) {
			stems = append(stems, r.Public[:stem])
		}
	}
	if main := x.EmergencyCaller.Digits(); stems == nil && marked && len(main) > 2*len(tail) {
		stems = []string{main[:len(main)-len(tail)]}
	}
	if len(stems) != 1 {
		return number.Number{}, errors.New("it is only the end of a public number, and the exchange has no one DID block that it could end: write it in full, from the + on")
	}
	return number.New(number.International, stems[0]+tail), nil
}
