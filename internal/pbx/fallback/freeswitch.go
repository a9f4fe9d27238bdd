package fallback

import (
	"cmp"
	_ "embed" // the template
	"fmt"
	"html"
	"io"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"pinx/internal/pbx/freeswitch"
)

//go:embed freeswitch.tmpl
var freeswitchTemplate string

// WriteFreeSWITCH writes the site as pinx-fallback.xml.
func (s *Site) WriteFreeSWITCH(w io.Writer) error {
	return render(w, freeswitchTemplate, template.FuncMap{
		"literal": regexp.QuoteMeta,
		"seen":    func(seen []string) string { return inURI.Replace(strings.Join(seen, "|")) },
		"bridges": freeswitchBridges,
		"views":   s.viewNumbers,
	}, s)
}

// FreeSWITCH would send a # as it is.
var inURI = strings.NewReplacer("#", "%23", restMark, "$1")

// Expression returns the shape's keys as a regular expression. Its one group is what follows the prefix.
func (s shape) Expression() string {
	switch prefix := regexp.QuoteMeta(s.Prefix); {
	case s.Open:
		return fmt.Sprintf(`%s(\d{%d}.*)`, prefix, s.Digits)
	case s.Digits > 0:
		return fmt.Sprintf(`%s(\d{%d})`, prefix, s.Digits)
	default:
		return prefix
	}
}

const (
	maxForked      = 128 // channels in one originate; an enterprise originate joins several
	longestRinging = 180 // seconds, where the plan sets no limit: the longest T9 of Q.764
)

// freeswitchBridges returns the argument of bridge for each step, fit for an XML attribute.
func freeswitchBridges(d destination) (bridges []string) {
	// FreeSWITCH counts the ticks of its clock, and the first may come at once.
	shared := fmt.Sprintf("originate_timeout=%d", cmp.Or(d.Seconds, longestRinging)+1)
	if !d.Emergency { // one phone's early media must not end a hunt
		shared += ",ignore_early_media=ring_ready"
	}
	for i, step := range d.Steps {
		var forks []string
		for legs := range slices.Chunk(step, maxForked) {
			var channels []string
			for _, l := range legs {
				channels = append(channels, fmt.Sprintf("[${pinx_fb_view_%d},pinx_endpoint=%s,pinx_by=%[2]s]%s",
					l.View, l.Via, freeswitch.DialString(l.Leg)))
			}
			forks = append(forks, "{"+shared+"}"+strings.Join(channels, ","))
		}
		bridges = append(bridges, html.EscapeString(fmt.Sprintf("%%;[continue_on_fail=%t;${pinx_fb_scope}]<${pinx_fb_guards}>%s",
			i < len(d.Steps)-1, strings.Join(forks, ":_:"))))
	}
	return bridges
}

// viewNumbers maps the number of each view to how many views come before it.
func (s *Site) viewNumbers() map[int]int {
	before := map[int]int{}
	for i := range s.Stranger.Seen {
		before[i+1] = i
	}
	return before
}
