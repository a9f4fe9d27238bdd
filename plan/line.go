package plan

import (
	"strings"

	"pinx/number"
)

// Line is what a PBX knows as an endpoint: an access or a trunk.
type Line struct {
	Name       string
	Endpoint   string
	Exchange   *Exchange
	Region     *Region // whose numbers are local to it; nil without a private numbering plan
	Format     Format
	DialString string // in place of the PBX's default; {number} stands for the called number

	// Exactly one of these is set.
	Access *Access
	Trunk  *Trunk
}

// MaxCalls returns how many calls the line carries at once, or 0 if it has no limit.
func (l *Line) MaxCalls() int {
	switch {
	case l.Trunk != nil:
		return l.Trunk.MaxChannels
	case l.Access != nil:
		return l.Access.MaxCalls
	}
	return 0
}

// Format is how numbers are written on a line.
type Format string

// The formats.
const (
	FormatDialled       Format = "dialled"
	FormatExplicit      Format = "explicit"
	FormatComplete      Format = "complete"
	FormatE164          Format = "e164"
	FormatInternational Format = "international"
	FormatSignificant   Format = "significant"
	FormatNational      Format = "national"
	FormatX121Escape    Format = "x121-escape"
	FormatNSAP          Format = "nsap"
)

// Access is a phone line (ECMA-155's S reference point).
type Access struct {
	Default         *Entity   // nil if it has no number at all
	Numbers         []*Entity // its MSNs, Default among them
	Class           *Class    // nil may call anything
	ForwardClass    *Class    // for its forwards and transfers: its own, or else Class
	MaxCalls        int       // at once; 0 is no limit
	Subaddress      number.Subaddress
	EmergencyCaller number.Number // its own, or else its exchange's
	Identity        Arrangement
	CLIR, COLR      Restriction
	Override        bool // sees restricted numbers
	CLIP, COLP      bool // is told who calls, and who answered

	index int32 // among all the plan's accesses
}

// Arrangement is how far an access's claim to a number is believed.
type Arrangement uint8

// The arrangements.
const (
	Fixed      Arrangement = iota // not at all
	MSN                           // if it is one of the access's numbers
	Unscreened                    // also if it is any national or international number
)

// Restriction is an access's subscription to CLIR or COLR.
type Restriction uint8

// The restrictions.
const (
	AllowedByDefault Restriction = iota
	RestrictedByDefault
	Permanent
)

// TrunkKind is what lies at the far end of a trunk.
type TrunkKind string

// The kinds of trunk.
const (
	Tie     TrunkKind = "tie"     // a PBX of this network (Q reference point)
	Public  TrunkKind = "public"  // a carrier (T reference point)
	Foreign TrunkKind = "foreign" // another private network
	Gateway TrunkKind = "gateway" // an X.121, F.69 or NSAP network
)

// CalledHeader is where a trunk's SIP messages have the called number.
type CalledHeader string

// The places for the called number.
const (
	CalledInRequestURI         CalledHeader = "request-uri"
	CalledInTo                 CalledHeader = "to"
	CalledInPCalledPartyID     CalledHeader = "p-called-party-id"
	CalledInDiversion          CalledHeader = "diversion"
	CalledInPPreferredIdentity CalledHeader = "p-preferred-identity"
)

// Cause is a Q.850 cause value.
type Cause int

// Trunk is a way out of an exchange. The comments of the trunks table explain the settings.
type Trunk struct {
	Kind   TrunkKind
	Peer   *Exchange // nil unless it is a tie to an exchange of the plan
	FarEnd *Line     // the peer's end of the tie, if the peer has one

	Enabled    bool
	Trusted    bool
	Unscreened bool
	Diversion  bool // it takes a forwarded caller's number, beside a Diversion header
	OwnCallers bool // an own public number, as a caller, is taken for that extension

	Ranges        []string // E.164 prefixes, without +
	DefaultCaller number.Number
	Callers       []string // prefixes of the own numbers that it serves; none for all
	Attendant     *Entity
	Mappings      []Mapping

	CalledFrom    CalledHeader
	CalledFromTo  bool                // CalledFrom is CalledInTo
	PrivacyOff    number.Presentation // what "Privacy: off" means
	MaxChannels   int                 // 0 is no limit
	MaxSubaddress int                 // octets
	TechPrefix    string
	InboundPrefix string // taken off the called number of calls that come in
	CallerFormat  Format // of the caller's and the connected number: its own, or else the line's
	AccessNumber  number.Number
	Failover      []Cause
	OwnFailover   bool // Failover is not the default

	Escapes         number.Escapes
	ClearLongCaller bool

	exchange  *Exchange
	routes    *routeTable
	schedules []*schedule // by the index that routes gives each schedule's name
}

// Mapping pairs a block of our private numbers with the same block in another network's plan.
type Mapping struct{ Ours, Theirs string }

// InRange reports whether the digits of an international number lie in one of the trunk's ranges.
func (t *Trunk) InRange(digits string) bool {
	for _, prefix := range t.Ranges {
		if strings.HasPrefix(digits, prefix) {
			return true
		}
	}
	return false
}

// ToForeign returns the other network's digits for one of our complete numbers.
func (t *Trunk) ToForeign(digits string) (string, bool) {
	return t.translate(digits, func(m Mapping) (string, string) { return m.Ours, m.Theirs })
}

// FromForeign returns our complete number for the other network's digits.
func (t *Trunk) FromForeign(digits string) (string, bool) {
	return t.translate(digits, func(m Mapping) (string, string) { return m.Theirs, m.Ours })
}

// translate replaces the longest prefix that has a mapping.
func (t *Trunk) translate(digits string, sides func(Mapping) (from, to string)) (string, bool) {
	longest, replacement := -1, ""
	for _, m := range t.Mappings {
		if from, to := sides(m); len(from) > longest && strings.HasPrefix(digits, from) {
			longest, replacement = len(from), to
		}
	}
	if longest < 0 {
		return "", false
	}
	return replacement + digits[longest:], true
}
