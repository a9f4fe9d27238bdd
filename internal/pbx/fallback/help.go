package fallback

import (
	"fmt"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// This file proposes the digits that might call for help. Whatever it gets wrong, routing refuses.

const (
	maxHeads = 1000 // entries for one dial rule
	maxCodes = 2    // hide and show codes before an emergency number
	// longestShortCode bounds what an emergency rule with . or ! takes behind an outside prefix. A longer
	// number may be a real one, and must not reach the emergency service.
	longestShortCode = 6
)

// proposals are what a table starts from. Routing is asked about examples of each shape.
type proposals struct {
	// help might be an emergency call or a crisis line from some line. Only an emergency rule gives it a
	// shape of many numbers: that 0 X. matches Australia's 000 makes no emergency of every outside call.
	help []shape
	// exceptions are what other rules match, and may take from an emergency rule.
	exceptions []shape
}

func (b *builder) propose() (proposals, error) {
	var dialled, outside, others []shape
	rules := b.exchange.DialPlan
	for _, r := range slices.Backward(rules.Rules()) {
		shapes := shapesOf(r.Whole)
		switch {
		case r.Means == plan.MeansEmergency && shapes == nil:
			return proposals{}, fmt.Errorf("dial plan %s: the emergency rule with %s takes more than %d entries in a static dialplan: split or narrow its pattern",
				rules.Name, r, maxHeads)
		case r.Means == plan.MeansEmergency:
			dialled = append(dialled, shapes...)
			outside = append(append(outside, shape{Prefix: r.Target}), shortCodes(shapes)...)
		case len(shapes) == 1 && shapes[0] == shapes[0].example():
			dialled, others = append(dialled, shapes...), append(others, shapes...)
		default:
			others = append(others, shapes...)
		}
	}
	var typed []shape
	for _, code := range b.helpCodes() {
		for _, kind := range []number.Kind{number.E164, number.National, number.Subscriber, number.PNP} {
			typed = append(typed, shape{Kind: kind, Prefix: code})
		}
		dialled = append(dialled, b.byRules(shape{Kind: number.E164, Prefix: code})...)
		dialled = append(dialled, shape{Prefix: code})
		for _, r := range rules.Rules() {
			dialled = append(dialled, shape{Prefix: r.Prefix + code})
			for escape := '0'; escape <= '9' && r.Means.Kind() == number.X121; escape++ {
				dialled = append(dialled, shape{Prefix: r.Prefix + string(escape) + code})
			}
		}
	}
	national := b.nationalSpellings()
	dialled = slices.Concat(dialled, national, b.behindOutsidePrefixes(append(outside, national...)))

	p := proposals{help: append(typed, b.withCodes(dialled)...)}
	if rules.Has(plan.MeansEmergency) {
		p.exceptions = b.withCodes(append(others, b.behindOutsidePrefixes(shortCodes(others))...))
	}
	return p, nil
}

// withCodes returns some shapes, and each behind up to maxCodes hide and show codes.
func (b *builder) withCodes(shapes []shape) []shape {
	all := slices.Clone(shapes)
	for range maxCodes {
		shapes = b.behindCodes(shapes)
		all = append(all, shapes...)
	}
	return all
}

// shortCodes replaces each open shape with one for each of its lengths up to longestShortCode.
func shortCodes(shapes []shape) (short []shape) {
	for _, s := range shapes {
		short = append(short, shape{Prefix: s.Prefix, Digits: s.Digits})
		for digits := s.Digits + 1; s.Open && len(s.Prefix)+digits <= longestShortCode; digits++ {
			short = append(short, shape{Prefix: s.Prefix, Digits: digits})
		}
	}
	return short
}

// helpCodes returns the emergency numbers of every exchange: a tie can bring another country's.
func (b *builder) helpCodes() (codes []string) {
	for _, x := range b.plan.Exchanges {
		codes = append(codes, x.EmergencyNumbers()...)
	}
	slices.Sort(codes)
	return slices.Compact(codes)
}

// nationalSpellings returns the country's help numbers as people and address books write them:
// 911, 1911, +911, +1911 and so on.
func (b *builder) nationalSpellings() (shapes []shape) {
	locale := &b.exchange.Locale
	country := locale.CallingCode()
	for _, help := range locale.HelpNumbers() {
		if digits, long := strings.CutPrefix(help.Number, "+"); long {
			for _, form := range b.publicForms(digits) {
				shapes = append(shapes, shape{Prefix: form.Prefix})
			}
			continue
		}
		for _, head := range []string{"", "+", "+" + country, b.nationalPrefix(), b.exitPrefix() + country} {
			shapes = append(shapes, shape{Prefix: head + help.Number})
		}
	}
	return shapes
}

// behindOutsidePrefixes puts each outside prefix before some shapes, alone and with each of the
// country's own codes to withhold or show the caller ID.
func (b *builder) behindOutsidePrefixes(shapes []shape) (prefixed []shape) {
	codes := append(b.exchange.Locale.PrivacyCodes(), plan.PrivacyCode{})
	for _, r := range b.exchange.DialPlan.Rules() {
		if r.Means != plan.MeansPublic {
			continue
		}
		for _, code := range codes {
			for _, s := range shapes {
				s.Prefix = r.Prefix + code.Digits + s.Prefix
				prefixed = append(prefixed, s)
			}
		}
	}
	return prefixed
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
