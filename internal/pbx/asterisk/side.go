package asterisk

import (
	"strings"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
)

// side is what a channel knows of the party on it.
type side struct {
	identified
	tech technology
	sip  sipFields
	isdn isdnFields

	// What an earlier decision has left.
	presentation, history string
	caller, callerName    string
	origin                string // the channel's name, a space, and the endpoint that it then was
}

func (s *side) want(r *reader) {
	r.want(&s.namedEndpoint, "${PINX_ENDPOINT}")
	r.want(&s.presentation, "${PINX_PRESENTATION}")
	r.want(&s.history, "${PINX_HISTORY}")
	r.want(&s.origin, "${PINX_ORIGIN}")
	if s.tech == pjsip {
		s.sip.want(r)
		return
	}
	r.want(&s.caller, "${PINX_CALLER}")
	r.want(&s.callerName, "${PINX_NAME}")
	s.isdn.wantCaller(r)
}

// read reads the party on another channel, whose technology must be known.
func (s *side) read(r *reader, responder *pbx.Responder, channel string) error {
	r.want(&s.name, "${CHANNEL}")
	s.want(r)
	if err := r.fetch(channel); err != nil || s.tech != pjsip {
		return err
	}
	s.sip.wantPresent(r, responder.Line(s.endpoint()))
	return r.fetch(channel)
}

// endpoint returns the plan's name for the party. Once a service has had the call that is settled:
// an endpoint that the service names only lends its rights. An attended transfer can put another
// channel in a service's hands, with the same variables, and that is then nobody.
func (s *side) endpoint() string {
	if s.origin == "" {
		return s.identified.endpoint()
	}
	if endpoint, same := strings.CutPrefix(s.origin, s.name+" "); same {
		return endpoint
	}
	return endpointOf(s.name)
}

func (s *side) party() pbx.Party {
	p := pbx.Party{Endpoint: s.endpoint()}
	switch {
	case s.tech == pjsip:
		p.Headers = s.sip.identity()
	case s.caller != "": // the first decision has replaced CALLERID
		p.Claim = sipheader.Claim{Address: number.Text(s.caller), Name: s.callerName}
	default:
		p.Claim = s.isdn.claim()
	}
	if s.presentation != "" && p.Claim.Presentation.UnmarshalText([]byte(s.presentation)) != nil || s.sip.unreadable() {
		p.Claim.Presentation = number.Restricted
	}
	return p
}
