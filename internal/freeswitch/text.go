package freeswitch

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"pinx/internal/esl"
	"pinx/internal/sip"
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
	b = sip.AppendDigits(append(b, prefix...), n)
	for {
		i := bytes.IndexByte(b[start:], '#')
		if i < 0 {
			return b
		}
		b = slices.Replace(b, start+i, start+i+1, '%', '2', '3')
	}
}

func appendUser(b []byte, a number.Address) []byte {
	return sip.AppendParams(appendNumber(b, "", a.Number), a)
}

// appendName appends a name from the plan, which the dialplan compares as it is if it is one word.
func appendName(b []byte, name string) []byte {
	for part := range strings.SplitAfterSeq(name, "_") {
		word, joined := strings.CutSuffix(part, "_")
		if b = esl.AppendEncoded(b, word); joined {
			b = append(b, '_')
		}
	}
	return b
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
