package main

import (
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"pinx/internal/callfmt"
	"pinx/internal/check/trace"
	"pinx/internal/cli"
	"pinx/internal/edit"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

type routeCommand struct {
	plan                cli.PlanFile
	call                routing.Call
	at                  string
	switches, state     []string
	forwardedBy         string
	answer              routing.Answer
	save                string
	json, batch, follow bool
}

func newRoute() *cobra.Command {
	var c routeCommand
	cmd := &cobra.Command{
		Use:   "route --from ENDPOINT DIGITS",
		Short: "Explain where a call would go",
		Example: `  planctl route --exchange berlin --from 201 '*31#006990009123'
  planctl route --plan plan.db --exchange berlin --from carrier-a --caller +496990009123 --json +493023125201
  planctl route --exchange berlin --from 202 --outcome no-answer 201
  planctl route --exchange berlin --from carrier-a --switch sales-night --at '2027-01-04 09:00' +493023125350
  planctl route --follow --exchange newyork --from 2001 84891201
  planctl route --plan plan.db --exchange berlin --from lobby --save 'the lobby gets help' 112
  planctl route --plan plan.db --batch < calls.jsonl`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.plan.Register(cmd)
	f := cmd.Flags()
	f.StringVar(&c.call.Exchange, "exchange", "", "the exchange's `name`, if the plan has several")
	f.StringVar(&c.call.From, "from", "", "the `endpoint` of the phone or trunk that the call comes from")
	f.StringVar((*string)(&c.call.Caller), "caller", "", "the `number` that the phone or carrier sends as caller ID")
	f.TextVar(&c.call.Presentation, "presentation", number.Presentation(0), "the caller's `wish`: allowed, restricted or unavailable")
	f.StringVar(&c.at, "at", "", "the `time` of the call, such as '2027-01-04 09:00' on the exchange's clock (default: now)")
	f.StringSliceVar(&c.switches, "switch", nil, "the `name` of a switch that is on; repeat it for several")
	f.StringArrayVar(&c.state, "state", nil, "a `setting` that a phone has made, such as dnd/201=on or forward/201=202")
	f.TextVar(&c.call.Outcome, "outcome", routing.Outcome(""), "the `outcome` of ringing: busy, no-answer or unreachable")
	f.StringVar((*string)(&c.call.Verstat), "verstat", "", "the carrier's STIR/SHAKEN `result`, such as TN-Validation-Failed")
	f.BoolVar(&c.call.OwnOnly, "from-menu", false, "a menu or queue dials the digits, by the context pinx-own")
	f.Uint64Var(&c.call.Seed, "seed", 0, "a `number` that picks among weighted routes (default: a random one)")
	f.StringVar((*string)(&c.call.SecondStage), "second-stage", "", "the `digits` dialled after a second dial tone")
	f.StringVar(&c.forwardedBy, "forwarded-by", "", "the `endpoint` that forwards or transfers the call to DIGITS")
	f.StringVar(&c.answer.Via, "answered-by", "", "the `endpoint` that answers, to see what the caller is told")
	f.StringVar((*string)(&c.answer.Connected), "connected", "", "the `number` that it claims")
	f.BoolVar(&c.json, "json", false, "write the decision as JSON")
	f.BoolVar(&c.batch, "batch", false, "read one JSON call a line, and write one JSON decision a line")
	f.BoolVar(&c.follow, "follow", false, "follow the call across all its exchanges")
	cli.UseVariable(cmd, "follow", "PINX_ROUTE_FOLLOW")
	f.StringVar(&c.save, "save", "", "store the call and its decision as the test call with this `name`")
	for _, unstored := range []string{"batch", "seed", "second-stage", "forwarded-by", "answered-by", "state", "verstat", "from-menu"} {
		cmd.MarkFlagsMutuallyExclusive("save", unstored)
	}
	return cmd
}

func (c *routeCommand) run(cmd *cobra.Command, args []string) error {
	switch {
	case c.batch && len(args) > 0:
		return cli.Usagef("--batch reads its calls from standard input, and takes no digits")
	case !c.batch && (len(args) == 0 || c.call.From == ""):
		return cli.Usagef("route needs --from and the digits, or --batch")
	case c.save != "" && c.plan == "":
		return cli.Usagef("--save needs --plan: the built-in example cannot be changed")
	}
	p, err := c.plan.Load(cmd.Context(), cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	if c.batch {
		return c.answerBatch(cmd, p)
	}
	x, err := c.plan.Exchange(p, c.call.Exchange)
	if err != nil {
		return err
	}
	call := c.call
	call.Exchange, call.Dialled, call.Explain = x.Name, number.Text(args[0]), !c.json
	if call.At, err = callfmt.ParseTime(c.at, x); err != nil {
		return cli.Usagef("--at: %v", err)
	}
	if call.State, err = callfmt.ParseState(c.state); err != nil {
		return cli.Usagef("--state: %v", err)
	}
	call.Switches = routing.NewSwitches(c.switches...)
	for _, name := range c.switches {
		if p.Switch(name) == nil { // a misspelt one would pass for a switch that is off
			cmd.PrintErrf("The plan has no switch %.64q, so it changes nothing.\n", name)
		}
	}
	if !cmd.Flags().Changed("seed") && c.save == "" {
		call.Seed = rand.Uint64()
	}
	if c.forwardedBy != "" {
		call.Forward = &routing.Forward{By: c.forwardedBy, Count: 1}
	}
	if c.answer.Via != "" {
		call.Answer = &c.answer
	}
	if err := c.write(cmd.OutOrStdout(), p, call); err != nil || c.save == "" {
		return err
	}
	if err := edit.SaveTest(cmd.Context(), string(c.plan), c.save, call, c.at != ""); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.ErrOrStderr(), "Saved as the test call %q.\n", c.save)
	return err
}

func (c *routeCommand) answerBatch(cmd *cobra.Command, p *plan.Plan) (err error) {
	var bad int
	if c.follow {
		bad, err = callfmt.Batch(p, cmd.InOrStdin(), cmd.OutOrStdout(), trace.Follow)
	} else {
		bad, err = callfmt.Batch(p, cmd.InOrStdin(), cmd.OutOrStdout(), routing.Route)
	}
	if err == nil && bad > 0 {
		err = fmt.Errorf("%s held no call", callfmt.Count(bad, "line"))
	}
	return err
}

func (c *routeCommand) write(w io.Writer, p *plan.Plan, call routing.Call) (err error) {
	switch {
	case c.follow && c.json:
		err = writeJSON(w, trace.Follow(p, call))
	case c.follow:
		_, err = io.WriteString(w, trace.Follow(p, call).Explanation())
	case c.json:
		err = writeJSON(w, routing.Route(p, call))
	default:
		_, err = io.WriteString(w, callfmt.Explanation(routing.Route(p, call)))
	}
	return err
}
