package cdr

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"pinx/internal/importer/sheet"
)

// Clock says how a row's times were placed.
type Clock uint8

// The clocks.
const (
	Assumed Clock = iota // in Options.Zone
	Known                // by the row's own zone or unique ID
)

// stamp is a time as it is written: three numbers for the day, and then the hour, minute and second.
type stamp struct {
	parts     [6]int
	yearFirst bool
	dotted    bool
	rest      string // AM or PM, or a zone
}

// parseStamp reads 2026-01-31 09:00:00, and what spreadsheets and databases make of it.
func parseStamp(text string) (s stamp, ok bool) {
	if len(text) < 11 || len(text) > 40 {
		return s, false
	}
	n, i := 0, 0
	for ; n < len(s.parts); n++ {
		from := i
		for ; i < len(text) && i-from < 4 && '0' <= text[i] && text[i] <= '9'; i++ {
			s.parts[n] = 10*s.parts[n] + int(text[i]-'0')
		}
		if i == from {
			return s, false
		}
		if n == 0 {
			s.yearFirst, s.dotted = i == 4, text[i] == '.'
		}
		marks := [...]string{"-/.", "-/.", " T,", ":", ":", ""}[n]
		if i == len(text) || !strings.Contains(marks, text[i:i+1]) {
			break
		}
		for i++; i < len(text) && text[i] == ' '; {
			i++
		}
	}
	s.rest = strings.TrimSpace(strings.TrimLeft(text[i:], ".0123456789"))
	return s, n >= 4 && s.parts[0] > 0
}

func isTime(text string) bool {
	_, ok := parseStamp(text)
	return ok
}

// date sets a record's times. Asterisk's stock files are in UTC and most others in local time, and
// neither says which. But a unique ID starts with the second at which its channel was made.
func (r *Reader) date(rec *Record, start, end, duration string) error {
	wall, zone, err := r.wall(start)
	if err != nil {
		return err
	}
	if zone == nil && !r.options.Exact {
		zone = zoneBy(wall, rec.ID)
	}
	if rec.Clock = Known; zone == nil {
		rec.Clock, zone = Assumed, r.options.Zone
	}
	rec.Start = time.Date(wall.Year(), wall.Month(), wall.Day(), wall.Hour(), wall.Minute(), wall.Second(), 0, zone)
	seconds, _ := strconv.Atoi(duration)
	if rec.End = rec.Start.Add(time.Duration(seconds) * time.Second); seconds == 0 && end != "" {
		if last, _, err := r.wall(end); err == nil {
			rec.End = rec.Start.Add(last.Sub(wall))
		}
	}
	return nil
}

// wall returns what the clock showed as a time in UTC, and the zone if the text names one.
func (r *Reader) wall(text string) (time.Time, *time.Location, error) {
	s, _ := parseStamp(text)
	p := s.parts
	year, month, day, hour := p[0], p[1], p[2], p[3]
	if !s.yearFirst && r.options.Dates != sheet.YMD {
		switch {
		case r.options.Dates != "" || p[0] == p[1]:
		case s.dotted || p[0] > 12:
			r.options.Dates = sheet.DMY
		case p[1] > 12:
			r.options.Dates = sheet.MDY
		default:
			return time.Time{}, nil, fmt.Errorf("%.40q could have the day or the month first: give --date-order dmy or --date-order mdy", text)
		}
		if year, day = p[2], p[0]; r.options.Dates == sheet.MDY {
			month, day = p[0], p[1]
		}
	}
	if year < 100 {
		year += 2000
	}
	zone, known := (*time.Location)(nil), true
	switch strings.ToUpper(s.rest) {
	case "":
	case "AM":
		hour %= 12
	case "PM":
		hour = hour%12 + 12
	case "Z", "UTC", "GMT":
		zone = time.UTC
	default:
		zone, known = parseOffset(s.rest)
	}
	t := time.Date(year, time.Month(month), day, hour, p[4], p[5], 0, time.UTC)
	if !known || int(t.Month()) != month || t.Day() != day || t.Hour() != hour || t.Minute() != p[4] {
		return t, nil, fmt.Errorf("%.40q is no time, or not in the order of the rows before: write it as 2027-01-31 09:00:00, or give --date-order", text)
	}
	return t, zone, nil
}

func parseOffset(text string) (*time.Location, bool) {
	for _, form := range []string{"-07:00", "-0700", "-07"} {
		if t, err := time.Parse(form, text); err == nil {
			_, offset := t.Zone()
			return time.FixedZone("", offset), true
		}
	}
	return nil, false
}

// zoneBy returns the zone in which a clock showed a time just as a channel was made, or nil.
func zoneBy(wall time.Time, id string) *time.Location {
	const step, slack, most = 15 * 60, 2, 14 * 3600 // zones differ by quarters of an hour
	made, ok := epochOf(id)
	offset := wall.Unix() - made
	rounded := (offset + most + step/2) / step * step
	if late := offset + most - rounded; !ok || offset < -most || offset > most || late < -slack || late > slack {
		return nil
	}
	return time.FixedZone("", int(rounded-most))
}

func epochOf(id string) (int64, bool) {
	seconds, serial, _ := strings.Cut(id[strings.LastIndexByte(id, '-')+1:], ".")
	if len(seconds) < 9 || serial == "" {
		return 0, false
	}
	epoch, err := strconv.ParseInt(seconds, 10, 64)
	return epoch, err == nil
}
