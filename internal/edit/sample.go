package edit

import (
	"slices"
	"time"

	"pinx/internal/check/sample"
	"pinx/plan"
	"pinx/routing"
	"pinx/store"
)

// The limits of a sample.
const (
	mostRows  = 1000   // changed rows that get calls of their own
	mostPairs = 20_000 // of a site and a number, over all occasions
	mostDays  = 4      // beyond the coming week
)

// selection is the calls on which two plans are compared: the stored ones, some for each changed row,
// and some that stand for the rest.
type selection struct {
	occasions []sample.Occasion
	calls     []routing.Call
	seen      map[routing.Call]bool
}

func sampleFor(before, after *plan.Plan, changes []store.Change, tests []testCall, now time.Time) *selection {
	rows := spread(changes)
	s := &selection{occasions: sample.Occasions(now, before, after), seen: map[routing.Call]bool{}}
	s.addOccasions(rows, now)
	for _, t := range tests {
		s.add(t.call)
	}
	for _, p := range []*plan.Plan{after, before} {
		n := networkOf(p, s)
		perSite := mostPairs / len(s.occasions) / max(len(p.Exchanges), 1)
		for i, r := range rows {
			n.callsFor(r, i < perSite)
		}
		n.everyday(perSite)
	}
	return s
}

func (s *selection) add(call routing.Call) {
	if !s.seen[call] {
		s.seen[call], s.calls = true, append(s.calls, call)
	}
}

// row is one side of a change.
type row struct {
	table   string
	columns []string
	values  []store.Value
}

// text returns "" for a column that the row does not have.
func (r row) text(column string) string {
	if i := slices.Index(r.columns, column); i >= 0 && i < len(r.values) {
		return r.values[i].Text()
	}
	return ""
}

// spread returns the changed rows, or an even choice from each table that has too many. The tables
// with the fewest come first, so that a rate deck does not crowd out what was changed beside it.
func spread(changes []store.Change) (rows []row) {
	var tables [][]store.Change
	for _, t := range tally(changes) {
		tables = append(tables, slices.DeleteFunc(slices.Clone(changes), func(c store.Change) bool { return c.Table != t.Table }))
	}
	slices.SortStableFunc(tables, func(a, b []store.Change) int { return len(a) - len(b) })
	for _, all := range tables {
		for some := range slices.Chunk(all, len(all)*len(tables)/mostRows+1) {
			for _, values := range [][]store.Value{some[0].After, some[0].Before} {
				if values != nil {
					rows = append(rows, row{some[0].Table, some[0].Columns, values})
				}
			}
		}
	}
	return rows
}

// addOccasions adds the days and the draws that changed rows ask for.
func (s *selection) addOccasions(rows []row, now time.Time) {
	var days []sample.Occasion
	for _, r := range rows {
		for i, column := range []string{"valid_from", "day", "valid_to"} {
			day, err := time.Parse(time.DateOnly, r.text(column))
			noon := sample.Occasion{At: day.AddDate(0, 0, i/2).Add(12 * time.Hour)} // valid_to shows on the day after
			if err == nil && noon.At.After(now) && len(days) < mostDays && !slices.Contains(days, noon) {
				days = append(days, noon)
			}
		}
		if weight := r.text("weight"); weight != "" && weight != "0" && s.occasions[len(s.occasions)-1].Seed == 0 {
			s.occasions = append(s.occasions, sample.Draws(now)...)
		}
	}
	s.occasions = append(s.occasions, days...)
}
