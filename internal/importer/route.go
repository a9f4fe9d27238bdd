package importer

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/importer/sheet"
	"pinx/plan"
	"pinx/store"
)

// route is one of a trunk's E.164 rows of the routes table.
type route struct {
	plan.Route
	name string
}

// storedRoute is a route with what the history needs to write its row exactly.
type storedRoute struct {
	route
	exactCost float64 // it may have more than the eight decimals that count
	emptyName bool    // and not NULL
}

const routeColumns = "trunk, plan, prefix, priority, cost, weight, schedule, valid_from, valid_to, name"

// rowWriter writes a trunk's routes in the order of routeColumns.
type rowWriter struct {
	trunk store.Value
	dates map[plan.Date]string
	text  []byte
}

func (w *rowWriter) row(r *storedRoute) store.Row {
	b := append(append(append(w.text[:0], w.trunk...), ",'e164','"...), r.Prefix...)
	b = strconv.AppendUint(append(b, "',"...), uint64(r.Priority), 10)
	b = strconv.AppendFloat(append(b, ','), r.exactCost, 'f', -1, 64)
	b = strconv.AppendUint(append(b, ','), uint64(r.Weight), 10)
	b = append(append(b, ','), store.Quote(r.Schedule)...)
	for _, day := range [...]plan.Date{r.ValidFrom, r.ValidTo} {
		if w.dates[day] == "" {
			w.dates[day] = ",'" + day.String() + "'"
		}
		b = append(b, w.dates[day]...)
	}
	if r.name == "" && !r.emptyName {
		b = append(b, ",NULL"...)
	} else {
		b = append(append(b, ','), store.Quote(r.name)...)
	}
	w.text = b
	return store.Row(b)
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

func costOf(amount float64) plan.Cost { return plan.Cost(amount*float64(plan.CostUnit) + 0.5) }

// routes returns a trunk's E.164 routes in the order of their key. Each row comes as a string and a cost,
// since every cell that is fetched on its own costs several calls into C.
func (db *database) routes(trunk string) (routes []storedRoute) {
	if trunks := db.column(`SELECT name FROM trunks ORDER BY name`); db.err == nil && !slices.Contains(trunks, trunk) {
		db.err = fmt.Errorf("the plan has no trunk %.64q: it has %.300s", trunk, cmp.Or(strings.Join(trunks, ", "), "none"))
	}
	var size int
	db.each(`SELECT count(*) FROM routes WHERE trunk = ? AND plan = 'e164'`, []any{trunk}, []any{&size}, func() { routes = make([]storedRoute, 0, size) })
	var row string
	var cost float64
	next := func() (cell string) {
		cell, row, _ = strings.Cut(row, "\x1f")
		return cell
	}
	integer := func() int64 {
		n, _ := strconv.ParseInt(next(), 10, 64) // SQLite wrote it; no date is 0
		return n
	}
	db.each(`SELECT concat_ws(char(31), prefix, priority, weight,
			replace(valid_from, '-', '') + 0, replace(valid_to, '-', '') + 0, schedule, name IS '', name), cost
		FROM routes WHERE trunk = ? AND plan = 'e164' ORDER BY prefix, valid_from, schedule`, []any{trunk}, []any{&row, &cost}, func() {
		r := storedRoute{exactCost: cost}
		r.Prefix, r.Cost, r.Priority, r.Weight = next(), costOf(cost), uint16(integer()), uint16(integer())
		r.ValidFrom, r.ValidTo, r.Schedule = plan.Date(integer()), plan.Date(integer()), next()
		r.emptyName = integer() == 1
		r.name = row
		routes = append(routes, r)
	})
	return routes
}

// ExportRoutes writes a trunk's E.164 routes as a deck.
func ExportRoutes(ctx context.Context, tx *store.Tx, trunk string, w io.Writer) error {
	db := open(ctx, tx)
	routes := db.routes(trunk)
	if err := db.close(); err != nil {
		return err
	}
	out := sheet.NewWriter(w, "prefix", "name", "cost", "priority", "weight", "schedule", "valid_from", "valid_to")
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
