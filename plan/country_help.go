package plan

import (
	_ "embed" // for the table
	"slices"
	"strings"

	"pinx/number"
)

// The dates of what pinx knows about countries.
const (
	MetadataDate = "2026-06-01" // of libphonenumber's metadata
	HelpDate     = "2026-12-24" // of pinx's own table of help numbers
)

//go:embed country_help.txt
var helpTable string

// HelpNumber is an emergency number or a crisis line.
type HelpNumber struct {
	// Number is a short code, or + and the digits of an ordinary number.
	Number string `json:"number"`
	// Emergency is false for a crisis line: no class bars that either, but the caller may stay unknown.
	Emergency bool     `json:"emergency"`
	Test      bool     `json:"test,omitempty"` // it goes as an emergency call would, but reaches a machine
	Service   string   `json:"service"`
	Sources   []string `json:"sources"`

	inMetadata bool
}

// helpNumbers joins the table's rows for a country with the metadata's emergency numbers.
func helpNumbers(code *callingCode, id string, metadata []string) (all []HelpNumber) {
	holds := false
	for line := range strings.Lines(helpTable) {
		switch {
		case line[0] == '[':
			holds = strings.Contains(line, id) || code.isEuropean() && strings.HasPrefix(line, "[Europe]")
		case holds && line != "\n":
			row, sources, _ := strings.Cut(line, "|")
			words := strings.Fields(row)
			h := HelpNumber{Number: words[1], Service: strings.Join(words[2:], " "), Sources: strings.Fields(sources)}
			h.inMetadata = slices.Contains(metadata, h.Number)
			h.Emergency, h.Test = words[0] != "crisis" || h.inMetadata, words[0] == "test"
			all = append(all, h)
		}
	}
	listed := len(all)
	for _, digits := range metadata {
		if !slices.ContainsFunc(all, func(h HelpNumber) bool { return h.Number == digits }) {
			all = append(all, HelpNumber{Number: digits, Emergency: true, Service: "emergency", Sources: []string{"libphonenumber"}, inMetadata: true})
		}
	}
	if listed > 0 && !all[0].inMetadata && all[0].Service != "all services" { // the table only adds to this country
		all = slices.Concat(all[listed:], all[:listed])
	}
	slices.SortStableFunc(all, func(a, b HelpNumber) int { return rank(b.Emergency) - rank(a.Emergency) })
	return all
}

// HelpNumbers returns the country's emergency numbers, the main one first, and then its crisis lines.
func (l *Locale) HelpNumbers() []HelpNumber { return slices.Clone(l.country.help) }

func (l *Locale) helpNumber(digits string) *HelpNumber {
	for i := range l.country.help {
		if h := &l.country.help[i]; h.Number == digits {
			return h
		}
	}
	return nil
}

// IsEmergency reports whether digits are one of the country's emergency numbers.
func (l *Locale) IsEmergency(digits string) bool {
	h := l.helpNumber(digits)
	return h != nil && h.Emergency
}

// BeginsEmergency reports whether more digits could make an emergency number.
func (l *Locale) BeginsEmergency(digits string) bool {
	return slices.ContainsFunc(l.country.help, func(h HelpNumber) bool { return h.Emergency && strings.HasPrefix(h.Number, digits) })
}

// IsCrisis reports whether a short code, or an international number, is one of the country's crisis lines.
func (l *Locale) IsCrisis(n number.Number) bool {
	if n.Kind() == number.International && !strings.HasPrefix(n.Digits(), l.CallingCode()) {
		return false
	}
	for i := range l.country.help {
		h := &l.country.help[i]
		digits, international := strings.CutPrefix(h.Number, "+")
		if digits == n.Digits() && !h.Emergency {
			return international && n.Kind() == number.International || !international && n.Kind() == number.E164
		}
	}
	return false
}

// StandIn returns the number whose emergency routes carry a help number that has none of its own:
// the country's main one. Nobody can be expected to write routes for 933 or for every crisis line,
// but a missing route for one of the metadata's emergency numbers is for a check to report.
func (l *Locale) StandIn(code string) (main string, ok bool) {
	h := l.helpNumber(code)
	if h == nil || h.inMetadata {
		return "", false
	}
	i := slices.IndexFunc(l.country.help, func(h HelpNumber) bool { return h.inMetadata })
	return l.country.help[max(i, 0)].Number, true
}

// longestHelp is the most characters in any way to write a short code for help.
const longestHelp = len("0011" + "353" + "116123")

// Help returns the emergency number or short crisis line that some public digits are, or "". Besides
// the code itself, it reads what address books and mobiles make of it: +911, +44999 and 1911.
func (l *Locale) Help(digits string) string {
	if len(digits) > longestHelp {
		return ""
	}
	known := func(code string) bool { return l.helpNumber(code) != nil && code[0] != '+' }
	rest, abroad := l.Abroad(digits)
	code, home := strings.CutPrefix(rest, l.CallingCode())
	switch plus := strings.HasPrefix(digits, "+"); {
	case known(digits):
		return digits
	case plus && known(rest) && l.International(rest).Verdict != Whole:
		return rest
	case plus && home && known(code):
		return code
	case !abroad:
		code, home = strings.CutPrefix(digits, l.country.national)
	}
	// Keys come one by one on some lines, so 015 in France must stay the start of a number in Paris.
	if home && known(code) && !l.country.assigned.fits(code, exact|begun) {
		return code
	}
	return ""
}
