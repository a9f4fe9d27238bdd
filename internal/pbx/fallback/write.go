package fallback

import (
	"bufio"
	"embed"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/template"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/plan"
)

// Source says what an exported file was made from.
type Source struct {
	Exchange string
	Revision plan.Revision
}

// Stamp returns the source as a PBX's console shows it, so that a stale export can be found.
func (s Source) Stamp() string {
	return fmt.Sprintf("exchange=%s revision=%d release=%d", percentEncode(s.Exchange), s.Revision, pbx.Release)
}

//go:embed *.tmpl
var templates embed.FS

// render writes the template NAME.tmpl, whose parts are NAME_*.tmpl.
func render(w io.Writer, name string, funcs template.FuncMap, data any) error {
	common := template.FuncMap{
		"flag":     flag,
		"percent":  percentEncode,
		"literal":  literal,
		"withheld": sipheader.WithheldPattern,
		"next":     func(i int) int { return i + 1 },
	}
	t, err := template.New(name+".tmpl").Funcs(common).Funcs(funcs).ParseFS(templates, name+"*.tmpl")
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(w)
	if err := t.Execute(buffered, data); err != nil {
		return err
	}
	return buffered.Flush()
}

// percentEncode leaves nothing in a name that either PBX would take for syntax.
func percentEncode(text string) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		switch {
		case c < ' ' || c == 0x7f || c == '"' || c == '\\': // FreeSWITCH would decode these into the header
		case 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9':
			b.WriteByte(c)
		default:
			fmt.Fprintf(&b, "%%%02X", c)
		}
	}
	return b.String()
}

func flag(b bool) string { return strconv.Itoa(rank(b)) }

// literal returns a regular expression for a number or an endpoint. It has no backslash, which
// either PBX might take for its own.
var literal = strings.NewReplacer("+", "[+]", "*", "[*]", ".", "[.]").Replace
