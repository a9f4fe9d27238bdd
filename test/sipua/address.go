package sipua

import (
	"net/url"
	"strings"
)

// An Address is a display name and a URI, as in From or P-Asserted-Identity.
type Address struct {
	Name string // without quotes and escapes
	URI  string
}

// ParseAddress reads a name-addr or an addr-spec (RFC 3261 20.10).
func ParseAddress(s string) Address {
	var quoted strings.Builder
	if strings.HasPrefix(s, `"`) {
		i := 1
		for ; i < len(s) && s[i] != '"'; i++ {
			if s[i] == '\\' && i+1 < len(s) {
				i++
			}
			quoted.WriteByte(s[i])
		}
		s = s[min(i+1, len(s)):]
	}
	bare, rest, bracketed := strings.Cut(s, "<")
	if !bracketed {
		uri, _, _ := strings.Cut(s, ";")
		return Address{URI: uri}
	}
	uri, _, _ := strings.Cut(rest, ">")
	return Address{Name: quoted.String() + strings.TrimSpace(bare), URI: uri}
}

// User returns the URI's user part with its parameters, percent-decoded where that is possible.
func (a Address) User() string {
	scheme, rest, _ := strings.Cut(a.URI, ":")
	user, _, found := strings.Cut(rest, "@")
	if !found && scheme != "tel" {
		return ""
	}
	if decoded, err := url.PathUnescape(user); err == nil {
		return decoded
	}
	return user
}

// Number returns the user part without its parameters.
func (a Address) Number() string {
	number, _, _ := strings.Cut(a.User(), ";")
	return number
}
