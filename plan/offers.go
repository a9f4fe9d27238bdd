package plan

import (
	"math/bits"
	"slices"
	"time"
)

// Offer is a trunk with its longest route for some digits.
type Offer struct {
	Line  *Line
	Route Route
}

// abreast is how many trunks' trees are walked together.
const abreast = 8

// AppendOffers appends what Trunk.Offer returns for each of the exchange's trunks that has a route,
// by the trunks' names.
//
// With a large rate deck, nearly all of a lookup is spent waiting for memory. So the trees are walked
// side by side, a digit at a time, and the processor waits for all of them at once.
func (x *Exchange) AppendOffers(offers []Offer, plan RoutePlan, digits string, at time.Time) []Offer {
	for lines := range slices.Chunk(x.carrying[plan], abreast) {
		var room [abreast]cursor
		cursors := room[:len(lines)]
		for i, l := range lines {
			cursors[i].tree = l.Trunk.routes.trees[plan]
		}
		descend(cursors, digits)
		for i, l := range lines { // a short loop of its own, so that these waits overlap too
			if c := &cursors[i]; c.value != 0 {
				c.terms = l.Trunk.routes.terms[c.value-1]
			}
		}

		for i, l := range lines {
			c := &cursors[i]
			if c.value == 0 {
				continue
			}
			if c.terms.isUnconditional() {
				offers = append(offers, Offer{l, l.Trunk.routes.route(plan, digits[:c.length], &c.terms)})
			} else if route, ok := l.Trunk.Offer(plan, digits, at); ok {
				offers = append(offers, Offer{l, route})
			}
		}
	}
	return offers
}

// cursor is a walk down one tree.
type cursor struct {
	tree   prefixTree // nil once the walk has ended
	next   uint32     // the node to look at
	value  uint32     // that of the deepest node that had one
	length int        // of that node's prefix
	terms  terms      // of that node's first route
}

// descend walks each cursor as far as digits lead.
func descend(cursors []cursor, digits string) {
	for depth, walking := 0, true; walking; depth++ {
		var bit uint16
		if walking = false; depth < len(digits) {
			bit = digitBit(digits[depth])
		}
		for i := range cursors {
			c := &cursors[i]
			if len(c.tree) == 0 {
				continue
			}
			n := &c.tree[c.next]
			if n.value != 0 {
				c.value, c.length = n.value, depth
			}
			if n.children&bit == 0 {
				c.tree = nil
				continue
			}
			c.next, walking = n.first+uint32(bits.OnesCount16(n.children&(bit-1))), true
		}
	}
}
