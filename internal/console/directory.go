package console

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

const listingsPerPage = 50

// listing is an entity in the directory.
type listing struct {
	*plan.Entity
	Aliases []number.Number
	text    string // all that a search looks in
}

// newDirectory returns a listing for each of the plan's entities, in their order.
func newDirectory(p *plan.Plan) []listing {
	aliases := map[*plan.Entity][]number.Number{}
	for a := range p.Aliases() {
		if a.Number != a.Entity.Number && a.Number != a.Entity.E164 {
			aliases[a.Entity] = append(aliases[a.Entity], a.Number)
		}
	}
	listings := make([]listing, len(p.Entities))
	for i, e := range p.Entities {
		l := listing{Entity: e, Aliases: aliases[e]}
		words := []string{e.Name, e.Exchange.Name, e.Service, l.National()}
		for _, n := range slices.Concat(l.Private(), l.Aliases, []number.Number{e.Number, e.E164}) {
			words = append(words, n.String())
		}
		for _, access := range e.Accesses {
			words = append(words, access.Name, access.Endpoint)
		}
		l.text = fold(strings.Join(words, "\n"))
		listings[i] = l
	}
	return listings
}

// fold takes away letter case and accents.
func fold(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(s))
}

// Private returns the entity's private number at each level, the lowest first.
func (l listing) Private() (forms []number.Number) {
	if l.Number.Kind() == number.Implicit {
		return []number.Number{l.Number}
	}
	if _, regional := l.Number.Kind().Level(); !regional {
		return nil
	}
	for r := l.Region; r != nil; r = r.Parent {
		if digits, ok := strings.CutPrefix(l.Number.Digits(), r.Prefix); ok && digits != "" {
			forms = append(forms, number.New(number.Regional(r.Level), digits))
		}
	}
	return forms
}

// Extensions returns the digits of Private, each once.
func (l listing) Extensions() (digits []string) {
	for _, n := range l.Private() {
		digits = append(digits, n.Digits())
	}
	return slices.Compact(digits)
}

// National returns its public number as that is dialled on a public line at its site.
func (l listing) National() string {
	if l.E164.IsZero() {
		return ""
	}
	prefix, rest := l.Exchange.Locale.Write(l.E164.Digits())
	return prefix + rest
}

type directoryView struct {
	Query     string
	Exchanges []*plan.Exchange
	Exchange  *plan.Exchange // nil for all
	Listings  []*listing
	Pager     pager
}

func directoryPage(r *request) (any, error) {
	x, err := r.exchange()
	if err != nil {
		return nil, err
	}
	v := &directoryView{Query: r.form.Get("q"), Exchanges: r.plan.Exchanges, Exchange: x}
	matches, all := searchFor(r.plan, v.Query), r.directory()
	var found []*listing
	for i, l := range all {
		if (x == nil || l.Exchange == x) && matches(l) {
			found = append(found, &all[i])
		}
	}
	v.Listings, v.Pager, err = pageOf(r, "/directory", found, listingsPerPage)
	return v, err
}

// searchFor returns a test for the listings that hold every word of a query. A number is one word
// however it is spaced, and also finds whoever is reached by dialling it at any site.
func searchFor(p *plan.Plan, query string) func(listing) bool {
	words := strings.Fields(fold(query))
	reached := map[*plan.Entity]bool{}
	if n, err := number.Parse(query); err == nil && !n.IsZero() {
		words = []string{n.String()}
		for _, x := range p.Exchanges {
			if len(x.Accesses) > 0 {
				d := routing.Route(p, routing.Call{Exchange: x.Name, From: x.Accesses[0].Endpoint, Dialled: number.Text(query)})
				reached[p.Entity(d.Called)] = true
			}
		}
	}
	return func(l listing) bool {
		return reached[l.Entity] || holdsAll(l.text, words)
	}
}

func holdsAll(text string, words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}
