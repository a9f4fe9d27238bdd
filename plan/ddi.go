package plan

import (
	"iter"
	"slices"
	"strings"

	"pinx/number"
)

// DDIRange pairs a block of private numbers with a block of public ones (ECMA-155 7.5).
type DDIRange struct {
	Private, Public string // prefixes
	Digits          int    // how many follow each
}

// DDIRanges yields the blocks with direct dial-in, the narrowest first.
func (p *Plan) DDIRanges() iter.Seq[DDIRange] { return slices.Values(p.ddi) }

// PublicFor returns the public number that a DDI range gives the digits of a complete number,
// assigned or not.
func (p *Plan) PublicFor(digits string) number.Number {
	for split := len(digits); split >= 0; split-- {
		if public, ok := p.ddiPublic[block{digits[:split], len(digits) - split}]; ok {
			return number.New(number.International, public+digits[split:])
		}
	}
	return number.Number{}
}

// PrivateFor is the reverse of PublicFor.
func (p *Plan) PrivateFor(digits string) number.Number {
	for _, r := range p.ddi {
		if len(digits) == len(r.Public)+r.Digits && strings.HasPrefix(digits, r.Public) {
			return p.Complete(r.Private + digits[len(r.Public):])
		}
	}
	return number.Number{}
}

// block is the private side of a DDI range.
type block struct {
	prefix string
	digits int
}
