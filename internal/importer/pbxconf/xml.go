package pbxconf

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"pinx/internal/lazyregexp"
)

// The limits of FreeSWITCH's XML.
const (
	maxNesting  = 100
	maxElements = 1_000_000
)

// element is an XML element without its text.
type element struct {
	name     string
	markup   string // its attributes, as written
	place    Place
	parent   *element
	children []*element
}

var attribute = lazyregexp.New(`([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')`)

func (e *element) attribute(name string) string {
	for _, m := range attribute.FindAllStringSubmatch(e.markup, -1) {
		if strings.EqualFold(m[1], name) {
			return html.UnescapeString(m[2] + m[3])
		}
	}
	return ""
}

// parse returns an element that holds all of the joined text's.
//
// Unlike encoding/xml, it takes what FreeSWITCH takes, such as -- in a comment and & or < in a
// password, and its errors quote nothing.
func (p *preprocessor) parse() (*element, error) {
	root, text := &element{}, p.text.String()
	open, depth, count := root, 0, 0
	for offset := 0; ; {
		next := strings.IndexByte(text[offset:], '<')
		if next < 0 {
			break
		}
		offset += next
		at, length := p.placeOf(offset), markupLength(text[offset:])
		if length < 0 {
			return nil, fmt.Errorf("%s: a tag, quote or comment is not closed", at)
		}
		tag := text[offset+1 : offset+length-1]
		offset += length
		switch name, closes := strings.CutPrefix(tag, "/"); {
		case strings.HasPrefix(tag, "!"):
		case closes && open == root:
			return nil, fmt.Errorf("%s: the closing tag has no opening one", at)
		case closes && strings.TrimSpace(name) != open.name:
			return nil, fmt.Errorf("%s: the closing tag is not that of the element at %s", at, open.place)
		case closes:
			open, depth = open.parent, depth-1
		case depth == maxNesting || count == maxElements:
			return nil, fmt.Errorf("%s: there are more than %d elements, or they nest more than %d deep", at, maxElements, maxNesting)
		default:
			end := strings.IndexAny(tag+" ", " \t\n/")
			e := &element{name: tag[:end], markup: tag[end:], place: at, parent: open}
			open.children, count = append(open.children, e), count+1
			if !strings.HasSuffix(tag, "/") {
				open, depth = e, depth+1
			}
		}
	}
	if open != root {
		return nil, fmt.Errorf("%s: the element is not closed", open.place)
	}
	return root, nil
}

// markupLength returns the length of the tag, comment or CDATA that some text starts with, or -1.
func markupLength(text string) int {
	for _, marks := range [][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}} {
		if rest, ok := strings.CutPrefix(text, marks[0]); ok {
			if _, after, closed := strings.Cut(rest, marks[1]); closed {
				return len(text) - len(after)
			}
			return -1
		}
	}
	var quote byte
	for i := range len(text) {
		switch c := text[i]; {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '>':
			return i + 1
		}
	}
	return -1
}

func (p *preprocessor) placeOf(offset int) Place {
	i, _ := slices.BinarySearchFunc(p.starts, offset+1, func(s lineStart, offset int) int { return s.offset - offset })
	return p.starts[i-1].place
}
