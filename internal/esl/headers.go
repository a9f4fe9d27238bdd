package esl

import (
	"bytes"
	"strings"
)

// Headers is the lines of a channel's data or of an event, each with its line feed. It is valid
// until its Conn reads again.
type Headers []byte

// Decode stores each header's value where target says, unless that is nil. The values share one
// allocation. They are a caller's text and may hold any byte.
//
// FreeSWITCH leaves a % before two hex digits as it is, so text that was encoded before it got
// there comes out decoded.
func (h Headers) Decode(target func(name []byte) *string) {
	var text strings.Builder
	text.Grow(512)
	for {
		end := bytes.IndexByte(h, '\n')
		if end <= 0 { // what follows a blank line is an event's own body
			return
		}
		line := h[:end]
		h = h[end+1:]
		colon := bytes.IndexByte(line, ':')
		if colon < 0 {
			continue
		}
		if to := target(line[:colon]); to != nil {
			start := text.Len()
			decode(&text, bytes.TrimPrefix(line[colon+1:], []byte(" ")))
			*to = text.String()[start:]
		}
	}
}

// decode undoes percent-encoding. A + is itself, and so is a % that encodes nothing.
func decode(to *strings.Builder, value []byte) {
	for {
		i := bytes.IndexByte(value, '%')
		if i < 0 || i+2 >= len(value) {
			to.Write(value)
			return
		}
		to.Write(value[:i])
		high, low := strings.IndexByte(hexDigits, value[i+1]), strings.IndexByte(hexDigits, value[i+2])
		if high < 0 || low < 0 {
			to.WriteByte('%')
			value = value[i+1:]
			continue
		}
		to.WriteByte(byte(high<<4 | low))
		value = value[i+3:]
	}
}

const hexDigits = "0123456789ABCDEF"

// AppendEncoded appends text with all but letters, digits and "+*.-" percent-encoded. No escape
// survives FreeSWITCH, which expands and splits a value several times; this has nothing to escape.
func AppendEncoded(b []byte, text string) []byte {
	for i := range len(text) {
		switch c := text[i]; {
		case 'a' <= c|0x20 && c|0x20 <= 'z', '0' <= c && c <= '9', c == '+', c == '*', c == '.', c == '-':
			b = append(b, c)
		default:
			b = append(b, '%', hexDigits[c>>4], hexDigits[c&15])
		}
	}
	return b
}
