package fallback

import (
	"slices"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"pinx/number"
	"pinx/plan"
)

// This file only proposes digits. Whatever it gets wrong, routing refuses.

// longestTail is that of a DID, where a carrier sends only its last digits.
const longestTail = 6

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
	if l.Trunk != nil && l.Trunk.InboundPrefix != "" {
		for _, s := range slices.Clone(all) {
			if s.Kind == number.Implicit {
				all = append(all, shape{Prefix: l.Trunk.InboundPrefix + s.Prefix})
			}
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
