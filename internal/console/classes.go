package console

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// The most columns of the grid, and the most rules that are tried in it or listed for a class.
const (
	maxColumns    = 24
	maxClassRules = 100
)

// classesView is who may call what at one site. Each cell is a call that has been routed, so the
// grid knows nothing of how a class decides.
type classesView struct {
	Exchanges []*plan.Exchange
	Exchange  *plan.Exchange
	Dialled   string
	Columns   []column
	Omitted   int // columns beyond maxColumns
	Rows      []gridRow
	Classes   []classView
	Elsewhere []classSite // the classes that only phones of other sites have
}

// column stands for the phones of a site that have one class, or for the forwards of those with one forward_class.
type column struct {
	Class    *plan.Class // nil bars nothing
	Forwards bool
	Phones   int
	Phone    *plan.Line // that its calls are made from
}

type gridRow struct {
	What, Number string
	Cells        []gridCell
}

type gridCell struct {
	Tone      tone
	Word, Why string
	Call      routing.Call
}

type classView struct {
	*plan.Class
	Notes   []string
	Rules   []*plan.ClassRule
	Omitted int
}

type classSite struct{ Class, Site string }

func classesPage(r *request) (any, error) {
	x, err := r.exchangeOrFirst()
	if x == nil {
		return nil, err
	}
	columns := columnsAt(x)
	v := &classesView{
		Exchanges: r.plan.Exchanges, Exchange: x, Dialled: r.form.Get("dialled"),
		Columns: firstOf(columns, maxColumns), Omitted: max(0, len(columns)-maxColumns), Elsewhere: classesElsewhere(r.plan, columns),
	}
	if len(columns) == 0 {
		return v, nil
	}
	var classes []*plan.Class
	for _, c := range v.Columns {
		if c.Class != nil && !slices.Contains(classes, c.Class) {
			classes = append(classes, c.Class)
			v.Classes = append(v.Classes, viewOfClass(c.Class))
		}
	}
	now := time.Now()
	addRow := func(what, shown string, digits func(*plan.Line) string) {
		row := gridRow{What: what, Number: shown}
		for _, c := range v.Columns {
			row.Cells = append(row.Cells, c.ask(r.plan, digits(c.Phone), now))
		}
		v.Rows = append(v.Rows, row)
	}
	if v.Dialled != "" {
		addRow("The digits that you typed", v.Dialled, func(*plan.Line) string { return v.Dialled })
	}
	for _, d := range destinationsAt(r.plan, v.Columns, classes) {
		addRow(d.what, d.shown(), func(phone *plan.Line) string { return d.dialledOn(r.plan, phone) })
	}
	return v, nil
}

// columnsAt puts the commonest class first, and the forwards last.
func columnsAt(x *plan.Exchange) []column {
	found := map[column]*column{}
	note := func(key column, l *plan.Line) {
		if found[key] == nil {
			found[key] = &column{Class: key.Class, Forwards: key.Forwards, Phone: l}
		}
		found[key].Phones++
	}
	for _, l := range x.Accesses {
		if note(column{Class: l.Access.Class}, l); l.Access.ForwardClass != l.Access.Class {
			note(column{Class: l.Access.ForwardClass, Forwards: true}, l)
		}
	}
	var calls, forwards []column
	for _, c := range slices.SortedFunc(maps.Values(found), func(a, b *column) int {
		return cmp.Or(b.Phones-a.Phones, strings.Compare(a.Phone.Name, b.Phone.Name))
	}) {
		if c.Forwards {
			forwards = append(forwards, *c)
		} else {
			calls = append(calls, *c)
		}
	}
	return append(calls, forwards...)
}

func (c column) ask(p *plan.Plan, digits string, now time.Time) gridCell {
	call := routing.Call{Exchange: c.Phone.Exchange.Name, From: c.Phone.Endpoint, Dialled: number.Text(digits)}
	if c.Forwards {
		call.Forward = &routing.Forward{By: c.Phone.Endpoint, Count: 1}
	}
	cell := gridCell{Call: call}
	call.At = now
	path := trace.Follow(p, call)
	d := path.Last().Decision
	switch cell.Why = d.Reason; {
	case d.Action == routing.AskPIN:
		cell.Tone, cell.Word = warning, "With a PIN"
	case d.Cause == routing.Barred:
		cell.Tone, cell.Word = bad, "Barred"
	case connects(path):
		cell.Tone, cell.Word = good, "Allowed"
	case d.Cause == routing.NoRoute:
		cell.Word = "No route"
	default:
		cell.Word = "Fails"
	}
	return cell
}

func viewOfClass(c *plan.Class) classView {
	var notes sentences
	notes.addIf(len(c.Rules) == 0, "It has no rule for outside numbers, so it bars them all.")
	notes.addIf(len(c.Rules) > 0, "The first rule that fits a number decides. An outside number that none fits is barred.")
	notes.addIf(c.AskPIN, "A call that it bars asks for a PIN.")
	notes.addIf(c.MaxOutsideCalls > 0, "Each phone may have %s at once.", count(c.MaxOutsideCalls, "outside call"))
	rules := slices.Concat(c.Own, c.Rules)
	return classView{c, notes, firstOf(rules, maxClassRules), max(0, len(rules)-maxClassRules)}
}

func classesElsewhere(p *plan.Plan, here []column) (others []classSite) {
	seen := map[*plan.Class]bool{nil: true}
	for _, c := range here {
		seen[c.Class] = true
	}
	for _, x := range p.Exchanges {
		for _, l := range x.Accesses {
			for _, class := range [...]*plan.Class{l.Access.Class, l.Access.ForwardClass} {
				if !seen[class] {
					seen[class], others = true, append(others, classSite{class.Name, x.Name})
				}
			}
		}
	}
	return others
}
