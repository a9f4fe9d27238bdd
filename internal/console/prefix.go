package console

import (
	"errors"
	"strconv"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/number"
	"pinx/plan"
)

// prefixReading is the start of an international number, as somebody at a site has typed it.
type prefixReading struct {
	Digits   string
	National bool   // the site's country code has been put before what was typed
	Other    string // the digits of the other reading, if there is one
}

// readPrefix takes digits for a route's prefix, which starts with a country code, unless they are
// written as the locale's country writes its own numbers. The locale is nil if no one country is meant.
func readPrefix(text string, locale *plan.Locale) (prefixReading, error) {
	international := strings.HasPrefix(strings.TrimLeft(text, "( "), "+")
	bare := strings.Replace(text, "+", "", 1)
	if international {
		bare = strings.Replace(bare, "(0)", "", 1)
	}
	n, err := number.Parse(bare)
	digits := n.Digits()
	if err != nil || international || n.Kind() != number.Implicit || !number.IsDigits(digits) || len(groupsOf(text)) == 0 {
		return prefixReading{Digits: digits}, err
	}
	plainlyNational := digits[0] == '0' || text[0] == '('
	if locale == nil && plainlyNational {
		return prefixReading{}, errors.New("that number is in national form: choose the site where it is dialled, or start it with + and its country code")
	}
	if locale == nil {
		return prefixReading{Digits: digits}, nil
	}
	rest, abroad := locale.Abroad(digits)
	// An international prefix such as Russia's 810 is also the start of a country code, unless it is set apart.
	if abroad && (digits[0] == '0' || groupsOf(text)[0] != digits && !isCallingCode(groupsOf(text)[0])) {
		return prefixReading{Digits: rest}, nil
	}
	national := locale.CallingCode() + digits
	if r := locale.Prefixed(digits); r.Verdict != plan.Malformed && r.Head+r.Tail != "" {
		national = r.Head + r.Tail
	} else if digits == "0" {
		national = locale.CallingCode()
	}
	switch {
	case national == digits:
		return prefixReading{Digits: digits}, nil
	case digits[0] == '0':
		return prefixReading{Digits: national, National: true}, nil
	case plainlyNational || isNational(text, digits, locale):
		return prefixReading{Digits: national, National: true, Other: digits}, nil
	}
	return prefixReading{Digits: digits, Other: national}, nil
}

// isNational judges digits that could also start with a country code. They are national if they are a
// whole number as the country dials it, or if their first group is no country code or has the length
// that the country's own numbers start with.
func isNational(text, digits string, locale *plan.Locale) bool {
	parsed, err := phonenumbers.Parse(digits, locale.Country)
	if err == nil && phonenumbers.IsValidNumber(parsed) {
		prefix, rest := locale.Write(strings.TrimPrefix(phonenumbers.Format(parsed, phonenumbers.E164), "+"))
		usual := groupsOf(phonenumbers.Format(parsed, phonenumbers.NATIONAL))
		if digits == prefix+rest || digits == strings.Join(usual, "") {
			return true
		}
	}
	groups := groupsOf(text)
	if len(groups) < 2 || groups[0] == locale.CallingCode() {
		return false
	}
	if !isCallingCode(groups[0]) {
		return true
	}
	example := phonenumbers.GetExampleNumber(locale.Country)
	if example == nil {
		return false
	}
	usual := groupsOf(phonenumbers.Format(example, phonenumbers.NATIONAL))[0]
	return usual[0] != '0' && len(usual) == len(groups[0])
}

func isCallingCode(digits string) bool {
	code, _ := strconv.Atoi(digits)
	return phonenumbers.GetSupportedCallingCodes()[code]
}

func groupsOf(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// localeOf returns a site's locale or, for no site, that of the one country that all sites are in.
func localeOf(p *plan.Plan, site *plan.Exchange) *plan.Locale {
	if site != nil {
		return &site.Locale
	}
	var locale *plan.Locale
	for _, x := range p.Exchanges {
		if locale != nil && locale.Country != x.Locale.Country {
			return nil
		}
		locale = &x.Locale
	}
	return locale
}
