package plan

import (
	"iter"
	"math/bits"
	"slices"
	"strings"
)

// prefixTree maps prefixes of digits, decimal or hex, to values. It is a trie in one slice with no
// pointers, so a million prefixes cost the garbage collector nothing. A node's children stand
// together, and so does each subtree: a lookup touches few cache lines. The zero value is empty.
type prefixTree []node

type node struct {
	value    uint32 // one more than the value of the prefix that ends here; 0 if none does
	first    uint32 // index of the first child
	children uint16 // bit d is set if digit d has a child
}

type entry struct {
	key   string
	value uint32
}

// newPrefixTree may reorder the entries. Of two with one key, it keeps either.
func newPrefixTree(entries []entry) prefixTree {
	if len(entries) == 0 {
		return nil
	}
	slices.SortFunc(entries, func(a, b entry) int { return strings.Compare(a.key, b.key) })
	size, previous := 1, ""
	for _, e := range entries {
		shared := 0
		for shared < len(previous) && previous[shared] == e.key[shared] {
			shared++
		}
		size, previous = size+len(e.key)-shared, e.key
	}
	t := make(prefixTree, 1, size)
	t.grow(0, entries, 0)
	return t
}

// grow builds the subtree at a node from the sorted entries that share its first depth digits.
func (t *prefixTree) grow(at uint32, entries []entry, depth int) {
	n := node{first: uint32(len(*t))}
	for len(entries) > 0 && len(entries[0].key) == depth {
		n.value, entries = entries[0].value+1, entries[1:]
	}
	for _, e := range entries {
		n.children |= digitBit(e.key[depth])
	}
	*t = (*t)[:len(*t)+bits.OnesCount16(n.children)]
	(*t)[at] = n
	for child := n.first; len(entries) > 0; child++ {
		end := 1
		for end < len(entries) && entries[end].key[depth] == entries[0].key[depth] {
			end++
		}
		t.grow(child, entries[:end], depth+1)
		entries = entries[end:]
	}
}

// set gives a prefix a node's value, which is 0 for none. A node that gains a child has all its
// children moved to the end, since they must stand together.
func (t *prefixTree) set(prefix string, value uint32) {
	at := uint32(0)
	for i := range len(prefix) {
		n, bit := (*t)[at], digitBit(prefix[i])
		before := uint32(bits.OnesCount16(n.children & (bit - 1)))
		if n.children&bit == 0 {
			children := (*t)[n.first:][:bits.OnesCount16(n.children)]
			n.first, n.children = uint32(len(*t)), n.children|bit
			*t = append(append(append(*t, children[:before]...), node{}), children[before:]...)
			(*t)[at] = n
		}
		at = n.first + before
	}
	(*t)[at].value = value
}

// digitBit returns 0 for anything but a digit in lower-case hex.
func digitBit(c byte) uint16 {
	if c >= 'a' {
		return 1 << 10 << (c - 'a')
	}
	return 1 << (c - '0') & (1<<10 - 1)
}

// matches yields the length and value of each prefix of digits, the shortest first.
func (t prefixTree) matches(digits string) iter.Seq2[int, uint32] {
	return func(yield func(int, uint32) bool) {
		if len(t) == 0 {
			return
		}
		for n, depth := t[0], 0; n.value == 0 || yield(depth, n.value-1); depth++ {
			if depth == len(digits) {
				return
			}
			bit := digitBit(digits[depth])
			if n.children&bit == 0 {
				return
			}
			n = t[n.first+uint32(bits.OnesCount16(n.children&(bit-1)))]
		}
	}
}

// longest returns the value and length of the longest prefix of digits. The length is -1 if there is none.
func (t prefixTree) longest(digits string) (value uint32, length int) {
	length = -1
	for depth, v := range t.matches(digits) {
		value, length = v, depth
	}
	return value, length
}

// from yields every prefix that does not sort before first, and its value, in order.
func (t prefixTree) from(first string) iter.Seq2[string, uint32] {
	return func(yield func(string, uint32) bool) {
		var walk func(n node, key []byte) bool
		walk = func(n node, key []byte) bool {
			if string(key) < first[:min(len(key), len(first))] {
				return true // its whole subtree comes too early
			}
			if n.value != 0 && string(key) >= first && !yield(string(key), n.value-1) {
				return false
			}
			for rest, child := n.children, n.first; rest != 0; rest, child = rest&(rest-1), child+1 {
				if !walk(t[child], append(key, "0123456789abcdef"[bits.TrailingZeros16(rest)])) {
					return false
				}
			}
			return true
		}
		if len(t) > 0 {
			walk(t[0], make([]byte, 0, 64))
		}
	}
}
