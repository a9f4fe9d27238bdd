package number

import (
	"fmt"
	"slices"
)

// Presentation says whether a number may be shown. The zero value is that nobody has said.
type Presentation uint8

// The presentation indicators.
const (
	Allowed Presentation = iota + 1
	Restricted
	Unavailable
)

var presentationNames = []string{"", "allowed", "restricted", "unavailable"}

func (p Presentation) String() string { return nameOf(presentationNames, p) }

// MarshalText returns the indicator's word.
func (p Presentation) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads the indicator's word.
func (p *Presentation) UnmarshalText(text []byte) error {
	return valueOf(p, "presentation", presentationNames, text)
}

// Screening says who vouches for a number. The zero value is that nobody has said.
type Screening uint8

// The screening indicators.
const (
	Unscreened Screening = iota + 1 // the user gave it, and nobody checked
	Verified                        // the user gave it, and it is theirs
	Failed                          // the user gave it, and it is not theirs
	Network                         // the network gave it
)

var screeningNames = []string{"", "unscreened", "verified", "failed", "network"}

func (s Screening) String() string { return nameOf(screeningNames, s) }

// MarshalText returns the indicator's word.
func (s Screening) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads the indicator's word.
func (s *Screening) UnmarshalText(text []byte) error {
	return valueOf(s, "screening", screeningNames, text)
}

func nameOf[T ~uint8](names []string, v T) string {
	if int(v) < len(names) {
		return names[v]
	}
	return "unknown"
}

func valueOf[T ~uint8](v *T, what string, names []string, text []byte) error {
	i := slices.Index(names, string(text))
	if i < 0 {
		return fmt.Errorf("%s %.40q: want one of %q", what, text, names[1:])
	}
	*v = T(i)
	return nil
}
