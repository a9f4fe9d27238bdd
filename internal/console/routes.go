package console

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"pinx/number"
	"pinx/plan"
)

// routesPerPage is exceeded only to keep the routes of one prefix together.
const routesPerPage = 100

var routePlans = []plan.RoutePlan{plan.RouteE164, plan.RoutePNP, plan.RouteShort, plan.RouteEmergency, plan.RouteX121, plan.RouteF69, plan.RouteNSAP}

func describeRoutePlan(p plan.RoutePlan) string {
	return [...]string{"outside numbers", "extensions", "short codes", "emergency calls", "X.121 addresses", "telex numbers", "NSAP addresses"}[p]
}

type routesView struct {
	Typed, Name string
	Prefix      prefixReading
	Plan        plan.RoutePlan
	Plans       []plan.RoutePlan
	Exchanges   []*plan.Exchange
	Exchange    *plan.Exchange // nil for all
	Trunk       string         // empty for all

	Offers      []routeRow // each trunk's longest route in force for the prefix
	Routes      []routeRow // a page of those that start with it
	Next, Other string     // the addresses of the next page, and of the prefix's other reading
	NoNames     error
}

type routeRow struct {
	plan.Route
	Line *plan.Line
	Name string
}

// routesPage takes time by the page and the trunk. Only a search by name reads a trunk's whole table.
func routesPage(r *request) (any, error) {
	v := &routesView{
		Typed: strings.TrimSpace(r.form.Get("prefix")), Name: strings.TrimSpace(r.form.Get("name")), Trunk: r.form.Get("trunk"),
		Plans: routePlans, Exchanges: r.plan.Exchanges,
	}
	if err := v.read(r); err != nil {
		return v, err
	}
	lines := slices.DeleteFunc(trunksAt(r.plan, v.Exchange), func(l *plan.Line) bool { return v.Trunk != "" && l.Name != v.Trunk })
	if v.Trunk != "" && len(lines) == 0 {
		return v, missing{"trunk", v.Trunk}
	}
	names := openRouteNames(r.ctx, r.file)
	defer names.close()

	first, prefix := r.form.Get("first"), v.Prefix.Digits
	for _, l := range lines {
		if v.Name != "" {
			v.collect(l, names.search(l, v.Plan, max(first, prefix), prefix, strings.Fields(fold(v.Name))))
			continue
		}
		v.collect(l, l.Trunk.RoutesFrom(v.Plan, max(first, prefix)))
		route, ok := l.Trunk.Offer(v.Plan, prefix, time.Now())
		if ok && prefix != "" && first == "" {
			v.Offers = append(v.Offers, routeRow{Route: route, Line: l})
		}
	}
	v.arrange()
	names.fill(v.Offers)
	names.fill(v.Routes)
	if names.err != nil && v.Name != "" {
		return v, unreadable{names.err}
	}
	v.NoNames = names.err
	return v, nil
}

func (v *routesView) read(r *request) (err error) {
	var known bool
	if v.Plan, known = plan.ParseRoutePlan(cmp.Or(r.form.Get("plan"), "e164")); !known {
		return fmt.Errorf("the plan of a route must be one of %v", v.Plans)
	}
	if v.Exchange, err = r.exchange(); err != nil {
		return err
	}
	switch v.Plan {
	case plan.RouteE164:
		v.Prefix, err = readPrefix(v.Typed, localeOf(r.plan, v.Exchange))
	case plan.RouteNSAP:
		v.Prefix.Digits = strings.ToLower(v.Typed) // any number of hex digits, which no whole address has
	default:
		var n number.Number
		n, err = number.Parse(strings.TrimPrefix(v.Typed, "+"))
		v.Prefix.Digits = n.Digits()
	}
	if v.Prefix.Other != "" {
		v.Other = v.address("+"+v.Prefix.Other, "")
	}
	return err
}

func (v *routesView) address(prefix, first string) string {
	site := ""
	if v.Exchange != nil {
		site = v.Exchange.Name
	}
	return link("/routes", "prefix", prefix, "name", v.Name, "plan", v.Plan.String(), "exchange", site, "trunk", v.Trunk, "first", first)
}

// collect adds as many of a trunk's routes as could be on the page, and one that shows if more follow.
func (v *routesView) collect(l *plan.Line, routes iter.Seq[plan.Route]) {
	taken, last := 0, ""
	for route := range routes {
		if !strings.HasPrefix(route.Prefix, v.Prefix.Digits) {
			return
		}
		if v.Routes = append(v.Routes, routeRow{Route: route, Line: l}); taken >= routesPerPage && route.Prefix != last {
			return
		}
		taken, last = taken+1, route.Prefix
	}
}

// arrange sorts what has been collected, and cuts it to a page.
func (v *routesView) arrange() {
	slices.SortStableFunc(v.Offers, func(a, b routeRow) int { return cmp.Or(inTurn(a, b), len(b.Prefix)-len(a.Prefix)) })
	slices.SortStableFunc(v.Routes, func(a, b routeRow) int { return cmp.Or(strings.Compare(a.Prefix, b.Prefix), inTurn(a, b)) })
	for i := routesPerPage; i < len(v.Routes); i++ {
		if first := v.Routes[i].Prefix; first != v.Routes[i-1].Prefix {
			v.Routes, v.Next = v.Routes[:i], v.address(v.Typed, first)
		}
	}
}

func inTurn(a, b routeRow) int {
	return cmp.Or(strings.Compare(a.Line.Exchange.Name, b.Line.Exchange.Name), cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Cost, b.Cost))
}
