// Package sipheader reads and writes the parts of a SIP message that carry numbers and identity. It is no
// SIP stack: the PBX hands over header values, and takes back user parts for its dial strings.
//
// All input is a caller's text. Nothing here fails on it: what is no number comes back as text that
// routing will not take for one.
package sipheader

import (
	"net/url"
	"strings"

	"pinx/number"
)

// contextDomain follows the kind's word in the phone-context of an explicit number. SIP has no field
// for type and plan, and RFC 3966 5.1.5 lets a domain name stand for a numbering context.
const contextDomain = ".pinx.invalid"

// Address returns the number and subaddress in a sip:, sips: or tel: URI, or in a bare user part.
// It reads isub (RFC 4715) and phone-context on either side of the host, and drops other parameters.
func Address(uri string) number.Text {
	user, hostParams := splitURI(uri)
	digits, userParams, _ := strings.Cut(user, ";")
	digits = decode(digits)
	if userParams == "" && hostParams == "" {
		return number.Text(digits)
	}

	find := func(name string) string {
		if value := param(userParams, name); value != "" {
			return value
		}
		return param(hostParams, name)
	}
	kind, explicit := strings.CutSuffix(strings.ToLower(find("phone-context")), contextDomain)
	if explicit && !strings.HasPrefix(digits, "+") {
		digits = kind + ":" + digits
	}
	if isub := find("isub"); isub != "" {
		digits += ";isub=" + isub
		if encoding := find("isub-encoding"); encoding != "" {
			digits += ";isub-encoding=" + encoding
		}
	}
	return number.Text(digits)
}

// User returns the user part of a URI as a PBX takes it for an extension: decoded, without parameters.
func User(uri string) string {
	user, _ := splitURI(uri)
	user, _, _ = strings.Cut(user, ";")
	return decode(user)
}

// decode leaves text as it is if its percent-encoding is broken.
func decode(text string) string {
	if decoded, err := url.PathUnescape(text); err == nil {
		return decoded
	}
	return text
}

// splitURI returns a URI's user part, and the parameters that follow its host.
func splitURI(uri string) (user, params string) {
	scheme, rest, _ := strings.Cut(uri, ":")
	switch {
	case strings.EqualFold(scheme, "tel"):
		return rest, ""
	case !strings.EqualFold(scheme, "sip") && !strings.EqualFold(scheme, "sips"):
		return uri, ""
	}
	user, host, hasUser := strings.Cut(rest, "@")
	if !hasUser {
		return "", ""
	}
	host, _, _ = strings.Cut(host, "?")
	_, params, _ = strings.Cut(host, ";")
	return user, params
}

// param returns a value from parameters that are separated by semicolons.
func param(params, name string) string {
	for p := range strings.SplitSeq(params, ";") {
		if key, value, _ := strings.Cut(p, "="); strings.EqualFold(strings.TrimSpace(key), name) {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// AppendUser appends an address as the user part of a URI: its digits, then its parameters.
// Where only a subaddress may be told, the user is "anonymous".
func AppendUser(b []byte, a number.Address) []byte {
	if a.Number.IsZero() && !a.Subaddress.IsZero() {
		b = append(b, "anonymous"...)
	}
	return AppendParams(AppendDigits(b, a.Number), a)
}

// AppendDigits appends a number's digits, behind a + if it is international. A # stays as it is:
// Asterisk escapes it, and FreeSWITCH needs %23.
func AppendDigits(b []byte, n number.Number) []byte {
	if n.Kind() == number.International {
		b = append(b, '+')
	}
	return append(b, n.Digits()...)
}

// AppendParams appends the subaddress and the kind of an explicit number, each behind a semicolon
// and in the order of RFC 3966 3. They hold only letters, digits and ";=-._%".
func AppendParams(b []byte, a number.Address) []byte {
	b = a.Subaddress.AppendTo(b)
	if kind := a.Number.Kind(); kind != number.Implicit && kind != number.International {
		b = append(b, ";phone-context="...)
		b = append(b, kind.String()...)
		b = append(b, contextDomain...)
	}
	return b
}
