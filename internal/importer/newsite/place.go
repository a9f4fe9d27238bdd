package newsite

import (
	"fmt"
	"strings"
	"time"

	"github.com/nyaruka/phonenumbers"
)

// This file reads where the site is from its main number.

// checkAreaCode refuses an area code that would send local calls to another town. A main number
// that is a mobile or a service number belongs to no area, and contradicts none.
func (f *facts) checkAreaCode() error {
	main, err := phonenumbers.Parse(f.MainNumber, "")
	if f.AreaCode == "" || err != nil { // there is no main number
		return nil //nolint:nilerr // and so nothing to compare
	}
	significant := phonenumbers.GetNationalSignificantNumber(main)
	switch phonenumbers.GetNumberType(main) {
	case phonenumbers.FIXED_LINE, phonenumbers.FIXED_LINE_OR_MOBILE:
		if area := significant[:phonenumbers.GetLengthOfGeographicalAreaCode(main)]; area != "" && area != f.AreaCode {
			return fmt.Errorf("--area-code is %s, but the main number %s has the area code %s: correct one of them", f.AreaCode, f.MainNumber, area)
		}
	case phonenumbers.UNKNOWN:
	default:
		return nil
	}
	if !strings.HasPrefix(significant, f.AreaCode) {
		return fmt.Errorf("--area-code is %s, but the main number %s is not in that area: correct one of them", f.AreaCode, f.MainNumber)
	}
	return nil
}

// findTimeZone gives the opening hours a clock.
func (f *facts) findTimeZone() error {
	if f.TimeZone != "" || f.MainNumber == "" {
		return nil
	}
	zones, _ := phonenumbers.GetTimezonesForPrefix(f.MainNumber) // none is handled below
	f.TimeZone = "UTC"
	if len(zones) > 0 {
		if _, err := time.LoadLocation(zones[0]); err == nil {
			f.TimeZone = zones[0]
		}
	}
	if len(zones) != 1 || f.TimeZone != zones[0] {
		f.notes = append(f.notes, "the main number does not tell the time zone, so opening hours go by "+f.TimeZone+
			". If that is wrong, give --time-zone, or set exchanges.time_zone")
	}
	return nil
}
