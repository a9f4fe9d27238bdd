package fallback

import (
	_ "embed" // the template
	"fmt"
	"io"
	"slices"
	"strings"
	"text/template"

	"pinx/internal/pbx/asterisk"
)

//go:embed asterisk.tmpl
var asteriskTemplate string

// WriteAsterisk writes the site as pinx-fallback.conf.
func (s *Site) WriteAsterisk(w io.Writer) error {
	return render(w, asteriskTemplate, template.FuncMap{
		"endpoint": func(name string) string { return "e" + inKey.Replace(name) },
		"after":    after,
		"seen": func(seen []string, prefix string) string {
			return strings.ReplaceAll(inLine.Replace(strings.Join(seen, "|")), restMark, after(prefix))
		},
		"dials":   asteriskDials,
		"members": s.mixedMembers,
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

// A dial is the arguments of one Dial.
type dial struct {
	Targets string
	View    int // 0 where the legs differ
}

// longestTargets keeps a line within the 8 kB that Asterisk reads. A larger group rings in parts.
const longestTargets = 7900

func asteriskDials(steps [][]leg) (dials []dial) {
	for _, step := range steps {
		for i, l := range step {
			target := inLine.Replace(asterisk.DialString(l.Leg))
			if last := len(dials) - 1; i > 0 && len(dials[last].Targets)+len(target) < longestTargets {
				dials[last].Targets += "&" + target
				continue
			}
			dials = append(dials, dial{Targets: target, View: l.View * rank(!isMixed(step))})
		}
	}
	return dials
}

func isMixed(step []leg) bool {
	return slices.ContainsFunc(step, func(l leg) bool { return l.View != step[0].View })
}

// mixedMembers returns a leg for each endpoint that rings beside one with another view.
func (s *Site) mixedMembers() (members []leg) {
	known := map[string]bool{}
	for _, d := range s.Destinations {
		for _, l := range slices.Concat(slices.DeleteFunc(slices.Clone(d.Steps), func(step []leg) bool { return !isMixed(step) })...) {
			if !known[l.Via] {
				known[l.Via], members = true, append(members, l)
			}
		}
	}
	return members
}
