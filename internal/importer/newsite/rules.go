package newsite

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinx/number"
	"pinx/plan"
)

// chooseCodes gives the site the outside prefix that its staff are used to, and checks the others.
func (f *facts) chooseCodes() error {
	usual := "0"
	if slices.Contains([]string{"1", "44", "353"}, f.locale.CallingCode()) {
		usual = "9"
	}
	if f.OutsidePrefix = cmp.Or(f.OutsidePrefix, usual); strings.EqualFold(f.OutsidePrefix, NoPrefix) {
		f.OutsidePrefix = ""
	}
	if !number.IsDigits(f.OutsidePrefix) || len(f.OutsidePrefix) > 3 {
		return fmt.Errorf("--outside-prefix %.40q is neither up to 3 digits nor %s", f.OutsidePrefix, NoPrefix)
	}
	for _, code := range f.Emergency {
		if code == "" || !number.IsDigits(code) || len(code) > 15 {
			return fmt.Errorf("--emergency %.40q is not 1 to 15 digits", code)
		}
	}
	f.Emergency = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(f.Emergency))), f.locale.IsEmergency)
	return nil
}

// Rules returns the dial rules that differ from site to site.
func (f *facts) Rules() []plan.Rule {
	rules := []plan.Rule{
		{Pattern: f.localPattern, Means: plan.MeansLocal},
		{Prefix: f.OutsidePrefix, Pattern: "X.", Means: plan.MeansPublic},
	}
	for _, pattern := range f.withoutPrefix() {
		rules = append(rules, plan.Rule{Pattern: pattern, Means: plan.MeansPublic})
	}
	for _, code := range f.locale.PrivacyCodes() {
		r := plan.Rule{Prefix: code.Digits, Pattern: ".", Means: plan.MeansShow}
		if code.Presentation == number.Restricted {
			r.Means = plan.MeansHide
		}
		if number.IsDigits(code.Digits) { // with a whole extension after it, 141 cannot take extension 1410
			r.Pattern = strings.Repeat("X", f.extensionDigits) + "!"
		}
		if f.OutsidePrefix == "" || !strings.HasPrefix(code.Digits, f.OutsidePrefix) { // Spain's 067 is also 0 and a mobile
			rules = append(rules, r)
		}
	}
	for _, code := range f.Emergency {
		rules = append(rules, plan.Rule{Pattern: code, Means: plan.MeansEmergency, Target: code})
	}
	return rules
}

// withoutPrefix returns the patterns by which North Americans dial ten and eleven digits with no
// outside prefix. The area codes that start as the prefix does need one of their own, to win over it.
func (f *facts) withoutPrefix() []string {
	const ten = "NXXNXXXXXX"
	if f.locale.CallingCode() != "1" || f.OutsidePrefix == "" {
		return nil
	}
	patterns := []string{ten, "1" + ten}
	if f.OutsidePrefix[0] >= '2' {
		patterns = append(patterns, f.OutsidePrefix+ten[len(f.OutsidePrefix):])
	}
	return patterns
}
