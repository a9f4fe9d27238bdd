package doctor

import (
	"fmt"
	"slices"
	"strings"

	"pinx/internal/callfmt"
	"pinx/internal/check"
)

// Kind names a sort of finding.
type Kind string

// The kinds.
const (
	Version    Kind = "version"
	Module     Kind = "module"
	Dialplan   Kind = "dialplan"
	Router     Kind = "router"
	Fallback   Kind = "fallback"
	Service    Kind = "service"
	NotInPlan  Kind = "not-in-plan"
	NotInPBX   Kind = "not-in-pbx"
	NotMoved   Kind = "not-moved"
	NoPassword Kind = "no-password"
	OpenTrunk  Kind = "open-trunk"
	Setting    Kind = "setting"
	NoPlan     Kind = "no-plan"
)

// Finding is one thing that is wrong, with all the endpoints or other things that it holds for.
type Finding struct {
	Severity check.Severity `json:"severity"`
	Kind     Kind           `json:"kind"`
	Problem  string         `json:"problem"`
	Names    []string       `json:"names,omitempty"`
	Mend     string         `json:"mend"`
}

// Report is what an examination has found, the errors first.
type Report struct {
	PBX       PBX        `json:"pbx"`
	Version   string     `json:"version"`
	Endpoints int        `json:"endpoints"`
	Errors    int        `json:"errors"`
	Warnings  int        `json:"warnings"`
	Findings  []*Finding `json:"findings"`
}

func (e *exam) fail(kind Kind, name, problem, mend string) {
	e.report.add(Finding{Severity: check.Error, Kind: kind, Problem: problem, Mend: mend}, name)
}

func (e *exam) warn(kind Kind, name, problem, mend string) {
	e.report.add(Finding{Severity: check.Warning, Kind: kind, Problem: problem, Mend: mend}, name)
}

func (r *Report) add(f Finding, name string) {
	i := slices.IndexFunc(r.Findings, func(old *Finding) bool { return old.Problem == f.Problem })
	if i < 0 {
		i, r.Findings = len(r.Findings), append(r.Findings, &f)
	}
	if name != "" {
		r.Findings[i].Names = append(r.Findings[i].Names, name)
	}
}

func (r *Report) finish() {
	slices.SortStableFunc(r.Findings, func(a, b *Finding) int { return strings.Compare(string(a.Severity), string(b.Severity)) })
	for _, f := range r.Findings {
		if f.Severity == check.Error {
			r.Errors++
		} else {
			r.Warnings++
		}
	}
}

// listed is how many of a finding's names are printed.
const listed = 20

func (r *Report) String() string {
	var b strings.Builder
	for _, f := range r.Findings {
		fmt.Fprintf(&b, "%s [%s]: %s\n", f.Severity, f.Kind, f.Problem)
		var names []string
		for _, name := range f.Names[:min(len(f.Names), listed)] {
			names = append(names, callfmt.Plain(name))
		}
		if len(f.Names) > listed {
			names = append(names, fmt.Sprintf("and %d more, which --json lists", len(f.Names)-listed))
		}
		if len(names) > 0 && f.Kind != Module {
			fmt.Fprintf(&b, "  %-8s %s\n", "which", strings.Join(names, ", "))
		}
		fmt.Fprintf(&b, "  %-8s %s\n\n", "mend", f.Mend)
	}
	name := map[PBX]string{Asterisk: "Asterisk", FreeSWITCH: "FreeSWITCH"}[r.PBX]
	fmt.Fprintf(&b, "%s %s with %s: %s, %s.\n", name, r.Version,
		callfmt.Count(r.Endpoints, "endpoint"), callfmt.Count(r.Errors, "error"), callfmt.Count(r.Warnings, "warning"))
	return b.String()
}
