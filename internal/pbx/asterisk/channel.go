package asterisk

import (
	"cmp"
	"strconv"
	"strings"

	"pinx/internal/pbx"
	"pinx/internal/pbx/asterisk/agi"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/routing"
)

// answerSide is the value of PINX_SIDE on a SIP channel that was called. It turns PJSIP_HEADER into
// PJSIP_RESPONSE_HEADER, so one read serves for the caller and for a callee who is then transferred.
const answerSide = "RESPONSE_"

// channel is what is read from a channel.
type channel struct {
	identified
	tech         technology
	id, linkedID string

	// What the dialplan has set.
	asker, dialled, secondStage string
	transferor, forwarder       string // channels' names
	diversions                  string

	// What an earlier decision has left.
	side, forwards, presentation string
	caller, callerName           string

	headers                           sipheader.Headers
	secondAsserted, to, hops, request string
	isdn                              isdnFields

	fields []agi.Field
}

// callerOfAnswer is what is read from the channel whose call has been answered.
type callerOfAnswer struct {
	identified
	id, override string
}

func (c *channel) reset() { *c = channel{fields: c.fields[:0]} }

func (c *channel) want(value *string, expression string) {
	c.fields = append(c.fields, agi.Field{Expression: expression, Value: value})
}

func (c *channel) readCaller(s *agi.Session) error {
	c.name, c.tech = s.Channel, technologyOf(s.Channel)
	c.want(&c.id, "${UNIQUEID}")
	c.want(&c.linkedID, "${CHANNEL(linkedid)}")
	c.want(&c.state, "${CHANNEL(state)}")
	c.want(&c.asker, "${PINX_QUESTION}")
	c.want(&c.dialled, "${PINX_DIALLED}")
	c.want(&c.secondStage, "${PINX_SECOND_STAGE}")
	c.want(&c.transferor, "${BLINDTRANSFER}")
	c.want(&c.forwarder, "${FORWARDERNAME}")
	c.want(&c.diversions, "${REDIRECTING(count)}")
	c.want(&c.forwards, "${PINX_FORWARDS}")
	c.want(&c.presentation, "${PINX_PRESENTATION}")
	c.wantParty()
	if c.tech == pjsip {
		c.want(&c.request, "${CHANNEL(pjsip,request_uri)}")
		c.want(&c.headers.From, "${PJSIP_HEADER(read,From)}")
		c.want(&c.to, "${PJSIP_HEADER(read,To)}")
		c.want(&c.hops, "${PJSIP_HEADER(read,"+pbx.HopsHeader+")}")
	} else {
		c.want(&c.caller, "${PINX_CALLER}")
		c.want(&c.callerName, "${PINX_NAME}")
		c.wantCalledISDN()
	}
	return s.Evaluate("", c.fields)
}

func (c *channel) readCallee(s *agi.Session, tech technology, id string, caller *callerOfAnswer) error {
	c.tech = tech
	c.want(&c.name, "${CHANNEL}")
	c.wantParty()
	c.want(&caller.id, "${PINX_PARENT}")
	c.want(&caller.name, "${IMPORT(${PINX_PARENT},CHANNEL)}")
	c.want(&caller.state, "${IMPORT(${PINX_PARENT},CHANNEL(state))}")
	c.want(&caller.namedEndpoint, "${IMPORT(${PINX_PARENT},PINX_ENDPOINT)}")
	c.want(&caller.override, "${IMPORT(${PINX_PARENT},PINX_OVERRIDE)}")
	return s.Evaluate(id, c.fields)
}

func (c *channel) wantParty() {
	c.want(&c.namedEndpoint, "${PINX_ENDPOINT}")
	if c.tech != pjsip {
		c.wantCallerISDN()
		return
	}
	c.want(&c.side, "${PINX_SIDE}")
	c.want(&c.headers.Preferred, "${PJSIP_${PINX_SIDE}HEADER(read,P-Preferred-Identity)}")
	c.want(&c.headers.Asserted, "${PJSIP_${PINX_SIDE}HEADER(read,P-Asserted-Identity)}")
	c.want(&c.secondAsserted, "${PJSIP_${PINX_SIDE}HEADER(read,P-Asserted-Identity,2)}")
	c.want(&c.headers.RemoteParty, "${PJSIP_${PINX_SIDE}HEADER(read,Remote-Party-ID)}")
	c.want(&c.headers.Privacy, "${PJSIP_${PINX_SIDE}HEADER(read,Privacy)}")
}

func (c *channel) report() pbx.Report {
	r := pbx.Report{ID: c.id, Caller: c.party(), To: c.to, Hops: c.hops, SecondStage: number.Text(c.secondStage)}
	// The extension has been decoded once, and must not be again.
	r.Dialled = sipheader.Address(strings.ReplaceAll(c.dialled, "%", "%25"))
	switch by := cmp.Or(c.transferor, c.forwarder); {
	case by != "":
		earlier, _ := strconv.Atoi(c.forwards)
		r.Forward = &routing.Forward{By: endpointOf(by), Count: earlier + 1}
	case c.tech == pjsip && c.dialledByRequest():
		r.Dialled = sipheader.Address(c.request)
	case c.tech != pjsip:
		r.Dialled = c.isdn.calledAs(r.Dialled)
	}
	return r
}

// dialledByRequest reports whether the extension is still the one that the Request-URI named. The URI
// has parameters that the extension lacks, but a context on the way may have chosen other digits.
func (c *channel) dialledByRequest() bool {
	extension, _, _ := strings.Cut(c.dialled, ";")
	return extension == sipheader.User(c.request)
}

func (c *channel) party() pbx.Party {
	p := pbx.Party{Endpoint: c.endpoint()}
	switch {
	case c.tech == pjsip:
		if p.Headers = c.headers; c.secondAsserted != "" {
			p.Headers.Asserted += "," + c.secondAsserted
		}
		if c.side == answerSide {
			p.Headers.From = ""
		}
	case c.caller != "": // the first decision has replaced CALLERID
		p.Claim = sipheader.Claim{Address: number.Text(c.caller), Name: c.callerName}
	default:
		p.Claim = c.isdn.claim()
	}
	if c.presentation != "" && p.Claim.Presentation.UnmarshalText([]byte(c.presentation)) != nil {
		p.Claim.Presentation = number.Restricted
	}
	return p
}
