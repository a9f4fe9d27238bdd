package callfmt

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"pinx/plan"
	"pinx/routing"
)

// ParseTime reads the time of a call. One with no offset is on the exchange's clock, which is UTC if
// the exchange has no time zone. Empty text is now.
func ParseTime(text string, x *plan.Exchange) (time.Time, error) {
	if text = strings.TrimSpace(text); text == "" {
		return time.Now(), nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		t, err := time.ParseInLocation(layout, strings.Replace(text, " ", "T", 1), cmp.Or(x.Zone, time.UTC))
		if err == nil {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("%.64q is no time: write '2027-01-04 09:00', or 2027-01-04T09:00:00+01:00", text)
}

// ParseState reads settings that are each written fact=value. A fact alone is on.
func ParseState(settings []string) (*routing.State, error) {
	if len(settings) == 0 {
		return nil, nil
	}
	state := new(routing.State)
	for _, setting := range settings {
		name, value, given := strings.Cut(setting, "=")
		var fact routing.Fact
		if err := fact.UnmarshalText([]byte(name)); err != nil {
			return nil, err
		}
		if !given {
			value = routing.On
		}
		state.Set(fact, value)
	}
	return state, nil
}
