package number

import "strings"

// MaxX121 is the most digits in an X.121 number, of which the first four are its DNIC.
const MaxX121 = 14

// addressField is the most digits in an X.25 address field, prefix and escape included (E.166 6.4).
const addressField = 15

// Escapes is how one X.121 network writes the numbers of other plans in its address fields
// (E.166 6.2.2). The zero value has the standard digits and no prefix.
type Escapes struct {
	// Prefix is the digit that the network puts before every address, if it has one (E.166 6.1.2).
	Prefix string
	// E164 is the digit that leads an E.164 number: 0, which is the default, 9, or the network's
	// own (E.166 6.1.1). The standard digits are read in any case.
	E164 string
}

// Escape writes an X.121, F.69 or international number as an address field. It fails for any other
// number, for one that does not fit (E.166 table 1), and for one that the network would read as
// another: an X.121 number that starts with an escape digit is a telephone or telex number there.
func (e Escapes) Escape(n Number) (field string, ok bool) {
	var escape string
	switch n.kind {
	case X121:
	case F69:
		escape = "8"
	case International:
		if escape = e.E164; escape == "" {
			escape = "0"
		}
	default:
		return "", false
	}
	field = e.Prefix + escape + n.digits
	if len(field) > addressField || e.Unescape(field) != n {
		return "", false
	}
	return field, true
}

// Unescape reads an address field. The prefix goes no further, and an escape digit becomes the
// number's kind, which converts from the escape method to the NPI method (E.166 6.5).
func (e Escapes) Unescape(field string) Number {
	digits := strings.TrimPrefix(field, e.Prefix)
	if digits == "" {
		return Number{}
	}
	switch digits[:1] {
	case e.E164, "0", "9":
		return New(International, digits[1:])
	case "8":
		return New(F69, digits[1:])
	}
	return New(X121, digits)
}
