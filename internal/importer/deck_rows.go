package importer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/internal/lazyregexp"
	"pinx/plan"
)

// What a deck says of a row beside its price.
var (
	withdrawn = lazyregexp.New(`(?i)^(?:(?:code|prefix|destination|route|to be|pending) )*` +
		`(?:del(?:eted?)?|remov(?:ed?|al)|block(?:ed)?|barred|closed?|discontinued|terminated|withdrawn|expired|cancell?ed|suspended|` +
		`inactive|disabled|unavailable|not (?:available|offered|supported)|no service|gelöscht|gesperrt|entfällt|supprimé|bloqué)\b`)
	offered = lazyregexp.New(`(?i)^$|new|add|incr|decr|chang|same|current|active|open|enabled|live|valid|ok|none|neu|aktiv|^(?:up|down|nc|[-=+])$`)

	anyOrigin = lazyregexp.New(`(?i)^(?:|\*|all\b.*|any\b.*|default|standard|others?|row|rest of (?:the )?world|international|non\W?(?:eea|eu))$`)
	european  = lazyregexp.New(`(?i)^(?:from |intra\W?)?(?:eea|eu|ewr)\b`)
	inTheUS   = lazyregexp.New(`\b(?:USA?|United States|Canada)\b|, ?[A-Z]{2}$`)
)

// eea lists the countries whose calls decks price as European.
const eea = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IS IT LI LT LU LV MT NL NO PL PT RO SE SI SK"

// site is where a deck's trunk is.
type site struct{ country, callingCode string }

// siteOf returns nil after an error. It spares a large plan being compiled once more.
func (db *database) siteOf(trunk string) (s *site) {
	var country string
	db.each(`SELECT x.country FROM trunks t JOIN exchanges x ON x.name = t.exchange WHERE t.name = ?`, []any{trunk}, []any{&country}, func() {
		s = &site{country, strconv.Itoa(phonenumbers.GetCountryCodeForRegion(country))}
	})
	return s
}

// dropWithdrawn takes out the rows that the carrier lists only to say that it does not carry them.
func (d *Deck) dropWithdrawn() {
	t := d.table
	status, change := t.Column("status"), t.Column("change")
	if status == nil && change == nil {
		return
	}
	var gone, unknown tally
	t.Drop(func(i int) bool {
		ended := withdrawn.MatchString(status.Text(i)) || withdrawn.MatchString(change.Text(i))
		if ended {
			gone.add(t.Row(i))
		} else if !offered.MatchString(status.Text(i)) {
			unknown.add(t.Row(i))
		}
		return ended
	})
	gone.note(t, "the deck marks the prefix as deleted or blocked, so it gets no route; a shorter prefix may still carry its calls, unless a class bars them")
	unknown.note(t, "its status is none that is known, so the rate is taken as offered")
}

// chooseOrigins keeps, of the rates that differ only in where a call comes from, the one for an
// exchange: that which names its country, else its part of the world, else everybody. Of equals, and
// where none is for it, the dearest stays, so that a guess never makes a carrier look cheap.
func (d *Deck) chooseOrigins(x *site) {
	origin := d.table.Column("origin")
	if origin == nil {
		return
	}
	fit := func(e *entry) int {
		text := origin.Text(e.row)
		words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;|/ +", r) })
		switch {
		case slices.Contains(words, x.callingCode) || slices.Contains(words, x.country):
			return 3
		case european.MatchString(text) && strings.Contains(eea, x.country):
			return 2
		case anyOrigin.MatchString(text):
			return 1
		}
		return 0
	}
	kept := d.entries[:0]
	for _, e := range d.entries {
		last := len(kept) - 1
		if last < 0 || e.compare(&kept[last].route) != 0 {
			kept = append(kept, e)
		} else if better := fit(&e) - fit(&kept[last]); better > 0 || better == 0 && e.Cost > kept[last].Cost {
			kept[last] = e
		}
	}
	if others := len(d.entries) - len(kept); others > 0 {
		d.table.Notef("the deck is priced by origin: each prefix has its rate for calls from %s, or else its dearest, and %d other rates were passed over",
			x.country, others)
	}
	d.entries = kept
}

// doubtAreaCodes refuses bare codes that are all North American area codes, such as 201 or 212555,
// if anything else points there too. As country codes they would be Egypt and Morocco.
func (d *Deck) doubtAreaCodes(x *site) {
	p, t := d.prefixColumns(), d.table
	if p.whole == nil || p.Prepend != "" || t.Len() == 0 {
		return
	}
	areas, named := map[string]bool{}, false
	for i := range t.Len() {
		code := strings.NewReplacer("(", "", ")", "", "-", "", " ", "").Replace(p.whole.Code(i))
		if !northAmericanCode.MatchString(code) {
			return
		}
		areas[code[:3]] = true
		named = named || inTheUS.MatchString(t.Column("name").Text(i))
	}
	assigned, countries := 0, map[int]bool{}
	for area := range areas {
		national, _ := strconv.ParseUint(area+"2345678", 10, 64)
		if phonenumbers.IsValidNumber(&phonenumbers.PhoneNumber{CountryCode: new(int32(1)), NationalNumber: &national}) {
			assigned++
		}
		countries[countryCodeOf(area)] = true
	}
	if 10*assigned >= 9*len(areas) && (named || x.callingCode == "1" || len(countries) > 1 || countries[0]) {
		p.whole.Ask(0, askNorthAmerican)
	}
}

// countryCodeOf returns the country code that leads three digits, or 0.
func countryCodeOf(digits string) int {
	for length := 1; length <= len(digits); length++ {
		code, _ := strconv.Atoi(digits[:length])
		if phonenumbers.GetRegionCodeForCountryCode(code) != phonenumbers.UNKNOWN_REGION {
			return code
		}
	}
	return 0
}

var northAmericanCode = lazyregexp.New(`^[2-9]\d\d(?:[2-9]\d\d\d{0,4})?$`)

// bridgeToFutureRates keeps today's route for each prefix whose only rates are still to come. A
// carrier that announces a price for next month carries the calls meanwhile, at the old one.
func (d *Deck) bridgeToFutureRates(old []storedRoute, today plan.Date) {
	inForce := func(r *route) bool { return r.ValidFrom <= today && (r.ValidTo == 0 || today <= r.ValidTo) }
	if !slices.ContainsFunc(d.entries, func(e entry) bool { return e.ValidFrom > today }) {
		return
	}
	offeredToday, oldToday := map[string]bool{}, map[string][]route{}
	for i := range d.entries {
		if e := &d.entries[i]; inForce(&e.route) {
			offeredToday[e.Prefix] = true
		}
	}
	for i := range old {
		if r := &old[i].route; inForce(r) {
			oldToday[r.Prefix] = append(oldToday[r.Prefix], *r)
		}
	}
	var kept tally
	for _, e := range d.entries { // only those that it has now: the loop appends
		if e.ValidFrom <= today || offeredToday[e.Prefix] {
			continue
		}
		for length := len(e.Prefix); length >= 0 && !offeredToday[e.Prefix[:length]]; length-- {
			for _, r := range oldToday[e.Prefix[:length]] {
				r.Prefix, offeredToday[e.Prefix] = e.Prefix, true
				d.entries = append(d.entries, entry{r, e.row})
			}
			if offeredToday[e.Prefix] {
				kept.add(d.table.Row(e.row))
				break
			}
		}
	}
	slices.SortStableFunc(d.entries, func(a, b entry) int { return a.compare(&b.route) })
	d.entries = slices.CompactFunc(d.entries, func(a, b entry) bool { return a.compare(&b.route) == 0 })
	kept.note(d.table, "the prefix has only a future rate, so it keeps today's route until then")
}
