package check

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/internal/check/sample"
	"pinx/number"
	"pinx/plan"
)

// flawOf says why no telephone has an international number, in words that follow it, or returns "".
func flawOf(l *plan.Locale, n number.Number) string {
	if n.Kind() != number.International {
		return ""
	}
	switch r := l.International(n.Digits()); {
	case r.Head != "" && len(r.Head)+len(r.Tail) < len(n.Digits()):
		return "has a national prefix after its country code, and should be +" + r.Head + r.Tail
	case r.Verdict == plan.TooShort:
		return "is too short for its country"
	case r.Verdict == plan.TooLong:
		return "is too long for its country"
	case r.Verdict != plan.Whole:
		return "starts with no country's code"
	}
	return ""
}

// storedNumbers finds the public numbers in the plan that no carrier would deliver or accept.
func (c *checker) storedNumbers() {
	judge := func(kind Kind, x *plan.Exchange, n number.Number, what string, rows func() []Row) {
		flaw := flawOf(&x.Locale, n)
		if flaw == "" {
			return
		}
		c.add(cause{kind, x.Name, what}, 1, func() Finding {
			return Finding{
				Problem: fmt.Sprintf("The %s %s at %s %s.", what, n, x.Name, flaw), Rows: rows(), Example: c.example(x, n),
				Mend: "Write it as it is dialled from abroad: +, the country code, and the number without its national prefix.",
			}
		})
	}
	for a := range c.plan.Aliases() {
		judge(ImpossibleNumber, a.Entity.Exchange, a.Number, "DID", func() []Row { return c.sourceRows(a.Number, a.Entity) })
	}
	for _, x := range c.plan.Exchanges {
		judge(NoEmergencyIdentity, x, x.EmergencyCaller, "emergency caller ID", func() []Row { return []Row{exchangeRow(x)} })
		for _, l := range x.Accesses {
			if n := l.Access.EmergencyCaller; n != x.EmergencyCaller {
				judge(NoEmergencyIdentity, x, n, "emergency caller ID", func() []Row { return []Row{lineRow(l)} })
			}
		}
		for _, l := range x.Trunks {
			judge(ImpossibleNumber, x, l.Trunk.DefaultCaller, "default caller ID", func() []Row { return []Row{lineRow(l)} })
			judge(ImpossibleNumber, x, l.Trunk.AccessNumber, "access number", func() []Row { return []Row{lineRow(l)} })
		}
	}
	if len(c.plan.Exchanges) == 0 {
		return
	}
	x := c.plan.Exchanges[0]
	for alias, target := range c.plan.Abbreviations() {
		// The router drops a national prefix from a target by itself.
		if r := x.Locale.International(target.Digits()); r.Verdict != plan.Whole {
			judge(ImpossibleNumber, x, target, "speed dial number", func() []Row { return []Row{row("aliases", "alias", c.stored(alias))} })
		}
	}
	for digits := range c.plan.Contacts() {
		judge(ImpossibleNumber, x, number.New(number.International, digits), "contact", func() []Row { return []Row{row("contacts", "number", "+"+digits)} })
	}
}

// canMatch reports whether some international number starts with a prefix.
func canMatch(l *plan.Locale, prefix string) bool {
	switch r := l.International(prefix); {
	case prefix == "":
		return true
	case r.Verdict == plan.Malformed || r.Verdict == plan.TooLong:
		return false
	case r.Head == "" && len(prefix) > 2:
		return true
	case r.Head == "": // it may be the start of a calling code
		return r.Verdict == plan.Whole || len(prefix) == 1 || slices.ContainsFunc(strings.Split("0123456789", ""), func(d string) bool { return canMatch(l, prefix+d) })
	}
	// The reading has dropped a digit, as it does a national prefix. A few ranges do start so.
	for digits := prefix; len(digits) <= 15; digits += "1" {
		if r := l.International(digits); r.Verdict == plan.Whole && r.Head+r.Tail == digits {
			return true
		}
	}
	return false
}

const mendPrefix = "Write the prefix as the start of an international number: the country code first, with no 00 before it and no national prefix after it."

// impossible reports a prefix that no number has. What is a row's description, and starts a sentence.
func (c *checker) impossible(x *plan.Exchange, owner, what, prefix, mend string, r Row) {
	c.add(cause{ImpossiblePrefix, r.Table, owner}, 1, func() Finding {
		return Finding{
			Problem: fmt.Sprintf("%s has the prefix %s, which no number can match.", what, prefix),
			Rows:    []Row{r}, Example: c.example(x, sample.Strangers[0]), Mend: mend,
		}
	})
}

// impossibleRoute lets a route be that is there for ported numbers, whose route_as may be any digits.
func (c *checker) impossibleRoute(l *plan.Line, r plan.Route) {
	if c.routedAs == nil {
		c.routedAs = []string{}
		for _, digits := range c.plan.PortedPrefixes() {
			c.routedAs = append(c.routedAs, digits)
		}
		slices.Sort(c.routedAs)
	}
	if !anyStartsWith(c.routedAs, r.Prefix) {
		c.impossible(l.Exchange, l.Name, "A route of trunk "+l.Name, r.Prefix, mendPrefix, routeRow(l, r))
	}
}

func anyStartsWith(sorted []string, prefix string) bool {
	i, _ := slices.BinarySearch(sorted, prefix)
	return i < len(sorted) && strings.HasPrefix(sorted[i], prefix)
}

// prefixes finds those that can never match, in every table but the rate decks: coveredRoutes reads those.
func (c *checker) prefixes() {
	if len(c.plan.Exchanges) == 0 {
		return
	}
	var own []string
	for _, e := range c.plan.Entities {
		own = append(own, e.Number.Digits())
	}
	slices.Sort(own)
	// A private prefix may be there for a PBX outside the plan, or for a site that has no extension yet.
	isOwn := func(prefix string) bool {
		return prefix == "" || anyStartsWith(own, prefix) || c.plan.HasExits() && c.leadsOutside(prefix) || slices.ContainsFunc(c.plan.Regions, func(r *plan.Region) bool {
			return r.Level == 0 && r.Prefix != "" && (strings.HasPrefix(prefix, r.Prefix) || strings.HasPrefix(r.Prefix, prefix))
		})
	}
	c.trunkPrefixes(isOwn)
	c.classPrefixes(isOwn)
	first := c.plan.Exchanges[0]
	listed := func(table, prefix string) {
		if !canMatch(&first.Locale, prefix) {
			c.impossible(first, "", "A row of "+table, "+"+prefix, mendPrefix, row(table, "prefix", "+"+prefix))
		}
	}
	for prefix := range c.plan.BlockedPrefixes() {
		listed("blocked_callers", prefix)
	}
	for prefix := range c.plan.PortedPrefixes() {
		listed("ported_numbers", prefix)
	}
	for _, e := range c.plan.Entities {
		for _, f := range e.Forwards {
			if prefix, ok := strings.CutPrefix(string(f.Callers), "+"); ok && !canMatch(&e.Exchange.Locale, prefix) {
				c.impossible(e.Exchange, "", "The caller in a forward of "+c.stored(e.Number), "+"+prefix, mendPrefix, c.forwardRow(e, f))
			}
		}
	}
}

const mendOwnPrefix = "Write the prefix as the start of an extension in full, as the table numbers has it."

func (c *checker) trunkPrefixes(isOwn func(string) bool) {
	for l := range sample.Trunks(c.plan) {
		x := l.Exchange
		for _, prefix := range l.Trunk.Ranges {
			if !canMatch(&x.Locale, prefix) {
				c.impossible(x, l.Name, "A range of trunk "+l.Name, "+"+prefix, mendPrefix, row("trunk_ranges", "trunk", l.Name, "prefix", "+"+prefix))
			}
		}
		for _, prefix := range l.Trunk.Callers {
			if digits, public := strings.CutPrefix(prefix, "+"); public && !canMatch(&x.Locale, digits) || !public && !isOwn(prefix) {
				c.impossible(x, l.Name, "A caller of trunk "+l.Name, prefix, mendOwnPrefix, row("trunk_callers", "trunk", l.Name, "prefix", prefix))
			}
		}
		for r := range l.Trunk.Routes(plan.RoutePNP) {
			if !isOwn(r.Prefix) {
				c.impossible(x, l.Name+" pnp", "A private route of trunk "+l.Name, r.Prefix, mendOwnPrefix, routeRow(l, r))
			}
		}
		for r := range l.Trunk.Routes(plan.RouteEmergency) {
			if r.Prefix != "" && !c.beginsHelpNumber(r.Prefix) {
				c.impossible(x, l.Name+" emergency", "An emergency route of trunk "+l.Name, r.Prefix, "Leave the prefix empty, so that the route takes every emergency number.", routeRow(l, r))
			}
		}
	}
}

func (c *checker) beginsHelpNumber(prefix string) bool {
	return slices.ContainsFunc(c.plan.Exchanges, func(x *plan.Exchange) bool {
		codes := x.EmergencyNumbers()
		for _, h := range x.Locale.HelpNumbers() {
			codes = append(codes, h.Number)
		}
		slices.Sort(codes)
		return anyStartsWith(codes, prefix)
	})
}

// classPrefixes reads the rules of each class that a phone has.
func (c *checker) classPrefixes(isOwn func(string) bool) {
	seen := map[*plan.Class]bool{nil: true}
	for _, x := range c.plan.Exchanges {
		for _, l := range x.Accesses {
			for _, class := range [...]*plan.Class{l.Access.Class, l.Access.ForwardClass} {
				if !seen[class] {
					seen[class] = true
					c.classRules(x, class, isOwn)
				}
			}
		}
	}
}

func (c *checker) classRules(x *plan.Exchange, class *plan.Class, isOwn func(string) bool) {
	for _, r := range slices.Concat(class.Rules, class.Own) {
		code, mend := strconv.Itoa(phonenumbers.GetCountryCodeForRegion(r.Country)), mendPrefix
		switch {
		case r.Kind == plan.Short || r.Kind == plan.Own && isOwn(r.Prefix):
			continue
		case r.Kind == plan.Own:
			mend = mendOwnPrefix
		case r.Country != "" && !strings.HasPrefix(r.Prefix, code) && !strings.HasPrefix(code, r.Prefix):
			mend = "The rule is for " + r.Country + ", so start its prefix with " + code + ", or leave the country empty."
		case canMatch(&x.Locale, r.Prefix):
			continue
		}
		c.impossible(x, class.Name+" "+r.Prefix, "A rule of class "+class.Name, r.Prefix, mend,
			row("class_rules", "class", class.Name, "prefix", r.Prefix, "country", r.Country, "kind", string(r.Kind)))
	}
}
