package fallback

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"pinx/plan"
)

// hours are the times at which a schedule lets a forward hold, on the exchange's wall clock. Each
// day has a regular expression for HHMM, which is empty if there is no such time.
type hours struct {
	Week  [7]string            // from Sunday
	Dates map[plan.Date]string // those that differ from their weekday

	schedule string
	closed   bool
}

// hoursOf returns the number of a row's hours, counted from 1. It asks the row about every minute of
// a plain week, of each holiday, and of the day after one, into which a window may run.
func (b *builder) hoursOf(row *plan.Forward) int {
	i := slices.IndexFunc(b.Hours, func(h hours) bool { return h.schedule == row.Schedule && h.closed == row.Closed })
	if i >= 0 {
		return i + 1
	}
	zone := b.exchange.Zone
	if zone == nil {
		zone = time.UTC
	}
	on := func(day time.Time) string {
		return timesWhen(func(hour, minute int) bool {
			return row.InHours(time.Date(day.Year(), day.Month(), day.Day(), hour, minute, 0, 0, zone))
		})
	}
	h := hours{Dates: map[plan.Date]string{}, schedule: row.Schedule, closed: row.Closed}
	for weekday := range h.Week { // the week from Sunday, 7 January 2001, is before any plan's holidays
		h.Week[weekday] = on(time.Date(2001, time.January, 7+weekday, 0, 0, 0, 0, time.UTC))
	}
	for _, holiday := range b.exchange.Holidays() {
		for after := range 2 {
			day := time.Date(int(holiday/10000), time.Month(holiday/100%100), int(holiday%100)+after, 0, 0, 0, 0, time.UTC)
			if times := on(day); times != h.Week[day.Weekday()] {
				h.Dates[plan.DateOf(day)] = times
			}
		}
	}
	b.Hours = append(b.Hours, h)
	return len(b.Hours)
}

// timesWhen returns alternatives for the start of HHMM, such as 083|084|085|09|10.
func timesWhen(holds func(hour, minute int) bool) string {
	// merge replaces all of n alternatives with what they start with.
	merge := func(parts []string, n int, start string) []string {
		if len(parts) == n && !slices.ContainsFunc(parts, func(part string) bool { return len(part) != len(start)+1 }) {
			return []string{start}
		}
		return parts
	}
	var day []string
	for hour := range 24 {
		var tens []string
		for ten := range 6 {
			var minutes []string
			for minute := 10 * ten; minute < 10*ten+10; minute++ {
				if holds(hour, minute) {
					minutes = append(minutes, fmt.Sprintf("%02d%02d", hour, minute))
				}
			}
			tens = append(tens, merge(minutes, 10, fmt.Sprintf("%02d%d", hour, ten))...)
		}
		day = append(day, merge(tens, 6, fmt.Sprintf("%02d", hour))...)
	}
	return strings.Join(day, "|")
}
