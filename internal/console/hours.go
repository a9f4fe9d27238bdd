package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"pinx/plan"
)

const minutesPerDay = 24 * 60

// hoursOf returns sentences that say when a forward's schedule is open. It learns that by asking the
// forward about each minute of a week, so windows that overlap or run past midnight come out as they act.
func hoursOf(f *plan.Forward, x *plan.Exchange, now time.Time) []string {
	holidays, monday := x.Holidays(), plainWeek(x)
	var week [7]string
	var open []string
	for i := range week {
		week[i] = hoursOn(f, monday.AddDate(0, 0, i))
	}
	for first, last := 0, 0; first < len(week); first = last + 1 {
		for last = first; last+1 < len(week) && week[last+1] == week[first]; {
			last++
		}
		days := monday.AddDate(0, 0, first).Weekday().String()
		if last > first {
			days += " to " + monday.AddDate(0, 0, last).Weekday().String()
		}
		if week[first] != "" {
			open = append(open, days+", "+week[first])
		}
	}
	sentences := []string{fmt.Sprintf("The schedule is open %s (%s time).", cmp.Or(strings.Join(open, "; "), "on no day of the week"), x.Zone)}
	if i, _ := slices.BinarySearch(holidays, plan.DateOf(now.In(x.Zone))); i < len(holidays) {
		day, _ := time.ParseInLocation(time.DateOnly, holidays[i].String(), x.Zone)
		state := "closed"
		if hours := hoursOn(f, day); hours != "" {
			state = "open " + hours
		}
		sentences = append(sentences, fmt.Sprintf("On the next holiday, %s, it is %s.", day.Format("2 January 2006"), state))
	}
	return sentences
}

// plainWeek returns a Monday that starts a week with no holiday and no change of the clocks in it,
// nor on the day before.
func plainWeek(x *plan.Exchange) time.Time {
	holidays := x.Holidays()
	for monday := time.Date(2024, time.January, 8, 0, 0, 0, 0, x.Zone); ; monday = monday.AddDate(0, 0, 7) {
		from, to := monday.AddDate(0, 0, -1), monday.AddDate(0, 0, 7)
		i, _ := slices.BinarySearch(holidays, plan.DateOf(from))
		if to.Sub(from) == 8*24*time.Hour && (i == len(holidays) || holidays[i] >= plan.DateOf(to)) {
			return monday
		}
	}
}

// hoursOn returns a day's open hours, such as "09:00–12:00 and 13:00–17:00", or "" if it has none.
func hoursOn(f *plan.Forward, day time.Time) string {
	var spans []string
	year, month, date := day.Date()
	opened := -1
	for minute := range minutesPerDay + 1 {
		open := minute < minutesPerDay && f.InHours(time.Date(year, month, date, 0, minute, 0, 0, day.Location())) != f.Closed
		switch {
		case open && opened < 0:
			opened = minute
		case !open && opened >= 0:
			spans = append(spans, fmt.Sprintf("%02d:%02d–%02d:%02d", opened/60, opened%60, minute/60, minute%60))
			opened = -1
		}
	}
	return strings.Replace(enumerate(spans, "and"), "00:00–24:00", "all day", 1)
}
