package sipheader

import (
	"strings"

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
}

// Dialect is how one sender's headers are to be read.
type Dialect struct {
	// Network says that the sender asserts identities, as a trunk does, so P-Asserted-Identity
	// outranks P-Preferred-Identity. A phone's headers rank the other way round (RFC 3325 6).
	Network bool
	// OffAllows says that "Privacy: off", which no standard defines, asks for no privacy.
	OffAllows bool
}

// Claim returns the first number in the two P- headers, Remote-Party-ID and From. Any sign of a wish
// for privacy restricts it, whatever the other headers say.
func (h *Headers) Claim(d Dialect) Claim {
	ranked := [...]string{h.Preferred, h.Asserted, h.RemoteParty, h.From}
	if d.Network {
		ranked[0], ranked[1] = ranked[1], ranked[0]
	}
	c := Claim{Presentation: privacy(h.Privacy, d)}
	var subaddress string
	for _, header := range ranked {
		for header != "" {
			var p Party
			p, header = CutParty(header)
			address := p.Address()
			digits, params, _ := strings.Cut(string(address), ";")
			anonymous := isAnonymous(digits, p.URI)
			if anonymous || p.hides() {
				c.Presentation = number.Restricted
			}
			if subaddress == "" && params != "" {
				subaddress = ";" + params
			}
			if c.Address == "" && isNumber(digits) {
				c.Address, c.Screening = number.Text(digits), p.screening()
			}
			if c.Name == "" && !anonymous {
				c.Name = p.Name
			}
		}
	}
	c.Address += number.Text(subaddress)
	return c
}

func isNumber(digits string) bool {
	if !strings.ContainsAny(digits, "0123456789") {
		return false
	}
	_, err := number.Parse(digits)
	return err == nil
}

// isAnonymous recognises the URI of RFC 3323 4.1.1.3, and the users that carriers write in its place.
func isAnonymous(user, uri string) bool {
	for _, word := range [...]string{"anonymous", "restricted", "private", "withheld"} {
		if strings.EqualFold(user, word) {
			return true
		}
	}
	return strings.Contains(uri, "@anonymous.invalid")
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
