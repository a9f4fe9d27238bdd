package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Encoding is the name of a character encoding. Empty leaves it to the file.
type Encoding string

// Set accepts the names that browsers or IANA know.
func (e *Encoding) Set(name string) error {
	if *e = Encoding(name); e.lookUp() == nil {
		return errors.New("it is no encoding that is known, such as utf-8, utf-16le, windows-1250, cp850 or shift_jis")
	}
	return nil
}

func (e Encoding) lookUp() encoding.Encoding {
	if known, err := htmlindex.Get(string(e)); err == nil {
		return known
	}
	known, _ := ianaindex.IANA.Encoding(string(e)) // nil for any name that it cannot serve
	return known
}

// marks holds the byte-order marks, each before any that it starts with.
var marks = []struct {
	bytes    string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", utf.UTF8},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf16LE},
	{"\xfe\xff", utf16BE},
}

var (
	utf16LE = utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)
	utf16BE = utf.UTF16(utf.BigEndian, utf.IgnoreBOM)
)

// decode returns a file as UTF-8. A byte-order mark wins over the name. Text that is unnamed and no
// Unicode is assumed to be Windows-1252.
func decode(data []byte, name Encoding) (text string, assumed bool, err error) {
	chosen := name.lookUp()
	for _, mark := range marks {
		if rest, ok := bytes.CutPrefix(data, []byte(mark.bytes)); ok {
			data, chosen = rest, mark.encoding
			break
		}
	}
	if chosen == nil {
		chosen = unmarked(data)
		assumed = chosen == charmap.Windows1252
	}
	if chosen != utf.UTF8 || !utf8.Valid(data) {
		if data, err = chosen.NewDecoder().Bytes(data); err != nil {
			return "", false, err
		}
		if at := bytes.IndexRune(data, utf8.RuneError); at >= 0 && !assumed {
			return "", false, fmt.Errorf("line %d has bytes that are not %v: name its encoding with --encoding, or save it again as UTF-8", lineAt(data, at), chosen)
		}
	}
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return "", false, fmt.Errorf("it is not text, since line %d has a zero byte: %s", lineAt(data, at), saveAs)
	}
	return string(data), assumed, nil
}

func lineAt(data []byte, offset int) int { return 1 + bytes.Count(data[:offset], []byte("\n")) }

// unmarked tells UTF-16 by the zero bytes that go with its digits and separators.
func unmarked(data []byte) encoding.Encoding {
	var zeros [2]int
	sample := data[:min(len(data), 4096)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(sample)/8+4*zeros[0]:
		return utf16LE
	case zeros[0] > len(sample)/8+4*zeros[1]:
		return utf16BE
	case utf8.Valid(data):
		return utf.UTF8
	}
	return charmap.Windows1252
}

// confirmEncoding refuses the guess of Windows-1252 if it makes nonsense of a cell, and else owns up to it.
func (t *Table) confirmEncoding() {
	var first string
	for _, c := range t.Columns {
		for i, cell := range c.cells {
			switch {
			case isASCII(cell):
			case !isWestern(cell):
				c.Refuse(i, "the file is neither Unicode nor Western European: name its encoding, as in --encoding windows-1251")
				return
			case first == "":
				first = c.Place(i)
			}
		}
	}
	if first != "" {
		t.Notef("the file is not Unicode, and was read as Windows-1252: if cell %s comes out wrong, give --encoding", first)
	}
}

// isWestern reports whether text has only what Western European words have: at most two accented
// letters in a row, no capital one after a small letter, and no sign in the midst of letters.
func isWestern(text string) bool {
	runes, run := []rune(" "+text+" "), 0
	for i, r := range runes {
		if r < utf8.RuneSelf || strings.ContainsRune("\u00a0’–—€", r) && runes[i-1] < utf8.RuneSelf {
			run = 0
			continue
		}
		before, after := runes[i-1], runes[i+1]
		switch run++; {
		case run > 2 || r == utf8.RuneError || unicode.IsControl(r) || unicode.IsUpper(r) && unicode.IsLower(before):
			return false
		case strings.ContainsRune("“”«»®™°", r) && (!unicode.IsLetter(before) || !unicode.IsLetter(after)):
		case !unicode.IsLetter(r) && (unicode.IsLetter(before) || unicode.IsLetter(after)):
			return false
		}
	}
	return true
}
