package adopt

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pinx/internal/callfmt"
	"pinx/internal/importer"
	"pinx/internal/importer/pbxconf"
	"pinx/number"
	"pinx/plan"
)

// maxDigits is the length of the longest complete private number.
const maxDigits = 15

func (a *adoption) prefix() string {
	if a.exchange.Region == nil {
		return ""
	}
	return a.exchange.Region.Prefix
}

func (a *adoption) extensionOf(e *plan.Entity) string {
	return strings.TrimPrefix(callfmt.Key(e.Number), a.prefix())
}

// own returns the number that an extension has in the plan, as a key of numbers, and its entity or nil.
func (a *adoption) own(extension string) (string, *plan.Entity) {
	n := a.plan.Complete(a.prefix() + extension)
	if digits, public := strings.CutPrefix(extension, "+"); public {
		return extension, a.plan.Entity(number.New(number.International, digits))
	}
	return n.Digits(), a.plan.Entity(n)
}

func (a *adoption) phones() []*line {
	return slices.DeleteFunc(slices.Clone(a.lines), func(l *line) bool { return l.Role != pbxconf.Phone })
}

func (a *adoption) addPhones() error {
	class, err := a.class()
	if err != nil {
		return err
	}
	phones := a.phones()
	a.chooseExtensions(phones)
	a.choosePublicNumbers(phones)
	written := map[string]bool{} // a number takes its name from its first phone
	for _, l := range phones {
		key, e := "", (*plan.Entity)(nil)
		if l.extension != "" {
			key, e = a.own(l.extension)
		}
		first := key != "" && !written[key]
		if written[key] = true; first {
			a.writeNumber(l, key, e)
		}
		if a.exchange.Line(l.endpoint) != nil {
			continue
		}
		var dialString string
		if l.endpoint != l.Name { // a device of another technology is called without a number
			dialString = l.endpoint
		}
		l.action = cmp.Or(l.action, Added)
		if first && e != nil && len(e.Accesses) == 1 && a.isMadeUp(e.Accesses[0]) {
			a.sql(`UPDATE accesses SET endpoint = %s, dial_string = %s, class = coalesce(%s, class) WHERE name = %s`,
				l.endpoint, dialString, a.Class, e.Accesses[0].Name)
			continue
		}
		name := a.freshName(a.exchange.Name + "-" + l.Name)
		a.sql(`INSERT INTO accesses (name, exchange, endpoint, default_number, class, dial_string) VALUES (%s, %s, %s, %s, %s, %s)`,
			name, a.exchange.Name, l.endpoint, key, class, dialString)
		if key != "" {
			a.sql(`INSERT INTO assignments (number, access) VALUES (%s, %s)`, key, name)
		}
	}
	a.addSecondNumbers(phones, written)
	return nil
}

// isMadeUp reports whether a phone is as init left it, and the PBX has no such endpoint.
func (a *adoption) isMadeUp(phone *plan.Line) bool {
	e := phone.Access.Default
	return e != nil && e.Name == "" && phone.Endpoint == a.extensionOf(e) && phone.DialString == "" && a.byEndpoint[phone.Endpoint] == nil
}

// writeNumber lets a caller ID's name replace the plan's. A section's name only fills a gap.
func (a *adoption) writeNumber(l *line, key string, e *plan.Entity) {
	if e == nil {
		l.CallerName = cmp.Or(l.CallerName, l.Name)
		a.sql(`INSERT INTO numbers (number, exchange, name, e164) VALUES (%s, %s, %s, %s)`, key, a.exchange.Name, l.CallerName, l.public.String())
		return
	}
	if l.CallerName = cmp.Or(l.CallerName, e.Name, l.Name); l.CallerName != e.Name || !l.public.IsZero() {
		a.sql(`UPDATE numbers SET name = %s, e164 = coalesce(%s, e164) WHERE number = %s`, l.CallerName, l.public.String(), key)
		if a.exchange.Line(l.endpoint) != nil {
			l.action = Changed
		}
	}
}

// addSecondNumbers makes an alias of each further extension that a new or changed phone has.
func (a *adoption) addSecondNumbers(phones []*line, taken map[string]bool) {
	for _, l := range phones {
		for _, c := range l.Numbers {
			alias, e := a.own(c.Digits)
			if c.Source != pbxconf.FromAlias || !c.IsExtension() || l.extension == "" || l.action == "" || e != nil || taken[alias] || a.obstacle(c.Digits) != "" {
				continue
			}
			key, _ := a.own(l.extension)
			a.sql(`INSERT INTO aliases (alias, number) VALUES (%s, %s)`, alias, key)
			taken[alias] = true
		}
	}
}

// class returns the class of new phones. Where there are no phones to go by, it is the one that init would give.
func (a *adoption) class() (string, error) {
	counts := map[string]int{}
	for _, l := range a.exchange.Accesses {
		if l.Access.Class != nil {
			counts[l.Access.Class.Name]++
		}
	}
	class := "international"
	if len(counts) > 0 {
		class = slices.MaxFunc(slices.Sorted(maps.Keys(counts)), func(a, b string) int { return counts[a] - counts[b] })
	}
	err := a.tx.Conn().QueryRowContext(a.ctx, `SELECT coalesce(max(name), '') FROM classes WHERE name = ?`, cmp.Or(a.Class, class)).Scan(&class)
	if err == nil && a.Class != "" && class == "" {
		err = fmt.Errorf("the plan has no class %.64q", a.Class)
	}
	return class, err
}

func (a *adoption) chooseExtensions(phones []*line) {
	claims := map[string]int{} // how many phones show a number or are named by it
	for _, l := range phones {
		own := map[string]bool{}
		for _, c := range l.Numbers {
			if (c.Source == pbxconf.FromCallerID || c.Source == pbxconf.FromName) && !own[c.Digits] {
				claims[c.Digits], own[c.Digits] = claims[c.Digits]+1, true
			}
		}
	}
	var without []string
	for _, l := range phones {
		if l.extension == "" {
			l.extension, l.from = a.guessExtension(l, claims)
		}
		if old := a.exchange.Line(l.endpoint); old != nil {
			guess := l.extension
			if l.extension = ""; old.Access.Default != nil && old.Access.Default.Exchange == a.exchange {
				l.extension = a.extensionOf(old.Access.Default)
			}
			if l.extension != guess { // the name in the files may be that of another number
				l.from, l.CallerName, l.Numbers = "the plan", "", nil
			}
		} else if why := a.obstacle(l.extension); why != "" {
			a.notef("%s did not get the extension %s, because %s", l.endpoint, l.extension, why)
			l.extension = ""
		}
		if l.extension == "" {
			l.from, without = "", append(without, l.endpoint)
		}
	}
	if len(without) > 0 {
		a.notef("no call can reach a phone without an extension: give one to %s, as in --as %s=201", some(without), without[0])
	}
}

// guessExtension takes the first short number, but not a caller ID that others share: that is a
// group's or the reception's. Failing that it takes a long one.
func (a *adoption) guessExtension(l *line, claims map[string]int) (string, pbxconf.Source) {
	named := slices.ContainsFunc(l.Numbers, func(c pbxconf.Clue) bool { return c.Source == pbxconf.FromName && c.IsExtension() })
	for _, c := range l.Numbers {
		shared := c.Source == pbxconf.FromCallerID && claims[c.Digits] > 1 && named && !isTwin(l.Name, c.Digits)
		if c.IsExtension() && !shared && c.Source != pbxconf.FromOutbound {
			return c.Digits, c.Source
		}
	}
	for _, c := range l.Numbers {
		if c.Source == pbxconf.FromOutbound || c.Source == pbxconf.FromCallerID && claims[c.Digits] > 1 {
			continue
		}
		n, err := importer.PublicNumber(a.plan, a.exchange, c.Digits)
		local, inRange := strings.CutPrefix(a.plan.PrivateFor(n.Digits()).Digits(), a.prefix())
		switch {
		case err == nil && inRange && local != "":
			return local, c.Source
		case err == nil && (c.Digits[0] == '+' || c.Digits[0] == '0'):
			return n.String(), c.Source
		case c.Digits[0] != '+':
			return c.Digits, c.Source
		}
	}
	return "", ""
}

// isTwin reports whether a name is that of an extension's second device, such as FreePBX's 99201.
func isTwin(name, extension string) bool {
	return len(extension) >= 3 && strings.HasSuffix(name, extension)
}

// obstacle says why a new phone cannot have an extension, or returns "".
func (a *adoption) obstacle(extension string) string {
	key, e := a.own(extension)
	prefixed := func(r *plan.Rule) bool { return r.Means == plan.MeansPublic && r.Prefix != "" }
	switch {
	case extension == "":
	case len(strings.TrimPrefix(key, "+")) > maxDigits:
		return "it is too long"
	case e == nil && a.exchange.Locale.IsEmergency(extension) && !slices.ContainsFunc(a.exchange.DialPlan.Rules(), prefixed):
		return "it is an emergency number, which nobody could then dial"
	case e == nil:
	case e.Exchange != a.exchange:
		return "the plan has that number at exchange " + e.Exchange.Name
	case callfmt.Key(e.Number) != key || e.Service != "" || e.SecondStage != "":
		return "the plan has that number for a service or as an alias"
	}
	return ""
}

// choosePublicNumbers takes an outside caller ID for a phone's DID only if it is that phone's alone.
// Many phones show the main number, while here a public number also rings its owner.
func (a *adoption) choosePublicNumbers(phones []*line) {
	owners := map[number.Number]map[string]bool{}
	for _, l := range phones {
		for _, c := range l.Numbers {
			if c.IsExtension() || c.Source != pbxconf.FromCallerID && c.Source != pbxconf.FromOutbound {
				continue
			}
			n, err := importer.PublicNumber(a.plan, a.exchange, c.Digits)
			if err != nil || strings.Trim(c.Digits, "0") == "" { // FreeSWITCH's example is all zeros
				continue
			}
			if l.public = n; owners[n] == nil {
				owners[n] = map[string]bool{}
			}
			owners[n][l.extension] = true
		}
	}
	var left []string
	for _, l := range phones {
		n := l.public
		key, e := a.own(l.extension)
		ranged := a.plan.PrivateFor(n.Digits()).Digits()
		switch l.public = (number.Number{}); {
		case n.IsZero() || l.extension == "" || key == n.String() || ranged == key || e != nil && a.plan.Entity(n) == e:
		case len(owners[n]) > 1 || ranged != "" || a.plan.Entity(n) != nil || key[0] == '+' || e != nil && !e.E164.IsZero():
			left = append(left, l.endpoint)
		default:
			l.public = n
		}
	}
	if len(left) > 0 {
		a.notef("the outside caller ID of %s was left out, since it is also another's or the plan gives another: "+
			"such a phone shows its own DID, or else the trunk's default_caller", some(left))
	}
}
