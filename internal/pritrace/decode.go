package pritrace

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"slices"

	"pinx/number"
)

// Reading is one party, or one NSAP address, that a line holds.
type Reading struct {
	Element      string              `json:"element"` // a party's role, or "nsap"
	Number       number.Address      `json:"number,omitzero"`
	Presentation number.Presentation `json:"presentation,omitempty"`
	Screening    number.Screening    `json:"screening,omitempty"`
	Remark       string              `json:"remark,omitempty"`
}

// NSAP stands beside the roles of a party as a thing to encode or decode.
const NSAP = "nsap"

// afis are the first octets of NSAP addresses. No number or subaddress element starts with one.
var afis = []number.AFI{number.AFIDCC, number.AFIICD, number.AFIPNP, number.AFIE164, number.AFIE164X213}

// Decode reads hex digits, bare or in a line that libpri printed. They may be information elements, a
// whole Q.931 message, the LAPD frame around one, or an NSAP address.
func Decode(line string) ([]Reading, error) {
	octets, err := readOctets(line)
	if err != nil {
		return nil, err
	}
	if slices.Contains(afis, number.AFI(octets[0])) {
		return decodeNSAP(octets)
	}
	parties, err := readParties(octets)
	var readings []Reading
	for _, p := range parties {
		readings = append(readings, Reading{p.Role.String(), p.Address, p.Presentation, p.Screening, p.Remark})
	}
	return readings, err
}

func decodeNSAP(octets []byte) ([]Reading, error) {
	address, err := number.Parse("nsap:" + hex.EncodeToString(octets))
	if err != nil {
		return nil, &number.OctetError{Octet: 21, Reason: "an NSAP address is at most 20 octets"}
	}
	n, err := address.FromNSAP()
	if err != nil {
		return nil, err
	}
	return []Reading{{Element: NSAP, Number: number.Address{Number: n}}}, nil
}

// String returns the reading as one line for a reader.
func (r Reading) String() string {
	s := r.Element + " " + cmp.Or(r.Number.String(), "(no number)")
	if r.Presentation != 0 {
		s += fmt.Sprintf(" presentation=%s screening=%s", r.Presentation, r.Screening)
	}
	if r.Remark != "" {
		s += " (" + r.Remark + ")"
	}
	return s
}
