package fallback

import (
	"cmp"
	"fmt"
	"html"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"pinx/internal/pbx/freeswitch"
	"pinx/plan"
)

// WriteFreeSWITCH writes the site as pinx-fallback.xml.
func (s *Site) WriteFreeSWITCH(w io.Writer) error {
	return render(w, "freeswitch", template.FuncMap{
		"seen":          func(seen []string) string { return inURI.Replace(strings.Join(seen, "|")) },
		"bridges":       s.freeswitchBridges,
		"row":           s.freeswitchRow,
		"calledHeaders": func() map[plan.CalledHeader]string { return calledVariables },
		"views":         s.viewNumbers,
	}, s)
}

// calledVariables are where FreeSWITCH keeps the headers, beside To, that may have the called number.
var calledVariables = map[plan.CalledHeader]string{
	plan.CalledInPCalledPartyID:     "sip_h_P-Called-Party-ID",
	plan.CalledInDiversion:          "sip_h_Diversion",
	plan.CalledInPPreferredIdentity: "sip_P-Preferred-Identity",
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
	maxBranches    = 127 // of an enterprise originate, beside one for a call-back
	longestRinging = 180 // seconds, where the plan sets no limit: the longest T9 of Q.764
)

// freeswitchBridges returns the argument of bridge for each step, fit for an XML attribute.
//
// A phone rings on all its devices only if it has a branch to itself. In a larger group than that
// allows, phones share branches, and each rings on its first device.
func (s *Site) freeswitchBridges(d destination) (bridges []string) {
	for _, step := range d.Steps {
		// FreeSWITCH counts the ticks of its clock, and the first may come at once.
		shared := fmt.Sprintf("${pinx_fb_guards},originate_timeout=%d${pinx_fb_brief}", cmp.Or(step.RingSeconds, longestRinging)+1)
		if !d.Emergency { // one phone's early media must not end a hunt
			shared += ",ignore_early_media=ring_ready,api_on_ring_pinx=uuid_ring_ready ${uuid}"
		}
		var branches []string
		for legs := range slices.Chunk(step.Legs, 1+(len(step.Legs)-1)/maxBranches) {
			var channels []string
			for _, l := range legs {
				channels = append(channels, s.freeswitchChannel(step, l))
			}
			branches = append(branches, strings.Join(channels, ","))
		}
		bridge := fmt.Sprintf("%%;[${pinx_fb_scope}]<%s>%s", shared, cmp.Or(strings.Join(branches, ":_:"), "error/SUBSCRIBER_ABSENT"))
		if d.CallBacks != nil {
			bridge += "${pinx_fb_also}"
		}
		bridges = append(bridges, html.EscapeString(bridge))
	}
	return bridges
}

func (s *Site) freeswitchChannel(step step, l leg) string {
	channel := fmt.Sprintf("[${pinx_fb_view_%d},pinx_endpoint=%s,pinx_by=%[2]s", l.View, l.Via)
	if step.SilentSeconds > 0 {
		channel += fmt.Sprintf(",leg_progress_timeout=%d", step.SilentSeconds)
	}
	if channel += "]"; s.HasDND && l.Line.Access != nil {
		// The channel error/17 fails as busy, whatever follows the number.
		channel += fmt.Sprintf("${cond(x${pinx_fb_urgent}${db(select/pinx-dnd/%s)} == xon ? error/17 : [pinx_dnd=off])}", l.Via)
	}
	return channel + freeswitch.DialString(l.Leg)
}

// A row is a forward with all that its conditions need.
type row struct {
	forward
	Extension, Zone string
	Times           string // a regular expression for YYYYMMDD-WEEKDAY-HHMM
}

func (s *Site) freeswitchRow(d destination, f forward) row {
	r := row{forward: f, Extension: d.Extension, Zone: s.Zone}
	if f.Hours == 0 {
		return r
	}
	h := s.Hours[f.Hours-1]
	days, dates := []string{"never"}, []string{"never"}
	for _, date := range slices.Sorted(maps.Keys(h.Dates)) {
		if dates = append(dates, fmt.Sprintf("%d", date)); h.Dates[date] != "" {
			days = append(days, fmt.Sprintf(`%d-\d-(?:%s)`, date, h.Dates[date]))
		}
	}
	week := []string{"never"}
	for weekday, times := range h.Week {
		if times != "" {
			week = append(week, fmt.Sprintf("%d-(?:%s)", weekday, times))
		}
	}
	r.Times = fmt.Sprintf(`^(?:%s|(?!%s)\d+-(?:%s))`, strings.Join(days, "|"), strings.Join(dates, "|"), strings.Join(week, "|"))
	return r
}

// viewNumbers maps the number of each view to how many views come before it.
func (s *Site) viewNumbers() map[int]int {
	before := map[int]int{}
	for i := range s.Stranger.Seen {
		before[i+1] = i
	}
	return before
}
