package plan

import (
	"slices"
	"strings"

	"pinx/number"
)

// This file holds what people dial that the metadata does not say. docs/countries.md lists it.

// habits are those of one country.
type habits struct {
	privacy   []PrivacyCode
	directory string // the pattern of its directory enquiries, which cost as premium numbers do
}

// PrivacyCode is dialled before a public number, to withhold or show the caller ID on that call.
type PrivacyCode struct {
	Digits       string
	Presentation number.Presentation
}

// privacyCodes holds the codes to withhold and to show, by calling code.
var privacyCodes = map[string][2]string{
	"1":   {"*67", "*82"},
	"33":  {"3651", ""},
	"34":  {"067", ""},
	"39":  {"*67#", ""},
	"44":  {"141", "1470"},
	"61":  {"1831", "1832"},
	"64":  {"0197", "0196"},
	"81":  {"184", "186"},
	"353": {"141", "142"},
	"852": {"133", "1357"},
	"972": {"*43", ""},
}

func habitsOf(code *callingCode, id string) (h habits) {
	pairs := [][2]string{privacyCodes[code.digits], {"*31#", "#31#"}}
	if code.digits == "1" {
		pairs = pairs[:1]
	}
	for _, pair := range pairs {
		h.privacy = append(h.privacy, PrivacyCode{pair[0], number.Restricted}, PrivacyCode{pair[1], number.Allowed})
	}
	h.privacy = slices.DeleteFunc(h.privacy, func(c PrivacyCode) bool { return c.Digits == "" })

	if code.isEuropean() {
		h.directory = `118\d{1,3}`
	}
	switch id {
	case "DK", "FI", "AX", "IS":
		h.directory += `|118`
	case "NL", "NO":
		h.directory += `|18\d\d`
	}
	return h
}

// PrivacyCodes returns the country's codes to withhold or show the caller ID, its own ones first.
func (l *Locale) PrivacyCodes() []PrivacyCode { return slices.Clone(l.country.privacy) }

// CutPrivacyCode takes one of those codes off the start of digits. Without one the wish is 0.
func (l *Locale) CutPrivacyCode(digits string) (rest string, wish number.Presentation) {
	for _, code := range l.country.privacy {
		if rest, ok := strings.CutPrefix(digits, code.Digits); ok {
			return rest, code.Presentation
		}
	}
	return digits, 0
}

// overseas holds the ranges of France's national plan that have calling codes of their own. From
// any part of France, a number in any other is dialled as a national one.
var overseas = []struct {
	code    string
	numbers *digitPattern
}{
	{"262", anyOf(`26[2389]|639|69[23]|709(?:2|3[5-7])|9(?:39[89]|47[89]|76[239])`)},
	{"590", anyOf(`590|5987|69[01]|7090|9(?:395|475|76[018])`)},
	{"594", anyOf(`594|5988|694|7093[0-3]|9(?:396|476|76[45])`)},
	{"596", anyOf(`596|5989|69[67]|7091|9(?:397|477|76[67])`)},
}

// inFrance returns the calling code and the digits of a whole French national number that is dialled
// under a calling code. Numbers in 8 are services, which each part has for itself.
func inFrance(code, digits string) (string, string) {
	if len(digits) != 9 || digits[0] == '8' {
		return code, digits
	}
	for _, part := range overseas {
		if part.numbers.fits(digits, longer) {
			return part.code, digits
		}
	}
	if local, ok := strings.CutPrefix(digits, "508"); ok {
		return "508", local
	}
	return "33", digits
}

func (code *callingCode) isFrench() bool {
	switch code.digits {
	case "33", "262", "590", "594", "596":
		return true
	}
	return false
}

// argentineMobile stands between the area code and a mobile's number at home. From abroad, a 9
// before the area code takes its place.
const argentineMobile = "15"

// CarrierCode returns the long-distance carrier that digits choose, in Brazil, where a call beyond
// the area cannot be dialled without one. Elsewhere the choice is left to the routes.
func (l *Locale) CarrierCode(digits string) string {
	if l.CallingCode() != "55" {
		return ""
	}
	if rest, abroad := l.Abroad(digits); abroad {
		return strings.TrimLeft(digits[:len(digits)-len(rest)], "+0")
	}
	if significant, ok := l.country.cutNational(digits); ok && len(digits) == len("0XX")+len(significant) {
		return digits[1:3]
	}
	return ""
}

// WriteVia is Write for a call by the carrier that CarrierCode returned.
func (l *Locale) WriteVia(carrier, digits string) (prefix, rest string) {
	prefix, rest = l.Write(digits)
	switch home := strings.HasPrefix(digits, l.CallingCode()); {
	case carrier != "" && !home:
		return "00" + carrier, rest
	case carrier != "" && prefix == "" && len(rest) >= 10: // not 0800 and its kin
		return "0" + carrier, rest
	}
	return prefix, rest
}
