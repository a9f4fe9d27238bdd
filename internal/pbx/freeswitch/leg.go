package freeswitch

import (
	"cmp"
	"strconv"
	"strings"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// appendTarget appends one channel of a dial string. Whatever a channel does not set, it inherits
// from the caller, so each sets its whole identity.
func (r *reply) appendTarget(b []byte, t *pbx.Target, device int) []byte {
	b = appendCaller(append(b, '['), t.Leg)
	b = appendAll(b, ",pinx_endpoint=", t.Via, ",pinx_by=", t.Via)
	if a := t.Line.Access; a != nil && a.COLR != plan.AllowedByDefault {
		b = append(b, ",pinx_presentation=restricted"...) // should it be transferred
	}
	for _, h := range t.Headers {
		b = appendAll(b, ",sip_h_", h.Name, "=", h.Value)
	}
	for _, limit := range t.Limits {
		b = r.appendLimit(b, t, limit, device == r.channels(t)-1)
	}
	if t.SecondStage != "" { // each w is half a second, for the far end's dial tone
		b = appendAll(b, ",execute_on_answer_pinx=send_dtmf w", t.SecondStage)
	}
	if t.Confirm {
		b = append(b, ",pinx_accept=true"...)
	}
	if t.Line.Access != nil && r.channel.keys != "" {
		b = append(b, ",execute_on_post_originate_pinx=execute_extension bind XML pinx-keys"...)
	}
	if devices := r.devices[t.Via]; len(devices) > 0 {
		b = appendAll(b, ",presence_id=", t.Via, "@${domain}]")
		return append(appendTo(b, t.Leg), devices[device]...)
	}
	b = append(b, ']')
	if r.channel.standIn == "" || !strings.Contains(t.Line.DialString, "${") {
		return appendDialString(b, t.Leg)
	}
	// The stand-in must leave the administrator's variables for the call to expand.
	return append(b, afterStandIn.Replace(DialString(t.Leg))...)
}

var afterStandIn = strings.NewReplacer("$${", "$${", "${", `\${`)

// appendLimit makes a channel join a group as it is created, or end if the group is full. A phone's
// devices are one call, and are created in turn: all but the last leave again until they answer.
func (r *reply) appendLimit(b []byte, t *pbx.Target, limit pbx.Limit, last bool) []byte {
	kind, full := string(limit.Kind), " !GATEWAY_DOWN"
	if t.Line.Access != nil {
		full = " !USER_BUSY"
	}
	group := "hash " + kind + " " + limit.Group
	b = appendAll(b, ",execute_on_originate_", kind, "=limit ", group, " ")
	b = append(appendInt(b, cmp.Or(limit.Max, -1)), full...) // -1 only counts
	if last {
		return b
	}
	id := r.channel.id + "-" + strconv.Itoa(len(b)) // no two channels have the same place in the reply
	b = appendAll(b, ",origination_uuid=", id, ",api_on_originate_", kind, "=uuid_limit_release ", id, " ", group)
	return appendAll(b, ",execute_on_answer_join_", kind, "=limit ", group, " -1")
}

// appendCaller appends the variables that make From, P-Asserted-Identity and Privacy.
func appendCaller(b []byte, leg *routing.Leg) []byte {
	known, restricted := !leg.Caller.Number.IsZero(), leg.Presentation == number.Restricted
	b = append(b, "origination_caller_id_name="...)
	switch named := appendDisplay(b, leg.Name); {
	case len(named) > len(b):
		b = named
	case restricted && !known:
		b = append(b, "Anonymous"...)
	default:
		b = append(b, "_undef_"...)
	}

	b = append(b, ",origination_caller_id_number="...)
	switch {
	case known:
		b = appendUser(b, leg.Caller)
		b = append(b, ",sip_cid_type=pid,origination_privacy=screen"...)
	case restricted:
		b = append(b, "anonymous,sip_cid_type=none,sip_h_Privacy=id"...)
		return appendNobody(b, "anonymous", leg.Caller.Subaddress, "anonymous.invalid") // RFC 3323 4.1.1.3
	default:
		b = append(b, "unavailable,sip_cid_type=none"...)
		return appendNobody(b, "unavailable", leg.Caller.Subaddress, "unknown.invalid")
	}
	if restricted {
		b = append(b, "+hide_name+hide_number"...)
	}
	if restricted && leg.Line.Trunk != nil { // RFC 3325 7; a phone with an override reads From
		b = appendNobody(append(b, ",sip_from_display=Anonymous"...), "anonymous", number.Subaddress{}, "anonymous.invalid")
	}
	return b
}

func appendNobody(b []byte, user string, s number.Subaddress, host string) []byte {
	return appendAll(s.AppendTo(appendAll(b, ",sip_invite_from_uri=sip:", user)), "@", host)
}

// DialString returns the dial string that reaches a leg's endpoint with its called number. It may
// begin with variables in square brackets. It says nothing of the caller.
func DialString(leg *routing.Leg) string { return string(appendDialString(nil, leg)) }

// appendTo appends the variables that say who is called, beyond the digits in a trunk's Request-URI.
func appendTo(b []byte, leg *routing.Leg) []byte {
	if leg.Line.Access != nil { // its Request-URI is the contact that it registered
		return append(appendUser(append(b, "[sip_invite_to_uri=sip:"...), leg.Called), "@${domain}]"...)
	}
	params := sipheader.AppendParams(make([]byte, 0, 128), leg.Called)
	if len(params) == 0 {
		return b
	}
	b = append(append(b, "[sip_invite_params=user=phone,sip_invite_tel_params="...), params[1:]...)
	return append(b, ']')
}

func appendDialString(b []byte, leg *routing.Leg) []byte {
	b = appendTo(b, leg)
	switch {
	case leg.Line.DialString != "":
		return appendOwnDialString(b, leg)
	case leg.Line.Access != nil:
		return appendAll(b, "user/", leg.Via)
	}
	return appendNumber(appendAll(b, "sofia/gateway/", leg.Via, "/"), leg.TechPrefix, leg.Called.Number)
}

// appendOwnDialString fills in the administrator's dial string. Variables in braces before it
// become the leg's own, since other legs may share the step.
func appendOwnDialString(b []byte, leg *routing.Leg) []byte {
	called := string(appendNumber(nil, leg.TechPrefix, leg.Called.Number))
	if !strings.Contains(leg.Line.DialString, "sofia") { // it is no URI
		called = strings.ReplaceAll(called, "%23", "#")
	}
	text := strings.NewReplacer("{number}", called, "~", "%7E").Replace(leg.Line.DialString)
	if end := closingBrace(text); end > 0 {
		return appendAll(b, "[", text[1:end], "]", text[end+1:])
	}
	return append(b, text...)
}

// closingBrace returns the index of the brace that matches one at the start of text, or else 0.
func closingBrace(text string) int {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '{':
			depth++
		case '}':
			depth--
		}
		if depth <= 0 {
			return i
		}
	}
	return 0
}
