package number

import (
	"net/url"
	"strings"
)

// Encoding is the form of a subaddress: one of RFC 4715's three NSAP forms, or user-specified.
type Encoding uint8

// The encodings, each with the limit that 20 octets put on its value (ECMA-155 10).
const (
	EncodingIA5  Encoding = iota // nsap-ia5: up to 19 printable ASCII characters
	EncodingBCD                  // nsap-bcd: up to 38 digits
	EncodingNSAP                 // nsap: a whole NSAP address, up to 40 hex digits
	EncodingUser                 // user: user-specified, up to 40 hex digits
)

var encodingNames = [...]string{"nsap-ia5", "nsap-bcd", "nsap", "user"}

// String returns the encoding's name in the isub-encoding parameter.
func (e Encoding) String() string {
	if int(e) < len(encodingNames) {
		return encodingNames[e]
	}
	return "unknown"
}

// Subaddress selects something beyond a number. The zero Subaddress is none.
type Subaddress struct {
	value    string // empty only in the zero Subaddress
	encoding Encoding
}

// NewSubaddress checks a value against its encoding's alphabet and length.
func NewSubaddress(encoding Encoding, value string) (Subaddress, error) {
	s := Subaddress{value, encoding}
	if reason := s.flaw(); reason != "" {
		return Subaddress{}, &ParseError{value, reason}
	}
	return s, nil
}

func (s Subaddress) flaw() string {
	switch {
	case s.value == "":
		return "the subaddress is empty"
	case s.Octets() > nsapOctets:
		return "the subaddress is longer than 20 octets"
	case s.encoding == EncodingIA5:
		if strings.ContainsFunc(s.value, func(r rune) bool { return r < ' ' || r > '~' }) {
			return "an nsap-ia5 subaddress is printable ASCII"
		}
	case s.encoding == EncodingBCD:
		if !IsDigits(s.value) {
			return "an nsap-bcd subaddress is digits"
		}
	case s.encoding == EncodingNSAP:
		if !isHex(s.value) || len(s.value)%2 != 0 {
			return "an nsap subaddress is whole octets in hex"
		}
	case s.encoding != EncodingUser:
		return "unknown isub-encoding"
	case !isHex(s.value):
		return "a user-specified subaddress is hex digits"
	}
	return ""
}

// parseISUB reads the parameters that follow a number's first semicolon.
func parseISUB(params string) (s Subaddress, reason string) {
	if len(params) > maxText {
		return s, "the subaddress is longer than 20 octets"
	}
	for param := range strings.SplitSeq(params, ";") {
		name, value, _ := strings.Cut(param, "=")
		switch strings.ToLower(name) {
		case "isub":
			var err error
			if s.value, err = url.PathUnescape(value); err != nil {
				return s, "a % in the subaddress is not followed by two hex digits"
			}
		case "isub-encoding":
			s.encoding = EncodingIA5
			for int(s.encoding) < len(encodingNames) && !strings.EqualFold(value, s.encoding.String()) {
				s.encoding++
			}
		default:
			return s, "only isub and isub-encoding may follow a number"
		}
	}
	return s, s.flaw()
}

// Value returns the characters or digits of the subaddress, unescaped.
func (s Subaddress) Value() string { return s.value }

// Encoding returns the form of the subaddress.
func (s Subaddress) Encoding() Encoding { return s.encoding }

// IsZero reports whether s is no subaddress.
func (s Subaddress) IsZero() bool { return s.value == "" }

// Octets returns the length of the subaddress on an ISDN line, its AFI included.
func (s Subaddress) Octets() int {
	switch {
	case s.value == "":
		return 0
	case s.encoding == EncodingIA5:
		return 1 + len(s.value)
	case s.encoding == EncodingBCD:
		return 1 + (len(s.value)+1)/2
	}
	return (len(s.value) + 1) / 2
}

// AppendTo appends ";isub=" and the value to b, and the encoding unless it is the default. All but
// letters, digits and "-._" is percent-encoded, so the result is safe in a URI and a dial string.
func (s Subaddress) AppendTo(b []byte) []byte {
	if s.IsZero() {
		return b
	}
	const hex = "0123456789ABCDEF"
	b = append(b, ";isub="...)
	for _, c := range []byte(s.value) {
		if 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '-' || c == '.' || c == '_' {
			b = append(b, c)
		} else {
			b = append(b, '%', hex[c>>4], hex[c&15])
		}
	}
	if s.encoding != EncodingIA5 {
		b = append(append(b, ";isub-encoding="...), s.encoding.String()...)
	}
	return b
}

// String returns what AppendTo appends.
func (s Subaddress) String() string { return string(s.AppendTo(nil)) }
