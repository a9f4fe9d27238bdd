package asterisk

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/pbx/sipheader"
	"pinx/number"
)

// isdnKind is how Asterisk names a kind of number.
type isdnKind struct {
	letters string // in a DAHDI dial string: the type, then the plan
	octet   int    // in num-plan: the type times 16, plus the plan (Q.931 4.5.10)
}

// isdnKinds has no letters for a kind that goes as bare digits.
var isdnKinds = [number.NSAP + 1]isdnKind{
	number.International: {"Ie", 0x11},
	number.National:      {"Ne", 0x21},
	number.Subscriber:    {"Se", 0x41},
	number.E164:          {"Ue", 0x01},
	number.PNP:           {"Up", 0x09},
	number.Level2:        {"Ip", 0x19},
	number.Level1:        {"Np", 0x29},
	number.Specific:      {"Lp", 0x39},
	number.Local:         {"Sp", 0x49},
	number.Abbreviated:   {"Vp", 0x69},
	number.X121:          {"Ux", 0x03},
	number.F69:           {"Uf", 0x04},
}

// The parts of CALLERID(pres), which is Q.931's octet 3a.
const (
	presRestricted  = 0x20
	presUnavailable = 0x40
	presScreening   = 0x03
)

// screenings is in the order of their codes.
var screenings = []number.Screening{number.Unscreened, number.Verified, number.Failed, number.Network}

// userSpecified is the value of subaddr-type for a subaddress that is no NSAP address.
const userSpecified = "2"

// isdnFields is the caller's and the called party as Asterisk has them on a channel that is not SIP.
type isdnFields struct {
	caller, called isdnAddress
	name, pres     string
}

type isdnAddress struct{ digits, plan, subaddress, subaddressType string }

func (f *isdnFields) wantCaller(r *reader) {
	r.want(&f.caller.digits, "${CALLERID(num)}")
	r.want(&f.caller.plan, "${CALLERID(num-plan)}")
	r.want(&f.caller.subaddress, "${CALLERID(subaddr)}")
	r.want(&f.caller.subaddressType, "${CALLERID(subaddr-type)}")
	r.want(&f.name, "${CALLERID(name)}")
	r.want(&f.pres, "${CALLERID(pres)}")
}

func (f *isdnFields) wantCalled(r *reader) {
	r.want(&f.called.plan, "${CALLERID(dnid-num-plan)}")
	r.want(&f.called.subaddress, "${CALLERID(dnid-subaddr)}")
	r.want(&f.called.subaddressType, "${CALLERID(dnid-subaddr-type)}")
}

func (f *isdnFields) calledAs(digits number.Text) number.Text {
	called := f.called
	called.digits = string(digits)
	return called.text()
}

// claim takes "allowed" for no wish: Asterisk has that where nothing was signalled, and it must not
// lift a restriction that the plan makes the default.
func (f *isdnFields) claim() sipheader.Claim {
	c := sipheader.Claim{Address: f.caller.text(), Name: f.name}
	indicator, screening, _ := strings.Cut(f.pres, "_")
	switch indicator {
	case "prohib":
		c.Presentation = number.Restricted
	case "unavailable":
		c.Presentation = number.Unavailable
		return c
	}
	c.Screening = screenings[max(0, slices.Index([]string{"not_screened", "passed_screen", "failed_screen", ""}, screening))]
	return c
}

// text returns the address in notation.
func (a isdnAddress) text() number.Text {
	octet, _ := strconv.Atoi(a.plan)
	kind := number.Kind(max(0, slices.IndexFunc(isdnKinds[:], func(k isdnKind) bool { return k.octet == octet&0x7f })))
	if strings.HasPrefix(a.digits, "+") { // put there by internationalprefix
		kind = number.Implicit
	}
	encoding := number.EncodingIA5
	if a.subaddressType == userSpecified {
		encoding = number.EncodingUser
	}
	subaddress, _ := number.NewSubaddress(encoding, a.subaddress) // none, or none that can be passed on
	return number.Address{Number: number.New(kind, a.digits), Subaddress: subaddress}.Text()
}

// appendISDN appends a called address as DAHDI takes it. It has no way to quote a subaddress, so one
// that a dial string cannot hold is left out.
func appendISDN(b []byte, techPrefix string, a number.Address) []byte {
	b = append(append(append(b, isdnKinds[a.Number.Kind()].letters...), techPrefix...), a.Number.Digits()...)
	switch s := a.Subaddress; {
	case !isPlain(s.Value()):
	case s.Encoding() == number.EncodingIA5:
		b = append(append(b, ":n"...), s.Value()...)
	case s.Encoding() == number.EncodingUser:
		b = append(append(b, ":u"...), s.Value()...)
	}
	return b
}

// pres returns the value of CALLERID(pres).
func pres(p number.Presentation, s number.Screening) string {
	octet := slices.Index(screenings, cmp.Or(s, number.Network))
	switch p {
	case number.Allowed:
	case number.Restricted:
		octet |= presRestricted
	default:
		octet = presUnavailable | presScreening
	}
	return strconv.Itoa(octet)
}
