package asterisk

import (
	"strings"

	"pinx/internal/pbx/sipheader"
	"pinx/plan"
	"pinx/routing"
)

// DialString returns what Dial is given to call a leg.
func DialString(leg *routing.Leg) string { return string(appendDialString(nil, leg)) }

func appendDialString(b []byte, leg *routing.Leg) []byte {
	switch template := leg.Line.DialString; {
	case template != "":
		for {
			before, after, found := strings.Cut(template, "{number}")
			if b = append(b, before...); !found {
				return b
			}
			b, template = appendCalled(b, leg), after
		}
	case isDevice(leg.Via):
		return appendCalled(append(append(b, leg.Via...), '/'), leg)
	}
	return append(append(appendCalled(append(b, "PJSIP/"...), leg), '@'), leg.Via...)
}

func appendCalled(b []byte, leg *routing.Leg) []byte {
	switch lineTechnology(leg.Line) {
	case pjsip:
		return sipheader.AppendUser(append(b, leg.TechPrefix...), leg.Called)
	case dahdi:
		return appendISDN(b, leg.TechPrefix, leg.Called)
	}
	return sipheader.AppendDigits(append(b, leg.TechPrefix...), leg.Called.Number)
}

func lineTechnology(l *plan.Line) technology {
	switch {
	case l.DialString != "":
		return technologyOf(l.DialString)
	case isDevice(l.Endpoint):
		return technologyOf(l.Endpoint)
	}
	return pjsip
}

// isDevice tells an endpoint such as DAHDI/i1 from the name of a PJSIP endpoint.
func isDevice(endpoint string) bool { return strings.Contains(endpoint, "/") }
