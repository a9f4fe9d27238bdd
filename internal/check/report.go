package check

import (
	"fmt"
	"strings"

	"pinx/internal/callfmt"
	"pinx/plan"
	"pinx/routing"
)

// Severity says whether calls fail, or only may not go as was meant.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// Kind names a sort of finding.
type Kind string

// The kinds that are errors, unless a finding says otherwise.
const (
	Fault                Kind = "fault"
	NoEmergencyCall      Kind = "no-emergency-call"
	NoEmergencyIdentity  Kind = "no-emergency-identity"
	WrongEmergencyNumber Kind = "wrong-emergency-number"
	EmergencyGateway     Kind = "emergency-gateway"
	WrongCountry         Kind = "wrong-country"
	Transit              Kind = "transit"
	Loop                 Kind = "loop"
	ForwardLoop          Kind = "forward-loop"
	DeadEnd              Kind = "dead-end"
	TieMismatch          Kind = "tie-mismatch"
	Unreachable          Kind = "unreachable"
	DuplicatePublic      Kind = "duplicate-public-number"
	OutsideRegion        Kind = "outside-region"
)

// The warnings.
const (
	HiddenEmergency  Kind = "hidden-emergency-number"
	EmergencyGap     Kind = "emergency-gap"
	EmergencyAbroad  Kind = "emergency-abroad"
	NoCallBack       Kind = "no-call-back"
	PaidNumber       Kind = "paid-number"
	WrongAreaCode    Kind = "wrong-area-code"
	ImpossibleNumber Kind = "impossible-number"
	ImpossiblePrefix Kind = "impossible-prefix"
	NoOutsideCalls   Kind = "no-outside-calls"
	Undiallable      Kind = "undiallable"
	RingsNobody      Kind = "rings-nobody"
	NoNumber         Kind = "no-number"
	NoDialBack       Kind = "no-dial-back"
	RefusedIdentity  Kind = "refused-identity"
	OneWayTrust      Kind = "one-way-trust"
	NoClass          Kind = "no-class"
	ForeignSwitch    Kind = "foreign-switch"
	ShadowedForward  Kind = "shadowed-forward"
	ShadowedRule     Kind = "shadowed-rule"
	ShadowedRoute    Kind = "shadowed-route"
)

// errorKinds and warningKinds are in the order of a report.
var (
	errorKinds = []Kind{
		Fault, NoEmergencyCall, NoEmergencyIdentity, WrongEmergencyNumber, EmergencyGateway, WrongCountry, Transit, Loop, ForwardLoop, DeadEnd,
		TieMismatch, Unreachable, DuplicatePublic, OutsideRegion,
	}
	warningKinds = []Kind{
		HiddenEmergency, EmergencyGap, EmergencyAbroad, NoCallBack, PaidNumber, WrongAreaCode, ImpossibleNumber, ImpossiblePrefix, NoOutsideCalls,
		Undiallable, RingsNobody, NoNumber, NoDialBack, RefusedIdentity, OneWayTrust, NoClass, ForeignSwitch, ShadowedForward, ShadowedRule, ShadowedRoute,
	}
)

// warningUnless returns the severity of a finding whose kind is an error only where calls fail.
func warningUnless(callsFail bool) Severity {
	if callsFail {
		return Error
	}
	return Warning
}

// Finding is one thing that is wrong with a plan. It describes the first of its like cases.
type Finding struct {
	Severity Severity `json:"severity"`
	Kind     Kind     `json:"kind"`
	Problem  string   `json:"problem"`
	Count    int      `json:"count"` // of like cases, the described one among them
	Rows     []Row    `json:"rows"`  // of the first few cases
	// Example is a call that shows it, if the plan has a line to make one from. It has a time only
	// if the finding does not hold at the time of the check.
	Example *routing.Call `json:"example,omitempty"`
	Mend    string        `json:"mend"`

	cause cause
	steps uint64 // that have found a case of it, by their bits
}

// cause is what like cases have in common: their kind, and the names of up to two things at fault.
type cause struct {
	kind       Kind
	first, and string
}

func (f Finding) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s [%s]: %s", f.Severity, f.Kind, f.Problem)
	if f.Count > 1 {
		fmt.Fprintf(&b, " (And %d more like it.)", f.Count-1)
	}
	heading := "rows"
	for _, row := range f.Rows {
		fmt.Fprintf(&b, "\n  %-8s %s WHERE %s", heading, row.Table, row.Key)
		heading = ""
	}
	if f.Example != nil {
		fmt.Fprintf(&b, "\n  %-8s planctl route --follow %s", "example", callfmt.Arguments(*f.Example))
	}
	fmt.Fprintf(&b, "\n  %-8s %s\n", "fix", f.Mend)
	return b.String()
}

// Report holds a plan's findings, errors first.
type Report struct {
	Errors   int       `json:"errors"`
	Warnings int       `json:"warnings"`
	Findings []Finding `json:"findings"`
}

func reportOf(findings []Finding) Report {
	r := Report{Findings: append([]Finding{}, findings...)}
	for _, f := range findings {
		if f.Severity == Error {
			r.Errors++
		} else {
			r.Warnings++
		}
	}
	return r
}

// Faults returns the report of a plan that does not compile.
func Faults(faults plan.Faults) Report {
	var findings []Finding
	for _, f := range faults {
		findings = append(findings, Finding{
			Severity: Error, Kind: Fault, Problem: "The plan does not compile, because of this row: " + f.Problem + ".", Count: 1, Rows: []Row{{f.Table, f.Key}}, Mend: strings.ToUpper(f.Mend[:1]) + f.Mend[1:] + ".",
			cause: cause{Fault, f.Table + f.Key, f.Problem},
		})
	}
	return reportOf(findings)
}

// Since returns the findings that an earlier report did not have, or had fewer cases of.
func (r Report) Since(earlier Report) Report {
	had := map[cause]int{}
	for _, f := range earlier.Findings {
		had[f.cause] = f.Count
	}
	var findings []Finding
	for _, f := range r.Findings {
		if f.Count > had[f.cause] {
			findings = append(findings, f)
		}
	}
	return reportOf(findings)
}

// Summary counts the findings in one line.
func (r Report) Summary() string {
	return callfmt.Count(r.Errors, "error") + ", " + callfmt.Count(r.Warnings, "warning")
}

// mostOfAKind is how many findings of one kind a reader is shown.
const mostOfAKind = 20

// Details returns the findings for a reader, each followed by an empty line.
func (r Report) Details() string {
	var b strings.Builder
	run := 0
	for i, f := range r.Findings {
		if run++; run <= mostOfAKind {
			b.WriteString(f.String() + "\n")
		}
		if i+1 == len(r.Findings) || r.Findings[i+1].Kind != f.Kind {
			if run > mostOfAKind {
				fmt.Fprintf(&b, "%s [%s]: %d more, which --json lists.\n\n", f.Severity, f.Kind, run-mostOfAKind)
			}
			run = 0
		}
	}
	return b.String()
}

// String returns the details and the summary.
func (r Report) String() string { return r.Details() + r.Summary() + ".\n" }
