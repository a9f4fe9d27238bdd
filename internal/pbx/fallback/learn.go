package fallback

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// learner fills the table of one line.
type learner struct {
	*builder
	*table
	line    *plan.Line
	answers map[shape]outcome // routing's, for each number asked about
	asked   []shape           // those numbers in order, so that one plan always gives one dialplan
	same    map[string]string // the key of each alias's entity
}

// learnTable starts a line's table with the numbers for help, and with patterns for whatever is
// regular in routing's answers.
func (b *builder) learnTable(l *plan.Line, proposed proposals) *table {
	t := &table{ID: len(b.Tables) + 1, entries: map[shape]entry{}, helpProbes: map[int]probe{}}
	b.Tables = append(b.Tables, t)
	n := &learner{builder: b, table: t, line: l, answers: map[shape]outcome{}, same: map[string]string{}}

	for _, s := range proposed.help {
		for digit := range strings.SplitSeq("0123456789", "") { // a narrower rule may have the first example
			if got := n.ask(shape{Kind: s.Kind, Prefix: s.Prefix + strings.Repeat(digit, s.Digits)}); isHelp(got) {
				n.put(entry{shape: s, outcome: got})
				break
			}
		}
	}
	for _, s := range proposed.exceptions {
		if isHelp(n.find(s.example())) && !isHelp(n.ask(s.example())) {
			n.put(entry{shape: s})
		}
	}
	if l.Endpoint != stranger {
		n.generalise(n.guessPatterns())
	}
	b.learners = append(b.learners, n)
	return t
}

// correct adds an entry for each number on which the table and routing differ. Where a pattern leads
// is known only once every table has entered its destinations.
func (n *learner) correct() {
	if trunk := n.line.Trunk; trunk != nil && trunk.Attendant != nil && n.keys[keyOf(trunk.Attendant.Number)] {
		n.Attendant = keyOf(trunk.Attendant.Number)
	}
	for _, s := range n.asked {
		if want := n.answers[s]; n.settle(n.find(s)) != n.settle(want) {
			n.put(entry{shape: s, outcome: want})
		}
	}
}

func isHelp(o outcome) bool {
	return strings.HasPrefix(o.Key, emergencyKey) || strings.HasPrefix(o.Key, crisisKey)
}

// ask returns what routing makes of one number from the line.
func (n *learner) ask(dialled shape) outcome {
	if o, ok := n.answers[dialled]; ok {
		return o
	}
	call := routing.Call{From: n.line.Endpoint, Dialled: dialled.text()}
	d := n.route(call)
	o := outcome{Key: n.enter(n.line, &d)}
	if o.Key != "" && !d.Emergency {
		o.Wish = n.wishIn(dialled, d.Crisis)
	}
	if isHelp(o) && o.Wish == 0 {
		n.noteProbe(n.helpProbes, call, &d)
	}
	n.answers[dialled], n.asked = o, append(n.asked, dialled)
	return o
}

// wishIn returns how digits change their caller's presentation. Only a crisis line is ever proposed
// behind one of the country's codes, which are no rules.
func (n *learner) wishIn(dialled shape, crisis bool) number.Presentation {
	if !crisis && !slices.ContainsFunc(n.codes, func(r *plan.Rule) bool { return strings.HasPrefix(dialled.Prefix, r.Prefix) }) {
		return 0
	}
	for _, wish := range []number.Presentation{number.Allowed, number.Restricted} {
		call := routing.Call{From: n.line.Endpoint, Dialled: dialled.text(), Presentation: wish}
		if got := n.route(call).Identity.Presentation; got != wish && got != number.Unavailable {
			return got
		}
	}
	return 0
}

// guessPatterns dials every alias in every form, and counts how many each pattern would explain.
func (n *learner) guessPatterns() map[entry]int {
	guesses := map[entry]int{}
	for _, alias := range n.aliases {
		key := keyOf(alias.Number)
		n.same[key] = keyOf(alias.Entity.Number)
		for _, dialled := range n.spellings(n.line, alias) {
			o := n.ask(dialled)
			if shared := sharedDigits(dialled.Prefix, key); o.Key == n.same[key] && shared > 0 {
				s := shape{Kind: dialled.Kind, Prefix: dialled.Prefix[:len(dialled.Prefix)-shared], Digits: shared}
				guesses[entry{s, outcome{key[:len(key)-shared], o.Wish}, true}]++
			}
		}
	}
	return guesses
}

// sharedDigits counts the digits that two strings end in alike.
func sharedDigits(a, b string) (n int) {
	for n < min(len(a), len(b)) && a[len(a)-1-n] == b[len(b)-1-n] && number.IsDigits(a[len(a)-1-n:len(a)-n]) {
		n++
	}
	return n
}

// fewest is how many numbers a pattern must get right, beyond those that it gets wrong.
const fewest = 3

// generalise keeps the patterns that pay, the best first. It asks about every number that one of
// them would lead to a key.
func (n *learner) generalise(guesses map[entry]int) {
	maps.DeleteFunc(guesses, func(_ entry, count int) bool { return count < fewest })
	keys := slices.Sorted(maps.Keys(n.same))
	for _, e := range slices.SortedFunc(maps.Keys(guesses), func(a, b entry) int {
		return cmp.Or(guesses[b]-guesses[a], cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Prefix, b.Prefix),
			a.Digits-b.Digits, cmp.Compare(a.Key, b.Key), cmp.Compare(a.Wish, b.Wish))
	}) {
		if _, taken := n.entries[e.shape]; taken {
			continue
		}
		score, reached := 0, e.reaches(keys)
		for _, key := range reached {
			got := n.ask(shape{Kind: e.Kind, Prefix: e.Prefix + key[len(e.Key):]})
			score += 2*rank(got == outcome{n.same[key], e.Wish}) - 1
		}
		if score < fewest {
			continue
		}
		n.put(e)
		for _, key := range reached {
			if !n.keys[key] && n.keys[n.same[key]] {
				n.add(destination{Key: key, Same: n.same[key]})
			}
		}
	}
}

// reaches returns those of some sorted keys that a pattern leads to.
func (e entry) reaches(keys []string) (reached []string) {
	first, _ := slices.BinarySearch(keys, e.Key)
	for _, key := range keys[first:] {
		tail, ok := strings.CutPrefix(key, e.Key)
		if !ok {
			break
		}
		if len(tail) == e.Digits && number.IsDigits(tail) {
			reached = append(reached, key)
		}
	}
	return reached
}

// settle follows an alias's key to its entity's, and a key that is no destination to the attendant's.
func (n *learner) settle(o outcome) outcome {
	if !n.keys[o.Key] {
		return outcome{Key: n.Attendant}
	}
	return outcome{cmp.Or(n.same[o.Key], o.Key), o.Wish}
}
