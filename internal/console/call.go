package console

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"pinx/internal/callfmt"
	"pinx/internal/check/trace"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// maxChoices is the most lines that are offered in a list. Beyond it, the endpoint is typed.
const maxChoices = 2000

// maxSwitches is the most switches of which all are offered.
const maxSwitches = 12

// wallClock is the layout of a browser's field for a date and time.
const wallClock = "2006-01-02T15:04"

// furtherFields are those that the form keeps folded away until one is filled.
var furtherFields = []string{"caller", "presentation", "second_stage", "forwarded_by", "answered_by", "connected", "state", "verstat", "from_menu"}

type callView struct {
	Form      url.Values
	Exchanges []*plan.Exchange
	Exchange  *plan.Exchange
	From      string
	Listed    bool // From is chosen from a list
	Unfolded  bool
	Switches  []switchChoice

	Maps        []siteMap
	Suggestions []example // while nothing is dialled
	Verdict     verdict
	Hops        []hopView
}

type switchChoice struct {
	Name string
	On   bool
}

func callPage(r *request) (any, error) {
	x, err := r.exchangeOrFirst()
	if x == nil {
		return nil, err
	}
	v := &callView{
		Form: r.form, Exchanges: r.plan.Exchanges, Exchange: x, From: r.form.Get("from"),
		Unfolded: slices.ContainsFunc(furtherFields, func(name string) bool { return r.form.Get(name) != "" }),
	}
	if phones := typicalPhones(x); v.From == "" && len(phones) > 0 {
		v.From = phones[0].Endpoint
	}
	line := x.Line(v.From)
	v.Listed = len(x.Accesses)+len(x.Trunks) <= maxChoices && (line != nil || v.From == "")
	if r.form.Get("dialled") == "" {
		if line != nil && line.Access != nil {
			v.Suggestions = newGuide(r.plan, line, time.Now()).highlights()
		}
		v.Maps = r.atlas().draw(x, trace.Path{})
		v.offerSwitches(r.plan, trace.Path{})
		return v, nil
	}
	call, err := v.call(r.plan)
	if err != nil {
		v.offerSwitches(r.plan, trace.Path{})
		return v, err
	}
	path := trace.Follow(r.plan, call)
	v.Verdict, v.Maps = verdictOf(r.plan, path), r.atlas().draw(x, path)
	v.Hops = hopsOf(path)
	v.offerSwitches(r.plan, path)
	return v, nil
}

// offerSwitches lists all of a plan's switches if they are few. Otherwise it lists the site's, those
// that are on, and those that the call has looked at.
func (v *callView) offerSwitches(p *plan.Plan, path trace.Path) {
	consulted := map[routing.Fact]bool{}
	for hop := range path.All() {
		for _, fact := range hop.Decision.Consulted {
			consulted[fact] = true
		}
	}
	for _, s := range p.Switches {
		on := slices.Contains(v.Form["switch"], s.Name)
		if len(p.Switches) <= maxSwitches || s.Exchange == v.Exchange || on || consulted[routing.Fact{Kind: routing.FactSwitch, Name: s.Name}] {
			v.Switches = append(v.Switches, switchChoice{s.Name, on})
		}
	}
}

// call returns what the form asks. It has no field for a PIN: see answerRoute.
func (v *callView) call(p *plan.Plan) (routing.Call, error) {
	text := func(name string) number.Text { return number.Text(v.Form.Get(name)) }
	call := routing.Call{
		Exchange: v.Exchange.Name, From: v.From, Dialled: text("dialled"), Caller: text("caller"), SecondStage: text("second_stage"),
		Switches: routing.NewSwitches(v.Form["switch"]...), OwnOnly: v.Form.Get("from_menu") != "",
		Verstat: routing.ParseVerstat(v.Form.Get("verstat")), Seed: rand.Uint64(), Explain: true,
	}
	if by := v.Form.Get("forwarded_by"); by != "" {
		call.Forward = &routing.Forward{By: by, Count: 1}
	}
	if via := v.Form.Get("answered_by"); via != "" {
		call.Answer = &routing.Answer{Via: via, Connected: text("connected")}
	}
	var err error
	if seed := v.Form.Get("seed"); seed != "" {
		if call.Seed, err = strconv.ParseUint(seed, 10, 64); err != nil {
			return call, errors.New("the seed must be a whole number")
		}
	}
	if call.At, err = callfmt.ParseTime(v.Form.Get("at"), v.Exchange); err != nil {
		return call, err
	}
	if call.State, err = callfmt.ParseState(strings.Fields(v.Form.Get("state"))); err != nil {
		return call, err
	}
	for _, name := range v.Form["switch"] {
		if p.Switch(name) == nil { // it would pass for one that is off
			return call, missing{"switch", name}
		}
	}
	if err := call.Outcome.UnmarshalText([]byte(v.Form.Get("outcome"))); err != nil {
		return call, err
	}
	err = call.Presentation.UnmarshalText([]byte(v.Form.Get("presentation")))
	return call, err
}

// callLink returns the address of the page that tries a call. Its time, if it has one, must be in
// its exchange's zone.
func callLink(c routing.Call) string {
	// The form takes an empty endpoint for no choice at all.
	pairs := []string{
		"exchange", c.Exchange, "from", cmp.Or(c.From, "(unknown)"), "dialled", string(c.Dialled), "caller", string(c.Caller),
		"presentation", c.Presentation.String(), "second_stage", string(c.SecondStage), "outcome", string(c.Outcome), "verstat", string(c.Verstat),
	}
	if c.Forward != nil {
		pairs = append(pairs, "forwarded_by", c.Forward.By)
	}
	if !c.At.IsZero() {
		pairs = append(pairs, "at", c.At.Format(wallClock))
	}
	if c.Seed != 0 {
		pairs = append(pairs, "seed", strconv.FormatUint(c.Seed, 10))
	}
	if c.OwnOnly {
		pairs = append(pairs, "from_menu", "on")
	}
	for _, name := range c.Switches.Names() {
		pairs = append(pairs, "switch", name)
	}
	var state []string
	for _, s := range c.State.Settings() {
		state = append(state, s.Fact.String()+"="+s.Value)
	}
	return link("/", append(pairs, "state", strings.Join(state, " "))...)
}
