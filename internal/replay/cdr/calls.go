package cdr

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// Window is how many rows may lie between the first and the last of one call. It bounds the memory.
const Window = 30_000

// maxHeld bounds the memory too, where the rows are long.
const maxHeld = 24 << 20

// Gatherer puts together the rows of each call: a PBX writes one for each phone that rang, each
// trunk that was tried and each leg of its own, and not in order.
type Gatherer struct {
	// Done is given the rows of each call, by their start. It must not keep them.
	Done func(rows []Record)

	byKey      map[string]*call
	queue      []*call
	rows, held int
}

type call struct {
	rows       []Record // nil once another call has taken them
	keys       []string
	start, end time.Time
}

// Add takes a row, and hands on the oldest calls if it holds too many.
func (g *Gatherer) Add(r Record) {
	if g.byKey == nil {
		g.byKey = map[string]*call{}
	}
	c := &call{rows: []Record{r}, start: r.Start, end: r.End}
	own := c
	for i, key := range [...]string{r.key(), r.PeerID, localPair(r.Channel), localPair(r.DstChannel)} {
		if key == "" {
			continue
		}
		// Channels' names come again after a restart, so they count only for rows that are close in time.
		slack := time.Minute
		if i < 2 && (r.ID != "" || r.LinkedID != "") {
			slack = 24 * time.Hour
		}
		switch other := g.byKey[key]; {
		case other == c:
		case other == nil || other.start.Sub(r.End) > slack || r.Start.Sub(other.end) > slack:
			g.byKey[key], c.keys = c, append(c.keys, key)
		case len(other.rows) >= len(c.rows):
			g.merge(other, c)
			c = other
		default:
			g.merge(c, other)
		}
	}
	if c == own {
		g.queue = append(g.queue, c)
	}
	for g.rows, g.held = g.rows+1, g.held+r.size; g.rows > Window || g.held > maxHeld; {
		g.release()
	}
}

// key returns what all the rows of one caller have.
func (r *Record) key() string {
	switch {
	case r.LinkedID != "":
		return r.LinkedID
	case r.Switch:
		return r.ID
	}
	return r.ID + r.Channel
}

func (g *Gatherer) merge(into, from *call) {
	for _, key := range from.keys {
		g.byKey[key] = into
	}
	into.rows, into.keys = append(into.rows, from.rows...), append(into.keys, from.keys...)
	if from.start.Before(into.start) {
		into.start = from.start
	}
	if from.end.After(into.end) {
		into.end = from.end
	}
	*from = call{}
}

// Flush hands on all the calls that are left.
func (g *Gatherer) Flush() {
	for len(g.queue) > 0 {
		g.release()
	}
}

func (g *Gatherer) release() {
	c := g.queue[0]
	g.queue[0], g.queue = nil, g.queue[1:]
	for _, key := range c.keys {
		if g.byKey[key] == c {
			delete(g.byKey, key)
		}
	}
	for i := range c.rows {
		g.rows, g.held = g.rows-1, g.held-c.rows[i].size
	}
	if len(c.rows) > 0 {
		slices.SortFunc(c.rows, func(a, b Record) int { return cmp.Or(a.Start.Compare(b.Start), a.Row-b.Row) })
		g.Done(c.rows)
	}
}

// IsLocal reports whether a channel is one of the PBX's own legs.
func IsLocal(channel string) bool {
	return strings.HasPrefix(channel, "Local/") || strings.HasPrefix(channel, "loopback/")
}

// localPair returns the name that the two halves of a Local channel share, or "".
func localPair(channel string) string {
	if end := len(channel) - 2; IsLocal(channel) && (channel[end] == ';' || channel[end] == ',') {
		return channel[:end]
	}
	return ""
}
