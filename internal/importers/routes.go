package importers

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"pinx/internal/table"
	"pinx/plan"
	"pinx/store"
)

// route is one of a trunk's E.164 rows of the routes table.
type route struct {
	plan.Route
	name string
}

// compare orders routes as the table's key does.
func (r *route) compare(other *route) int {
	if order := strings.Compare(r.Prefix, other.Prefix); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(r.ValidFrom, other.ValidFrom), strings.Compare(r.Schedule, other.Schedule))
}

func (r route) what() string {
	what := "+" + r.Prefix
	if r.Prefix == "" {
		what = "all numbers"
	}
	if r.ValidFrom != 0 {
		what += " from " + r.ValidFrom.String()
	}
	if r.Schedule != plan.Always {
		what += " during " + quoted(r.Schedule)
	}
	return what
}

func (r route) terms() string {
	return terms("cost", r.Cost.String(), "priority", strconv.Itoa(int(r.Priority)), "weight", strings.TrimPrefix(strconv.Itoa(int(r.Weight)), "0"),
		"until", r.ValidTo.String(), "name", quoted(r.name))
}

// routes returns a trunk's E.164 routes in the order of their key. Each row comes as one string,
// since every cell that is fetched on its own costs several calls into C.
func (db *database) routes(trunk string) (routes []route) {
	if trunks := db.column(`SELECT name FROM trunks ORDER BY name`); db.err == nil && !slices.Contains(trunks, trunk) {
		db.err = fmt.Errorf("the plan has no trunk %.64q: it has %.300s", trunk, cmp.Or(strings.Join(trunks, ", "), "none"))
	}
	var row string
	next := func() (cell string) {
		cell, row, _ = strings.Cut(row, "\x1f")
		return cell
	}
	integer := func() int64 {
		n, _ := strconv.ParseInt(next(), 10, 64) // SQLite wrote it; no date is 0
		return n
	}
	db.each(`SELECT concat_ws(char(31), prefix, CAST(cost * 100000000 + 0.5 AS INTEGER), priority, weight,
			replace(valid_from, '-', '') + 0, replace(valid_to, '-', '') + 0, schedule) || char(31) || coalesce(name, '')
		FROM routes WHERE trunk = ? AND plan = 'e164' ORDER BY prefix, valid_from, schedule`, []any{trunk}, []any{&row}, func() {
		var r route
		r.Prefix, row, _ = strings.Cut(row, "\x1f")
		r.Cost, r.Priority, r.Weight = plan.Cost(integer()), uint16(integer()), uint16(integer())
		r.ValidFrom, r.ValidTo, r.Schedule = plan.Date(integer()), plan.Date(integer()), next()
		r.name = row
		routes = append(routes, r)
	})
	return routes
}

// apply replaces the trunk's E.164 routes. Its other routes, the emergency ones among them, stay.
func (d *Deck) apply(db *database, report *Report) error {
	old := db.routes(d.Trunk)
	if len(d.entries) == 0 && len(old) > 0 {
		return fmt.Errorf("%s: it has no rates, and would leave trunk %s with no route to any public number", d.table.Name, d.Trunk)
	}
	d.inherit(old)
	d.checkSchedules(db.column(`SELECT name FROM schedules`))
	d.noteDates(plan.DateOf(time.Now()))
	if d.table.Err() == nil {
		d.write(db, old, report)
	}
	return cmp.Or(db.err, report.describe(d.table))
}

// inherit gives the deck's routes what it has no column for. A prefix keeps the priority, weight and
// name that it had, and a new one takes the trunk's usual priority: a new deck must not move a
// carrier ahead of the others.
func (d *Deck) inherit(old []route) {
	priority, weight, name := d.table.Column("priority"), d.table.Column("weight"), d.table.Column("name")
	usual := route{Route: plan.Route{Priority: 1}}
	if len(old) > 0 {
		usual.Priority = commonest(old, func(r route) uint16 { return r.Priority })
		usual.Weight = commonest(old, func(r route) uint16 { return r.Weight })
	}
	for i := range d.entries {
		e, prior := &d.entries[i], &usual
		for len(old) > 0 && old[0].Prefix < e.Prefix || len(old) > 1 && old[1].Prefix == e.Prefix && old[1].compare(&e.route) <= 0 {
			old = old[1:]
		}
		if len(old) > 0 && old[0].Prefix == e.Prefix {
			prior = &old[0]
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

func (d *Deck) write(db *database, old []route, report *Report) {
	const key = `trunk = ?1 AND plan = 'e164' AND prefix = ?2 AND valid_from = ?3 AND schedule = ?4`
	remove := func() {
		count(report, &old[0], nil)
		db.exec(`DELETE FROM routes WHERE `+key, d.values(&old[0])[:4]...)
		old = old[1:]
	}
	total := len(old) + len(d.entries)
	for i := range d.entries {
		r := &d.entries[i].route
		for len(old) > 0 && old[0].compare(r) < 0 {
			remove()
		}
		if i%4096 == 0 {
			report.progress(total-len(old)-len(d.entries)+i, total)
		}
		if len(old) == 0 || old[0].compare(r) > 0 {
			count(report, nil, r)
			db.exec(`INSERT INTO routes (trunk, prefix, valid_from, schedule, valid_to, cost, priority, weight, name)
				VALUES (?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''))`, d.values(r)...)
			continue
		}
		if count(report, &old[0], r) {
			db.exec(`UPDATE routes SET valid_to = ?5, cost = ?6, priority = ?7, weight = ?8, name = nullif(?9, '') WHERE `+key, d.values(r)...)
		}
		old = old[1:]
	}
	for len(old) > 0 {
		remove()
	}
}

func (d *Deck) values(r *route) []any {
	return []any{d.Trunk, r.Prefix, r.ValidFrom.String(), r.Schedule, r.ValidTo.String(),
		float64(r.Cost) / float64(plan.CostUnit), int64(r.Priority), int64(r.Weight), r.name}
}

// ExportRoutes writes a trunk's E.164 routes as a deck.
func ExportRoutes(ctx context.Context, tx *store.Tx, trunk string, w io.Writer) error {
	db := open(ctx, tx)
	routes := db.routes(trunk)
	if err := db.close(); err != nil {
		return err
	}
	out := table.NewWriter(w, "prefix", "name", "cost", "priority", "weight", "schedule", "valid_from", "valid_to")
	for _, r := range routes {
		prefix := cmp.Or(r.Prefix, everyNumber)
		if prefix[0] == '0' {
			prefix = "+" + prefix // the escape to X.121, and no national or international prefix
		}
		out.Row(prefix, r.name, r.Cost.String(), strconv.Itoa(int(r.Priority)), strconv.Itoa(int(r.Weight)),
			r.Schedule, r.ValidFrom.String(), r.ValidTo.String())
	}
	return out.Flush()
}
