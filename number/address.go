package number

import "strings"

// Address is a number and its subaddress (ECMA-155 4.1). Either may be absent: a subaddress is
// delivered even where the number is withheld. The zero Address has neither.
type Address struct {
	Number     Number
	Subaddress Subaddress
}

// ParseAddress reads a number in notation, optionally followed by ";isub=" and ";isub-encoding="
// parameters (RFC 4715). If only the parameters are at fault, the number is returned beside the error.
func ParseAddress(text string) (Address, error) {
	digits, params, hasParams := strings.Cut(text, ";")
	n, err := Parse(digits)
	if err != nil || !hasParams {
		return Address{Number: n}, err
	}
	sub, reason := parseISUB(params)
	if reason != "" {
		return Address{Number: n}, &ParseError{text, reason}
	}
	return Address{n, sub}, nil
}

// IsZero reports whether a has neither number nor subaddress.
func (a Address) IsZero() bool { return a == Address{} }

// AppendTo appends the address's notation to b.
func (a Address) AppendTo(b []byte) []byte { return a.Subaddress.AppendTo(a.Number.AppendTo(b)) }

// String returns the address's notation.
func (a Address) String() string { return string(a.AppendTo(make([]byte, 0, 64))) }

// Text returns the address as the far end of a leg receives it.
func (a Address) Text() Text { return Text(a.String()) }

// MarshalText returns the address's notation.
func (a Address) MarshalText() ([]byte, error) { return a.AppendTo(nil), nil }

// UnmarshalText reads the notation as ParseAddress does.
func (a *Address) UnmarshalText(text []byte) (err error) {
	*a, err = ParseAddress(string(text))
	return err
}

// Text is an address as somebody sent it: meant to be in notation, but not yet known to be.
type Text string

// Parse reads the text as ParseAddress does.
func (t Text) Parse() (Address, error) { return ParseAddress(string(t)) }
