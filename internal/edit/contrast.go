package edit

import (
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/trace"
)

// contrast describes two paths as briefly as shows their difference. Like differences have one key.
func contrast(was, is trace.Path) (d Difference, key string) {
	if d.Before, d.After = was.String(), is.String(); d.Before != d.After {
		return d, shape(was) + " to " + shape(is)
	}
	i := len(was.Hops) - 1 // the last difference is what the far end sees
	for sameHop(was.Hops[i], is.Hops[i]) {
		i--
	}
	before, after := facts(&was.Hops[i]), facts(&is.Hops[i])
	gone, come := without(before, after), without(after, before)
	d.Before, d.After = d.Before+list(gone), d.After+list(come)
	var sorts []string
	for _, f := range slices.Concat(gone, come) {
		sorts = append(sorts, f.verb)
	}
	slices.Sort(sorts)
	return d, strings.Join(slices.Compact(sorts), " ")
}

// shape is how a path ends, without its numbers or where it began.
func shape(p trace.Path) string {
	last := p.Last()
	words := []string{last.Call.Exchange, fmt.Sprint(last.Decision.Action, last.Decision.Cause, last.Decision.Emergency)}
	for _, leg := range last.Decision.Legs {
		words = append(words, leg.Via)
	}
	return strings.Join(words, " ")
}

// fact is a short sentence about a hop.
type fact struct{ subject, verb, object string }

// facts says all that sameHop compares, beyond what a path's own line does.
func facts(h *trace.Hop) (all []fact) {
	d, subject := &h.Decision, h.Call.Exchange
	add := func(verb, format string, value any) {
		all = append(all, fact{subject, verb, fmt.Sprintf(format, value)})
	}
	add("takes the call for", "%q", d.Destination)
	add("gets through by leg", "%d", h.Leg+1)
	add("lets it ring for", "%d s", d.RingSeconds)
	add("has the hunt", "%q", d.Hunt)
	add("has the location", "%q", d.Location)
	for i, leg := range d.Legs {
		subject = leg.Via + " at " + h.Call.Exchange
		add(isLeg, "%d", i+1)
		add("is sent", "%q", leg.TechPrefix+leg.Called.String())
		add("sees the caller", "%q", leg.Caller)
		add("sees the name", "%q", leg.Name)
		add("has the presentation", "%q", leg.Presentation)
		add("has the screening", "%q", leg.Screening)
		add("is sent the tones", "%q", leg.SecondStage)
		add("has the channel limit", "%d", leg.MaxChannels)
		add("fails over on the causes", "%d", leg.Failover)
		add("has the dial string", "%q", leg.Line.DialString)
	}
	return all
}

// without returns the facts that others do not share. Of a leg that they lack, its place says enough.
func without(facts, others []fact) []fact {
	return slices.DeleteFunc(slices.Clone(facts), func(f fact) bool {
		known := slices.ContainsFunc(others, func(other fact) bool { return other.subject == f.subject })
		return slices.Contains(others, f) || !known && f.verb != isLeg
	})
}

const isLeg = "is leg"

func list(facts []fact) string {
	var b strings.Builder
	for _, f := range facts {
		fmt.Fprintf(&b, "; %s %s %s", f.subject, f.verb, f.object)
	}
	return b.String()
}
