package number

import (
	"encoding/hex"
	"strings"
)

// The fields of a subaddress element's octet 3.
const (
	subaddressType = 0x70
	typeNSAP       = 0x00
	typeUser       = 0x20
	oddDigits      = 0x08 // the last half octet of a user-specified subaddress is a filler
)

// The AFIs of the two NSAP forms that RFC 4715 writes as text.
const (
	afiBCD = 0x48
	afiIA5 = 0x50
)

func (s Subaddress) appendElement(b []byte, id byte) []byte {
	b = append(b, id, byte(1+s.Octets()))
	switch s.encoding {
	case EncodingIA5:
		return append(append(b, lastOctet|typeNSAP, afiIA5), s.value...)
	case EncodingBCD:
		b = append(b, lastOctet|typeNSAP, afiBCD)
	case EncodingNSAP:
		b = append(b, lastOctet|typeNSAP)
	default:
		b = append(b, lastOctet|typeUser|byte(len(s.value)%2)*oddDigits)
	}
	halves := strings.ToLower(s.value) + "f"
	for i := 0; i < len(s.value); i += 2 {
		b = append(b, unhex(halves[i])<<4|unhex(halves[i+1]))
	}
	return b
}

func (e element) subaddress() (Subaddress, error) {
	form, content := e.octets[2], e.octets[3:]
	switch {
	case len(content) == 0 || len(content) > nsapOctets:
		return Subaddress{}, e.fault(1, "a subaddress is 1 to %d octets, and this length makes it %d", nsapOctets, len(content))
	case form&lastOctet == 0:
		return Subaddress{}, e.fault(2, "the extension bit of 0x%02x promises an octet that a subaddress cannot have", form)
	case form&subaddressType == typeNSAP:
		return nsapSubaddress(content), nil
	case form&subaddressType != typeUser:
		return Subaddress{}, e.fault(2, "type of subaddress %d is reserved", form&subaddressType>>4)
	}
	halves := hex.EncodeToString(content)
	if form&oddDigits != 0 {
		halves = halves[:len(halves)-1]
	}
	return Subaddress{halves, EncodingUser}, nil
}

// nsapSubaddress takes the most legible encoding that gives the same octets back.
func nsapSubaddress(content []byte) Subaddress {
	var s Subaddress
	switch content[0] {
	case afiIA5:
		s = Subaddress{string(content[1:]), EncodingIA5}
	case afiBCD:
		s = Subaddress{strings.TrimSuffix(hex.EncodeToString(content[1:]), "f"), EncodingBCD}
	}
	if s.flaw() != "" {
		return Subaddress{hex.EncodeToString(content), EncodingNSAP}
	}
	return s
}
