package console

import (
	"slices"
	"strings"
	"time"

	"pinx/number"
	"pinx/plan"
)

// maxSources is the most numbers that are listed as sending calls to one.
const maxSources = 30

type numberView struct {
	Listing listing
	Own     string // as its own site dials it
	Flow    flow
	Sources []*plan.Entity // the first of the numbers whose forwards or members lead to it
	More    int            // how many others do
	Forms   []form
	Sites   []example // how each site that has phones dials it; with no digits if it cannot
}

// form is one way to write a number.
type form struct {
	Name   string
	Number number.Number
	Octets []byte // as a called party number in Q.931, if it can be one
}

func numberPage(r *request) (any, error) {
	n, _ := number.Parse(r.form.Get("n"))
	e := r.plan.Entity(n)
	if e == nil {
		return nil, missing{"number", r.form.Get("n")}
	}
	v := &numberView{Listing: r.directory()[slices.Index(r.plan.Entities, e)]}
	v.Flow = newFlow(r.plan, e, time.Now())
	v.addSources(r.plan)
	v.addForms()
	for _, x := range r.plan.Exchanges {
		if phones := typicalPhones(x); len(phones) > 0 {
			ex, _ := dialler{r.plan, phones[0], time.Now()}.colleague(e)
			if ex.What = x.Name; x == e.Exchange {
				v.Own = ex.Code + ex.Rest
			}
			v.Sites = append(v.Sites, ex)
		}
	}
	return v, nil
}

func numberLink(e *plan.Entity) string { return link("/number", "n", e.Number.String()) }

func (v *numberView) title() string {
	return describe(v.Listing.Entity) + " at " + v.Listing.Exchange.Name
}

func (v *numberView) addSources(p *plan.Plan) {
	e := v.Listing.Entity
	for _, other := range p.Entities {
		forwards := slices.ContainsFunc(other.Forwards, func(f *plan.Forward) bool { return f.Target.Entity == e })
		rings := slices.ContainsFunc(other.Members, func(m *plan.Member) bool { return m.Target.Entity == e })
		switch {
		case !forwards && !rings:
		case len(v.Sources) < maxSources:
			v.Sources = append(v.Sources, other)
		default:
			v.More++
		}
	}
}

func (v *numberView) addForms() {
	l := v.Listing
	for _, n := range l.Private() {
		name := "Extension"
		if level, regional := n.Kind().Level(); regional {
			name = "Within " + l.Region.At(level).Name
		}
		v.add(name, n)
	}
	v.add("International", l.E164)
	if significant, home := strings.CutPrefix(l.E164.Digits(), l.Exchange.Locale.CallingCode()); home {
		v.add("National", number.New(number.National, significant))
		if subscriber, local := strings.CutPrefix(significant, l.Exchange.Locale.AreaCode); local && subscriber != significant {
			v.add("Local", number.New(number.Subscriber, subscriber))
		}
	}
	v.add("On an outside line", number.New(number.E164, l.National()))
	for _, alias := range l.Aliases {
		v.add("Alias", alias)
	}
	for _, n := range slices.Compact([]number.Number{l.Number, l.E164}) {
		if address, err := n.ToNSAP(); err == nil {
			v.add("NSAP address", address)
		}
	}
}

func (v *numberView) add(name string, n number.Number) {
	if !n.IsZero() {
		octets, _ := number.Party{Role: number.Called, Address: number.Address{Number: n}}.AppendQ931(nil)
		v.Forms = append(v.Forms, form{name, n, octets})
	}
}
