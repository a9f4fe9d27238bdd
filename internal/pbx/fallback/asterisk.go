package fallback

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/template"

	"pinx/internal/pbx/asterisk"
	"pinx/internal/pbx/sipheader"
)

// WriteAsterisk writes the site as pinx-fallback.conf.
func (s *Site) WriteAsterisk(w io.Writer) error {
	return render(w, "asterisk", template.FuncMap{
		"endpoint": func(name string) string { return "e" + inKey.Replace(name) },
		"after":    after,
		"seen": func(seen []string, prefix string) string {
			return strings.ReplaceAll(inLine.Replace(strings.Join(seen, "|")), restMark, after(prefix))
		},
		"hasContacts": func(l leg) bool { return hasContacts(l.Line) },
		"called":      func(l leg) string { return inLine.Replace(string(sipheader.AppendUser(nil, l.Called))) },
		"dialString":  func(l leg) string { return inLine.Replace(asterisk.DialString(l.Leg)) },
	}, s)
}

var (
	// Asterisk ignores a - in an extension, and reads what follows a / as a caller's number.
	inKey = strings.NewReplacer("-", "~", "/", "%")
	// A ; would start a comment.
	inLine = strings.NewReplacer(";", `\;`)
)

// after returns what follows a prefix in the extension that matched.
func after(prefix string) string { return fmt.Sprintf("${EXTEN:%d}", len(prefix)) }

// Extension returns the shape in Asterisk's notation.
func (s shape) Extension() string {
	switch {
	case s.Open:
		return "_" + s.Prefix + strings.Repeat("X", s.Digits) + "!"
	case s.Digits > 0:
		return "_" + s.Prefix + strings.Repeat("X", s.Digits)
	}
	return s.Prefix
}

// View returns the view that all the step's legs have, or 0 if they differ.
func (s step) View() int {
	if s.Legs == nil || slices.ContainsFunc(s.Legs, func(l leg) bool { return l.View != s.Legs[0].View }) {
		return 0
	}
	return s.Legs[0].View
}
