package adopt

import (
	"fmt"
	"slices"

	"pinx/internal/callfmt"
	"pinx/internal/importer/pbxconf"
	"pinx/plan"
)

// removeAbsent lists the exchange's phones that the configuration lacks, or removes them.
func (a *adoption) removeAbsent() error {
	var absent []string
	for _, old := range a.exchange.Accesses {
		if a.byEndpoint[old.Endpoint] != nil {
			continue
		}
		if absent = append(absent, old.Endpoint); a.Replace {
			a.removePhone(old)
			a.report.add(Entry{Endpoint: old.Endpoint, Role: pbxconf.Phone, Why: "the configuration lacks it", Action: Removed})
		}
	}
	if len(absent) > 0 && !a.Replace {
		a.notef("the plan has phones that these files lack, which --replace removes: %s", some(absent))
	}
	return a.keepMainNumber()
}

// keepMainNumber sees that the number which the emergency service calls back still rings a phone.
func (a *adoption) keepMainNumber() error {
	main := a.exchange.EmergencyCaller
	e := a.plan.Entity(main)
	if e == nil || len(e.Accesses) == 0 || slices.ContainsFunc(e.Accesses, func(l *plan.Line) bool { return a.byEndpoint[l.Endpoint] != nil }) {
		return nil
	}
	phones := a.phones()
	i := slices.IndexFunc(phones, func(l *line) bool { return l.extension != "" })
	switch {
	case !a.Replace:
		a.notef("the main number %s rings %s, which these files lack", main, e.Accesses[0].Endpoint)
	case i < 0:
		return fmt.Errorf("--replace would leave the main number %s with no phone to ring", main)
	default:
		a.sql(`INSERT INTO assignments (number, access) SELECT number, %[2]s FROM numbers WHERE number = %[1]s`, callfmt.Key(e.Number), a.exchange.Line(phones[i].endpoint).Name)
		a.notef("the main number %s now rings %s: change the rows of assignments for %s to choose others", main, phones[i].endpoint, callfmt.Key(e.Number))
	}
	return nil
}

// removePhone also deletes the phone's number with its forwards, unless that still has a use.
func (a *adoption) removePhone(old *plan.Line) {
	const unused = ` AND NOT EXISTS (
		SELECT 1 FROM numbers WHERE number = %[1]s AND coalesce(service, second_stage) NOTNULL
		UNION ALL SELECT 1 FROM assignments WHERE number = %[1]s UNION ALL SELECT 1 FROM accesses WHERE default_number = %[1]s
		UNION ALL SELECT 1 FROM aliases WHERE number = %[1]s UNION ALL SELECT 1 FROM trunks WHERE attendant = %[1]s
		UNION ALL SELECT 1 FROM forwards WHERE target = %[1]s UNION ALL SELECT 1 FROM members WHERE %[1]s IN (number, member))`
	a.sql(`DELETE FROM assignments WHERE access = %s`, old.Name)
	a.sql(`DELETE FROM accesses WHERE name = %s`, old.Name)
	if e := old.Access.Default; e != nil && e != a.plan.Entity(a.exchange.EmergencyCaller) {
		a.sql(`DELETE FROM forwards WHERE number = %[1]s`+unused, callfmt.Key(e.Number))
		a.sql(`DELETE FROM numbers WHERE number = %[1]s`+unused, callfmt.Key(e.Number))
	}
}
