package plan

import (
	"regexp"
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
	ranges     func() *ranges
}

// ranges tells the national significant numbers of one calling code apart.
type ranges struct {
	premium, mobile, tollFree *digitPattern
	shares                    []share
}

// share is the part of a calling code that belongs to a country other than its main one.
type share struct {
	country string
	numbers *digitPattern
	ways    fit
}

func newRanges(code *callingCode) *ranges {
	var r ranges
	var premium, mobile, tollFree []string
	for i, m := range code.countries {
		fixed, mobiles := m.GetFixedLine().GetNationalNumberPattern(), m.GetMobile().GetNationalNumberPattern()
		premium = append(premium, m.GetPremiumRate().GetNationalNumberPattern())
		tollFree = append(tollFree, m.GetTollFree().GetNationalNumberPattern())
		if mobiles != fixed { // where they cannot be told apart, as in North America, none counts as mobile
			mobile = append(mobile, mobiles)
		}
		switch {
		case i == 0:
		case m.GetLeadingDigits() != "":
			r.shares = append(r.shares, share{m.GetId(), anyOf(m.GetLeadingDigits()), exact | longer})
		case mobiles == code.countries[0].GetMobile().GetNationalNumberPattern():
			r.shares = append(r.shares, share{m.GetId(), anyOf(fixed), exact})
		default:
			r.shares = append(r.shares, share{m.GetId(), anyOf(fixed, mobiles), exact})
		}
	}
	r.premium, r.mobile, r.tollFree = anyOf(premium...), anyOf(mobile...), anyOf(tollFree...)
	return &r
}

// countryOf returns the country that has a national significant number.
func (code *callingCode) countryOf(significant string) string {
	for _, s := range code.ranges().shares {
		if s.numbers.fits(significant, s.ways) {
			return s.country
		}
	}
	return code.countries[0].GetId()
}

// isEuropean holds for the world's zones 3 and 4, which share 112, 116… and 118….
func (code *callingCode) isEuropean() bool { return code.digits[0] == '3' || code.digits[0] == '4' }

// world is libphonenumber's metadata, indexed. The library's own functions take locks and compile
// regular expressions as they go, so calls use this and never them.
type world struct {
	codes     [1000]*callingCode
	countries map[string]func() *country
}

var theWorld = sync.OnceValue(func() *world {
	// Both collections were read when the library started, or it would have panicked.
	long, _ := phonenumbers.MetadataCollection()
	w := &world{countries: make(map[string]func() *country, len(long.GetMetadata()))}
	for _, m := range long.GetMetadata() {
		n := m.GetCountryCode()
		if w.codes[n] == nil {
			w.codes[n] = &callingCode{digits: strconv.Itoa(int(n)), ranges: sync.OnceValue(func() *ranges { return newRanges(w.codes[n]) })}
		}
		code, at := w.codes[n], len(w.codes[n].countries)
		if m.GetMainCountryForCode() {
			at = 0
		}
		code.countries = slices.Insert(code.countries, at, m)
		if m.GetId() != phonenumbers.REGION_CODE_FOR_NON_GEO_ENTITY {
			w.countries[m.GetId()] = sync.OnceValue(func() *country { return newCountry(code, m) })
		}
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
	lengths    lengths       // of its national significant numbers
	geographic lengths       // of those that can be dialled locally
	assigned   *digitPattern // those that the metadata knows to be in use

	international []string // every international prefix, the longest first
	usual         string   // the one to write
	national      string   // the national prefix to write
	nationals     []string // what is read as one, the longest first, unless there is a rewrite
	rewrite       *regexp.Regexp
	rewriteTo     string
	formats       []numberFormat // nil if there is no national prefix to write
	bare          lengths        // of the numbers that never have it

	short, premiumShort *digitPattern
	help                []HelpNumber // emergency numbers first, and the main one first of all
	habits
}

// numberFormat is a sort of national number, and whether it goes with the national prefix.
type numberFormat struct {
	leading  *digitPattern // nil for any
	grouping *digitPattern
	prefixed bool // it is printed with the prefix
	optional bool // it can be dialled either way
	area     int  // the digits of an Argentine mobile's area code, else 0
}

func newCountry(code *callingCode, m *phonenumbers.PhoneMetadata) *country {
	c := &country{
		code:          code,
		lengths:       lengthsOf(m.GetGeneralDesc()) | code.lengths,
		geographic:    lengthsOf(m.GetFixedLine(), m.GetMobile()),
		assigned:      assignedIn(m),
		international: anyOf(m.GetInternationalPrefix()).all(),
		usual:         strings.ReplaceAll(m.GetPreferredInternationalPrefix(), "~", ""),
		national:      m.GetNationalPrefix(),
		habits:        habitsOf(code, m.GetId()),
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
		c.rewriteTo = strings.NewReplacer("$1", "${1}", "$2", "${2}").Replace(c.rewriteTo)
	} else {
		c.nationals = anyOf(m.GetNationalPrefixForParsing()).all()
	}
	c.readFormats()
	c.readShortCodes(m.GetId())
	return c
}

func assignedIn(m *phonenumbers.PhoneMetadata) *digitPattern {
	var patterns []string
	for _, d := range []*phonenumbers.PhoneNumberDesc{
		m.GetFixedLine(), m.GetMobile(), m.GetTollFree(), m.GetPremiumRate(), m.GetSharedCost(),
		m.GetPersonalNumber(), m.GetVoip(), m.GetPager(), m.GetUan(), m.GetVoicemail(),
	} {
		patterns = append(patterns, d.GetNationalNumberPattern())
	}
	return anyOf(patterns...)
}

func (c *country) readFormats() {
	formats := c.code.countries[0].GetNumberFormat()
	if len(formats) == 0 || c.national == "" {
		c.national = "" // no number is written with it
		return
	}
	for _, f := range formats {
		patterns := f.GetLeadingDigitsPattern()
		format := numberFormat{
			leading:  anyOf(patterns[max(0, len(patterns)-1):]...),
			grouping: anyOf(f.GetPattern()),
			prefixed: strings.Trim(f.GetNationalPrefixFormattingRule(), "($1)") != "",
			optional: f.GetNationalPrefixOptionalWhenFormatting(),
		}
		if strings.HasPrefix(f.GetFormat(), "$2 "+argentineMobile) {
			format.area = int(f.GetPattern()[len(`(\d)(\d{`)] - '0')
		}
		for n := 0; !format.prefixed && !format.optional && n <= longestE164; n++ {
			if format.grouping.fits(strings.Repeat("0", n), exact) { // it only groups, so any digit stands for all
				c.bare |= 1 << n
			}
		}
		c.formats = append(c.formats, format)
	}
}

func (f *numberFormat) leads(digits string) bool {
	return f.leading == nil || f.leading.fits(digits, exact|longer)
}

// needsPrefix reports whether its numbers must be dialled with the national prefix.
func (f *numberFormat) needsPrefix() bool { return f.prefixed && !f.optional }

// format returns nil for a number that no format fits.
func (c *country) format(significant string) *numberFormat {
	for i := range c.formats {
		if f := &c.formats[i]; f.leads(significant) && f.grouping.fits(significant, exact) {
			return f
		}
	}
	return nil
}

func (c *country) readShortCodes(id string) {
	all, _ := phonenumbers.ShortNumberMetadataCollection()
	var m *phonenumbers.PhoneMetadata // its getters take nil
	if i := slices.IndexFunc(all.GetMetadata(), func(m *phonenumbers.PhoneMetadata) bool { return m.GetId() == id }); i >= 0 {
		m = all.GetMetadata()[i]
	}
	c.short = anyOf(m.GetShortCode().GetNationalNumberPattern(), c.directory)
	c.premiumShort = anyOf(m.GetPremiumRate().GetNationalNumberPattern(), c.directory)
	c.help = helpNumbers(c.code, id, anyOf(m.GetEmergency().GetNationalNumberPattern()).all())
}
