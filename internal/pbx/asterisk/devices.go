package asterisk

import (
	"strings"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/routing"
)

const (
	// maxDevices bounds the dial string of one leg, so that it fits a command. Further devices stay silent.
	maxDevices = 1400
	// inContact is what a URI keeps beside letters and digits. The rest could end a dial string, add a
	// destination to it or be expanded, and means the same to the phone when it is escaped.
	inContact = "-_.!~*'%:;=@+/?<>"
)

// readDialStrings returns the dial string of each leg as it is at this moment: with every device that
// a phone has registered, and with the ${...} of a line's own dial string expanded.
//
// The router reads the contacts, and not the dialplan, because they are the phone's own text: one with
// an & in it would add a call of its choosing to the Dial.
func (q *question) readDialStrings(o *pbx.Order) ([]string, error) {
	dialStrings := make([]string, len(o.Legs))
	for i := range o.Legs {
		leg := &o.Legs[i]
		switch dialStrings[i] = DialString(leg); {
		case isRegistered(leg):
			q.reader.want(&dialStrings[i], "${PJSIP_DIAL_CONTACTS("+leg.Via+")}")
		case isExpanded(leg):
			q.reader.want(&dialStrings[i], dialStrings[i])
		}
	}
	if err := q.fetch(""); err != nil {
		return nil, err
	}
	for i := range o.Legs {
		switch leg := &o.Legs[i]; {
		case isRegistered(leg):
			dialStrings[i] = atContacts(leg, dialStrings[i])
		case isExpanded(leg):
			dialStrings[i] = asExpanded(dialStrings[i])
		}
	}
	return dialStrings, nil
}

// isRegistered reports whether a leg goes to a SIP phone, at the contacts that Asterisk has for it.
func isRegistered(leg *routing.Leg) bool {
	return leg.Line.Access != nil && leg.Line.DialString == "" && !isDevice(leg.Via) && asArgument(leg.Via) == leg.Via
}

// isExpanded leaves out an expression that is not closed, to which Asterisk would give no whole reply.
func isExpanded(leg *routing.Leg) bool {
	text := leg.Line.DialString
	return (strings.Contains(text, "${") || strings.Contains(text, "$[")) && isBalanced(text, '{', '}') && isBalanced(text, '[', ']')
}

func isBalanced(text string, open, shut rune) bool {
	depth := 0
	for _, r := range text {
		switch {
		case r == open:
			depth++
		case r == shut && depth > 0:
			depth--
		}
	}
	return depth == 0
}

// atContacts makes a dial string of what PJSIP_DIAL_CONTACTS returned. A phone is called exactly as it
// registered. Only a contact that names no user, as a gateway's fixed one does, is given the number.
func atContacts(leg *routing.Leg, contacts string) string {
	device := "PJSIP/" + leg.Via
	var b []byte
	var devices int
	var named bool
	for uri := range strings.SplitSeq(strings.TrimPrefix(contacts, device+"/"), "&"+device+"/") {
		scheme, rest, _ := strings.Cut(strings.ToLower(strings.TrimPrefix(uri, "<")), ":")
		if scheme != "sip" && scheme != "sips" {
			continue
		}
		start, hasUser := len(b), strings.Contains(rest, "@")
		b = append(b, "&PJSIP/"...)
		if !hasUser {
			b = append(sipheader.AppendUser(b, leg.Called), '@')
		}
		b = appendContact(append(append(b, leg.Via...), '/'), uri, inContact)
		if len(b) > maxDevices {
			b = b[:start]
			continue
		}
		devices, named = devices+1, hasUser
	}
	switch {
	case devices > 1:
		return string(b[len("&"):])
	case devices == 1 && !named:
		return DialString(leg)
	}
	return device // Asterisk finds the one contact, with its Path, or says that there is none
}

// asExpanded keeps what an expression has put into a dial string from reaching Dial's other arguments.
func asExpanded(dialString string) string {
	if dialString == "" || len(dialString) > maxDevices {
		return "PJSIP/pinx-nobody" // an empty one would end the call at once, with no failover
	}
	return string(appendContact(nil, dialString, inContact+"&#^| "))
}

// appendContact escapes a URI. It keeps the brackets of an IPv6 address, which come in pairs.
func appendContact(b []byte, uri, keep string) []byte {
	if isBalanced(uri, '[', ']') {
		keep += "[]"
	}
	return appendEscaped(b, uri, keep)
}
