// Package replay routes the calls that a PBX has recorded through a plan, and says which would go
// differently, and why.
package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"pinx/internal/importer/sheet"
	"pinx/internal/replay/cdr"
	"pinx/plan"
	"pinx/routing"
)

// Options say how records are read, and which calls count.
type Options struct {
	// Zone is that of the records' times. Nil asks each row's unique ID, and then takes the exchange's.
	Zone  *time.Location
	Dates sheet.DateOrder
	// Skip passes over the calls that have one of these words as their endpoint, digits, context or cause.
	Skip []string
	// Keep asks for the calls in these rows, and Sample for one of each sort that goes the same.
	Keep   []int
	Sample bool
}

// maxSample is the most calls in a sample.
const maxSample = 40

// Kept is a call that goes the same, and can be stored as a test call.
type Kept struct {
	Name string
	Call routing.Call
}

// replayer is one replay.
type replayer struct {
	Options
	plan     *plan.Plan
	exchange *plan.Exchange
	report   *Report

	switches []routing.Switches // none, and then each of the exchange's alone
	sampled  map[[2]string]bool
	unkept   map[int]string // the rows that are asked for, with why each is not kept
}

// Run replays a file of call records at an exchange. It needs the same memory for any number of rows.
func Run(ctx context.Context, p *plan.Plan, x *plan.Exchange, file io.Reader, o Options) (*Report, error) {
	zone := cmp.Or(o.Zone, x.Zone, time.UTC)
	records, err := cdr.NewReader(file, cdr.Options{Zone: zone, Exact: o.Zone != nil, Dates: o.Dates})
	if err != nil {
		return nil, err
	}
	r := &replayer{
		Options: o, plan: p, exchange: x, report: newReport(),
		switches: []routing.Switches{""}, sampled: map[[2]string]bool{}, unkept: map[int]string{},
	}
	for _, s := range p.Switches {
		if s.Exchange == x {
			r.switches = append(r.switches, routing.NewSwitches(s.Name))
		}
	}
	for _, row := range o.Keep {
		r.unkept[row] = "it holds no call"
	}
	calls, assumed, blind := cdr.Gatherer{Done: r.replay}, 0, false
	for {
		record, err := records.Next()
		switch {
		case errors.Is(err, io.EOF):
			calls.Flush()
			r.noteClock(assumed, zone)
			r.noteBlind(blind)
			return r.finish()
		case err != nil || ctx.Err() != nil:
			return nil, cmp.Or(err, ctx.Err())
		}
		if r.report.Rows++; record.Unreadable {
			r.report.skip(unreadable, 1, record.Row)
			continue
		}
		if blind = blind || record.Switch && record.Channel == ""; record.Clock == cdr.Assumed {
			assumed++
		}
		calls.Add(record)
	}
}

func (r *replayer) replay(rows []cdr.Record) {
	c, v := r.read(rows)
	if v.skip == "" {
		v = r.judge(&c)
	}
	asked := func(word string) bool {
		return word != "" && slices.Contains([]string{c.From, string(c.Dialled), c.first.Context, string(v.cause)}, word)
	}
	if slices.ContainsFunc(r.Skip, asked) {
		v = verdict{skip: onRequest}
	}
	switch {
	case v.skip != "":
		r.report.skip(v.skip, len(rows), c.first.Row)
	case v.cause != "":
		r.report.Different++
		r.enter(r.report.differences, &c, v.finding)
	default:
		r.report.Same++
		if v.remark.cause != "" {
			r.enter(r.report.remarks, &c, v.remark)
		}
	}
	r.keep(&c, v, rows)
}

// keep takes only calls that go the same: a test call that fails would stop every edit.
func (r *replayer) keep(c *oldCall, v verdict, rows []cdr.Record) {
	wanted := false
	for i := 0; i < len(rows) && len(r.unkept) > 0; i++ {
		switch _, asked := r.unkept[rows[i].Row]; {
		case !asked:
		case v.skip != "":
			r.unkept[rows[i].Row] = "it was skipped, because " + skipTexts[v.skip]
		case v.cause != "":
			r.unkept[rows[i].Row] = "the call goes differently: mend the plan first"
		default:
			wanted = true
			delete(r.unkept, rows[i].Row)
		}
	}
	if r.Sample && v.skip == "" && v.cause == "" && len(r.sampled) < maxSample && c.Switches == "" && c.line != nil {
		sort := [2]string{"", r.sortOf(c)}
		if c.line.Trunk != nil {
			sort = [2]string{c.From, string(c.Dialled)}
		}
		wanted, r.sampled[sort] = wanted || !r.sampled[sort], true
	}
	if wanted {
		c.Seed = 0 // a test call has none
		name := fmt.Sprintf("replay: %s dials %s at %s", c.From, c.Dialled, c.At.Format(time.DateTime))
		r.report.Kept = append(r.report.Kept, Kept{name, c.Call})
	}
}

// sortOf returns what a phone's call has in common with those that the same rule and route carry.
func (r *replayer) sortOf(c *oldCall) string {
	d := routing.Route(r.plan, c.Call)
	if len(d.Legs) == 0 || d.Hunt != "" || d.Emergency || len(d.Forwarded) > 0 {
		return string(d.Action) + d.Service + d.Called.String() + fmt.Sprint(d.Emergency, int(d.Cause))
	}
	if leg := d.Legs[0]; leg.Line.Trunk != nil {
		digits := d.Destination.Digits()
		return leg.Via + " " + digits[:min(2, len(digits))]
	}
	return "phone"
}

func (r *replayer) noteClock(assumed int, zone *time.Location) {
	if r.Zone == nil && assumed > 0 {
		r.report.Notes = append(r.report.Notes, fmt.Sprintf("times that name no zone were taken to be in %s: if they are not, give --time-zone", zone))
	}
}

func (r *replayer) noteBlind(blind bool) {
	if blind {
		r.report.Notes = append(r.report.Notes, "these records name no endpoint or gateway, so they show only whether a call was put through, "+
			"not where to: with mod_cdr_csv's template asterisk they show both")
	}
}

func (r *replayer) finish() (*Report, error) {
	var faults []string
	for _, row := range r.Keep {
		if why, unkept := r.unkept[row]; unkept {
			faults = append(faults, fmt.Sprintf("row %d cannot be saved: %s", row, why))
		}
	}
	if len(faults) > 0 {
		return nil, errors.New(strings.Join(faults, "; "))
	}
	r.report.sort()
	return r.report, nil
}
