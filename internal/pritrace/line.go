// Package pritrace finds the numbers in a line from an ISDN trace.
package pritrace

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"pinx/internal/lazyregexp"
	"pinx/number"
)

// MaxLine is the longest line in bytes: room for a whole LAPD frame, written out with a log's heading.
const MaxLine = 4096

// bracketed is how libpri prints octets, after whatever the log puts first.
var bracketed = lazyregexp.New(`\[ *((?:[[:xdigit:]]{2} *)+)\]\s*$`)

// readOctets reads hex digits in pairs. They may be parted by spaces, colons or commas, and each run may
// start with 0x. If the line ends in square brackets, only what they hold is read.
func readOctets(line string) ([]byte, error) {
	if len(line) > MaxLine {
		return nil, fmt.Errorf("the line is longer than %d bytes", MaxLine)
	}
	if match := bracketed.FindStringSubmatch(line); match != nil {
		line = match[1]
	}
	var octets []byte
	isGap := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(":,<>[]", r) }
	for run := range strings.FieldsFuncSeq(strings.ToLower(line), isGap) {
		run = strings.TrimPrefix(run, "0x")
		for ; run != ""; run = run[2:] {
			pair := run[:min(2, len(run))]
			octet, err := hex.DecodeString(pair)
			if err != nil {
				return nil, &number.OctetError{Octet: len(octets) + 1, Reason: fmt.Sprintf("%q is not two hex digits", pair)}
			}
			octets = append(octets, octet...)
		}
	}
	if len(octets) == 0 {
		return nil, errors.New("the line holds no octets")
	}
	return octets, nil
}

// discriminator is the first octet of every Q.931 message.
const discriminator = 0x08

// readParties reads some information elements, a whole Q.931 message, or the LAPD frame around one.
// An error counts octets from the start of whichever it is.
func readParties(octets []byte) ([]number.Party, error) {
	start := frameHeader(octets)
	if rest := octets[start:]; len(rest) > 1 && rest[0] == discriminator {
		if start += 3 + int(rest[1]&0x0f); start > len(octets) { // past the call reference and the message type
			return nil, &number.OctetError{Octet: len(octets) + 1, Reason: "the message ends before its type"}
		}
	}
	parties, err := number.ParseQ931(octets[start:])
	if fault, ok := errors.AsType[*number.OctetError](err); ok {
		fault.Octet += start
	}
	if err == nil && len(parties) == 0 {
		err = &number.OctetError{Octet: start + 1, Reason: "no number or subaddress element starts here or later"}
	}
	return parties, err
}

// frameHeader returns the length of the address and control fields, if the octets are a LAPD frame
// that carries call control, and 0 otherwise.
func frameHeader(octets []byte) int {
	const commandBit, unnumbered = 0x02, 0x03
	switch {
	case len(octets) < 5 || octets[0]&^commandBit != 0 || octets[1]&1 == 0:
		return 0
	case octets[2] == unnumbered && octets[3] == discriminator:
		return 3
	case octets[2]&1 == 0 && octets[4] == discriminator:
		return 4
	}
	return 0
}
