// Package pbxconf finds the phones and carriers in the configuration of Asterisk or FreeSWITCH.
//
// It runs nothing that a file asks for. It keeps the values of a fixed list of harmless settings and
// quotes no line, so a password reaches neither its results nor its errors.
package pbxconf

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"pinx/internal/lazyregexp"
	"pinx/number"
)

// The limits of a configuration. A file counts each time that it is included.
const (
	MaxBytes   = 64 << 20
	MaxFiles   = 50_000
	MaxDepth   = 10 // of includes
	MaxDevices = 20_000
)

// Role is what a device is to a plan.
type Role string

// The roles. No reader guesses Tie: a file does not say whose PBX is at the far end.
const (
	Phone   Role = "phone"
	Carrier Role = "carrier"
	Tie     Role = "tie"
	Skip    Role = "skip"
)

// Device is an endpoint, peer, user or gateway, with a guess at what it is.
type Device struct {
	Name    string
	Tech    string // Asterisk's channel technology; empty for PJSIP and on FreeSWITCH
	Place   Place
	Context string

	Role Role
	Why  string // the evidence for Role, as a clause

	CallerName string
	Numbers    []Clue // the likeliest first
	Registers  bool   // the PBX registers with it
}

// Clue is a number that may be a phone's.
type Clue struct {
	Digits string // with a + if it has one
	Source Source
}

// Source is where a Clue was found, in words for a reader.
type Source string

// The sources.
const (
	FromName     Source = "its name"
	FromCallerID Source = "its caller ID"
	FromHint     Source = "hint_exten"
	FromMailbox  Source = "its mailbox"
	FromAlias    Source = "its alias"
	FromOutbound Source = "its outbound caller ID"
)

// IsExtension reports whether the number is too short to be a public one.
func (c Clue) IsExtension() bool { return len(c.Digits) <= 6 && c.Digits[0] != '+' }

// clue adds some text to a device's numbers, if it is one.
func (d *Device) clue(text string, source Source) {
	if source != FromName {
		text = separators.Replace(text)
	}
	if digits := strings.TrimPrefix(text, "+"); digits != "" && len(digits) <= 17 && number.IsDigits(digits) {
		d.Numbers = append(d.Numbers, Clue{text, source})
	}
}

var separators = strings.NewReplacer(" ", "", "-", "", ".", "", "(", "", ")", "")

func (d *Device) hasExtension() bool { return slices.ContainsFunc(d.Numbers, Clue.IsExtension) }

// carrierContext matches the contexts that people and FreePBX give to calls from outside.
var carrierContext = lazyregexp.New(`(?i)^from[-_](?:trunk|pstn|external|provider|carrier|itsp|outside|did)`)

// Place is a line of a file.
type Place struct {
	File string
	Line int
}

func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// MarshalText writes FILE:LINE.
func (p Place) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// Config is what some files say.
type Config struct {
	Files   int
	Devices []Device // in the order of the files
	Gaps    []string // what could not be read, or was passed over
}

// maxGaps keeps a file of nonsense from making a longer report.
const maxGaps = 200

func (c *Config) gapf(format string, args ...any) {
	switch gap := fmt.Sprintf(format, args...); {
	case len(c.Gaps) < maxGaps && !slices.Contains(c.Gaps, gap):
		c.Gaps = append(c.Gaps, gap)
	case len(c.Gaps) == maxGaps:
		c.Gaps = append(c.Gaps, "and more of the like")
	}
}

func (c *Config) checkSize() error {
	if len(c.Devices) > MaxDevices {
		return fmt.Errorf("the configuration has more than %d phones and trunks", MaxDevices)
	}
	return nil
}

// displayName returns a name as one line of at most 80 characters.
func displayName(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	return strings.TrimSpace(fmt.Sprintf("%.80s", strings.Join(words, " ")))
}
