package number

import (
	"fmt"
	"strings"
)

const nsapOctets = 20

// AFI is the first octet of an NSAP address, which says what the rest is. Its two hex digits are
// those that the standards print.
type AFI uint8

// The formats of ECMA-155 annex F, and the one in which X.213 codes an E.164 number.
const (
	AFIDCC      AFI = 0x39
	AFIICD      AFI = 0x47
	AFIPNP      AFI = 0x49
	AFIE164     AFI = 0x59 // padded with F
	AFIE164X213 AFI = 0x45 // padded with 0
)

// The fields that hold a number, in semi-octets. E.164's 15 digits are followed by one F.
const (
	e164Field = 15
	pnpField  = 24
)

// AFI returns the format of an NSAP address, and 0 for any other number.
func (n Number) AFI() AFI {
	if n.kind != NSAP || len(n.digits) < 2 {
		return 0
	}
	return AFI(unhex(n.digits[0])<<4 | unhex(n.digits[1]))
}

func unhex(c byte) byte {
	if c <= '9' {
		return c - '0'
	}
	return c - 'a' + 10
}

// ToNSAP returns the 20-octet binary coding of an international number, or of a regional number
// that the caller knows to be complete (ECMA-155 7.4.2, F.1.2). The fields after the number are zero.
// An NSAP address is returned as it is.
func (n Number) ToNSAP() (Number, error) {
	if _, regional := n.kind.Level(); regional || n.kind == PNP {
		return n.encapsulate("49", "f", pnpField, "")
	}
	switch n.kind {
	case NSAP:
		return n, nil
	case International:
		return n.encapsulate("59", "f", e164Field, "f")
	}
	return Number{}, fmt.Errorf("%q has no binary coding: it must be international or a complete private number", n)
}

// ToX213 is ToNSAP, but codes an international number with AFI 45 and zeros as X.213 does.
func (n Number) ToX213() (Number, error) {
	if n.kind == International {
		return n.encapsulate("45", "0", e164Field, "f")
	}
	return n.ToNSAP()
}

func (n Number) encapsulate(afi, pad string, field int, end string) (Number, error) {
	if len(n.digits) > e164Field || !IsDigits(n.digits) {
		return Number{}, fmt.Errorf("%q has no binary coding: it must be at most 15 digits", n)
	}
	s := afi + strings.Repeat(pad, field-len(n.digits)) + n.digits + end
	return Number{s + strings.Repeat("0", 2*nsapOctets-len(s)), NSAP}, nil
}

// FromNSAP returns the number inside an NSAP address: an International one, or a complete private
// number, which has kind PNP since the coding has no level. Any other number, DCC and ICD addresses
// among them, is returned as it is.
func (n Number) FromNSAP() (Number, error) {
	kind, pad, field := International, "f", e164Field
	switch n.AFI() {
	case AFIE164:
	case AFIE164X213:
		pad = "0"
	case AFIPNP:
		kind, field = PNP, pnpField
	default:
		return n, nil
	}
	if len(n.digits) < 2+field {
		return Number{}, fmt.Errorf("%q ends at octet %d, inside its number", n, len(n.digits)/2)
	}
	digits := strings.TrimLeft(n.digits[2:2+field], pad)
	if i := strings.IndexAny(digits, "abcdef"); i >= 0 {
		return Number{}, fmt.Errorf("%q: octet %d holds no digit", n, (2+field-len(digits)+i)/2+1)
	}
	if digits == "" || len(digits) > e164Field {
		return Number{}, fmt.Errorf("%q: octets 2 to %d must hold 1 to 15 digits", n, (field+3)/2)
	}
	return Number{digits, kind}, nil
}
