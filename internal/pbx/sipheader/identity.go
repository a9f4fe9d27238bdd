package sipheader

import (
	"cmp"
	"strings"
	"unicode"

	"pinx/number"
)

// Headers holds the values of the headers in which a party says who it is, as they were sent.
// Join the values of a repeated header with commas. An answer has no From that counts.
type Headers struct {
	From        string
	Preferred   string // P-Preferred-Identity
	Asserted    string // P-Asserted-Identity
	RemoteParty string // Remote-Party-ID
	Privacy     string
}

// Claim is what a party says of itself. How far it is believed is for routing to decide.
type Claim struct {
	Address      number.Text
	Name         string
	Presentation number.Presentation // zero if it has no wish
	Screening    number.Screening
	// From is the number in the From header, where a header of higher rank has given another.
	From number.Text
	// Verstat is a network's STIR/SHAKEN result, such as TN-Validation-Passed. It holds only
	// letters, digits and hyphens.
	Verstat string
}

// Dialect is how one sender's headers are to be read.
type Dialect struct {
	// Network says that the sender asserts identities, as a trunk does, so P-Asserted-Identity
	// outranks P-Preferred-Identity. A phone's headers rank the other way round (RFC 3325 6).
	Network bool
	// OffAllows says that "Privacy: off", which no standard defines, asks for no privacy.
	OffAllows bool
	// PreferredIsCalled says that P-Preferred-Identity holds the called number, and not the caller's.
	PreferredIsCalled bool
}

// Claim returns the first number in the two P- headers, Remote-Party-ID and From. Any sign of a wish
// for privacy restricts it, whatever the other headers say.
func (h *Headers) Claim(d Dialect) Claim {
	ranked := [...]string{h.Preferred, h.Asserted, h.RemoteParty, h.From}
	if d.PreferredIsCalled {
		ranked[0] = ""
	}
	if d.Network {
		ranked[0], ranked[1] = ranked[1], ranked[0]
	}
	c := Claim{Presentation: privacy(h.Privacy, d)}
	var subaddress string
	for rank, header := range ranked {
		for header != "" {
			var p Party
			p, header = CutParty(header)
			digits, params, _ := strings.Cut(string(p.Address()), ";")
			anonymous := p.isAnonymous(digits)
			if anonymous || p.hides() {
				c.Presentation = number.Restricted
			}
			if subaddress == "" && params != "" {
				subaddress = ";" + params
			}
			if c.Name == "" && !anonymous {
				c.Name = p.Name
			}
			if d.Network {
				c.Verstat = worse(c.Verstat, p.verstat())
			}
			switch isFrom := rank == len(ranked)-1; {
			case number.Text(digits) == c.Address || !isNumber(digits):
			case c.Address == "":
				c.Address, c.Screening = number.Text(digits), p.screening()
			case isFrom && c.From == "":
				c.From = number.Text(digits)
			}
		}
	}
	c.Address += number.Text(subaddress)
	return c
}

func isNumber(digits string) bool {
	if _, spelt := keypadWords[digits]; spelt || !strings.ContainsAny(digits, "0123456789") {
		return false
	}
	_, err := number.Parse(digits)
	return err == nil
}

// privacy reads a Privacy header (RFC 3323 4.2, RFC 3325 9.3). A word that it does not know restricts.
func privacy(header string, d Dialect) (wish number.Presentation) {
	for word := range strings.FieldsFuncSeq(header, func(r rune) bool { return r == ';' || r == ',' || r <= ' ' }) {
		switch word = strings.ToLower(word); {
		case word == "none", word == "off" && d.OffAllows:
			wish = number.Allowed
		case word == "session", word == "history", word == "critical": // not about the identity
		default:
			return number.Restricted
		}
	}
	return wish
}

// hides reports whether a Remote-Party-ID asks for privacy. Phones write privacy=off on every call,
// so that is no wish to be shown.
func (p Party) hides() bool {
	value := param(p.params, "privacy")
	return value != "" && !strings.EqualFold(value, "off") && !strings.EqualFold(value, "no")
}

func (p Party) screening() number.Screening {
	switch strings.ToLower(param(p.params, "screen")) {
	case "yes":
		return number.Verified
	case "no":
		return number.Unscreened
	}
	return 0
}

// verstat returns the parameter of that name, which carriers put on either side of the host, or
// after the URI.
func (p Party) verstat() string {
	const longest = 40
	user, hostParams := splitURI(p.URI)
	_, userParams, _ := strings.Cut(user, ";")
	value := cmp.Or(param(userParams, "verstat"), param(hostParams, "verstat"), param(p.params, "verstat"))
	value = strings.Trim(value, `"`)
	foreign := func(r rune) bool {
		return r != '-' && (r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r))
	}
	if len(value) > longest || strings.ContainsFunc(value, foreign) {
		return ""
	}
	return value
}

// worse keeps the first of two results, unless the second is a failure.
func worse(first, second string) string {
	if first == "" || strings.Contains(strings.ToLower(second), "fail") {
		return second
	}
	return first
}
