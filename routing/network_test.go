package routing_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// place is where a generated site may stand. Its block of a hundred numbers is reserved for fiction.
type place struct{ country, area, block string }

var places = []place{
	{"DE", "30", "+4930231252"}, {"DE", "89", "+4989999982"}, {"GB", "20", "+4420794602"},
	{"US", "212", "+121255501"}, {"FR", "", "+331990012"}, {"AU", "2", "+612555012"},
}

// generator writes the SQL of a random network.
type generator struct {
	*rand.Rand
	strings.Builder
	levels int // of the private numbering plan; 0 if there is none
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// insert writes "" as NULL, which the schema turns into a column's default.
func (g *generator) insert(into string, values ...any) {
	var cells []string
	for _, v := range values {
		cells = append(cells, fmt.Sprintf("nullif('%v', '')", v))
	}
	fmt.Fprintf(g, "INSERT INTO %s VALUES (%s);\n", into, strings.Join(cells, ", "))
}

func generate(r *rand.Rand) string {
	g := &generator{Rand: r, levels: r.IntN(4)}
	if g.levels > 0 {
		g.insert("regions (name, level)", "root", g.levels-1)
	}
	if g.levels == 3 {
		g.WriteString("INSERT INTO regions VALUES ('half0', 'root', 1, '4'), ('half1', 'root', 1, '51');\n")
	}
	sites := r.Perm(len(places))[:1+r.IntN(4)]
	for _, site := range sites {
		g.site(site)
	}
	for i, a := range sites {
		for _, b := range sites[:i] {
			format, trusted := pick(r, "complete", "explicit", "e164", "nsap"), r.IntN(2)
			g.tie(a, b, format, trusted)
			g.tie(b, a, format, trusted)
		}
	}
	return g.String()
}

// region adds a region at level 0, and returns it with what leads its complete numbers.
func (g *generator) region(index int) (name, prefix string) {
	name, code := fmt.Sprint("region", index), fmt.Sprint(20+index, pick(g.Rand, "", "9"))
	switch g.levels {
	case 0:
		return "", ""
	case 1:
		return "root", ""
	case 2:
		g.insert("regions", name, "root", 0, code)
		return name, code
	}
	g.insert("regions", name, fmt.Sprint("half", index%2), 0, code)
	return name, []string{"4", "51"}[index%2] + code
}

func (g *generator) site(index int) {
	name, at := fmt.Sprint("site", index), places[index]
	region, prefix := g.region(index)
	g.dialPlan(name, at)
	g.insert("exchanges (name, region, country, area_code, dial_plan, emergency_caller)", name, region, at.country, at.area, name, at.block+"00")
	if g.levels > 0 {
		g.insert("ddi_ranges", fmt.Sprint(prefix, "2", index), at.block, 2)
	}
	for i := range 4 {
		number := fmt.Sprint(prefix, pick(g.Rand, "2", "2", "3"), index, "0", i) // 3… has no public number
		if g.levels == 0 {
			number = fmt.Sprint(at.block, "0", i)
		}
		g.phone(name, number, "")
	}
	if g.levels > 1 { // a numbering boundary inside the exchange
		annex, prefix := g.region(index + len(places))
		g.phone(name, fmt.Sprint(prefix, "2", index, "00"), annex)
	}
	for _, kind := range []string{"public", "public", "gateway"} {
		trunk, format := fmt.Sprint(kind, g.Uint32()), pick(g.Rand, "e164", "explicit", "international", "significant", "national")
		g.insert("trunks (name, exchange, kind, format, trusted, unscreened, default_caller)",
			trunk, name, kind, format, g.IntN(2), g.IntN(2), pick(g.Rand, "", at.block+"00"))
		for _, sort := range []string{"e164", "pnp", "emergency", "x121"} {
			g.insert("routes (trunk, plan, priority)", trunk, sort, 1+g.IntN(3))
		}
	}
}

func (g *generator) dialPlan(name string, at place) {
	const into = "dial_rules (dial_plan, prefix, pattern, prepend, means)"
	g.insert("dial_plans", name)
	g.insert(into, name, pick(g.Rand, "0", "9"), "X.", "", "public")
	g.insert(into, name, "*31#", ".", "", "hide")
	if g.levels == 0 {
		g.insert(into, name, "2", "XX", at.block, "public")
	}
	for level := range g.levels {
		if g.IntN(5) > 0 {
			g.insert(into, name, []string{"", "7", "8"}[level], []string{"[23]XXX", "X.", "X."}[level], "", []string{"local", "level1", "level2"}[level])
		}
	}
}

func (g *generator) phone(exchange, number, region string) {
	restriction := func() string { return pick(g.Rand, "allowed", "allowed", "restricted", "permanent") }
	g.insert("numbers (number, exchange, name, region)", number, exchange, "Desk", region)
	g.insert("accesses (name, exchange, region, identity, clir, colr, override, format)", "phone"+number, exchange, region,
		pick(g.Rand, "fixed", "msn", "unscreened"), restriction(), restriction(), g.IntN(4)/3, pick(g.Rand, "dialled", "dialled", "explicit", "e164"))
	g.insert("assignments (number, access)", number, "phone"+number)
}

func (g *generator) tie(from, to int, format string, trusted int) {
	name := fmt.Sprint("tie", from, "-", to)
	g.insert("trunks (name, exchange, kind, peer, format, trusted)", name, fmt.Sprint("site", from), "tie", fmt.Sprint("site", to), format, trusted)
	g.insert("routes (trunk, plan)", name, "pnp")
	g.insert("routes (trunk, plan)", name, "e164")
}
