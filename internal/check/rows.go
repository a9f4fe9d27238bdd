package check

import (
	"strconv"
	"strings"

	"pinx/internal/check/sample"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/store"
)

// Row names a row of the plan, or a few.
type Row struct {
	Table string `json:"table"`
	Key   string `json:"key"` // a condition in SQL
}

// row takes pairs of column and value.
func row(table string, pairs ...string) Row {
	var terms []string
	for i := 0; i < len(pairs); i += 2 {
		terms = append(terms, pairs[i]+" = "+quote(pairs[i+1]))
	}
	return Row{table, strings.Join(terms, " AND ")}
}

func quote(text string) string { return string(store.Quote(text)) }

// phoneName names a phone as its PBX does.
func phoneName(l *plan.Line) string { return l.Endpoint + " at " + l.Exchange.Name }

func exchangeRow(x *plan.Exchange) Row { return row("exchanges", "name", x.Name) }

func lineRow(l *plan.Line) Row {
	if l.Access != nil {
		return row("accesses", "name", l.Name)
	}
	return row("trunks", "name", l.Name)
}

// stored returns a number as the tables hold it.
func (c *checker) stored(n number.Number) string {
	if c.plan.IsComplete(n) || n.Kind() == number.E164 {
		return n.Digits()
	}
	return n.String()
}

func (c *checker) numberRow(e *plan.Entity) Row { return row("numbers", "number", c.stored(e.Number)) }

func (c *checker) forwardRow(e *plan.Entity, f *plan.Forward) Row {
	r := row("forwards", "number", c.stored(e.Number))
	r.Key += " AND id = " + strconv.Itoa(f.ID)
	return r
}

func ruleRow(d *plan.DialPlan, r *plan.Rule) Row {
	return row("dial_rules", "dial_plan", d.Name, "prefix", r.Prefix, "pattern", r.Pattern)
}

// dialPlanRow names what decides how an exchange's phones dial.
func dialPlanRow(x *plan.Exchange) Row {
	if x.DialPlan == nil {
		return exchangeRow(x)
	}
	return row("dial_plans", "name", x.DialPlan.Name)
}

func routeRow(l *plan.Line, r plan.Route) Row {
	pairs := []string{"trunk", l.Name, "plan", r.Plan.String(), "prefix", r.Prefix}
	if r.ValidFrom != 0 {
		pairs = append(pairs, "valid_from", r.ValidFrom.String())
	}
	if r.Schedule != plan.Always {
		pairs = append(pairs, "schedule", r.Schedule)
	}
	return row("routes", pairs...)
}

// routeKey returns which routes carry a hop's destination, and the digits that are looked up in them.
func (c *checker) routeKey(h *trace.Hop) (plan.RoutePlan, string) {
	return sample.RouteKey(c.plan, h.Decision.Destination, h.Decision.Emergency)
}

// routeRows names the route by which each of some hops goes on.
func (c *checker) routeRows(hops []trace.Hop) []Row {
	var rows []Row
	for i := range hops {
		if leg := hops[i].Taken(); leg != nil && leg.Line.Trunk != nil {
			sort, digits := c.routeKey(&hops[i])
			r, _ := leg.Line.Trunk.Offer(sort, digits, hops[i].Call.At)
			rows = append(rows, routeRow(leg.Line, r))
		}
	}
	return rows
}

// fateOf says in a sentence where a call ends.
func fateOf(path trace.Path) string {
	last, way := path.Last(), "The call"
	if len(path.Hops) > 1 {
		way += " goes " + path.Exchanges() + ", and"
	}
	switch {
	case last.Decision.Reason != "":
		return way + " is refused, because " + last.Decision.Reason + "."
	case path.End == trace.Looped:
		return way + " is in a loop."
	case path.End == trace.Left:
		return way + " leaves by trunk " + last.Taken().Line.Name + "."
	case path.End == trace.Refused:
		return way + " finds no member of the ring group to ring."
	}
	return way + " ends at " + last.Call.Exchange + "."
}

// pathRows names the routes of a path and, if it is refused, the exchange that does so and any
// switched-off trunk that would have taken it on.
func (c *checker) pathRows(path trace.Path) []Row {
	rows := c.routeRows(path.Hops)
	if path.End != trace.Refused {
		return rows
	}
	x := c.plan.Exchange(path.Last().Call.Exchange)
	sort, digits := c.routeKey(path.Last())
	for _, l := range x.Trunks {
		if _, ok := l.Trunk.Offer(sort, digits, path.Last().Call.At); ok && !l.Trunk.Enabled {
			rows = append(rows, lineRow(l))
		}
	}
	return append(rows, exchangeRow(x))
}
