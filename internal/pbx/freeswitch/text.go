package freeswitch

import (
	"bytes"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"pinx/internal/pbx/freeswitch/esl"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
)

// maxDisplay bounds the bytes of a name, so that an INVITE stays within one datagram.
const maxDisplay = 80

func appendAll(b []byte, texts ...string) []byte {
	for _, text := range texts {
		b = append(b, text...)
	}
	return b
}

func appendInt(b []byte, n int) []byte { return strconv.AppendInt(b, int64(n), 10) }

// appendNumber appends a number behind a technical prefix, for a URI. FreeSWITCH would send a # raw.
func appendNumber(b []byte, prefix string, n number.Number) []byte {
	start := len(b)
	b = sipheader.AppendDigits(append(b, prefix...), n)
	for {
		i := bytes.IndexByte(b[start:], '#')
		if i < 0 {
			return b
		}
		b = slices.Replace(b, start+i, start+i+1, '%', '2', '3')
	}
}

func appendUser(b []byte, a number.Address) []byte {
	return sipheader.AppendParams(appendNumber(b, "", a.Number), a)
}

// appendEscaped is esl.AppendEncoded, but for some characters that are safe where the text is going.
func appendEscaped(b []byte, text, safe string) []byte {
	for {
		i := strings.IndexAny(text, safe)
		if i < 0 {
			return esl.AppendEncoded(b, text)
		}
		b, text = append(esl.AppendEncoded(b, text[:i]), text[i]), text[i+1:]
	}
}

// unescape leaves text as it is if its percent-encoding is broken.
func unescape(text string) string {
	decoded, err := url.PathUnescape(text)
	if err != nil {
		return text
	}
	return decoded
}

// appendName appends a name from the plan, which the dialplan compares as it is if it is one word.
func appendName(b []byte, name string) []byte { return appendEscaped(b, name, "_") }

// inert returns the letters and digits of a name, for a variable that nothing decodes.
func inert(name string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == ' ' || r == '.' || r == '-' {
			return r
		}
		return -1
	}, quotable(name)))
}

// appendDisplay appends a party's name, encoded. FreeSWITCH decodes it straight into a quoted string.
func appendDisplay(b []byte, name string) []byte { return esl.AppendEncoded(b, quotable(name)) }

// quotable returns a name without what would end a quoted string or a header.
func quotable(name string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == '"' || r == '\\' || r == utf8.RuneError {
			return -1
		}
		return r
	}, name[:min(len(name), maxDisplay)]))
}

// lines returns the lines of a header, which FreeSWITCH keeps as an array, as one value.
func lines(array string) string {
	return strings.ReplaceAll(strings.TrimPrefix(array, "ARRAY::"), "|:", ",")
}

// unambiguous mends one value of a header that names a party. The socket's encoding loses the
// difference between %22 and a quote, so a name could end early and pass for the URI. A value
// that seems to hold two URIs stands for an anonymous party.
func unambiguous(header string) string {
	uri := strings.LastIndexByte(header, '<')
	if uri <= 0 {
		return header
	}
	display := strings.TrimSpace(header[:uri])
	name := strings.TrimSuffix(strings.TrimPrefix(display, `"`), `"`)
	switch {
	case len(name) == len(display)-2 && !strings.ContainsAny(name, `"\<`):
		return header
	case strings.Contains(name, "<") && strings.Contains(name, ":"):
		return "<sip:anonymous@anonymous.invalid>"
	}
	return `"` + quotable(name) + `" ` + header[uri:]
}
