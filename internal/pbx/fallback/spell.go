package fallback

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/number"
	"pinx/plan"
)

// This file only proposes digits. Whatever it gets wrong, routing refuses.

const (
	longestTail = 6    // of a DDI number, where a carrier sends only its last digits
	maxHeads    = 1000 // entries for one dial rule
	maxCodes    = 2    // hide and show codes before an emergency number
)

// spellings returns the ways in which a line might send one of the exchange's numbers.
func (b *builder) spellings(l *plan.Line, alias plan.Alias) (all []shape) {
	var dialled []shape
	for _, form := range b.forms(alias) {
		if number.IsDigits(form.Prefix) {
			all = append(all, form)
		}
		if all = append(all, shape{Prefix: form.Prefix}); strings.HasPrefix(form.Prefix, "+") {
			dialled = append(dialled, shape{Prefix: form.Prefix})
		}
		dialled = append(dialled, b.byRules(form)...)
	}
	switch digits := alias.Number.Digits(); {
	case l.Access != nil || l.Format == plan.FormatDialled:
		all = slices.Concat(all, dialled, b.behindCodes(dialled))
	case l.Trunk.Kind == plan.Tie:
		all = append(all, dialled...)
	case alias.Number.Kind() == number.International:
		for length := 1; length <= min(longestTail, len(digits)); length++ {
			all = append(all, shape{Prefix: digits[len(digits)-length:]})
		}
	}
	return all
}

// forms returns a number in each type that it has.
func (b *builder) forms(alias plan.Alias) (forms []shape) {
	n := alias.Number
	switch {
	case n.Kind() == number.International:
		return b.publicForms(n.Digits())
	case !b.plan.IsComplete(n):
		return []shape{{Kind: n.Kind(), Prefix: n.Digits()}}
	case n.Kind() == number.Implicit: // in a network with no regions
		return []shape{{Kind: number.Local, Prefix: n.Digits()}}
	}
	for _, region := range b.plan.Regions {
		if digits, ok := strings.CutPrefix(n.Digits(), region.Prefix); ok && digits != "" {
			forms = append(forms, shape{Kind: number.Regional(region.Level), Prefix: digits})
		}
	}
	return append(forms, shape{Kind: number.PNP, Prefix: n.Digits()})
}

func (b *builder) publicForms(digits string) (forms []shape) {
	locale := &b.exchange.Locale
	written := []string{"+" + digits, digits, b.exitPrefix() + digits}
	if significant, home := strings.CutPrefix(digits, locale.CallingCode()); home {
		subscriber := strings.TrimPrefix(significant, locale.AreaCode)
		written = append(written, b.nationalPrefix()+significant, significant, subscriber)
		forms = []shape{{Kind: number.National, Prefix: significant}, {Kind: number.Subscriber, Prefix: subscriber}}
	}
	for _, text := range written {
		forms = append(forms, shape{Kind: number.E164, Prefix: text})
	}
	return forms
}

func (b *builder) exitPrefix() string {
	prefix, _ := b.exchange.Locale.Write("") // which is in no country
	return prefix
}

func (b *builder) nationalPrefix() string {
	return phonenumbers.GetNddPrefixForRegion(b.exchange.Locale.Country, true)
}

// byRules returns the digits that the dial rules would turn into a typed number.
func (b *builder) byRules(form shape) (dialled []shape) {
	for _, r := range b.exchange.DialPlan.Showing() {
		if rest, ok := strings.CutPrefix(form.Prefix, r.Prepend); ok && r.Means.Kind() == form.Kind && r.Whole.Matches(r.Prefix+rest) {
			dialled = append(dialled, shape{Prefix: r.Prefix + rest})
		}
	}
	return dialled
}

// behindCodes puts each hide and show code before each of some shapes.
func (b *builder) behindCodes(shapes []shape) (coded []shape) {
	for _, r := range b.codes {
		for _, s := range shapes {
			if rest, ok := strings.CutPrefix(s.Prefix, r.Prepend); ok && r.Prepend != "" {
				coded = append(coded, shape{Prefix: r.Prefix + rest, Digits: s.Digits, Open: s.Open})
			}
			s.Prefix = r.Prefix + s.Prefix
			coded = append(coded, s)
		}
	}
	return coded
}

// emergencyShapes returns whatever might be an emergency call from some line, the broadest first.
// A tie can bring another country's numbers.
func (b *builder) emergencyShapes() ([]shape, error) {
	var dialled, typed []shape
	for _, r := range slices.Backward(b.exchange.DialPlan.Rules()) {
		shapes := shapesOf(r.Whole)
		if shapes == nil && r.Means == plan.MeansEmergency {
			return nil, fmt.Errorf("dial plan %s: the emergency rule with %s takes more than %d entries in a static dialplan: split or narrow its pattern",
				b.exchange.DialPlan.Name, r, maxHeads)
		}
		dialled = append(dialled, shapes...)
	}
	var codes []string
	for _, x := range b.plan.Exchanges {
		codes = append(codes, x.EmergencyNumbers()...)
	}
	slices.Sort(codes)
	for _, code := range slices.Compact(codes) {
		for _, kind := range []number.Kind{number.E164, number.National, number.Subscriber, number.PNP} {
			typed = append(typed, shape{Kind: kind, Prefix: code})
		}
		dialled = append(dialled, b.byRules(shape{Kind: number.E164, Prefix: code})...)
		dialled = append(dialled, shape{Prefix: code})
		for _, r := range b.exchange.DialPlan.Rules() {
			dialled = append(dialled, shape{Prefix: r.Prefix + code})
		}
	}
	all := slices.Concat(typed, dialled)
	for range maxCodes {
		dialled = b.behindCodes(dialled)
		all = append(all, dialled...)
	}
	return all, nil
}

// shapesOf spells a pattern out as far as it is narrower than any digit. It returns nil for too many.
func shapesOf(p plan.Pattern) []shape {
	const digits = "0123456789"
	narrow := len(p.Keys)
	for narrow > 0 && !strings.ContainsFunc(digits, func(d rune) bool { return !p.Keys[narrow-1].Has(byte(d)) }) {
		narrow--
	}
	shapes := []shape{{Digits: len(p.Keys) - narrow, Open: p.Open}}
	for _, keys := range p.Keys[:narrow] {
		var longer []shape
		for _, s := range shapes {
			for _, key := range digits + "*#+" {
				if keys.Has(byte(key)) {
					longer = append(longer, shape{Prefix: s.Prefix + string(key), Digits: s.Digits, Open: s.Open})
				}
			}
		}
		if shapes = longer; len(shapes) > maxHeads {
			return nil
		}
	}
	return shapes
}
