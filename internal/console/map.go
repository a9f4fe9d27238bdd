package console

import (
	"cmp"
	"fmt"
	"slices"

	"pinx/internal/check/trace"
	"pinx/plan"
	"pinx/routing"
)

const (
	// maxTies is the most ties that can be told apart. A map with more shows only the chosen site's.
	maxTies = 150
	// maxTrunkRows is the most trunks that a card lists.
	maxTrunkRows = 5
)

// siteMap is a drawing of the network, in pixels.
type siteMap struct {
	Class         string
	Width, Height int
	Card          cardSize
	Summary       string
	Wires         []wire // the most prominent last
	Cards         []card
}

// cardSize is the measures that all the cards of a map share.
type cardSize struct {
	Width, Height int
	Inset         int // of its text
	NameY, NoteY  int
	letters       int // that fit in its name
	gap           int // between two cards
}

var (
	roomyCard   = cardSize{Width: 164, Height: 56, Inset: 14, NameY: 25, NoteY: 43, letters: 16, gap: 56}
	compactCard = cardSize{Width: 90, Height: 40, Inset: 7, NameY: 17, NoteY: 32, letters: 11, gap: 22}
)

const rowHeight = 22

// emphasis is how a wire, card or row is drawn. It is the name of a class in the style sheet.
type emphasis string

const (
	plain   emphasis = ""
	near    emphasis = "near"    // of the chosen site
	standby emphasis = "standby" // a leg that the call does not take
	taken   emphasis = "taken"
	stopped emphasis = "stopped" // where the call is refused
)

var emphases = []emphasis{plain, near, standby, taken, stopped}

type wire struct {
	Path, Title string
	Emphasis    emphasis
}

type card struct {
	X, Y             int
	Site, Name, Note string
	Hop              int // its first place on the path, from 1; 0 if it has none
	Emphasis         emphasis
	Rows             []trunkRow
}

type trunkRow struct {
	Y          int
	Name, Kind string
	Emphasis   emphasis
}

// marks is what a call does to the drawing.
type marks struct {
	ties   map[tie]emphasis
	trunks map[*plan.Line]emphasis
	cards  map[string]card
}

// draw returns a map for each of the atlas's grids. The path may be empty.
func (a *atlas) draw(chosen *plan.Exchange, path trace.Path) (maps []siteMap) {
	m := a.mark(chosen, path)
	size := compactCard
	if len(a.sites) <= roomySites {
		size = roomyCard
	}
	cards := make([]card, len(a.sites))
	for i, x := range a.sites {
		cards[i] = m.card(x, size)
	}
	if rows := len(slices.MaxFunc(cards, func(a, b card) int { return len(a.Rows) - len(b.Rows) }).Rows); rows > 0 {
		size.Height += rows*rowHeight + 6
	}
	for i, g := range a.grids {
		drawing := siteMap{
			Class: "wide", Card: size, Summary: a.summary(chosen, path), Cards: slices.Clone(cards),
			Width: g.columns*(size.Width+size.gap) + 2, Height: g.rows*(size.Height+size.gap) + 2,
		}
		switch {
		case i > 0:
			drawing.Class = "narrow"
		case len(a.sites) > roomySites:
			drawing.Class = "compact"
		case len(a.grids) == 1:
			drawing.Class = "small"
		}
		for site, c := range g.cells {
			drawing.Cards[site].X, drawing.Cards[site].Y = size.corner(c)
		}
		drawing.Wires = a.wires(g, size, m)
		maps = append(maps, drawing)
	}
	return maps
}

func (a *atlas) summary(chosen *plan.Exchange, path trace.Path) string {
	s := "The plan has " + count(len(a.sites), "site") + " and " + count(len(a.ties), "tie trunk") + "."
	if len(a.ties) > maxTies {
		s += " Only the tie trunks of " + chosen.Name + " and of the call are drawn."
	}
	if len(path.Hops) > 1 {
		s += " The call crosses " + count(len(path.Hops)-1, "tie trunk") + "."
	}
	return s
}

func (a *atlas) mark(chosen *plan.Exchange, path trace.Path) marks {
	m := marks{map[tie]emphasis{}, map[*plan.Line]emphasis{}, map[string]card{chosen.Name: {Emphasis: near}}}
	for _, other := range a.neighbours[a.index[chosen.Name]] {
		m.ties[tieOf(a.index[chosen.Name], other)] = near
	}
	for hop := range path.All() {
		here := a.index[hop.Call.Exchange]
		for j, leg := range hop.Decision.Legs {
			e := standby
			if j == hop.Leg || hop.Decision.Hunt != "" {
				e = taken
			}
			if trunk := leg.Line.Trunk; trunk == nil || trunk.Peer == nil {
				m.trunks[leg.Line] = e
			} else if t := tieOf(here, a.index[trunk.Peer.Name]); m.ties[t] != taken {
				m.ties[t] = e
			}
		}
		m.cards[hop.Call.Exchange] = card{Emphasis: taken, Note: "group member"} // unless it is on the path itself
	}
	for i, hop := range slices.Backward(path.Hops) {
		m.cards[hop.Call.Exchange] = card{Hop: i + 1, Emphasis: taken, Note: noteOf(path, i)}
	}
	if len(path.Hops) > 0 {
		first, last := path.Hops[0].Call, path.Last().Call.Exchange
		m.trunks[chosen.Line(first.From)] = taken
		if c := m.cards[last]; path.End == trace.Refused || path.End == trace.Looped {
			c.Emphasis = stopped
			m.cards[last] = c
		}
	}
	return m
}

var actionNotes = map[routing.Action]string{
	routing.Collect: "dial tone", routing.AskPIN: "asks for a PIN", routing.Set: "feature code", routing.Incomplete: "incomplete", routing.Reject: "refused",
}

// noteOf says in a word or two what happens at a hop.
func noteOf(path trace.Path, i int) string {
	switch hop := &path.Hops[i]; {
	case i == len(path.Hops)-1 && hop.Decision.Hunt != "" && len(hop.Decision.Legs) > 1:
		return "ring group"
	case i == len(path.Hops)-1 && hop.Taken() != nil:
		return "to " + hop.Taken().Via
	case i == len(path.Hops)-1:
		return cmp.Or(hop.Decision.Service, actionNotes[hop.Decision.Action])
	case i == 0:
		return "from " + hop.Call.From
	}
	return "passes it on"
}

// card lists the trunks that leave the plan, if there is room: those of the call before the others.
func (m marks) card(x *plan.Exchange, size cardSize) card {
	c := m.cards[x.Name]
	c.Site, c.Name = x.Name, shorten(x.Name, size.letters)
	c.Note = shorten(cmp.Or(c.Note, x.Locale.Country+" · "+count(len(x.Accesses), "phone")), size.letters*3/2)
	if size == compactCard {
		return c
	}
	exits := slices.DeleteFunc(slices.Clone(x.Trunks), func(l *plan.Line) bool { return l.Trunk.Peer != nil })
	slices.SortStableFunc(exits, func(a, b *plan.Line) int { return m.trunks[b].rank() - m.trunks[a].rank() })
	for i, l := range exits {
		row := trunkRow{size.Height + i*rowHeight, shorten(l.Endpoint, 12), describeTrunkKind(l.Trunk.Kind), m.trunks[l]}
		if i == maxTrunkRows-1 && len(exits) > maxTrunkRows {
			c.Rows = append(c.Rows, trunkRow{Y: row.Y, Name: fmt.Sprintf("and %d more", len(exits)-i)})
			break
		}
		c.Rows = append(c.Rows, row)
	}
	return c
}

func (e emphasis) rank() int { return slices.Index(emphases, e) }

// shorten keeps a name's end, which often numbers it.
func shorten(s string, letters int) string {
	const tail = 3
	if r := []rune(s); len(r) > letters {
		return string(r[:letters-tail-1]) + "…" + string(r[len(r)-tail:])
	}
	return s
}

func (a *atlas) wires(g grid, size cardSize, m marks) (wires []wire) {
	for i, t := range a.ties {
		if e := m.ties[t]; e != plain || len(a.ties) <= maxTies {
			wires = append(wires, wire{size.connect(g.cells[t.a], g.cells[t.b], i), a.sites[t.a].Name + " – " + a.sites[t.b].Name, e})
		}
	}
	slices.SortStableFunc(wires, func(a, b wire) int { return a.Emphasis.rank() - b.Emphasis.rank() })
	return wires
}

func (s cardSize) corner(c cell) (x, y int) {
	return c.column*(s.Width+s.gap) + s.gap/2 + 1, c.row*(s.Height+s.gap) + s.gap/2 + 1
}

// connect returns an SVG path between two cards. It is straight between neighbours. Otherwise it
// keeps to the gaps, in one of a few lanes, so that it passes under no other card.
func (s cardSize) connect(from, to cell, serial int) string {
	if to.row < from.row {
		from, to = to, from
	}
	x1, y1 := s.corner(from)
	x2, y2 := s.corner(to)
	across, down := max(to.column-from.column, from.column-to.column), to.row-from.row
	if across+down == 1 {
		return fmt.Sprintf("M%d %d L%d %d", x1+s.Width/2, y1+s.NameY+3, x2+s.Width/2, y2+s.NameY+3)
	}
	const lanes = 3
	offset := s.gap * (serial%lanes + 2) / 10
	port := s.Width/2 + offset
	if down == 0 {
		return fmt.Sprintf("M%d %d v%d H%d V%d", x1+port, y1, -offset, x2+port, y2)
	}
	if down == 1 {
		return fmt.Sprintf("M%d %d V%d H%d V%d", x1+port, y1+s.Height, y2-offset, x2+port, y2)
	}
	side := x2 - offset
	if from.column > to.column {
		side = x2 + s.Width + offset
	}
	return fmt.Sprintf("M%d %d v%d H%d V%d H%d", x1+port, y1+s.Height, offset, side, y2+s.NameY-6, x2+s.Width/2)
}
