package sipheader

import (
	"strconv"
	"strings"

	"pinx/number"
)

// Called returns the called number from a header such as To, P-Called-Party-ID or Diversion, or ""
// if it holds none. Of several values the first number counts. In Diversion that is the latest
// forward (RFC 5806), which is the one from the DID to the trunk.
func Called(header string) number.Text {
	for header != "" {
		var p Party
		p, header = CutParty(header)
		address := p.Address()
		if digits, _, _ := strings.Cut(string(address), ";"); isNumber(digits) {
			return address
		}
	}
	return ""
}

// Reason is why a call was forwarded, in the words of RFC 5806.
type Reason string

// The reasons that a plan or a phone can have.
const (
	Unconditional Reason = "unconditional"
	UserBusy      Reason = "user-busy"
	NoAnswer      Reason = "no-answer"
	Unavailable   Reason = "unavailable"
	Deflection    Reason = "deflection" // a phone's 302
	FollowMe      Reason = "follow-me"  // a ring group's outside member
)

// Diversion tells a carrier which of its own numbers has forwarded a call.
type Diversion struct {
	From     number.Number // as the carrier wants it written
	Reason   Reason
	Count    int  // of the call's forwards; 0 counts as 1
	Withheld bool // the forwarder's number is not to be shown
}

// Header returns the value of a Diversion header (RFC 5806), whose URI is at the given host. It has
// no comma, quote or space, so a dial string can carry it as it is.
func (d Diversion) Header(host string) string {
	const mostCounted = 99 // the counter has two digits
	privacy := "off"
	if d.Withheld {
		privacy = "full"
	}
	user := strings.ReplaceAll(string(AppendDigits(nil, d.From)), "#", "%23")
	count := strconv.Itoa(min(max(d.Count, 1), mostCounted))
	return "<sip:" + user + "@" + host + ">;reason=" + string(d.Reason) + ";counter=" + count + ";privacy=" + privacy
}
