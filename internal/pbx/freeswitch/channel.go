package freeswitch

import (
	"bytes"
	"cmp"
	"strconv"
	"strings"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/routing"
)

// channel is what the router reads of a channel's data. A stand-in has the variables that
// pinx.xml exports to it, and the call's caller profile.
type channel struct {
	id      string
	standIn string // the id of the call, if this channel asks on its behalf
	control string // "full" if the socket may subscribe to events

	endpoint, user string // authenticated

	lampDomain string // set on the channel that keeps the lamps, which is no call

	release, keys string // the dialplan's, and its setting pinx_keys

	destination, dialled, dialledParams string
	diversion, diversions               string // its last line, and all of them if the profile has parse-all-invite-headers
	to, calledPartyID                   string
	hops, tieHistory                    string

	by, forwards, redirected           string
	history, outcome, secondStage, pin string
	own, loopback, recorded            string

	headers                         sipheader.Headers
	fromURI, fromParams             string
	callerName, callerNumber, hides string
	otherName, otherNumber          string // of a stand-in's call. Its own are the effective ones, which a service has set
	claim, presentation             string // left by an earlier decision
}

// leftQueue is the value of pinx_own once a queue's member has transferred the call.
const leftQueue = "transferred"

// isID reports whether text can be a channel's id, and is safe in a command.
func isID(text string) bool {
	for _, c := range []byte(text) {
		switch c {
		case '"', '$', '\'', '(', ')', ',', '=', '[', '\\', ']':
			return false
		}
		if c <= ' ' || c > 'z' {
			return false
		}
	}
	return text != "" && len(text) <= 256
}

func (c *channel) field(name []byte) *string {
	if variable, ok := bytes.CutPrefix(name, []byte("variable_")); ok {
		return c.variable(variable)
	}
	switch string(name) {
	case "Unique-ID":
		return &c.id
	case "Control":
		return &c.control
	case "Caller-Destination-Number":
		return &c.destination
	case "Caller-Caller-ID-Name":
		return &c.callerName
	case "Caller-Caller-ID-Number":
		return &c.callerNumber
	case "Other-Leg-Caller-ID-Name":
		return &c.otherName
	case "Other-Leg-Caller-ID-Number":
		return &c.otherNumber
	case "Caller-Privacy-Hide-Number":
		return &c.hides
	}
	return nil
}

func (c *channel) variable(name []byte) *string {
	switch string(name) {
	case "pinx_call":
		return &c.standIn
	case "pinx_endpoint":
		return &c.endpoint
	case "user_name":
		return &c.user
	case "pinx_dialled":
		return &c.dialled
	case "pinx_second_stage":
		return &c.secondStage
	case "pinx_by":
		return &c.by
	case "pinx_forwards":
		return &c.forwards
	case "pinx_redirected":
		return &c.redirected
	case "pinx_lamp_domain":
		return &c.lampDomain
	case "pinx_release":
		return &c.release
	case "pinx_keys":
		return &c.keys
	case "pinx_history":
		return &c.history
	case "pinx_outcome":
		return &c.outcome
	case "pinx_pin":
		return &c.pin
	case "pinx_own":
		return &c.own
	case "loopback_leg":
		return &c.loopback
	case "pinx_dst":
		return &c.recorded
	case "pinx_claim":
		return &c.claim
	case "pinx_presentation":
		return &c.presentation
	}
	return c.sipVariable(name)
}

func (c *channel) sipVariable(name []byte) *string {
	switch string(name) {
	case "sip_req_params":
		return &c.dialledParams
	case "sip_full_to":
		return &c.to
	case "sip_full_from":
		return &c.headers.From
	case "sip_from_uri":
		return &c.fromURI
	case "sip_from_params":
		return &c.fromParams
	case "sip_P-Preferred-Identity":
		return &c.headers.Preferred
	case "sip_P-Asserted-Identity":
		return &c.headers.Asserted
	case "sip_Remote-Party-ID":
		return &c.headers.RemoteParty
	case "sip_i_diversion":
		return &c.diversions
	case "sip_Privacy":
		return &c.headers.Privacy
	}
	header, ok := bytes.CutPrefix(name, []byte("sip_h_"))
	is := func(want string) bool { return ok && bytes.EqualFold(header, []byte(want)) } // its case is the sender's
	switch {
	case is(pbx.HopsHeader):
		return &c.hops
	case is(pbx.HistoryHeader):
		return &c.tieHistory
	case is("P-Called-Party-ID"):
		return &c.calledPartyID
	case is("Diversion"):
		return &c.diversion
	}
	return nil
}

// call returns the id of the channel that is being routed.
func (c *channel) call() string { return cmp.Or(c.standIn, c.id) }

func (c *channel) from() string { return cmp.Or(c.endpoint, c.user) }

// isFirstQuestion reports whether the call is new. A party that was called and is then transferred is not.
func (c *channel) isFirstQuestion() bool {
	return c.recorded == "" && c.claim == "" && c.loopback == ""
}

func (c *channel) report() pbx.Report {
	r := pbx.Report{
		ID: c.call(), Caller: c.caller(),
		To: unambiguous(c.to), CalledPartyID: unambiguous(c.calledPartyID), Diversion: cmp.Or(lines(c.diversions), c.diversion),
		Hops: c.hops, TieHistory: c.tieHistory,
		History: c.history, SecondStage: number.Text(c.secondStage), PIN: routing.PIN(c.pin),
		OwnOnly: c.own != "", Queued: c.own != "" && c.own != leftQueue && c.loopback != "",
	}
	if c.release != "" {
		r.Release, _ = strconv.Atoi(c.release)
	}
	_ = r.Outcome.UnmarshalText([]byte(c.outcome)) // any other text is no outcome

	dialled := cmp.Or(c.dialled, c.destination)
	if c.by != "" {
		count, _ := strconv.ParseUint(c.forwards, 10, 8)
		if c.secondStage == "" { // else this forward has been counted at its first stage
			count++
		}
		r.Forward = &routing.Forward{By: c.by, Count: int(count), Transfer: c.redirected == ""}
	} else if c.dialledParams != "" && c.own == "" && (c.history == "" || c.secondStage != "") { // else the digits are a service's
		dialled += ";" + c.dialledParams
	}
	r.Dialled = sipheader.Address(dialled)
	return r
}

func (c *channel) caller() pbx.Party {
	p := pbx.Party{Endpoint: c.from()}
	switch {
	case c.claim != "": // a transferred callee, whose From and caller profile are the other party's
		p.Claim.Address = number.Text(c.claim)
	case c.fromURI == "" && c.headers.From == "": // not SIP
		p.Claim.Address, p.Claim.Name = number.Text(c.callerNumber), c.callerName
		if c.standIn != "" && c.otherNumber != "" {
			p.Claim.Address, p.Claim.Name = number.Text(c.otherNumber), c.otherName
		}
	default:
		p.Headers = c.sipHeaders()
	}
	switch {
	case c.presentation == number.Allowed.String():
		p.Claim.Presentation = number.Allowed
	case c.presentation != "", c.hides == "true" && c.claim == "":
		p.Claim.Presentation = number.Restricted
	}
	return p
}

// sipHeaders makes up for what FreeSWITCH has done to the headers.
func (c *channel) sipHeaders() sipheader.Headers {
	h := c.headers
	for _, header := range [...]*string{&h.From, &h.Preferred, &h.Asserted, &h.RemoteParty} {
		*header = unambiguous(*header)
	}
	// It cuts the parameters from the user in From, and drops the whole header if that holds "${".
	if c.fromURI != "" && (h.From == "" || strings.Contains(c.fromURI, ";")) {
		h.From = "<sip:" + c.fromURI + ";" + c.fromParams + ">," + h.From
	}
	// It keeps only the user, unless the profile has p-asserted-id-parse=verbatim.
	if h.Asserted != "" && !strings.Contains(h.Asserted, ":") {
		user, _, _ := strings.Cut(h.Asserted, "@")
		h.Asserted = "<tel:" + user + ">"
	}
	// It drops every Privacy line but the first. After one that asks for some other privacy, the
	// next may have said id.
	if first := strings.ToLower(h.Privacy); first != "" && !strings.Contains(first, "none") && !strings.Contains(first, "off") {
		h.Privacy += ";id"
	}
	return h
}
