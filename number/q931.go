package number

import (
	"errors"
	"fmt"
	"slices"
)

// Role says which party of a call a pair of Q.931 information elements is about.
type Role uint8

// The roles. The zero Role is none.
const (
	Called      Role = iota + 1 // Q.931 4.5.8 and 4.5.9
	Calling                     // Q.931 4.5.10 and 4.5.11
	Connected                   // EN 300 097-1 7.1 and 7.2
	Redirecting                 // has a number, but no subaddress
)

var roleNames = []string{"", "called", "calling", "connected", "redirecting"}

func (r Role) String() string { return nameOf(roleNames, r) }

// MarshalText returns the role's word.
func (r Role) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads the role's word.
func (r *Role) UnmarshalText(text []byte) error { return valueOf(r, "role", roleNames, text) }

// layout is how a role's number element is built. Its subaddress element has the next identifier.
type layout struct {
	id      byte
	longest int // the whole element, in octets
	heading int // how many of the octets 3, 3a and 3b it may have
}

var layouts = [...]layout{
	Called:      {0x70, 23, 1},
	Calling:     {0x6c, 24, 2},
	Connected:   {0x4c, 24, 2},
	Redirecting: {0x74, 25, 3},
}

// Party is what a Q.931 message says of one party: a number element, a subaddress element, or both.
type Party struct {
	Role    Role
	Address Address

	// The indicators of octet 3a. Both are zero where an element has none.
	Presentation Presentation
	Screening    Screening

	// Remark is set by ParseQ931 where octet 3 names a type and plan that no Kind stands for. It
	// says how the digits were read instead.
	Remark string
}

// AppendQ931 appends the party's number element to b, and then its subaddress element. It leaves
// out an element that would say nothing. Of the two indicators, one that is missing beside the
// other is written as allowed, or as unscreened.
func (p Party) AppendQ931(b []byte) ([]byte, error) {
	sub := p.Address.Subaddress
	switch {
	case p.Role < Called || p.Role > Redirecting:
		return nil, errors.New("the party has no role")
	case p.Address.IsZero() && !p.hasIndicators():
		return nil, fmt.Errorf("the %s party has no number, subaddress or indicator", p.Role)
	case p.Role == Redirecting && !sub.IsZero():
		return nil, errors.New("a redirecting number has no subaddress")
	}
	if !p.Address.Number.IsZero() || p.hasIndicators() {
		var err error
		if b, err = p.appendNumber(b); err != nil {
			return nil, err
		}
	}
	if !sub.IsZero() {
		b = sub.appendElement(b, layouts[p.Role].id+1)
	}
	return b, nil
}

func (p Party) hasIndicators() bool { return p.Presentation != 0 || p.Screening != 0 }

// OctetError says which octet of some Q.931 elements is malformed.
type OctetError struct {
	Octet  int // counted from 1
	Reason string
}

func (e *OctetError) Error() string { return fmt.Sprintf("octet %d: %s", e.Octet, e.Reason) }

// element is an information element of variable length, from its identifier on.
type element struct {
	octets []byte
	start  int // its index in the input
}

// fault blames the element's octet at an index.
func (e element) fault(index int, format string, args ...any) error {
	return &OctetError{e.start + index + 1, fmt.Sprintf(format, args...)}
}

// ParseQ931 reads a run of information elements, and returns the parties in the order in which they
// come. It passes over all other elements. Its errors are of type *OctetError.
func ParseQ931(octets []byte) ([]Party, error) {
	var parties []Party
	var codeset, locked byte
	for at := 0; at < len(octets); {
		id, current := octets[at], codeset
		codeset = locked
		if id&0x80 != 0 { // an element of one octet
			if id&0xf0 == 0x90 { // a shift: for the next element, or with bit 4 clear for good (Q.931 4.5.2)
				if codeset = id & 7; id&8 == 0 {
					locked = codeset
				}
			}
			at++
			continue
		}
		e, err := elementAt(octets, at)
		if err == nil && current == 0 {
			parties, err = e.addTo(parties)
		}
		if err != nil {
			return nil, err
		}
		at += len(e.octets)
	}
	return parties, nil
}

func elementAt(octets []byte, at int) (element, error) {
	e := element{octets[at:], at}
	if len(e.octets) < 2 {
		return e, e.fault(1, "element 0x%02x ends before its length", e.octets[0])
	}
	length := int(e.octets[1])
	if rest := len(e.octets) - 2; length > rest {
		return e, e.fault(1, "element 0x%02x has the length %d, but only %d octets follow", e.octets[0], length, rest)
	}
	e.octets = e.octets[:2+length]
	return e, nil
}

// addTo adds a party, unless the element is a subaddress that completes the last one.
func (e element) addTo(parties []Party) ([]Party, error) {
	id := e.octets[0]
	role := Role(max(0, slices.IndexFunc(layouts[:], func(l layout) bool { return l.id == id&^1 })))
	isNumber := id&1 == 0
	switch {
	case role == 0 || role == Redirecting && !isNumber:
		return parties, nil
	case len(e.octets) == 2:
		return nil, e.fault(1, "element 0x%02x has the length 0, and so no octet 3", id)
	case isNumber:
		p, err := e.number(role)
		return append(parties, p), err
	}
	if last := len(parties) - 1; last < 0 || parties[last].Role != role || !parties[last].Address.Subaddress.IsZero() {
		parties = append(parties, Party{Role: role})
	}
	var err error
	parties[len(parties)-1].Address.Subaddress, err = e.subaddress()
	return parties, err
}
