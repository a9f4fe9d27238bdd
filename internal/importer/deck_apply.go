package importer

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"pinx/plan"
	"pinx/store"
)

// apply replaces the trunk's E.164 routes. Its other routes, the emergency ones among them, stay.
func (d *Deck) apply(db *database, report *Report) error {
	old := db.routes(d.Trunk)
	if len(d.entries) == 0 && len(old) > 0 {
		return fmt.Errorf("%s: it has no rates, and would leave trunk %s with no route to any public number", d.table.Name, d.Trunk)
	}
	if x := db.siteOf(d.Trunk); x != nil {
		d.doubtAreaCodes(x)
		d.chooseOrigins(x)
	}
	today := plan.DateOf(time.Now())
	d.inherit(old)
	d.bridgeToFutureRates(old, today)
	d.checkSchedules(db.column(`SELECT name FROM schedules`))
	d.noteDates(today)
	if db.err == nil && d.table.Err() == nil {
		db.err = db.tx.Rewrite(db.ctx, "routes", routeColumns, d.edits(old, report))
	}
	return cmp.Or(db.err, report.describe(d.table))
}

// inherit gives the deck's routes what it has no column for. A prefix keeps the priority, weight and
// name that it had, and a new one takes the trunk's usual priority: a new deck must not move a
// carrier ahead of the others.
func (d *Deck) inherit(old []storedRoute) {
	priority, weight, name := d.table.Column("priority"), d.table.Column("weight"), d.table.Column("name")
	usual := route{Route: plan.Route{Priority: 1}}
	if len(old) > 0 {
		usual.Priority = commonest(old, func(r storedRoute) uint16 { return r.Priority })
		usual.Weight = commonest(old, func(r storedRoute) uint16 { return r.Weight })
	}
	for i := range d.entries {
		e, prior := &d.entries[i], &usual
		for len(old) > 0 && old[0].Prefix < e.Prefix || len(old) > 1 && old[1].Prefix == e.Prefix && old[1].compare(&e.route) <= 0 {
			old = old[1:]
		}
		if len(old) > 0 && old[0].Prefix == e.Prefix {
			prior = &old[0].route
		}
		if priority.Code(e.row) == "" {
			e.Priority = *cmp.Or(d.Priority, &prior.Priority)
		}
		if weight == nil {
			e.Weight = prior.Weight
		}
		if name == nil {
			e.name = prior.name
		}
	}
}

// commonest returns the value that most items have: the lowest, of several.
func commonest[T any, V cmp.Ordered](items []T, value func(T) V) (best V) {
	counts, most := map[V]int{}, 0
	for _, item := range items {
		counts[value(item)]++
	}
	for _, v := range slices.Sorted(maps.Keys(counts)) {
		if counts[v] > most {
			best, most = v, counts[v]
		}
	}
	return best
}

func (d *Deck) checkSchedules(known []string) {
	for _, e := range d.entries {
		if e.Schedule != plan.Always && !slices.Contains(known, e.Schedule) {
			d.table.Column("schedule").Refuse(e.row, "the plan has no such schedule: add it to schedules, or give --column schedule=none")
		}
	}
}

// noteDates tells of the prefixes that are left without a route for today.
func (d *Deck) noteDates(today plan.Date) {
	var idle tally
	for i, inForce := 0, false; i < len(d.entries); i++ {
		e := &d.entries[i]
		inForce = inForce || e.ValidFrom <= today && (e.ValidTo == 0 || today <= e.ValidTo)
		if i+1 == len(d.entries) || d.entries[i+1].Prefix != e.Prefix {
			if !inForce {
				idle.add(d.table.Row(e.row))
			}
			inForce = false
		}
	}
	idle.note(d.table, "the prefix has no rate in force today, so its calls take a shorter prefix or another trunk")
}

// edits merges the deck with the old routes, and yields each row that differs, before and after.
func (d *Deck) edits(old []storedRoute, report *Report) iter.Seq2[store.Row, store.Row] {
	return func(yield func(before, after store.Row) bool) {
		w := rowWriter{trunk: store.Quote(d.Trunk), dates: map[plan.Date]string{}}
		entries, total := d.entries, len(old)+len(d.entries)
		for step := 0; len(old)+len(entries) > 0; step++ {
			if step%4096 == 0 {
				report.progress(total-len(old)-len(entries), total)
			}
			var was, is *route
			var stored *storedRoute
			if len(entries) == 0 || len(old) > 0 && old[0].compare(&entries[0].route) <= 0 {
				was, stored, old = &old[0].route, &old[0], old[1:]
			}
			if len(entries) > 0 && (was == nil || was.compare(&entries[0].route) == 0) {
				is, entries = &entries[0].route, entries[1:]
			}
			if !count(report, was, is) {
				continue
			}
			var before, after store.Row
			if was != nil {
				before = w.row(stored)
			}
			if is != nil {
				after = w.row(&storedRoute{route: *is, exactCost: float64(is.Cost) / float64(plan.CostUnit)})
			}
			if !yield(before, after) {
				return
			}
		}
	}
}
