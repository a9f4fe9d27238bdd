package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"pinx/number"
	"pinx/plan"
)

// routesPerPage is exceeded only to keep the routes of one prefix together.
const routesPerPage = 100

type routesView struct {
	Prefix    string
	Plan      plan.RoutePlan
	Plans     []plan.RoutePlan
	Exchanges []*plan.Exchange
	Exchange  *plan.Exchange // nil for all

	Offers []routeRow // each trunk's longest route in force for the prefix
	Routes []routeRow // a page of those that start with it
	Next   string
}

type routeRow struct {
	plan.Route
	Line *plan.Line
}

// routesPage takes time by the page and the trunk, and none by the size of a trunk's table.
func routesPage(r *request) (any, error) {
	v := &routesView{Exchanges: r.plan.Exchanges}
	if err := v.read(r); err != nil {
		return v, err
	}
	for _, x := range r.plan.Exchanges {
		for _, l := range x.Trunks {
			if v.Exchange == nil || v.Exchange == x {
				v.collect(l, r.form.Get("first"))
			}
		}
	}
	slices.SortStableFunc(v.Offers, func(a, b routeRow) int { return cmp.Or(inTurn(a, b), len(b.Prefix)-len(a.Prefix)) })
	slices.SortStableFunc(v.Routes, func(a, b routeRow) int { return cmp.Or(strings.Compare(a.Prefix, b.Prefix), inTurn(a, b)) })
	for i := routesPerPage; i < len(v.Routes); i++ {
		if first := v.Routes[i].Prefix; first != v.Routes[i-1].Prefix {
			v.Routes = v.Routes[:i]
			v.Next = link("/routes", "prefix", v.Prefix, "plan", v.Plan.String(), "exchange", r.form.Get("exchange"), "first", first)
		}
	}
	return v, nil
}

func (v *routesView) read(r *request) (err error) {
	for p := plan.RouteE164; p <= plan.RouteNSAP; p++ {
		v.Plans = append(v.Plans, p)
	}
	var known bool
	if v.Plan, known = plan.ParseRoutePlan(cmp.Or(r.form.Get("plan"), "e164")); !known {
		return fmt.Errorf("the plan of a route is one of %v", v.Plans)
	}
	text := strings.TrimSpace(r.form.Get("prefix"))
	if v.Plan == plan.RouteNSAP {
		v.Prefix = strings.ToLower(text) // any number of hex digits, which no whole address has
	} else {
		n, err := number.Parse(strings.TrimPrefix(text, "+"))
		if v.Prefix = n.Digits(); err != nil {
			return err
		}
	}
	v.Exchange, err = r.exchange()
	return err
}

// collect adds as many of a trunk's routes as could be on the page, and one that shows if more follow.
func (v *routesView) collect(l *plan.Line, first string) {
	if route, ok := l.Trunk.Offer(v.Plan, v.Prefix, time.Now()); ok && v.Prefix != "" && first == "" {
		v.Offers = append(v.Offers, routeRow{route, l})
	}
	taken, last := 0, ""
	for route := range l.Trunk.RoutesFrom(v.Plan, max(first, v.Prefix)) {
		if !strings.HasPrefix(route.Prefix, v.Prefix) {
			return
		}
		if v.Routes = append(v.Routes, routeRow{route, l}); taken >= routesPerPage && route.Prefix != last {
			return
		}
		taken, last = taken+1, route.Prefix
	}
}

func inTurn(a, b routeRow) int {
	return cmp.Or(strings.Compare(a.Line.Exchange.Name, b.Line.Exchange.Name), cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Cost, b.Cost))
}
