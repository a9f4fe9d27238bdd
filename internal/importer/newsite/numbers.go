package newsite

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/importer"
	"pinx/number"
	"pinx/plan"
)

// MaxExtensions is the most phones that a site starts with.
const MaxExtensions = 10_000

// UsualExtensions are those of a site that names none.
const UsualExtensions = "200-209"

// public returns the international digits of one of the country's numbers.
func (f *facts) public(written string) (string, error) {
	n, err := importer.PublicNumber(f.bare, f.bare.Exchanges[0], written)
	if err == nil && !strings.HasPrefix(n.Digits(), f.locale.CallingCode()) {
		err = fmt.Errorf("the numbers of %s start with +%s", f.Country, f.locale.CallingCode())
	}
	return n.Digits(), err
}

func (f *facts) readMainNumber() error {
	switch {
	case f.MainNumber != "":
	case len(f.Extensions) > 0 || f.DDI != "":
		return errors.New("phones need --main-number: the public number that the emergency service knows the site by")
	default:
		f.notes = append(f.notes, "the site has no phones, since no --main-number says how the emergency service knows it: "+
			"give that flag, or set exchanges.emergency_caller before you add any")
		return nil
	}
	digits, err := f.public(f.MainNumber)
	if err != nil {
		return fmt.Errorf("--main-number %.40q: %w", f.MainNumber, err)
	}
	f.MainNumber = "+" + digits
	return nil
}

func (f *facts) readExtensions() error {
	written := f.Extensions
	if len(written) == 0 {
		written = []string{UsualExtensions}
	}
	f.Extensions = nil
	leads := map[byte]bool{}
	for _, entry := range written {
		all, err := expand(strings.TrimSpace(entry), MaxExtensions-len(f.Extensions))
		if err != nil {
			return fmt.Errorf("--extensions %.40q %w", entry, err)
		}
		for _, extension := range all {
			if err := f.addExtension(extension); err != nil {
				return fmt.Errorf("--extensions: %s %w", extension, err)
			}
			leads[extension[0]] = true
		}
	}
	// An outside prefix leaves the other first digits free for extensions that are added later.
	for digit := byte('0'); digit <= '9'; digit++ {
		if leads[digit] || f.OutsidePrefix != "" && digit != '0' && digit != f.OutsidePrefix[0] {
			f.localPattern += string(digit)
		}
	}
	f.extensionDigits = len(f.Extensions[0])
	f.localPattern = "[" + ranged.Replace(f.localPattern) + "]" + strings.Repeat("X", f.extensionDigits-1)
	if f.MainNumber == "" {
		f.Extensions = nil
	}
	return nil
}

var ranged = strings.NewReplacer("123456789", "1-9", "12345678", "1-8")

// expand lists a range, if it is no longer than a limit.
func expand(entry string, limit int) (all []string, err error) {
	first, last, isRange := strings.Cut(entry, "-")
	if !isRange {
		last = first
	}
	if !number.IsDigits(first+last) || len(first) < 2 || len(first) > 8 || len(last) != len(first) || last < first {
		return nil, errors.New("is neither a number of 2 to 8 digits nor a range such as " + UsualExtensions)
	}
	from, _ := strconv.Atoi(first) // both are a few digits
	to, _ := strconv.Atoi(last)
	if to-from >= limit {
		return nil, fmt.Errorf("comes to more than %d phones: import so many from a file", MaxExtensions)
	}
	for n := from; n <= to; n++ {
		all = append(all, fmt.Sprintf("%0*d", len(first), n))
	}
	return all, nil
}

func (f *facts) addExtension(extension string) error {
	switch {
	case len(f.Extensions) > 0 && len(extension) != len(f.Extensions[0]):
		return fmt.Errorf("is not as long as %s", f.Extensions[0])
	case f.locale.IsEmergency(extension) || slices.Contains(f.Emergency, extension):
		return fmt.Errorf("is an emergency number in %s: leave it out", f.Country)
	case f.OutsidePrefix != "" && strings.HasPrefix(extension, f.OutsidePrefix):
		return fmt.Errorf("starts with the outside prefix %s: choose another with --outside-prefix", f.OutsidePrefix)
	case slices.Contains(f.Extensions, extension):
		return errors.New("comes twice")
	}
	f.Extensions = append(f.Extensions, extension)
	return nil
}

// readDDI pairs the block with the one that holds the first extension.
func (f *facts) readDDI() error {
	if f.DDI == "" {
		return nil
	}
	written, first := strings.ToUpper(f.DDI), f.Extensions[0]
	stem := strings.TrimRight(written, "X")
	shared := len(written) - len(stem)
	if shared == 0 || shared > len(first) {
		return fmt.Errorf("--ddi %.40q must end in an X for each of the last 1 to %d digits of an extension", f.DDI, len(first))
	}
	digits, err := f.public(stem + first[len(first)-shared:])
	if err != nil {
		return fmt.Errorf("--ddi %.40q: %w", f.DDI, err)
	}
	f.Range = plan.DDIRange{Private: first[:len(first)-shared], Public: "+" + digits[:len(digits)-shared], Digits: shared}
	return nil
}

// NeedsAlias reports whether the main number rings no extension by direct dial-in.
func (f *facts) NeedsAlias() bool {
	shared, ok := strings.CutPrefix(f.MainNumber, f.Range.Public)
	return !ok || len(shared) != f.Range.Digits || !slices.Contains(f.Extensions, f.Range.Private+shared)
}
