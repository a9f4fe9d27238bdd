package freeswitch

import (
	"cmp"
	"strings"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// appendLeg appends one channel of a dial string. Whatever a leg does not set, it inherits from
// the caller, so each sets its whole identity.
func (r *reply) appendLeg(b []byte, leg *routing.Leg) []byte {
	b = appendCaller(append(b, '['), leg)
	b = appendAll(b, ",pinx_endpoint=", leg.Via, ",pinx_by=", leg.Via)
	if a := leg.Line.Access; a != nil && a.COLR != plan.AllowedByDefault {
		b = append(b, ",pinx_presentation=restricted"...) // should it be transferred
	}
	if hops := r.Hops(leg); hops > 0 {
		b = appendInt(append(b, ",sip_h_"+pbx.HopsHeader+"="...), hops)
	}
	if isLimited(leg.Line) { // counted on the trunk's own channel; -1 only counts
		b = appendAll(b, ",execute_on_originate_pinx=limit hash pinx ", leg.Via, " ")
		b = append(appendInt(b, cmp.Or(leg.MaxChannels, -1)), " !GATEWAY_DOWN"...)
	}
	if leg.SecondStage != "" { // each w is half a second, for the far end's dial tone
		b = appendAll(b, ",execute_on_answer_pinx=send_dtmf w", leg.SecondStage)
	}
	return appendDialString(append(b, ']'), leg)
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

func appendDialString(b []byte, leg *routing.Leg) []byte {
	if leg.Line.Access != nil { // its Request-URI is the contact that it registered
		b = append(appendUser(append(b, "[sip_invite_to_uri=sip:"...), leg.Called), "@${domain}]"...)
	} else if params := sipheader.AppendParams(make([]byte, 0, 128), leg.Called); len(params) > 0 {
		b = append(append(b, "[sip_invite_params=user=phone,sip_invite_tel_params="...), params[1:]...)
		b = append(b, ']')
	}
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
	if !strings.Contains(leg.Line.DialString, "sofia") {
		called = strings.ReplaceAll(called, "%23", "#")
	}
	text := strings.NewReplacer("{number}", called, "~", "%7E").Replace(leg.Line.DialString)
	if variables, rest, ok := strings.Cut(text, "}"); ok && text[0] == '{' && !strings.Contains(variables, "${") {
		return appendAll(b, "[", variables[1:], "]", rest)
	}
	return append(b, text...)
}
