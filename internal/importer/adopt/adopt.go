// Package adopt puts the phones and carriers of a PBX's configuration into a plan.
//
// What the plan says of an endpoint wins over a guess, so a second import changes nothing, and a
// guess that was overruled stays overruled.
package adopt

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pinx/internal/edit"
	"pinx/internal/importer"
	"pinx/internal/importer/pbxconf"
	"pinx/internal/lazyregexp"
	"pinx/number"
	"pinx/plan"
	"pinx/store"
)

// Options say where a configuration goes, and overrule the guesses.
type Options struct {
	Exchange importer.Chooser
	// As gives an endpoint a role, or makes it a phone with an extension number.
	As map[string]string
	// Class is for new phones. Empty takes the exchange's commonest.
	Class string
	// Replace removes the exchange's phones that the configuration lacks.
	Replace bool
	// MainTrunk takes the routes of the trunk that init made. Empty guesses, and None leaves them.
	MainTrunk string
	// KeepChanSIP names the devices of sip.conf as chan_sip does, not as PJSIP will.
	KeepChanSIP bool
}

// None is the MainTrunk that leaves the routes where they are.
const None = "none"

// Run changes the plan at a path to agree with a configuration, and proves and commits that like any
// other edit. The name is for the history. The report's Edit says whether it was refused.
func Run(ctx context.Context, path, name string, config *pbxconf.Config, o Options, e edit.Options) (*Report, error) {
	a := &adoption{Options: o, ctx: ctx, report: &Report{Files: config.Files, Notes: append([]string{}, config.Gaps...)}}
	if err := a.list(config.Devices); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(a.lines, func(l *line) bool { return l.Role != pbxconf.Skip }) {
		return nil, fmt.Errorf("%s has no phone or trunk to import\n%s", name, strings.TrimSpace(a.finish().findings()))
	}
	var err error
	a.report.Edit, err = edit.Make(ctx, path, e, func(tx *store.Tx) (string, error) {
		a.tx = tx
		// Each step sees the plan that the one before has left.
		for _, step := range []func() error{a.clear, a.addTrunks, a.addPhones, a.addRules, a.removeAbsent} {
			if err := a.run(step); err != nil {
				return "", err
			}
		}
		return "import " + name, nil
	})
	a.report.Risks = a.report.Edit.Risks
	return a.finish(), err
}

// line is a device on its way into the plan.
type line struct {
	pbxconf.Device
	endpoint  string
	overruled bool
	extension string // as it is dialled
	from      pbxconf.Source
	public    number.Number
	action    Action
}

// adoption is one import.
type adoption struct {
	Options
	ctx    context.Context
	tx     *store.Tx
	report *Report

	lines      []*line
	byEndpoint map[string]*line // those that the PBX has, even if they are passed over

	plan     *plan.Plan
	exchange *plan.Exchange
	names    map[string]bool // of all accesses and trunks
	script   strings.Builder
}

var safeEndpoint = lazyregexp.New(`^[\w.+-]{1,58}$`)

// list applies the overrulings, and passes over what no plan could hold.
func (a *adoption) list(devices []pbxconf.Device) error {
	a.byEndpoint = map[string]*line{}
	unused := maps.Clone(a.As)
	for _, d := range devices {
		l := &line{Device: d, endpoint: d.Name}
		if d.Tech != "" && (d.Tech != "SIP" || a.KeepChanSIP) {
			l.endpoint = d.Tech + "/" + d.Name
		}
		if as, ok := a.As[d.Name]; ok {
			if err := l.overrule(as); err != nil {
				return err
			}
			delete(unused, d.Name)
		}
		switch first := a.byEndpoint[l.endpoint]; {
		case !safeEndpoint.MatchString(d.Name):
			l.Role, l.Why = pbxconf.Skip, "its name is not safe in a dial string: rename it in the PBX, with at most 58 letters, digits and _ - . +"
		case first != nil && first.Role != pbxconf.Skip:
			l.Role, l.Why = pbxconf.Skip, "the name is also at "+first.Place.String()
		default:
			a.byEndpoint[l.endpoint] = l
		}
		a.lines = append(a.lines, l)
	}
	if len(unused) > 0 {
		return fmt.Errorf("--as names %.64q, which the configuration does not have", slices.Sorted(maps.Keys(unused))[0])
	}
	if !a.KeepChanSIP && slices.ContainsFunc(a.lines, func(l *line) bool { return l.Tech == "SIP" && l.Role != pbxconf.Skip }) {
		a.notef("the devices of chan_sip were given the endpoints that they will have in PJSIP: convert them before they move, or give --keep-chan-sip")
	}
	return nil
}

func (l *line) overrule(as string) error {
	l.overruled, l.Why = true, "--as says so"
	switch role := pbxconf.Role(as); {
	case as == "trunk":
		l.Role = pbxconf.Carrier
	case role == pbxconf.Phone || role == pbxconf.Carrier || role == pbxconf.Tie || role == pbxconf.Skip:
		l.Role = role
	case as != "" && number.IsDigits(as) && len(as) <= maxDigits:
		l.Role, l.extension, l.from = pbxconf.Phone, as, "--as"
	default:
		return fmt.Errorf("--as %.64s=%.64s: it must be phone, carrier, tie, skip or an extension number", l.Name, as)
	}
	return nil
}

// run compiles the plan if it has changed, takes a step, and carries out the step's SQL.
func (a *adoption) run(step func() error) (err error) {
	if a.plan == nil {
		if a.plan, err = a.tx.Plan(a.ctx); err != nil {
			return err
		}
		if a.exchange, err = a.Exchange(a.plan); err != nil {
			return err
		}
		a.names = map[string]bool{}
		for _, x := range a.plan.Exchanges {
			for _, l := range slices.Concat(x.Accesses, x.Trunks) {
				a.names[l.Name] = true
			}
		}
	}
	if err := step(); err != nil || a.script.Len() == 0 {
		return err
	}
	defer a.script.Reset()
	a.plan = nil
	return a.tx.Apply(a.ctx, a.script.String())
}

// sql adds a statement to the step's. Each %s stands for a value, and an empty one is NULL.
func (a *adoption) sql(statement string, values ...string) {
	literals := make([]any, len(values))
	for i, v := range values {
		if literals[i] = store.Quote(v); v == "" {
			literals[i] = "NULL"
		}
	}
	fmt.Fprintf(&a.script, statement+";\n", literals...)
}

// clear settles each role against the plan's, and removes the lines that --as makes something else.
func (a *adoption) clear() error {
	for _, l := range a.lines {
		old := a.exchange.Line(l.endpoint)
		if old == nil || l.Role == pbxconf.Skip {
			continue
		}
		switch role := roleOf(old); {
		case role == l.Role && (l.extension == "" || old.Access.Default != nil && l.extension == a.extensionOf(old.Access.Default)):
		case !l.overruled:
			l.Role, l.Why = role, "the plan says so"
		case old.Access != nil:
			a.removePhone(old)
			l.action = Changed
		case l.Role == pbxconf.Phone:
			a.sql(`DELETE FROM trunks WHERE name = %s`, old.Name)
			l.action = Changed
		default:
			a.sql(`UPDATE trunks SET kind = %s, peer = NULL WHERE name = %s`, string(trunkKinds[l.Role]), old.Name)
			l.action = Changed
		}
	}
	return nil
}

func roleOf(l *plan.Line) pbxconf.Role {
	switch {
	case l.Access != nil:
		return pbxconf.Phone
	case l.Trunk.Kind == plan.Public:
		return pbxconf.Carrier
	}
	return pbxconf.Tie
}

// freshName returns a name that no access or trunk has.
func (a *adoption) freshName(stem string) string {
	name := stem
	for n := 2; a.names[name]; n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	a.names[name] = true
	return name
}

func (a *adoption) notef(format string, args ...any) {
	a.report.Notes = append(a.report.Notes, fmt.Sprintf(format, args...))
}

func (a *adoption) finish() *Report {
	for _, l := range a.lines {
		if l.Role == pbxconf.Skip {
			l.action = PassedOver
		}
		a.report.add(Entry{
			Endpoint: l.endpoint, Place: l.Place, Context: l.Context, Role: l.Role, Why: l.Why, Action: cmp.Or(l.action, Unchanged),
			Extension: l.extension, ExtensionFrom: l.from, Name: l.CallerName, Public: l.public,
		})
	}
	return a.report
}

// some lists the first few of some names.
func some(names []string) string {
	if len(names) > 12 {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:10], ", "), len(names)-10)
	}
	return strings.Join(names, ", ")
}
