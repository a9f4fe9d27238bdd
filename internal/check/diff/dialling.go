package diff

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// dialler is a way of reading digits: that of one trunk, or of the phones of one exchange and region.
type dialler struct {
	lines   both[*plan.Line] // of one that reads so
	first   number.Text      // what is dialled for a second dial tone, if the digits follow one
	changed bool             // the edit may make some digits mean something else

	diallings map[*target][]dialling
	seen      map[both[reading]]bool
	odd       []*target
}

// dialling is some digits, with the number that each plan takes them for.
type dialling struct {
	digits  number.Text
	reaches both[number.Number]
}

// reading is what an exchange makes of some digits, before any class or route has a say.
type reading struct {
	number     number.Number
	subaddress number.Subaddress
	emergency  bool
	code       string // a service and its argument, or a setting
	privacy    number.Presentation
}

func (r reading) failed() bool { return r.number.IsZero() && r.code == "" }

func (c *comparer) newDialler(lines both[*plan.Line], first number.Text) *dialler {
	d := &dialler{lines: lines, first: first, diallings: map[*target][]dialling{}, seen: map[both[reading]]bool{}}
	if was, is := lines[before], lines[after]; was != nil && is != nil {
		named := func(r row) bool { return r["name"] == was.Exchange.Name }
		d.changed = !reflect.DeepEqual(was.Exchange.DialPlan.Rules(), is.Exchange.DialPlan.Rules()) || !reflect.DeepEqual(was.Region, is.Region) ||
			slices.ContainsFunc(c.changed["exchanges"], named) && !c.sameLocale(was.Exchange.Name)
	}
	return d
}

// sameLocale reports whether an exchange's row is the same in all that bears on reading digits.
func (c *comparer) sameLocale(name string) bool {
	rows := slices.DeleteFunc(c.rows("exchanges"), func(r row) bool { return r["name"] != name })
	return !slices.ContainsFunc([]string{"country", "area_code", "international_prefix", "max_digits", "e164_escape"},
		func(column string) bool { return rows[before][column] != rows[after][column] })
}

func (d *dialler) dial(call routing.Call, digits number.Text) routing.Call {
	if call.Dialled = digits; d.first != "" {
		call.Dialled, call.SecondStage = d.first, digits
	}
	return call
}

// read asks both plans what they make of some digits.
func (c *comparer) read(d *dialler, digits number.Text) (readings both[reading]) {
	call := d.dial(from(either(d.lines)), digits)
	call.At = c.now
	for side, p := range c.plans {
		decision := routing.Route(p, call)
		r := reading{number: cmp.Or(decision.Called, decision.Destination), emergency: decision.Emergency}
		switch {
		case decision.Action == routing.Set:
			r.code = decision.Reason
		case r.number.IsZero():
			r.code = decision.Service + decision.Argument
		}
		if !r.failed() {
			r.privacy = decision.Identity.Presentation
		}
		readings[side] = r
	}
	return readings
}

// diallings returns one way to dial a target for each pair of readings that its ways have. While
// digits mean the same in both plans, that is a single one.
func (c *comparer) diallings(d *dialler, t *target) []dialling {
	all, known := d.diallings[t]
	if known {
		return all
	}
	line := either(d.lines)
	for _, digits := range c.spellings(d, t) {
		digits += number.Text(t.subaddress.AppendTo(nil))
		readings := c.read(d, digits)
		readings[before].subaddress = t.subaddress
		meant := line.Trunk != nil || d.first != "" || c.means(readings, t.number)
		if meant && !d.seen[readings] && (!readings[before].failed() || !readings[after].failed()) {
			d.seen[readings] = true
			all = append(all, dialling{digits, both[number.Number]{readings[before].number, readings[after].number}})
		}
	}
	d.diallings[t] = all
	return all
}

// means reports whether either plan reads some digits as a number, or as what that is an alias for.
func (c *comparer) means(readings both[reading], n number.Number) bool {
	for side, p := range c.plans {
		got := readings[side].number
		if !got.IsZero() && (got == n || p.Entity(n) != nil && p.Entity(n) == p.Entity(got) || !p.Abbreviation(n).IsZero() || got == p.PrivateFor(n.Digits())) {
			return true
		}
	}
	return false
}

// spellings returns ways to write a target's number, the usual one first. Some may mean other things.
func (c *comparer) spellings(d *dialler, t *target) (all []number.Text) {
	add := func(spellings ...string) {
		for _, s := range spellings {
			if s != "" && !slices.Contains(all, number.Text(s)) {
				all = append(all, number.Text(s))
			}
		}
	}
	n := t.number
	for side, l := range d.lines {
		p := c.plans[side]
		switch {
		case l == nil:
		case l.Trunk != nil || d.first != "":
			if n.Kind() == number.International || l.Format == plan.FormatExplicit {
				add(n.String())
			}
			add(trunkSpellings(p, l, n)...)
		case n.Kind() == number.E164:
			add(n.Digits())
			add(dialled(l, n.Kind(), n.Digits())...)
		default:
			if len(all) == 0 || t.touched {
				add(routing.AsDialled(p, l, n).String())
			}
			if t.touched && t.place.space == nil {
				add(dialled(l, n.Kind(), n.Digits())...)
			}
		}
	}
	if t.touched || d.changed || len(all) == 0 || n.Kind() == number.E164 || either(d.lines).Access == nil {
		add(n.String())
	}
	return all
}

// trunkSpellings returns the forms in which a trunk, or a caller after a second dial tone, may send a number.
func trunkSpellings(p *plan.Plan, l *plan.Line, n number.Number) []string {
	all := forms(l, n.Kind(), n.Digits())
	if l.Access != nil || l.Trunk.Kind == plan.Tie {
		all = slices.Concat([]string{n.Digits()}, all, dialled(l, n.Kind(), n.Digits()))
	}
	if l.Trunk == nil {
		return all
	}
	if theirs, ok := l.Trunk.ToForeign(n.Digits()); ok && p.IsComplete(n) {
		all = append(all, theirs)
	}
	if field, ok := l.Trunk.Escapes.Escape(n); ok && l.Trunk.Kind == plan.Gateway {
		all = append(all, field)
	}
	for _, form := range all {
		if l.Trunk.InboundPrefix != "" {
			all = append(all, l.Trunk.InboundPrefix+form)
		}
	}
	for _, block := range l.Trunk.Ranges {
		if tail, ok := strings.CutPrefix(n.Digits(), block); ok && n.Kind() == number.International {
			all = append(all, tail)
		}
	}
	return all
}

// forms returns what may follow a dial rule's prefix for a number of a kind, or for the start of one.
func forms(l *plan.Line, kind number.Kind, digits string) []string {
	if _, private := kind.Level(); private || kind == number.Implicit {
		all := []string{digits}
		for region := l.Region; region != nil; region = region.Parent {
			if rest, ok := strings.CutPrefix(digits, region.Prefix); ok && region.Prefix != "" {
				all = append(all, rest)
			}
		}
		return all
	}
	if kind != number.International {
		return []string{digits}
	}
	locale := &l.Exchange.Locale
	exit, _ := locale.Write("0") // no country's, so it is abroad
	all := []string{"+" + digits, digits, exit + digits}
	if significant, home := strings.CutPrefix(digits, locale.CallingCode()); home {
		prefix, rest := locale.Write(digits)
		all = append(all, prefix+rest, significant, strings.TrimPrefix(significant, locale.AreaCode))
	}
	return all
}

// takes reports whether a rule can lead to a number of a kind.
func takes(r *plan.Rule, kind number.Kind) bool {
	_, regional := r.Means.Kind().Level()
	if _, private := kind.Level(); private || kind == number.Implicit {
		return regional
	}
	return r.Means.Kind() == kind || r.Means == plan.MeansPublic && kind == number.International
}

// dialled returns the digits by which each dial rule may lead to a number, or to the start of one.
func dialled(l *plan.Line, kind number.Kind, digits string) (all []string) {
	written := forms(l, kind, digits)
	for _, r := range l.Exchange.DialPlan.Rules() {
		if !takes(r, kind) {
			continue
		}
		for _, form := range written {
			if rest, ok := strings.CutPrefix(form, r.Prepend); ok && !strings.HasPrefix(rest, "+") {
				all = append(all, r.Prefix+rest)
			}
		}
	}
	return all
}
