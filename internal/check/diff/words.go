package diff

import (
	"fmt"
	"slices"
	"strings"

	"pinx/internal/check/cells"
	"pinx/number"
	"pinx/plan"
)

// listed is how many things of a set are named.
const listed = 4

// join lists the first few of some things, and counts the rest and some more.
func join(things []string, more int, rest string) string {
	if more += max(0, len(things)-listed); more > 0 {
		things = append(slices.Clip(things[:min(len(things), listed)]), strings.TrimSpace(fmt.Sprint(more, " more ", rest)))
	}
	if len(things) < 2 {
		return strings.Join(things, "")
	}
	return strings.Join(things[:len(things)-1], ", ") + " and " + things[len(things)-1]
}

// spoken returns a number as the tables have it.
func spoken(n number.Number) string {
	if isPrivate(n) || n.Kind() == number.E164 {
		return n.Digits()
	}
	return n.String()
}

func (t *trial) viewerWords(l *plan.Line) string {
	if l.Access != nil {
		return "a phone that rings"
	}
	return "trunk " + l.Endpoint + t.at(l.Exchange.Name)
}

func (o *origin) isPlainPhone() bool { return o.line().Access != nil && o.through == "" && !o.isNew() }

// callerWords names some origins by the largest sets that they fill: all phones, a class, a site, or
// a class at a site. The rest are named one by one.
func (c *comparer) callerWords(origins []*origin) string {
	var sets []string
	rest := slices.Clone(origins)
	for _, setOf := range []func(*plan.Line) string{
		func(*plan.Line) string { return "every phone" },
		classWords,
		func(l *plan.Line) string { return "every phone at " + l.Exchange.Name },
		func(l *plan.Line) string { return classWords(l) + " at " + l.Exchange.Name },
	} {
		sizes := func(origins []*origin) map[string]int {
			size := map[string]int{}
			for _, o := range origins {
				if o.isPlainPhone() {
					size[setOf(o.line())] += o.size
				}
			}
			return size
		}
		whole, here := sizes(c.origins), sizes(origins)
		rest = slices.DeleteFunc(rest, func(o *origin) bool {
			if !o.isPlainPhone() {
				return false
			}
			set := setOf(o.line())
			full := here[set] == whole[set] && whole[set] > 1
			if full && !slices.Contains(sets, set) {
				sets = append(sets, set)
			}
			return full
		})
	}
	for len(rest) > 0 {
		noun, where := rest[0].noun()
		var names []string
		count := 0
		rest = slices.DeleteFunc(rest, func(o *origin) bool {
			if n, w := o.noun(); n != noun || w != where {
				return false
			}
			names, count = append(names, o.names...), count+o.size
			return true
		})
		if len(names) == 0 {
			sets = append(sets, "phones that the plan does not list"+where)
		} else {
			sets = append(sets, plural(noun, count)+" "+join(names, count-len(names), "")+where)
		}
	}
	return join(sets, 0, "")
}

// noun returns the words before an origin's names, and those after them.
func (o *origin) noun() (noun, where string) {
	switch l := o.line(); {
	case l.Access != nil:
		noun = "phone"
	case l.Trunk != nil:
		noun = "trunk"
	}
	return noun, " at " + o.line().Exchange.Name + o.through
}

func classWords(l *plan.Line) string {
	if l.Access.Class == nil {
		return "every phone with no class"
	}
	return "class " + l.Access.Class.Name
}

func plural(thing string, count int) string {
	if count == 1 {
		return thing
	}
	return thing + "s"
}

// numberWords names the numbers of some targets.
func numberWords(targets []*target) string {
	var names, rules, sets []string
	var spaces []*space
	examples := map[string]string{}
	places := map[*space][]place{}
	count := 0
	for _, t := range targets {
		switch s := t.place.space; {
		case s != nil:
			if places[s] == nil {
				spaces = append(spaces, s)
			}
			places[s] = append(places[s], t.place)
		case t.rule != "" && slices.Contains(names, t.rule): // the same code at another site
		case t.rule == "" || t.rule == t.names[0]:
			names, count = append(names, t.names...), count+t.size
		case examples[t.rule] == "" && (!t.coded || !slices.ContainsFunc(targets, func(t *target) bool { return !t.coded })):
			rules, examples[t.rule] = append(rules, t.rule), t.names[0]
		}
	}
	if count > 0 {
		sets = append(sets, join(names, count-len(names), ""))
	}
	for _, s := range spaces {
		if words := s.words(places[s]); !slices.Contains(sets, words) {
			sets = append(sets, words)
		}
	}
	for _, rule := range rules {
		sets = append(sets, fmt.Sprintf("some digits that match %s (such as %s)", rule, examples[rule]))
	}
	if len(sets) > listed {
		sets = append(sets[:listed], "others")
	}
	return strings.Join(sets, ", and to ")
}

// words names some of a space's classes by the prefixes at which their zones begin and end.
func (s *space) words(places []place) string {
	count := map[int]int{}
	labels := strings.Split(places[0].labels, cells.Separator)
	for _, p := range places {
		count[p.zone]++
		labels = slices.DeleteFunc(labels, func(label string) bool {
			return label == "" || strings.HasPrefix(label, unspoken) || !slices.Contains(strings.Split(p.labels, cells.Separator), label)
		})
	}
	partial := false
	for zone, n := range count {
		partial = partial || n < s.cells[zone]
	}
	var starts, ends prefixList
	for at, list := range s.steps {
		inside := func(zone int) bool { return count[zone] > 0 }
		if !inside(at.from) && inside(at.to) {
			starts = prefixList{append(starts.first, list.first...), starts.count + list.count}
		} else if inside(at.from) && !inside(at.to) && s.cells[at.to] > 0 {
			ends = prefixList{append(ends.first, list.first...), ends.count + list.count}
		}
	}
	sort := strings.Join(append(labels, s.noun()), " ")
	switch {
	case len(labels) > 0:
		sort = strings.Replace(sort, "outside ", "", 1)
	case partial:
		sort = "some " + sort
	}
	switch {
	case slices.Contains(starts.first, ""):
	case partial || len(labels) > 0 || s.kind != number.International:
		sort += " in " + s.list(starts)
	default:
		sort = s.list(starts)
	}
	if ends.count > 0 && !partial {
		sort += " (except " + s.list(ends) + ")"
	}
	return sort
}

func (s *space) noun() string {
	switch s.kind {
	case number.International:
		return "outside numbers"
	case number.E164:
		return "short codes"
	case number.X121:
		return "X.121 numbers"
	case number.F69:
		return "telex numbers"
	case number.NSAP:
		return "NSAP addresses"
	}
	return "extensions of another PBX"
}

func (s *space) list(prefixes prefixList) string {
	words := slices.Sorted(slices.Values(prefixes.first))
	for i := range words {
		if words[i] += "…"; s.kind == number.International {
			words[i] = "+" + words[i]
		}
	}
	return join(words, prefixes.count-len(words), "prefixes")
}
