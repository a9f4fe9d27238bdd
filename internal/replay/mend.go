package replay

import (
	"cmp"
	"fmt"
	"strings"

	"pinx/internal/callfmt"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
	"pinx/store"
)

// sql writes a mend with its statement. Each %s stands for a value.
func sql(what, statement string, values ...string) string {
	literals := make([]any, len(values))
	for i, v := range values {
		literals[i] = store.Quote(v)
	}
	return what + ": " + fmt.Sprintf(statement, literals...) + ";"
}

func (a advice) called() string { return callfmt.Key(cmp.Or(a.d.Called, a.d.Destination)) }

// phones returns the phones that the old PBX rang, as far as the plan has them.
func (a advice) phones() (phones []*plan.Line) {
	for _, leg := range a.c.legs {
		if leg.line != nil && leg.line.Access != nil {
			phones = append(phones, leg.line)
		}
	}
	return phones
}

func (a advice) ownNumber(dialled string) string {
	phones, key := a.phones(), a.prefix()+dialled
	rule := a.exchange.DialPlan.Match(dialled)
	var mend string
	switch {
	case !number.IsDigits(dialled):
		return "add a row to dial_rules for the code, with what it means"
	case a.entity(dialled) != nil && len(a.entity(dialled).Accesses) > 0:
		mend = "let the number be dialled:"
	case len(phones) == 0:
		return "import its phone, or add it to numbers and its phones to assignments"
	case len(phones) == 1 && len(a.c.legs) == 1 && phones[0].Access.Default != nil:
		mend = sql("make it a further number of the phone that rang", `INSERT INTO aliases (alias, number) VALUES (%s, %s)`, key, callfmt.Key(phones[0].Access.Default.Number))
	default:
		mend = sql("add it, with the phones that rang", `INSERT OR IGNORE INTO numbers (number, exchange) VALUES (%s, %s)`, key, a.exchange.Name)
		var rows []string
		for _, phone := range phones {
			rows = append(rows, fmt.Sprintf("(%s, %s)", store.Quote(key), store.Quote(phone.Name)))
		}
		mend += " INSERT INTO assignments (number, access) VALUES " + strings.Join(rows, ", ") + ";"
	}
	if a.exchange.DialPlan != nil && (rule == nil || rule.Means != plan.MeansLocal) {
		mend += strings.TrimPrefix(sql("", `INSERT INTO dial_rules (dial_plan, pattern, means) VALUES (%s, %s, 'local')`, a.exchange.DialPlan.Name, dialled), ":")
	}
	return mend
}

func (a advice) did(dialled string) string {
	public, phones := a.publicNumber(dialled), a.phones()
	switch {
	case public == "":
		return "if the carrier sends only a DID's last digits, give the extension its whole DID in numbers.e164; " +
			"if these digits are an account's name, set the trunk's attendant or called_from"
	case len(a.c.legs) == 1 && len(phones) == 1 && phones[0].Access.Default != nil:
		own, shared := callfmt.Key(phones[0].Access.Default.Number), 0
		for shared < min(len(own), len(public)-1) && own[len(own)-1-shared] == public[len(public)-1-shared] {
			shared++
		}
		if shared < 2 || !phones[0].Access.Default.E164.IsZero() {
			return sql("give it to the phone that rang", `INSERT INTO aliases (alias, number) VALUES (%s, %s)`, "+"+public, own)
		}
		return sql("it ends as the extension does, so if the whole block is yours, add that", `INSERT INTO ddi_ranges (number_prefix, e164_prefix, digits) VALUES (%s, %s, 2)`,
			own[:len(own)-2], "+"+public[:len(public)-2])
	}
	return "give +" + public + " to the ring group, service or extension that took the call, in numbers.e164 or aliases"
}

func (a advice) rule() string {
	if len(a.c.legs) == 0 || a.exchange.DialPlan == nil {
		return "add a row to dial_rules that means 'public', with the prefix that staff dial for an outside line"
	}
	prefix, prepend := a.outsideRule(a.c)
	rest, pattern := strings.TrimPrefix(string(a.c.Dialled), prefix), "X."
	if prefix == "" || prepend != "" {
		pattern = strings.Repeat("X", len(rest))
	}
	if prefix == "" && a.exchange.DialPlan.Match(rest) != nil { // it must be more specific than that rule
		pattern = rest[:min(2, len(rest))] + pattern[min(2, len(rest)):]
	}
	if old := a.exchange.DialPlan.Match(string(a.c.Dialled)); old != nil && old.Means == plan.MeansPublic && old.Prefix != "" && prefix == "" && prepend == "" {
		return sql("staff dial no outside prefix, so take it off the rule", `UPDATE dial_rules SET prefix = '' WHERE dial_plan = %s AND prefix = %s AND means = 'public'`,
			a.exchange.DialPlan.Name, old.Prefix)
	}
	return sql("add a dial rule", `INSERT INTO dial_rules (dial_plan, prefix, pattern, prepend, means) VALUES (%s, %s, %s, %s, 'public')`,
		a.exchange.DialPlan.Name, prefix, pattern, prepend)
}

func (a advice) route(what, priority string) string {
	old := a.leg
	if old == nil && len(a.c.legs) > 0 {
		old = &a.c.legs[0]
	}
	if old == nil || old.line == nil || old.line.Trunk == nil {
		return "add a row to routes for the trunk that is to carry them"
	}
	sort, prefix := "pnp", a.d.Destination.Digits()
	switch {
	case a.d.Emergency:
		sort, prefix = "emergency", ""
	case a.d.Destination.Kind() == number.E164:
		sort = "short"
	case a.d.Destination.Kind() == number.International:
		sort = "e164"
		// At home, the digit after the country code tells mobiles and the like from the rest.
		length := len(a.exchange.Locale.CallingCode()) + 2
		if !strings.HasPrefix(prefix, a.exchange.Locale.CallingCode()) {
			length = 2
		}
		prefix = prefix[:min(length, len(prefix))]
	}
	return sql(what, `INSERT INTO routes (trunk, plan, prefix, priority) VALUES (%s, %s, %s, `+cmp.Or(priority, "1")+`)`, old.line.Name, sort, prefix)
}

func (a advice) service(dialled string) string {
	name := cmp.Or(services[a.c.app], "menu")
	const what = "keep that part of your dialplan as a service in the context pinx-services, and lead to it"
	if a.d.Action == routing.Dial && a.d.Legs[0].Line.Access != nil || a.exchange.DialPlan == nil {
		return what + " by numbers.service, or outside opening hours by a row of forwards"
	}
	return sql(what, `INSERT INTO dial_rules (dial_plan, prefix, means, target) VALUES (%s, %s, 'service', %s)`, a.exchange.DialPlan.Name, dialled, name)
}

// services names a service after the application that answered.
var services = map[string]string{
	"voicemailmain": "voicemail", "voicemail": "leave-message", "confbridge": "conference", "meetme": "conference", "conference": "conference",
	"queue": "queue", "echo": "echo", "playback": "announcement", "park": "park", "parkedcall": "park", "page": "page",
}

func (a advice) member() string {
	const or = ", or a row of forwards if it rings only afterwards"
	switch l, public := a.leg.line, a.publicNumber(a.leg.number); {
	case l == nil:
		return "import the file that has the endpoint " + callfmt.Plain(a.leg.String())
	case l.Access != nil:
		return sql("add the phone to the number"+or, `INSERT INTO assignments (number, access) VALUES (%s, %s)`, a.called(), l.Name)
	case public != "":
		return sql("add the outside number as a member"+or, `INSERT INTO members (number, member) VALUES (%s, %s)`, a.called(), "+"+public)
	}
	return "add a row to members" + or
}

func (a advice) otherTarget() string {
	const own = "; if a phone forwarded them by itself, nothing is wrong"
	if a.leg == nil || a.d.Called.IsZero() {
		return "add a row to dial_rules that is more specific than the one which reads these digits now" + own
	}
	target := "+" + a.publicNumber(a.leg.number)
	if l := a.leg.line; l.Access != nil && l.Access.Default != nil {
		target = callfmt.Key(l.Access.Default.Number)
	}
	public := "+" + a.publicNumber(string(a.c.Dialled))
	if a.c.line.Trunk != nil && a.leg.line.Access != nil && target != "+" && a.isAlias(public) {
		return sql("give the DID to the phone that rang"+own, `UPDATE aliases SET number = %s WHERE alias = %s`, target, public)
	}
	if target == "+" {
		return "correct the number's rows in assignments, aliases or forwards" + own
	}
	return sql("correct the number's rows in assignments or aliases, or forward it"+own+". A forward", `INSERT INTO forwards (number, target) VALUES (%s, %s)`, a.called(), target)
}

// isAlias reports whether a public number rings an entity by a row of aliases.
func (a advice) isAlias(public string) bool {
	n := number.New(number.International, public[1:])
	e := a.plan.Entity(n)
	return e != nil && e.Number != n && a.plan.PrivateFor(n.Digits()).IsZero() && (e.E164 != n || n == a.exchange.EmergencyCaller)
}

func (a advice) otherNumber() string {
	lead, rest := a.exchange.Locale.Write(a.d.Destination.Digits())
	for _, form := range []string{a.d.Destination.String(), lead + rest, a.d.Destination.Digits()} {
		if extra, ok := strings.CutSuffix(a.leg.number, form); ok && a.leg.line.Trunk != nil && a.publicNumber(a.leg.number) == "" {
			return sql("the carrier seems to want a prefix", `UPDATE trunks SET tech_prefix = %s WHERE name = %s`, extra, a.leg.line.Name)
		}
	}
	return a.rule()
}

func (a advice) format() string {
	l := a.leg.line
	if l != nil && l.Trunk != nil {
		if format := a.formOf(strings.TrimPrefix(a.leg.number, l.Trunk.TechPrefix), a.d.Destination.Digits()); format != "" && format != l.Format {
			return sql("unless the carrier takes both, set the trunk's format", `UPDATE trunks SET format = %s WHERE name = %s`, string(format), l.Name)
		}
	}
	return "see that the far end takes the form that trunks.format gives"
}
