package check

import (
	"fmt"
	"strconv"
	"strings"

	"pinx/internal/check/sample"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// example returns a call from an exchange to a number in its full form, or nil if it has no line.
func (c *checker) example(x *plan.Exchange, n number.Number) *routing.Call {
	if from := lineAt(x); from != nil {
		return new(sample.Dial(c.plan, from, n))
	}
	return nil
}

// publicNumbers finds each public number that has been given to a second entity.
func (c *checker) publicNumbers() {
	for alias := range c.plan.Aliases() {
		n, loser := alias.Number, alias.Entity
		winner := c.plan.Entity(n)
		if winner == loser {
			continue
		}
		c.add(cause{DuplicatePublic, winner.Exchange.Name, loser.Exchange.Name}, 1, func() Finding {
			f := Finding{
				Problem: fmt.Sprintf("%s belongs to both %s and %s, and calls to it reach only the first", n, winner.Number, loser.Number),
				Rows:    append(c.sourceRows(n, winner), c.sourceRows(n, loser)...),
				Mend:    "give one of them another public number; to ring both, assign the accesses of both to one number",
			}
			for _, x := range []*plan.Exchange{winner.Exchange, loser.Exchange} {
				if from := lineAt(x); from != nil {
					f.Example = new(sample.Call(from, n))
				}
			}
			return f
		})
	}
}

// sourceRows names the rows that give an entity a public number.
func (c *checker) sourceRows(n number.Number, e *plan.Entity) []Row {
	rows := []Row{c.numberRow(e)}
	if n != e.E164 && n != e.Number {
		return append(rows, row("aliases", "alias", n.String()))
	}
	for r := range c.plan.DDIRanges() {
		if rest, ok := strings.CutPrefix(e.Number.Digits(), r.Private); ok && len(rest) == r.Digits && r.Public+rest == n.Digits() {
			return append(rows, row("ddi_ranges", "number_prefix", r.Private, "digits", strconv.Itoa(r.Digits)))
		}
	}
	return rows
}

// regions finds the private numbers that do not begin with their region's codes (ECMA-155 7.4.1).
func (c *checker) regions() {
	for _, e := range c.plan.Entities {
		if e.Region == nil || !c.plan.IsComplete(e.Number) {
			continue
		}
		if local, ok := strings.CutPrefix(e.Number.Digits(), e.Region.Prefix); ok && local != "" {
			continue
		}
		c.add(cause{OutsideRegion, e.Exchange.Name, e.Region.Name}, 1, func() Finding {
			return Finding{
				Problem: fmt.Sprintf("%s at %s lies outside its region %s, whose numbers are %s and a local number",
					e.Number, e.Exchange.Name, e.Region.Name, e.Region.Prefix),
				Rows: []Row{c.numberRow(e), row("regions", "name", e.Region.Name)}, Example: c.example(e.Exchange, e.Number),
				Mend: "write the complete number, or set its exchange or its region to where it belongs",
			}
		})
	}
}

// assignments finds the numbers whose calls are refused at their own exchange.
func (c *checker) assignments() {
	for _, e := range c.plan.Entities {
		if len(e.Accesses)+len(e.Members)+len(e.Forwards) > 0 || e.Service != "" || e.SecondStage != "" {
			continue
		}
		c.add(cause{RingsNobody, e.Exchange.Name, ""}, 1, func() Finding {
			return Finding{
				Problem: fmt.Sprintf("%s at %s rings no access and starts no service", e.Number, e.Exchange.Name),
				Rows:    []Row{c.numberRow(e)}, Example: c.example(e.Exchange, e.Number),
				Mend: "add a row for it to assignments, set its service, or delete it",
			}
		})
	}
}

// classes finds the accesses that nothing bars.
func (c *checker) classes() {
	for _, x := range c.plan.Exchanges {
		for _, l := range x.Accesses {
			if l.Access.Class != nil {
				continue
			}
			c.add(cause{NoClass, x.Name, ""}, 1, func() Finding {
				return Finding{
					Problem: fmt.Sprintf("access %s has no class, so it may call any number, premium and foreign ones too", l.Name),
					Rows:    []Row{lineRow(l)}, Example: new(sample.Dial(c.plan, l, sample.Strangers[0])),
					Mend: "set its class; one that allows everything has a single rule with an empty prefix",
				}
			})
		}
	}
}
