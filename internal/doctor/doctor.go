// Package doctor asks a running PBX, by its own console command, whether it is set up safely for pinx.
//
// It only reads. What a console prints may hold passwords, so a finding quotes no more of it than a
// name or the value of a harmless setting.
package doctor

import (
	"context"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pinx/internal/callfmt"
	"pinx/internal/pbx"
	"pinx/plan"
)

// PBX is a kind of PBX.
type PBX string

// The kinds.
const (
	Asterisk   PBX = "asterisk"
	FreeSWITCH PBX = "freeswitch"
)

// Options say which PBX is examined, and against what.
type Options struct {
	// Consoles are tried in turn, and the first on which a PBX answers is examined.
	Consoles []Console
	// Plan and Exchange may be nil. What needs them is then left out.
	Plan     *plan.Plan
	Exchange *plan.Exchange
}

// exam is one examination. Once the console has failed, it asks nothing more.
type exam struct {
	Options
	ctx     context.Context
	console Console
	report  *Report
	err     error
}

// Examine finds a PBX and examines it. Its error says that no PBX could be asked.
func Examine(ctx context.Context, o Options) (*Report, error) {
	e := &exam{Options: o, ctx: ctx, report: &Report{Findings: []*Finding{}}}
	if err := e.find(); err != nil {
		return nil, err
	}
	if e.report.PBX == Asterisk {
		e.asterisk()
	} else {
		e.freeswitch()
	}
	if e.Plan == nil {
		e.warn(NoPlan, "", "no plan was given, so the endpoints and the fallback were not compared with one", "give --plan")
	}
	e.report.finish()
	return e.report, e.err
}

var versions = []struct {
	pbx     PBX
	command string
	answer  *regexp.Regexp
}{
	{Asterisk, "core show version", regexp.MustCompile(`(?m)^Asterisk ([\w./~+-]+)`)},
	{FreeSWITCH, "version", regexp.MustCompile(`(?m)^FreeSWITCH Version ([\w.~+-]+)`)},
}

func (e *exam) find() error {
	var failures []string
	for _, console := range e.Consoles {
		why := "it answers as neither Asterisk nor FreeSWITCH"
		for _, v := range versions {
			text, err := console.Ask(e.ctx, v.command)
			if m := v.answer.FindStringSubmatch(text); m != nil {
				e.console, e.report.PBX, e.report.Version = console, v.pbx, m[1]
				return nil
			}
			if err != nil {
				why = err.Error()
			}
		}
		failures = append(failures, fmt.Sprintf("%s: %s", console, why))
	}
	return fmt.Errorf("no PBX answers (%s): start it, run this as a user who may use its console, or name the command with --console", strings.Join(failures, "; "))
}

func (e *exam) ask(command string) string {
	if e.err != nil {
		return ""
	}
	text, err := e.console.Ask(e.ctx, command)
	if err != nil {
		e.err = fmt.Errorf("%s %q: %w", e.console, command, err)
	}
	return text
}

// module is one that pinx needs, with what happens without it.
type module struct{ name, without string }

const callsFail = "calls fail"

func (e *exam) lacks(m module, mend string) {
	e.fail(Module, m.name, fmt.Sprintf("the module %s is not running, so %s", m.name, m.without), mend)
}

// release judges the number that a dialplan gives itself. The first release's gave none.
func (e *exam) release(installed bool, release, file string) {
	mend := "copy the dialplan files of this release over the PBX's, include " + file + ", and reload the dialplan"
	switch n, _ := strconv.Atoi(release); {
	case !installed:
		e.fail(Dialplan, "", "the PBX has no context pinx, so no call asks the router", mend)
	case n < pbx.Release:
		e.fail(Dialplan, "", "the dialplan is of an older release than planctl, so forwards, ring groups and feature codes do not work in full", mend)
	case n > pbx.Release:
		e.fail(Dialplan, "", "the dialplan is of a newer release than planctl", "upgrade planctl and the router")
	}
}

var fallbackMark = regexp.MustCompile(`exchange=([^ ]+) revision=(\d+)`)

// fallback judges the mark that export fallback leaves.
func (e *exam) fallback(installed bool, text, file string) {
	name := "NAME"
	if e.Exchange != nil {
		name = callfmt.Plain(e.Exchange.Name)
	}
	mend := fmt.Sprintf("write `planctl export fallback --plan FILE --exchange %s --pbx %s` to %s, and reload the dialplan", name, e.report.PBX, file)
	switch m := fallbackMark.FindStringSubmatch(text); {
	case m == nil && !installed:
		e.fail(Fallback, "", "there is no fallback, so while no router answers no call goes through, not even an emergency call", mend)
	case m == nil:
		e.fail(Fallback, "", "the fallback is of an older release", mend)
	case e.Plan == nil:
	case unescaped(m[1]) != e.Exchange.Name:
		e.fail(Fallback, "", "the fallback is that of the exchange "+callfmt.Plain(unescaped(m[1])), mend)
	case m[2] != fmt.Sprint(int64(e.Plan.Revision)):
		e.fail(Fallback, "", fmt.Sprintf("the fallback is of revision %.20s, and the plan is at revision %d", m[2], e.Plan.Revision), mend)
	}
}

func unescaped(name string) string {
	if plain, err := url.PathUnescape(name); err == nil {
		return plain
	}
	return name
}

// services returns those that the plan starts at the exchange.
func (e *exam) services() (names []string) {
	if e.Plan == nil {
		return nil
	}
	for _, rule := range e.Exchange.DialPlan.Rules() {
		if rule.Means == plan.MeansService {
			names = append(names, rule.Target)
		}
	}
	for _, entity := range e.Plan.Entities {
		if entity.Exchange != e.Exchange {
			continue
		}
		names = append(names, entity.Service)
		for _, f := range entity.Forwards {
			names = append(names, f.Target.Service)
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" })
}

func (e *exam) lacksService(name, file string) {
	e.fail(Service, name, "the plan starts services that the context pinx-services lacks, so their calls fail",
		"include "+file+", or write an extension of that name in pinx-services")
}

// line returns the plan's line for an endpoint, or nil.
func (e *exam) line(endpoint string) *plan.Line {
	if e.Exchange == nil {
		return nil
	}
	return e.Exchange.Line(endpoint)
}

// unknown reports an endpoint that the plan lacks. That harms nobody until its calls enter pinx.
func (e *exam) unknown(endpoint string, moved bool) {
	mend := fmt.Sprintf("add them with `planctl import %s`, or remove them from the PBX", e.report.PBX)
	switch {
	case e.Plan == nil || e.line(endpoint) != nil:
	case moved:
		e.fail(NotInPlan, endpoint, "the plan lacks endpoints whose calls it decides, so they can call only emergency numbers", mend)
	default:
		e.warn(NotInPlan, endpoint, "the plan lacks endpoints of the PBX, so no call through pinx reaches them", mend)
	}
}

// absent reports the plan's lines that the PBX lacks. One with a dial string of its own may be anything.
func (e *exam) absent(has func(*plan.Line) bool) {
	if e.Exchange == nil {
		return
	}
	for _, l := range slices.Concat(e.Exchange.Accesses, e.Exchange.Trunks) {
		switch {
		case l.DialString != "" || strings.Contains(l.Endpoint, "/") || has(l):
		case l.Access != nil:
			e.fail(NotInPBX, l.Endpoint, "the plan has phones that the PBX lacks, so calls to them fail",
				fmt.Sprintf("add them to the PBX, or remove them with `planctl import %s --replace`", e.report.PBX))
		default:
			e.fail(NotInPBX, l.Endpoint, "the plan has trunks that the PBX lacks, so calls by them fail", "add them to the PBX, or correct trunks.endpoint")
		}
	}
}

func (e *exam) notMoved(endpoint, mend string) {
	e.warn(NotMoved, endpoint, "the calls of some endpoints do not enter the context pinx, so the plan does not decide them unless your own dialplan leads there", mend)
}

// setting is one that keeps a number private or a call within the plan.
type setting struct{ name, want, otherwise string }

// differs reports whether a value is not the one wanted, in any of the words for yes and no.
func (s setting) differs(value string) bool {
	canonical := strings.NewReplacer("true", "yes", "false", "no").Replace
	return canonical(strings.ToLower(value)) != canonical(strings.ToLower(s.want))
}
