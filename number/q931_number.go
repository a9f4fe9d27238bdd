package number

import (
	"fmt"
	"slices"
	"strings"
)

// lastOctet is the extension bit: it is set in the last of the octets 3, 3a and 3b.
const lastOctet = 0x80

// The numbering plan identifiers, which are the low half of octet 3.
const (
	npiUnknown  = 0
	npiE164     = 1
	npiX121     = 3
	npiF69      = 4
	npiNational = 8
	npiPrivate  = 9
)

// codePoints holds each kind's type of number and numbering plan, as in octet 3 (ECMA-155 table 1).
// Partial shares the code point of an unknown type, which is found first (note 1 of that table).
var codePoints = [NSAP]byte{
	Implicit:      0x00 | npiUnknown,
	International: 0x10 | npiE164,
	National:      0x20 | npiE164,
	Subscriber:    0x40 | npiE164,
	E164:          0x00 | npiE164,
	PNP:           0x00 | npiPrivate,
	Local:         0x40 | npiPrivate,
	Level1:        0x20 | npiPrivate,
	Level2:        0x10 | npiPrivate,
	Abbreviated:   0x60 | npiPrivate,
	Specific:      0x30 | npiPrivate,
	Partial:       0x00 | npiE164,
	X121:          0x10 | npiX121,
	F69:           0x10 | npiF69,
}

// untyped holds the kind that stands for each plan where the type of number cannot be kept.
var untyped = map[byte]Kind{npiUnknown: Implicit, npiE164: E164, npiX121: X121, npiF69: F69, npiNational: Implicit, npiPrivate: PNP}

// typeNames has no name for a reserved type of number.
var typeNames = [8]string{"unknown", "international", "national", "network-specific", "subscriber", "", "abbreviated", ""}

func (p Party) appendNumber(b []byte) ([]byte, error) {
	n, l := p.Address.Number, layouts[p.Role]
	switch {
	case n.kind >= NSAP:
		return nil, fmt.Errorf("%q has no IA5 coding (ECMA-155 table F-1)", n)
	case strings.Contains(n.digits, "+"):
		return nil, fmt.Errorf("%q has a + among its digits, which no element can carry", n)
	case p.hasIndicators() && l.heading == 1:
		return nil, fmt.Errorf("a %s number has no presentation or screening indicator", p.Role)
	case p.Presentation > Unavailable || p.Screening > Network:
		return nil, fmt.Errorf("the %s number has an indicator with no code point", p.Role)
	}
	heading := []byte{codePoints[n.kind]}
	if p.hasIndicators() {
		heading = append(heading, byte(max(p.Presentation, Allowed)-Allowed)<<5|byte(max(p.Screening, Unscreened)-Unscreened))
	}
	heading[len(heading)-1] |= lastOctet
	if room := l.longest - 2 - len(heading); len(n.digits) > room {
		return nil, fmt.Errorf("%q is too long: a %s number is at most %d octets, which leaves room for %d digits", n, p.Role, l.longest, room)
	}
	b = append(b, l.id, byte(len(heading)+len(n.digits)))
	return append(append(b, heading...), n.digits...), nil
}

func (e element) number(role Role) (Party, error) {
	p, l := Party{Role: role}, layouts[role]
	if len(e.octets) > l.longest {
		return p, e.fault(1, "a %s number is at most %d octets, and this length makes it %d", role, l.longest, len(e.octets))
	}
	end := 2 // of the heading
	for ; e.octets[end]&lastOctet == 0; end++ {
		if end-1 == l.heading || end+1 == len(e.octets) {
			return p, e.fault(end, "the extension bit of 0x%02x promises an octet that this %s number cannot have", e.octets[end], role)
		}
	}
	if end > 2 {
		p.Presentation, p.Screening = Allowed+Presentation(e.octets[3]>>5&3), Unscreened+Screening(e.octets[3]&3)
		if p.Presentation > Unavailable {
			return p, e.fault(3, "presentation indicator 3 is reserved")
		}
	}
	kind, remark, err := e.kind()
	if err != nil {
		return p, err
	}
	digits := string(e.octets[end+1:])
	for i, c := range []byte(digits) {
		endMark := c == '#' && kind == International && i > 0 && i == len(digits)-1
		if (c < '0' || c > '9') && !endMark && (c != '*' && c != '#' || !kind.holdsPrefixes()) {
			return p, e.fault(end+1+i, "0x%02x is no digit of a number of type %s", c, kind)
		}
	}
	if p.Address.Number = New(kind, digits); digits != "" {
		p.Remark = remark
	}
	return p, nil
}

// kind reads octet 3. Exchanges do send pairs that ECMA-155 has no use for, so only what Q.931
// reserves is an error.
func (e element) kind() (kind Kind, remark string, err error) {
	point := e.octets[2] &^ lastOctet
	if i := slices.Index(codePoints[:], point); i >= 0 {
		return Kind(i), "", nil
	}
	ton, npi := point>>4, point&0x0f
	kind, known := untyped[npi]
	switch {
	case !known:
		return 0, "", e.fault(2, "numbering plan %d is reserved", npi)
	case typeNames[ton] == "":
		return 0, "", e.fault(2, "type of number %d is reserved", ton)
	}
	return kind, fmt.Sprintf("type %d (%s) in numbering plan %d has no notation, and is read as %s", ton, typeNames[ton], npi, kind), nil
}
