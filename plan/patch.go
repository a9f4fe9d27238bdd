package plan

import (
	"iter"
	"slices"

	"pinx/number"
)

// differ is a Source that knows how it differs from the source of the prior plan.
type differ interface {
	// Changed returns the first key column of a table's touched rows, if those are known.
	Changed(table string) (keys []string, known bool)
	// RowsOf is Rows for those with some value in the first key column.
	RowsOf(table string, key, others []string, first string) iter.Seq[[]string]
	// ChangedRoutes yields each touched plan and prefix of a trunk, with the routes that it has now.
	ChangedRoutes(trunk string) (changed iter.Seq2[Route, []Route], known bool)
}

// patch returns a copy of the prior plan with the source's changes, if those are of the two sorts
// from which nothing else is derived: rates, and how a number is named and rung. For any other edit,
// and for one with a fault, it returns nil. A full compile is always right; this only saves its time.
func patch(source Source, prior *Plan) *Plan {
	d, ok := source.(differ)
	if !ok || prior == nil {
		return nil
	}
	for _, table := range prior.tables {
		keys, known := d.Changed(table)
		if !known || len(keys) > 0 && table != "numbers" {
			return nil
		}
	}
	numbers, _ := d.Changed("numbers")
	trunks, known := d.Changed("routes")
	if !known {
		return nil
	}
	entities, tables := patchedEntities(d, prior, numbers), patchedRoutes(d, prior, trunks)
	if len(entities) < len(numbers) || len(tables) < len(trunks) {
		return nil
	}

	c := copyOf(prior)
	c.Revision = source.Revision()
	for _, edited := range entities {
		e := c.Entities[edited.index]
		e.Name, e.Hunt, e.RingSeconds = edited.Name, edited.Hunt, edited.RingSeconds
		e.MSNFormat, e.MSNDigits = edited.MSNFormat, edited.MSNDigits
	}
	for l, table := range tables {
		c.trunks[l].Trunk.routes = table
	}
	return c.Plan
}

// patchedEntities reads rows of numbers again, and stops at one that is more than a new name or way of ringing.
func patchedEntities(d differ, prior *Plan, keys []string) (edited []*Entity) {
	// A shallow copy takes the notes that reading a row makes.
	c := &compiler{Plan: &Plan{exchanges: prior.exchanges, private: prior.private, formats: map[number.AFI]bool{}}, regions: map[string]*Region{}}
	for _, region := range prior.Regions {
		c.regions[region.Name] = region
	}
	for _, key := range keys {
		var e *Entity
		r := newRow(&c.faults, "numbers", "number", numberColumns)
		for r.cells = range d.RowsOf(r.table, r.columns[:r.keys], r.columns[r.keys:], key) {
			e = c.readEntity(r)
		}
		if e == nil || len(c.faults) > 0 {
			return nil
		}
		old := prior.Entity(e.Number)
		// A key in another spelling could be a second row for the same number, or for an alias.
		if old == nil || old.Number != e.Number || key != (Target{Number: e.Number}).String() || old.Exchange != e.Exchange || old.Region != e.Region || old.Service != e.Service ||
			old.SecondStage != e.SecondStage || old.statedE164 != e.statedE164 || e.statedE164 && old.E164 != e.E164 {
			return nil
		}
		e.index = old.index
		edited = append(edited, e)
	}
	return edited
}

// patchedRoutes returns new route tables by the prior plan's trunks. It leaves out one that cannot be patched.
func patchedRoutes(d differ, prior *Plan, names []string) map[*Line]*routeTable {
	tables := map[*Line]*routeTable{}
	for _, x := range prior.Exchanges {
		for _, l := range x.Carrying(RouteE164) {
			if !slices.Contains(names, l.Name) {
				continue
			}
			changed, known := d.ChangedRoutes(l.Name)
			if !known {
				return nil
			}
			if table := l.Trunk.routes.patched(changed); table != nil {
				tables[l] = table
			}
		}
	}
	return tables
}

// patched returns a copy of the table with other routes for some E.164 prefixes. It returns nil
// for any other change, and if no such route is left. Terms and nodes that fall out of use stay
// until the trunk's routes are next compiled.
func (rt *routeTable) patched(changed iter.Seq2[Route, []Route]) *routeTable {
	const room = 64 // spares the first appends another copy
	b := routeBuilder{shared: map[terms]uint32{}, table: &routeTable{trees: rt.trees, schedules: rt.schedules}}
	b.table.terms = append(make([]terms, 0, len(rt.terms)+room), rt.terms...)
	tree := append(make(prefixTree, 0, len(rt.trees[RouteE164])+room), rt.trees[RouteE164]...)
	for at, routes := range changed {
		scheduled := slices.ContainsFunc(routes, func(r Route) bool { return r.Schedule != Always })
		if at.Plan != RouteE164 || !number.IsDigits(at.Prefix) || scheduled || len(rt.schedules) > 0 {
			return nil
		}
		var value uint32
		if b.rivals, b.entries = routes, b.entries[:0]; len(routes) > 0 {
			b.endPrefix()
			value = b.entries[0].value + 1
		}
		tree.set(at.Prefix, value)
	}
	b.table.trees[RouteE164] = tree
	for range tree.from("") {
		return b.table
	}
	return nil
}
