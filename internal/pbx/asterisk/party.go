package asterisk

import (
	"strconv"
	"strings"

	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/routing"
)

// maxName bounds a name in bytes, so that it fits a command however much of it needs escaping.
const maxName = 80

// partyFields names the fields of a party in one of Asterisk's functions.
type partyFields struct {
	name, nameValid, num, numValid, plan, pres                 string
	subaddress, subaddressType, subaddressOdd, subaddressValid string
}

func fieldsOf(before, after, afterPres string) *partyFields {
	field := func(name string) string { return before + name + after }
	return &partyFields{
		field("name"), field("name-valid"), field("num"), field("num-valid"), field("num-plan"), before + "pres" + afterPres,
		field("subaddr"), field("subaddr-type"), field("subaddr-odd"), field("subaddr-valid"),
	}
}

// The option i holds an update back. Where one is wanted it goes with pres, which is written last.
var (
	callerID     = fieldsOf("CALLERID(", ")", ")")
	toldToCallee = fieldsOf("CONNECTEDLINE(", ",i)", ",i)")
	toldInAnswer = fieldsOf("MASTER_CHANNEL(CONNECTEDLINE(", ",i))", ",i))")
	toldByUpdate = fieldsOf("MASTER_CHANNEL(CONNECTEDLINE(", ",i))", "))")
)

// writeParty hands an identity's fields to put, in the form that a technology sends. Asterisk shows
// a phone no restricted number, so for one with override the number is called allowed.
func (r *reply) writeParty(put func(name, value string), f *partyFields, id routing.Identity, tech technology, override bool) {
	if override && !id.Number.Number.IsZero() {
		id.Presentation = number.Allowed
	}
	var num []byte
	switch tech {
	case pjsip:
		num = appendSIPUser(r.buf[:0], &id)
	case dahdi:
		writeISDN(put, f, id.Number)
		num = []byte(id.Number.Number.Digits())
	default:
		num = sipheader.AppendDigits(r.buf[:0], id.Number.Number)
	}
	if len(num) > 0 || tech == dahdi { // ISDN tells why there are no digits
		put(f.num, r.keep(num))
	} else {
		put(f.numValid, "0")
	}
	if id.Name != "" {
		put(f.name, shortName(id.Name))
	} else {
		put(f.nameValid, "0")
	}
	put(f.pres, pres(id.Presentation, id.Screening))
}

func shortName(name string) string { return strings.ToValidUTF8(name[:min(len(name), maxName)], "") }

// appendSIPUser appends the user part of From and P-Asserted-Identity. Asterisk sends nothing of a
// party that is not allowed, so a name or subaddress with no number goes as an allowed "anonymous".
func appendSIPUser(b []byte, id *routing.Identity) []byte {
	if !id.Number.Number.IsZero() || id.Number.IsZero() && id.Name == "" {
		return sipheader.AppendUser(b, id.Number)
	}
	id.Presentation = number.Allowed
	return sipheader.AppendParams(append(b, "anonymous"...), id.Number)
}

func writeISDN(put func(name, value string), f *partyFields, a number.Address) {
	put(f.plan, strconv.Itoa(isdnKinds[a.Number.Kind()].octet))
	switch s := a.Subaddress; {
	case !s.IsZero() && s.Encoding() == number.EncodingIA5:
		put(f.subaddressType, "0")
	case !s.IsZero() && s.Encoding() == number.EncodingUser:
		put(f.subaddressType, userSpecified)
		put(f.subaddressOdd, strconv.Itoa(len(s.Value())%2))
	default:
		put(f.subaddressValid, "0")
		return
	}
	put(f.subaddress, a.Subaddress.Value())
	put(f.subaddressValid, "1")
}

// fitToShow is the tag of a CALLERID that Asterisk may pass on to a phone as the connected party.
const fitToShow = "pinx"

// writeCallerID gives a channel the CALLERID that CDRs, services and attended transfers use. None of
// them honours a restriction, so a restricted party gets none.
func (r *reply) writeCallerID(put func(name, value string), id routing.Identity, tag string) {
	if id.Presentation == number.Restricted {
		id = routing.Identity{Presentation: number.Restricted}
	}
	r.writeParty(put, callerID, id, other, false)
	put("CALLERID(tag)", tag)
}

// tellCaller assigns what a channel that has answered sets, to say who that is.
// PJSIP puts it in a 200 OK that is still to come; an update as well would race that, and follow it
// as a needless re-INVITE.
func (r *reply) tellCaller(who routing.Identity, caller *identified, override bool) {
	tech, fields := technologyOf(caller.name), toldByUpdate
	if tech == pjsip && caller.state != "Up" {
		fields = toldInAnswer
	}
	r.writeCallerID(r.assign, who, fitToShow)
	r.writeParty(r.assign, fields, who, tech, override)
}
