package plan

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"sort"
	"strings"

	"pinx/number"
)

// Alias is one of the numbers by which an entity is reached.
type Alias struct {
	Number number.Number
	Entity *Entity
}

type directory struct {
	byNumber map[number.Number]*Entity
	outside  map[number.Number]number.Number // aliases for numbers that are no entity's
	names    []Alias                         // by kind, then digits
	tails    []tail                          // the public names, by their digits read backwards
}

type tail struct {
	backwards uint64
	name      int
}

// add enters a name. The first entity to be given a number keeps it.
func (d *directory) add(n number.Number, e *Entity) {
	holder := d.byNumber[n]
	if n.IsZero() || holder == e {
		return
	}
	if holder == nil {
		d.byNumber[n] = e
	}
	d.names = append(d.names, Alias{n, e})
}

func (d *directory) sort() {
	slices.SortFunc(d.names, func(a, b Alias) int {
		if order := compareNumbers(a.Number, b.Number); order != 0 {
			return order
		}
		return compareNumbers(a.Entity.Number, b.Entity.Number)
	})
	for i, name := range d.names {
		if name.Number.Kind() == number.International {
			least, _ := backwards(name.Number.Digits())
			d.tails = append(d.tails, tail{least, i})
		}
	}
	slices.SortFunc(d.tails, func(a, b tail) int { return cmp.Compare(a.backwards, b.backwards) })
}

// backwards reads up to 17 digits from the last to the first as a fraction in base 11, where 0 is
// no digit. The numbers that end in these digits are then those from least up to least+span.
func backwards(digits string) (least, span uint64) {
	span = 505447028499293771 // 11 to the power of 17
	for i := len(digits) - 1; i >= 0; i-- {
		span /= 11
		least += span * uint64(digits[i]-'0'+1)
	}
	return least, span
}

func compareNumbers(a, b number.Number) int {
	if a.Kind() != b.Kind() {
		return cmp.Compare(a.Kind(), b.Kind())
	}
	return strings.Compare(a.Digits(), b.Digits())
}

// Entity returns the entity that has a complete, international or other unique number, or nil.
func (p *Plan) Entity(n number.Number) *Entity { return p.directory.byNumber[n] }

// Abbreviation returns the outside number that an alias stands for, or the zero Number.
func (p *Plan) Abbreviation(alias number.Number) number.Number { return p.directory.outside[alias] }

// Abbreviations yields each alias for an outside number, and that number.
func (p *Plan) Abbreviations() iter.Seq2[number.Number, number.Number] {
	return func(yield func(alias, target number.Number) bool) {
		for _, alias := range slices.SortedFunc(maps.Keys(p.directory.outside), compareNumbers) {
			if !yield(alias, p.directory.outside[alias]) {
				return
			}
		}
	}
}

// Aliases yields every number of every entity, by kind and then digits. A public number that was
// given to two entities comes twice.
func (p *Plan) Aliases() iter.Seq[Alias] { return slices.Values(p.directory.names) }

// Begins reports whether more digits could make n the number of an entity.
func (p *Plan) Begins(n number.Number) bool {
	names := p.directory.names
	i := sort.Search(len(names), func(i int) bool { return compareNumbers(names[i].Number, n) > 0 })
	return i < len(names) && names[i].Number.Kind() == n.Kind() && strings.HasPrefix(names[i].Number.Digits(), n.Digits())
}

// Ending yields the public numbers of entities that end in some digits.
func (p *Plan) Ending(digits string) iter.Seq[Alias] {
	return func(yield func(Alias) bool) {
		if len(digits) > longestE164 || !number.IsDigits(digits) {
			return
		}
		tails := p.directory.tails
		least, span := backwards(digits)
		i := sort.Search(len(tails), func(i int) bool { return tails[i].backwards >= least })
		for i < len(tails) && tails[i].backwards < least+span && yield(p.directory.names[tails[i].name]) {
			i++
		}
	}
}
