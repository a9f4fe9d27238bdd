package sipheader

import (
	"strings"

	"pinx/number"
)

// Party is one value of a header that names somebody, such as From or P-Asserted-Identity.
type Party struct {
	Name   string
	URI    string
	params string // the header's own, after the URI
}

// Address returns the number and subaddress in the party's URI.
func (p Party) Address() number.Text { return Address(p.URI) }

// CutParty reads a header's first value (RFC 3261 20.10), and returns the values that follow it.
func CutParty(header string) (p Party, rest string) {
	header = strings.TrimSpace(header)
	if strings.HasPrefix(header, `"`) {
		p.Name, header = cutQuoted(header)
	}
	open := strings.IndexAny(header, "<:")
	if open < 0 || header[open] == ':' { // without brackets, every parameter is the header's
		header, rest, _ = strings.Cut(header, ",")
		p.URI, p.params, _ = strings.Cut(strings.TrimSpace(header), ";")
		return p, rest
	}
	if p.Name == "" {
		p.Name = strings.TrimSpace(header[:open])
	}
	p.URI, header, _ = strings.Cut(header[open+1:], ">")
	p.params, rest, _ = strings.Cut(header, ",")
	return p, rest
}

// cutQuoted reads the quoted string that s starts with (RFC 3261 25.1).
func cutQuoted(s string) (text, rest string) {
	if end := 1 + strings.IndexAny(s[1:], `"\`); end > 0 && s[end] == '"' {
		return s[1:end], s[end+1:]
	}
	var b strings.Builder
	for i := 1; i < len(s); i++ {
		switch {
		case s[i] == '"':
			return b.String(), s[i+1:]
		case s[i] == '\\' && i+1 < len(s):
			i++
		}
		b.WriteByte(s[i])
	}
	return b.String(), ""
}
