package plan

import (
	"fmt"
	"time"
)

// Date is a day of the calendar, as the number YYYYMMDD. The zero Date is none.
type Date int32

// DateOf returns the day that a time has in its own zone.
func DateOf(t time.Time) Date {
	y, m, d := t.Date()
	return Date(y*10000 + int(m)*100 + d)
}

// ParseDate reads YYYY-MM-DD. Empty text is the zero Date.
func ParseDate(text string) (Date, error) {
	if text == "" {
		return 0, nil
	}
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, fmt.Errorf("%q is no date of the form YYYY-MM-DD", text)
	}
	return DateOf(t), nil
}

// String returns what ParseDate reads.
func (d Date) String() string {
	if d == 0 {
		return ""
	}
	return fmt.Sprintf("%04d-%02d-%02d", int(d)/10000, int(d)/100%100, int(d)%100)
}

const (
	holiday       = time.Saturday + 1
	minutesPerDay = 24 * 60
)

var dayNames = []string{"sun", "mon", "tue", "wed", "thu", "fri", "sat", "holiday"}

// schedule holds the windows that open on each weekday, and on a holiday.
type schedule [holiday + 1][]window

// window is in minutes on the wall clock since the midnight before it opens, so one that runs over
// night closes after more than minutesPerDay.
type window struct{ opens, closes int }

func (s *schedule) holds(local time.Time, holidays map[Date]bool) bool {
	y, m, d := local.Date()
	hour, minute, _ := local.Clock()
	for daysAgo := range 2 {
		date := time.Date(y, m, d-daysAgo, 0, 0, 0, 0, time.UTC)
		day, now := date.Weekday(), daysAgo*minutesPerDay+hour*60+minute
		if holidays[DateOf(date)] {
			day = holiday
		}
		for _, w := range s[day] {
			if w.opens <= now && now < w.closes {
				return true
			}
		}
	}
	return false
}

func (c *compiler) readSchedules() {
	c.schedules = map[string]*schedule{}
	for r := range c.rows("schedules", "name", "") {
		c.schedules[r.peek("name")] = new(schedule)
	}
	for r := range c.rows("schedule_windows", "schedule first_day opens", "last_day closes") {
		s := required(r, "schedule", "schedules", c.schedules)
		w := window{readMinutes(r, "opens"), readMinutes(r, "closes")}
		if w.closes < w.opens {
			w.closes += minutesPerDay
		}
		first := r.choice("first_day", dayNames...)
		last := first
		if r.peek("last_day") != "" && time.Weekday(first) != holiday {
			last = r.choice("last_day", dayNames[:holiday]...)
		}
		for day := first; s != nil; day = (day + 1) % 7 {
			if s[day] = append(s[day], w); day == last {
				break
			}
		}
	}
	for r := range c.rows("holidays", "exchange day", "") {
		day, err := ParseDate(r.peek("day"))
		if err != nil {
			r.wrong("day", "YYYY-MM-DD")
		}
		if x := required(r, "exchange", "exchanges", c.exchanges); x != nil {
			x.holidays[day] = true
		}
	}
}

func readMinutes(r *row, column string) int {
	if r.peek(column) == "24:00" {
		return minutesPerDay
	}
	t, err := time.Parse("15:04", r.peek(column))
	if err != nil {
		r.wrong(column, "a time from '00:00' to '24:00'")
	}
	return t.Hour()*60 + t.Minute()
}
