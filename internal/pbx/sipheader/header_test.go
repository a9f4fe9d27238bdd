package sipheader_test

import (
	"strings"
	"testing"

	"pinx/internal/pbx/sipheader"
)

func TestCutParty(t *testing.T) {
	for _, test := range []struct{ header, name, uri, rest string }{
		{"", "", "", ""},
		{"<sip:201@pbx>;tag=1", "", "sip:201@pbx", ""},
		{"sip:201@pbx;tag=1, tel:+4930", "", "sip:201@pbx", " tel:+4930"},
		{" Pat O'Neil <sip:201@pbx;user=phone>", "Pat O'Neil", "sip:201@pbx;user=phone", ""},
		{`"O'Neil, Pat" <sip:201@pbx>,<tel:+4930>`, "O'Neil, Pat", "sip:201@pbx", "<tel:+4930>"},
		{`"<sip:200@pbx>" <sip:201@pbx>`, "<sip:200@pbx>", "sip:201@pbx", ""},
		{`"a \"b\" \\" <sip:201@pbx>`, `a "b" \`, "sip:201@pbx", ""},
		{`"unfinished <sip:201@pbx>`, "unfinished <sip:201@pbx>", "", ""},
		{"<sip:201@pbx", "", "sip:201@pbx", ""},
	} {
		if p, rest := sipheader.CutParty(test.header); p.Name != test.name || p.URI != test.uri || rest != test.rest {
			t.Errorf("%s: got %q <%s> and %q, want %q <%s> and %q", test.header, p.Name, p.URI, rest, test.name, test.uri, test.rest)
		}
	}
}

// FuzzCutParty checks that any header is used up, and that a quoted name cannot reach into the URI.
func FuzzCutParty(f *testing.F) {
	for _, seed := range []string{`"a" <sip:1@b>;x, tel:2`, `" <sip:200@pbx>, "`, `\`, ",,", "<"} {
		f.Add(seed)
	}
	quote := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	f.Fuzz(func(t *testing.T, text string) {
		if _, rest := sipheader.CutParty(text); text != "" && len(rest) >= len(text) {
			t.Errorf("%q is left", rest)
		}
		if p, rest := sipheader.CutParty(`"` + quote.Replace(text) + `" <sip:201@pbx>`); p.Name != text || p.URI != "sip:201@pbx" || rest != "" {
			t.Errorf("got %q <%s> and %q", p.Name, p.URI, rest)
		}
	})
}
