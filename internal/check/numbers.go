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
				Problem: fmt.Sprintf("The DID %s belongs to both extension %s and extension %s, and calls to it reach only the first.", n, c.stored(winner.Number), c.stored(loser.Number)),
				Rows:    append(c.sourceRows(n, winner), c.sourceRows(n, loser)...),
				Mend:    "Give one of them another DID. To ring both, make a ring group.",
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
				Problem: fmt.Sprintf("Extension %s at %s does not belong in its region %s, whose numbers start with %s.",
					c.stored(e.Number), e.Exchange.Name, e.Region.Name, e.Region.Prefix),
				Rows: []Row{c.numberRow(e), row("regions", "name", e.Region.Name)}, Example: c.example(e.Exchange, e.Number),
				Mend: "Write the number in full, with its site code, or set its exchange or region to where it belongs.",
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
				Problem: fmt.Sprintf("Extension %s at %s rings no phone, has no forward and starts no service.", c.stored(e.Number), e.Exchange.Name),
				Rows:    []Row{c.numberRow(e)}, Example: c.example(e.Exchange, e.Number),
				Mend: "Add a row for it to assignments, members or forwards, set its service, or delete it.",
			}
		})
	}
}

// phoneRows finds the phones that nothing bars, and those that nobody can call.
func (c *checker) phoneRows() {
	for _, x := range c.plan.Exchanges {
		for _, l := range x.Accesses {
			finding := func(problem, mend string) func() Finding {
				return func() Finding {
					return Finding{
						Problem: fmt.Sprintf(problem, phoneName(l)), Mend: mend,
						Rows: []Row{lineRow(l)}, Example: new(sample.Dial(c.plan, l, sample.Strangers[0])),
					}
				}
			}
			if l.Access.Class == nil {
				c.add(cause{NoClass, x.Name, ""}, 1, finding("Phone %s has no class, so it may call any number, premium and foreign ones too.",
					"Set its class. A class that allows everything has one rule with an empty prefix."))
			}
			if l.Access.Default == nil {
				c.add(cause{NoNumber, x.Name, ""}, 1, finding("Phone %s has no extension, so nobody can call it and it has no caller ID.",
					"Add a row for it to assignments, or set its default_number."))
			}
		}
	}
}
