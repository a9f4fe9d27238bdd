package plan

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/nyaruka/phonenumbers"
)

// lengths is a set of lengths of number.
type lengths uint32

func lengthsOf(descriptions ...*phonenumbers.PhoneNumberDesc) (set lengths) {
	for _, d := range descriptions {
		for _, n := range d.GetPossibleLength() {
			if n > 0 {
				set |= 1 << n
			}
		}
	}
	return set
}

func (set lengths) judge(length int) Verdict {
	switch rest := set >> length; {
	case rest&1 != 0:
		return Whole
	case rest != 0:
		return TooShort
	}
	return TooLong
}

// callingCode is what libphonenumber's metadata says of one country calling code.
type callingCode struct {
	digits     string
	lengths    lengths                       // of its national significant numbers
	zeroPrefix bool                          // its national prefix is 0, which no number dialled from abroad has
	countries  []*phonenumbers.PhoneMetadata // the main one first
}

// world is libphonenumber's metadata, indexed. The library's own functions take locks and compile
// regular expressions as they go, so calls use this and never them.
type world struct {
	codes     [1000]*callingCode
	countries map[string]func() *country
}

var theWorld = sync.OnceValue(func() *world {
	// Both collections were read when the library started, or it would have panicked.
	long, _ := phonenumbers.MetadataCollection()
	short, _ := phonenumbers.ShortNumberMetadataCollection()
	shorts := map[string]*phonenumbers.PhoneMetadata{}
	for _, m := range short.GetMetadata() {
		shorts[m.GetId()] = m
	}
	w := &world{countries: map[string]func() *country{}}
	for _, m := range long.GetMetadata() {
		n := m.GetCountryCode()
		if w.codes[n] == nil {
			w.codes[n] = &callingCode{digits: strconv.Itoa(int(n))}
		}
		code, at := w.codes[n], len(w.codes[n].countries)
		if m.GetMainCountryForCode() {
			at = 0
		}
		code.countries = slices.Insert(code.countries, at, m)
		w.countries[m.GetId()] = sync.OnceValue(func() *country { return newCountry(code, m, shorts[m.GetId()]) })
	}
	for _, code := range w.codes {
		if code != nil {
			code.lengths = lengthsOf(code.countries[0].GetGeneralDesc())
			code.zeroPrefix = code.countries[0].GetNationalPrefix() == "0"
			for _, m := range code.countries[1:] {
				code.lengths |= lengthsOf(m.GetFixedLine(), m.GetMobile())
			}
		}
	}
	return w
})

// codeOf returns the calling code that leads some digits, or nil.
func (w *world) codeOf(digits string) *callingCode {
	n := 0
	for i := range min(3, len(digits)) {
		if n = n*10 + int(digits[i]-'0'); n == 0 || digits[i]-'0' > 9 {
			break
		}
		if w.codes[n] != nil {
			return w.codes[n]
		}
	}
	return nil
}

// country is how one country's public network is dialled.
type country struct {
	code       *callingCode
	lengths    lengths // of its national significant numbers
	geographic lengths // of those that can be dialled locally

	international []string // every international prefix, the longest first
	usual         string   // the one to write
	national      string   // the national prefix to write
	nationals     []string // what is read as one, the longest first, unless there is a rewrite
	rewrite       *regexp.Regexp
	rewriteTo     string
	unprefixed    []numberFormat // nil if every number needs the national prefix
	bare          lengths        // of the numbers that may be written without it

	emergency []string
	short     *regexp.Regexp
}

// numberFormat is a sort of national number, and whether it goes with the national prefix.
type numberFormat struct {
	leading           *regexp.Regexp
	lengths           lengths
	prefixed, ordered bool // it is written with the prefix; it must be dialled with it
}

func newCountry(code *callingCode, m, short *phonenumbers.PhoneMetadata) *country {
	c := &country{
		code:          code,
		lengths:       lengthsOf(m.GetGeneralDesc()) | code.lengths,
		geographic:    lengthsOf(m.GetFixedLine(), m.GetMobile()),
		international: expand(m.GetInternationalPrefix()),
		usual:         strings.ReplaceAll(m.GetPreferredInternationalPrefix(), "~", ""),
		national:      m.GetNationalPrefix(),
		emergency:     expand(short.GetEmergency().GetNationalNumberPattern()),
		short:         whole(short.GetShortCode().GetNationalNumberPattern()),
	}
	if c.geographic == 0 {
		c.geographic = c.lengths // the metadata leaves out lengths that equal the general ones
	}
	if m.GetFixedLine().GetPossibleLength() == nil {
		c.geographic |= lengthsOf(m.GetGeneralDesc())
	}
	if c.usual == "" && len(c.international) > 0 {
		c.usual = slices.MinFunc(c.international, func(a, b string) int { return len(a) - len(b) })
	}
	if c.rewriteTo = m.GetNationalPrefixTransformRule(); c.rewriteTo != "" {
		c.rewrite = regexp.MustCompile("^(?:" + m.GetNationalPrefixForParsing() + ")")
		c.rewriteTo = regexp.MustCompile(`\$(\d)`).ReplaceAllString(c.rewriteTo, "$${$1}")
	} else {
		c.nationals = expand(m.GetNationalPrefixForParsing())
	}
	if formats := code.countries[0].GetNumberFormat(); len(formats) == 0 {
		c.national = "" // no number is written with it
	} else if c.national != "" {
		c.unprefixed = unprefixedFormats(formats)
	}
	for _, f := range c.unprefixed {
		if !f.prefixed {
			c.bare |= f.lengths
		}
	}
	return c
}

// unprefixedFormats returns the formats up to the last that can be dialled with no national prefix.
func unprefixedFormats(formats []*phonenumbers.NumberFormat) []numberFormat {
	var list []numberFormat
	for _, f := range slices.Backward(formats) {
		optional := f.GetNationalPrefixOptionalWhenFormatting()
		ruled := strings.Trim(f.GetNationalPrefixFormattingRule(), "($1)") != ""
		if ruled && !optional && list == nil {
			continue
		}
		leading := ""
		if patterns := f.GetLeadingDigitsPattern(); len(patterns) > 0 {
			leading = patterns[len(patterns)-1]
		}
		list = append(list, numberFormat{regexp.MustCompile("^(?:" + leading + ")"), groupedLengths(f.GetPattern()), ruled || optional, ruled && !optional})
	}
	slices.Reverse(list)
	return list
}

// groupedLengths returns the lengths that a format's pattern matches. It only groups digits, as in
// (\d{3})(\d{4,5}), so any digit stands for all.
func groupedLengths(pattern string) (set lengths) {
	groups := whole(pattern)
	for n := range longestE164 + 1 {
		if groups.MatchString(strings.Repeat("0", n)) {
			set |= 1 << n
		}
	}
	return set
}

// whole compiles one of the metadata's patterns to match whole numbers. "NA" matches none.
func whole(pattern string) *regexp.Regexp { return regexp.MustCompile("^(?:" + pattern + ")$") }

// expand lists the digit strings that one of the metadata's finite patterns matches, the longest first.
func expand(pattern string) []string {
	re, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return nil
	}
	all := slices.DeleteFunc(language(re.Simplify()), func(s string) bool { return s == "" || s == "NA" })
	slices.SortStableFunc(all, func(a, b string) int { return len(b) - len(a) })
	return all
}

func language(re *syntax.Regexp) (all []string) {
	switch re.Op {
	case syntax.OpLiteral:
		return []string{string(re.Rune)}
	case syntax.OpCharClass:
		for pair := range slices.Chunk(re.Rune, 2) {
			for r := pair[0]; r <= pair[1]; r++ {
				all = append(all, string(r))
			}
		}
	case syntax.OpQuest:
		return append(language(re.Sub[0]), "")
	case syntax.OpAlternate:
		for _, sub := range re.Sub {
			all = append(all, language(sub)...)
		}
	default: // a sequence, a group, or nothing
		all = []string{""}
		for _, sub := range re.Sub {
			heads, tails := all, language(sub)
			all = nil
			for _, head := range heads {
				for _, tail := range tails {
					all = append(all, head+tail)
				}
			}
		}
	}
	return all
}
