package console

import (
	"fmt"
	"slices"
	"strings"

	"pinx/plan"
)

const (
	trunksPerPage = 50
	// maxListed is the most ranges or prefixes that one sentence names.
	maxListed = 8
)

type trunksView struct {
	Exchanges []*plan.Exchange
	Exchange  *plan.Exchange // nil for all
	Trunks    []trunkView
	Pager     pager
}

type trunkView struct {
	*plan.Line
	Carries           []plan.RoutePlan
	Out, CallerID, In []string // sentences
}

func trunksPage(r *request) (any, error) {
	x, err := r.exchange()
	if err != nil {
		return nil, err
	}
	v := &trunksView{Exchanges: r.plan.Exchanges, Exchange: x}
	lines, pager, err := pageOf(r, "/trunks", trunksAt(r.plan, x), trunksPerPage)
	for _, l := range lines {
		t := trunkView{Line: l, Out: callsOut(l), CallerID: callerIDsOut(l), In: callsIn(l.Trunk)}
		for _, sort := range routePlans {
			if slices.Contains(l.Exchange.Carrying(sort), l) {
				t.Carries = append(t.Carries, sort)
			}
		}
		v.Trunks = append(v.Trunks, t)
	}
	v.Pager = pager
	return v, err
}

// trunksAt returns the trunks of a site, or for nil those of all.
func trunksAt(p *plan.Plan, site *plan.Exchange) (lines []*plan.Line) {
	for _, x := range p.Exchanges {
		if site == nil || site == x {
			lines = append(lines, x.Trunks...)
		}
	}
	return lines
}

func describeTrunkKind(kind plan.TrunkKind) string {
	if kind == plan.Public {
		return "carrier"
	}
	return string(kind)
}

var formatWords = map[plan.Format]string{
	plan.FormatDialled:       "as this site's phones dial them",
	plan.FormatExplicit:      "with their type and numbering plan",
	plan.FormatComplete:      "as complete extensions, or with + and the country code",
	plan.FormatE164:          "with + and the country code",
	plan.FormatInternational: "with the country code and no +",
	plan.FormatSignificant:   "in national form with no national prefix",
	plan.FormatNational:      "as they are dialled on an outside line",
	plan.FormatX121Escape:    "as X.121 digits",
	plan.FormatNSAP:          "as NSAP addresses",
}

// sentences collects what is true of a thing.
type sentences []string

func (s *sentences) addIf(holds bool, format string, args ...any) {
	if holds {
		*s = append(*s, fmt.Sprintf(format, args...))
	}
}

func callsOut(l *plan.Line) (s sentences) {
	t := l.Trunk
	s.addIf(!t.Enabled, "It is switched off, so no call leaves by it. Calls still come in.")
	s.addIf(true, "Called numbers are sent %s (%s).", formatWords[l.Format], l.Format)
	s.addIf(t.TechPrefix != "", "The technical prefix %s goes before each.", t.TechPrefix)
	s.addIf(!t.AccessNumber.IsZero(), "It dials %s first, and sends the called number as tones.", t.AccessNumber)
	s.addIf(l.DialString != "", "Its dial string is %s.", l.DialString)
	s.addIf(t.MaxChannels > 0, "It carries at most %s at once.", count(t.MaxChannels, "call"))
	s.addIf(len(t.Callers) > 0, "Only extensions that start with %s may use it, except in an emergency.", some("", t.Callers))
	s.addIf(t.OwnFailover && len(t.Failover) > 0, "The next trunk is tried after the causes %s.", strings.Trim(fmt.Sprint(t.Failover), "[]"))
	for _, m := range firstOf(t.Mappings, maxListed) {
		s.addIf(true, "Our numbers that start with %q start with %q at the far end.", m.Ours, m.Theirs)
	}
	s.addIf(len(t.Mappings) > maxListed, "It has %d more such mappings.", len(t.Mappings)-maxListed)
	return s
}

func callerIDsOut(l *plan.Line) (s sentences) {
	t := l.Trunk
	s.addIf(t.CallerFormat != l.Format, "Caller IDs are sent %s (%s).", formatWords[t.CallerFormat], t.CallerFormat)
	s.addIf(t.Unscreened, "The carrier accepts any caller ID.")
	s.addIf(len(t.Ranges) > 0, "Its own DIDs start with %s.", some("+", t.Ranges))
	s.addIf(!t.DefaultCaller.IsZero(), "Where the carrier would refuse a caller ID, it is sent %s.", t.DefaultCaller)
	s.addIf(t.Diversion, "A forwarded call keeps its caller ID, and has a Diversion header.")
	s.addIf(t.Trusted, "It is trusted with withheld numbers, which are marked as private.")
	s.addIf(!t.Trusted, "It is not sent withheld numbers.")
	return s
}

func callsIn(t *plan.Trunk) (s sentences) {
	s.addIf(t.CalledFrom != plan.CalledInRequestURI, "The DID is read from the SIP header %s.", t.CalledFrom)
	s.addIf(t.InboundPrefix != "", "The prefix %s is taken off the called number.", t.InboundPrefix)
	s.addIf(t.OwnCallers, "A caller with one of our DIDs is taken for that extension.")
	if t.Attendant != nil {
		s.addIf(true, "A call to a number that nobody has goes to %s.", describe(t.Attendant))
	}
	return s
}

// some names the first few of a list of prefixes.
func some(mark string, prefixes []string) string {
	var items []string
	for _, prefix := range firstOf(prefixes, maxListed) {
		items = append(items, mark+prefix)
	}
	if len(prefixes) > maxListed {
		items = append(items, count(len(prefixes)-maxListed, "other"))
	}
	return enumerate(items, "or")
}
