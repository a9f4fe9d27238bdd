package console

import (
	"cmp"
	"errors"
	"fmt"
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

// wallClock is the layout of a browser's field for a date and time.
const wallClock = "2006-01-02T15:04"

// furtherFields are those that the form keeps folded away until one is filled.
var furtherFields = []string{"caller", "presentation", "at", "second_stage", "forwarded_by", "answered_by", "connected"}

type callView struct {
	Form      url.Values
	Exchanges []*plan.Exchange
	Exchange  *plan.Exchange
	From      string
	Listed    bool // From is chosen from a list
	Unfolded  bool

	Maps        []siteMap
	Suggestions []example // while nothing is dialled
	Verdict     verdict
	Hops        []hopView
}

// verdict is what a call comes to, in a reader's words.
type verdict struct {
	End          trace.Ending
	Emergency    bool
	Title, Words string
}

type hopView struct {
	trace.Hop
	Number int
	Stages []stageView
	Legs   []legView
}

type stageView struct {
	Stage     routing.Stage
	Sentences []string
}

type legView struct {
	routing.Leg
	Taken bool
	Turn  string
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
		return v, nil
	}
	call, err := v.call()
	if err != nil {
		return v, err
	}
	path := trace.Follow(r.plan, call)
	v.Verdict, v.Maps = verdictOf(r.plan, path), r.atlas().draw(x, path)
	for i, hop := range path.Hops {
		v.Hops = append(v.Hops, hopView{hop, i + 1, stagesOf(hop.Decision), legsOf(hop)})
	}
	return v, nil
}

func (v *callView) call() (routing.Call, error) {
	text := func(name string) number.Text { return number.Text(v.Form.Get(name)) }
	call := routing.Call{
		Exchange: v.Exchange.Name, From: v.From, Dialled: text("dialled"), Caller: text("caller"), SecondStage: text("second_stage"),
		At: time.Now(), Seed: rand.Uint64(), Explain: true,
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
			return call, errors.New("the seed is a whole number")
		}
	}
	if at := v.Form.Get("at"); at != "" {
		if call.At, err = time.ParseInLocation(wallClock, at, cmp.Or(v.Exchange.Zone, time.UTC)); err != nil {
			return call, errors.New("the time must have the form 2027-01-04T07:30")
		}
	}
	err = call.Presentation.UnmarshalText([]byte(v.Form.Get("presentation")))
	return call, err
}

// callLink returns the address of the page that tries a call. Its time, if it has one, must be in
// its exchange's zone.
func callLink(c routing.Call) string {
	var forwardedBy, at, seed string
	if c.Forward != nil {
		forwardedBy = c.Forward.By
	}
	if !c.At.IsZero() {
		at = c.At.Format(wallClock)
	}
	if c.Seed != 0 {
		seed = strconv.FormatUint(c.Seed, 10)
	}
	// The form takes an empty endpoint for no choice at all.
	return link("/", "exchange", c.Exchange, "from", cmp.Or(c.From, "(unknown)"), "dialled", string(c.Dialled), "caller", string(c.Caller),
		"presentation", c.Presentation.String(), "second_stage", string(c.SecondStage), "forwarded_by", forwardedBy, "at", at, "seed", seed)
}

func verdictOf(p *plan.Plan, path trace.Path) verdict {
	last := path.Last()
	d, site := last.Decision, last.Call.Exchange
	v := verdict{End: path.End, Emergency: d.Emergency, Words: fmt.Sprintf("Cause %d: %s.", d.Cause, d.Reason)}
	switch {
	case path.End == trace.Looped:
		v.Title, v.Words = "Goes round in a loop", path.Exchanges()
	case d.Action == routing.Incomplete:
		v.Title = "Incomplete at " + site
	case d.Action == routing.Reject:
		v.Title = "Rejected at " + site
	case d.Action != routing.Dial:
		v.Title, v.Words = "Answered at "+site, "The PBX is told to "+callfmt.Outcome(d)+"."
	case path.End == trace.Left:
		v.Title = fmt.Sprintf("Leaves %s by %s", site, last.Taken().Via)
		v.Words = fmt.Sprintf("It goes as %s, and the far end %s.", last.Taken().Called, sight(last.Taken()))
	default:
		v.Title = fmt.Sprintf("Rings %s at %s", describe(p.Entity(d.Destination)), site)
		v.Words = fmt.Sprintf("The phone %s %s.", last.Taken().Via, sight(last.Taken()))
	}
	return v
}

func describe(e *plan.Entity) string { return cmp.Or(e.Name, e.Number.String()) }

// sight says what the far end of a leg learns of the caller.
func sight(leg *routing.Leg) string {
	switch restricted := leg.Presentation == number.Restricted; {
	case leg.Caller.Number.IsZero() && restricted:
		return "sees no number: it is withheld"
	case leg.Caller.Number.IsZero():
		return "sees no number"
	case restricted:
		return fmt.Sprintf("is given %s, marked restricted", leg.Caller)
	}
	return "sees " + leg.Caller.String()
}

func stagesOf(d routing.Decision) (stages []stageView) {
	for _, step := range d.Explanation {
		if len(stages) == 0 || stages[len(stages)-1].Stage != step.Stage {
			stages = append(stages, stageView{Stage: step.Stage})
		}
		last := &stages[len(stages)-1]
		last.Sentences = append(last.Sentences, step.Text)
	}
	return stages
}

// isAside reports whether a sentence only says why a line is not used.
func isAside(sentence string) bool { return strings.HasPrefix(sentence, "not ") }

func legsOf(hop trace.Hop) (legs []legView) {
	for i, leg := range hop.Decision.Legs {
		v := legView{Leg: leg, Turn: "if that fails"}
		switch {
		case hop.Decision.Hunt == plan.Parallel:
			v.Taken, v.Turn = true, "rings"
		case i == hop.Leg:
			v.Taken, v.Turn = true, "taken"
		case i < hop.Leg:
			v.Turn = "refused further on"
		case leg.Line.Access != nil:
			v.Turn = "if nobody answers"
		}
		legs = append(legs, v)
	}
	return legs
}
