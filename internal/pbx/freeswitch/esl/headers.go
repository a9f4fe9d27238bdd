package esl

import (
	"bytes"
	"strings"
)

// Fields says where a header's value is to be stored, or returns nil. Values are a caller's text,
// and may hold any byte.
//
// FreeSWITCH leaves a % before two hex digits as it is, so text that was encoded before it got
// there comes out decoded.
type Fields func(name []byte) *string

// fill reads an event's headers. What follows a blank line is the event's own body.
func (fields Fields) fill(event []byte) {
	var values decoder
	for {
		end := bytes.IndexByte(event, '\n')
		if end <= 0 {
			return
		}
		name, value := cutHeader(event[:end])
		if to := fields(name); to != nil {
			*to = values.decode(value)
		}
		event = event[end+1:]
	}
}

// cutHeader splits a line at its colon, which FreeSWITCH follows with one space.
func cutHeader(line []byte) (name, value []byte) {
	colon := bytes.IndexByte(line, ':')
	if colon < 0 {
		return nil, nil
	}
	return line[:colon], line[min(colon+2, len(line)):]
}

// decoder lets the values of a frame share one allocation.
type decoder struct{ text strings.Builder }

// decode undoes percent-encoding. A + is itself, and so is a % that encodes nothing.
func (d *decoder) decode(value []byte) string {
	if d.text.Cap() == 0 {
		d.text.Grow(320)
	}
	start := d.text.Len()
	for {
		i := bytes.IndexByte(value, '%')
		if i < 0 || i+2 >= len(value) {
			d.text.Write(value)
			return d.text.String()[start:]
		}
		d.text.Write(value[:i])
		high, low := strings.IndexByte(hexDigits, value[i+1]), strings.IndexByte(hexDigits, value[i+2])
		if high < 0 || low < 0 {
			d.text.WriteByte('%')
			value = value[i+1:]
			continue
		}
		d.text.WriteByte(byte(high<<4 | low))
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
