package console

import (
	"cmp"
	"math"
	"slices"

	"pinx/plan"
)

// atlas is the sites of a plan, the ties between them, and where each stands on a map.
type atlas struct {
	sites      []*plan.Exchange
	index      map[string]int // into sites, by name
	neighbours [][]int
	ties       []tie
	grids      []grid // for a wide screen, and then for a narrow one if that differs
}

// tie stands for all the trunks between two sites. a is the lower index.
type tie struct{ a, b int }

func tieOf(a, b int) tie { return tie{min(a, b), max(a, b)} }

// grid gives each site a cell of its own, so no label can cover another however the ties run.
type grid struct {
	columns, rows int
	cells         []cell // by site
}

type cell struct{ column, row int }

// roomySites is the most sites whose cards list their trunks.
const roomySites = 15

func newAtlas(p *plan.Plan) *atlas {
	n := len(p.Exchanges)
	a := &atlas{sites: p.Exchanges, index: map[string]int{}, neighbours: make([][]int, n)}
	for i, x := range a.sites {
		a.index[x.Name] = i
	}
	seen := map[tie]bool{}
	for i, x := range a.sites {
		for _, l := range x.Trunks {
			if l.Trunk.Peer == nil {
				continue
			}
			if t := tieOf(i, a.index[l.Trunk.Peer.Name]); !seen[t] && t.a != t.b {
				seen[t], a.ties = true, append(a.ties, t)
				a.neighbours[t.a], a.neighbours[t.b] = append(a.neighbours[t.a], t.b), append(a.neighbours[t.b], t.a)
			}
		}
	}
	side := int(math.Ceil(math.Sqrt(float64(n))))
	switch {
	case n <= 2:
		a.grids = []grid{a.arrange(n)}
	case n <= 5:
		a.grids = []grid{a.arrange(n), a.arrange(2)}
	case n <= roomySites:
		a.grids = []grid{a.arrange(side + 1), a.arrange(2)}
	default:
		a.grids = []grid{a.arrange(min(side+2, 10))}
	}
	return a
}

// arrange lays the sites out row by row as a plough would, each after one that it has a tie to,
// and then swaps them for as long as that shortens the ties.
func (a *atlas) arrange(columns int) grid {
	g := grid{columns, (len(a.sites) + columns - 1) / columns, make([]cell, len(a.sites))}
	for place, site := range a.walk() {
		c := cell{place % columns, place / columns}
		if c.row%2 == 1 {
			c.column = columns - 1 - c.column
		}
		g.cells[site] = c
	}
	const maxRounds = 20
	for range maxRounds {
		if !a.improve(g) {
			break
		}
	}
	return g
}

// walk returns the sites depth first, from one with the fewest ties.
func (a *atlas) walk() (order []int) {
	visited := make([]bool, len(a.sites))
	var visit func(site int)
	visit = func(site int) {
		if !visited[site] {
			visited[site], order = true, append(order, site)
			for _, next := range a.neighbours[site] {
				visit(next)
			}
		}
	}
	starts := make([]int, len(a.sites))
	for i := range starts {
		starts[i] = i
	}
	slices.SortStableFunc(starts, func(i, j int) int { return cmp.Compare(len(a.neighbours[i]), len(a.neighbours[j])) })
	for _, site := range starts {
		visit(site)
	}
	return order
}

// improve reports whether it found any two sites worth swapping.
func (a *atlas) improve(g grid) (improved bool) {
	for i := range g.cells {
		for j := range i {
			before := a.strain(g, i) + a.strain(g, j)
			g.cells[i], g.cells[j] = g.cells[j], g.cells[i]
			if a.strain(g, i)+a.strain(g, j) < before {
				improved = true
			} else {
				g.cells[i], g.cells[j] = g.cells[j], g.cells[i]
			}
		}
	}
	return improved
}

// strain is the sum of the squares of the lengths of a site's ties.
func (a *atlas) strain(g grid, site int) (sum int) {
	for _, other := range a.neighbours[site] {
		across, down := g.cells[site].column-g.cells[other].column, g.cells[site].row-g.cells[other].row
		sum += across*across + down*down
	}
	return sum
}
