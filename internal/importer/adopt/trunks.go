package adopt

import (
	"cmp"
	"fmt"
	"slices"

	"pinx/internal/importer/pbxconf"
	"pinx/plan"
)

// firstTrunk is the trunk that init makes if it is told no name.
const firstTrunk = "carrier"

var trunkKinds = map[pbxconf.Role]plan.TrunkKind{pbxconf.Carrier: plan.Public, pbxconf.Tie: plan.Tie}

// addTrunks gives a new trunk no routes, since only the dialplan knows what it carried. But the
// trunk that init made up has the emergency route, which must lead to an endpoint that exists.
func (a *adoption) addTrunks() error {
	var fresh []*line
	for _, l := range a.lines {
		if trunkKinds[l.Role] != "" && a.exchange.Line(l.endpoint) == nil {
			fresh = append(fresh, l)
		}
	}
	heir, err := a.heir(fresh)
	if err != nil {
		return err
	}
	var idle []string
	for _, l := range fresh {
		l.action = cmp.Or(l.action, Added)
		name := l.Name
		if a.names[name] {
			name = a.exchange.Name + "-" + name
		}
		if name = a.freshName(name); l == heir {
			a.sql(`UPDATE trunks SET name = %s, endpoint = %s WHERE name = %s`, name, l.endpoint, firstTrunk)
			a.notef("%s takes the place of the trunk %q, which the PBX does not have, and so carries all outside and emergency calls: "+
				"choose another with --main-trunk ENDPOINT, or none", l.endpoint, firstTrunk)
			continue
		}
		var caller string
		if l.Role == pbxconf.Carrier {
			caller = a.exchange.EmergencyCaller.String()
		}
		a.sql(`INSERT INTO trunks (name, exchange, endpoint, kind, default_caller) VALUES (%s, %s, %s, %s, %s)`,
			name, a.exchange.Name, l.endpoint, string(trunkKinds[l.Role]), caller)
		idle = append(idle, name)
	}
	if len(idle) > 0 {
		a.notef("no call leaves yet by %s: add rows to routes, and `planctl replay` shows which", some(idle))
	}
	for _, t := range a.exchange.Carrying(plan.RouteEmergency) {
		if a.byEndpoint[t.Endpoint] == nil && heir == nil {
			a.notef("emergency calls leave by the endpoint %s, which these files do not have: see that the PBX has it", t.Endpoint)
		}
	}
	return nil
}

// heir returns the new carrier that replaces the trunk which init made up, or nil.
func (a *adoption) heir(fresh []*line) (*line, error) {
	old := a.exchange.Line(firstTrunk)
	madeUp := old != nil && old.Name == firstTrunk && roleOf(old) == pbxconf.Carrier && old.DialString == "" && a.byEndpoint[firstTrunk] == nil
	carriers := slices.DeleteFunc(slices.Clone(fresh), func(l *line) bool { return l.Role != pbxconf.Carrier })
	if a.MainTrunk != "" && a.MainTrunk != None {
		i := slices.IndexFunc(carriers, func(l *line) bool { return l.Name == a.MainTrunk })
		named := a.exchange.Line(a.MainTrunk)
		switch {
		case i >= 0 && madeUp:
			return carriers[i], nil
		case !slices.Contains(a.exchange.Carrying(plan.RouteEmergency), named):
			return nil, fmt.Errorf("--main-trunk %.64q must name a new carrier, while the plan still has the trunk %q: "+
				"undo the earlier import with `planctl rollback`, or change the table routes", a.MainTrunk, firstTrunk)
		}
	}
	if a.MainTrunk != "" || !madeUp || len(carriers) == 0 || len(a.exchange.Trunks) > 1 {
		return nil, nil
	}
	var tested bool // a test call by it shows that somebody means that trunk
	err := a.tx.Conn().QueryRowContext(a.ctx, `SELECT EXISTS (SELECT 1 FROM test_calls WHERE ? IN (endpoint, want_via))`, firstTrunk).Scan(&tested)
	if err != nil || tested {
		return nil, err
	}
	return carriers[max(0, slices.IndexFunc(carriers, func(l *line) bool { return l.Registers }))], nil
}
