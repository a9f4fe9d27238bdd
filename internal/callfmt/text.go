package callfmt

import (
	"fmt"
	"strings"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
)

// Explanation returns a decision for a reader: its steps by stage, then the outcome.
func Explanation(d routing.Decision) string {
	var b strings.Builder
	var stage routing.Stage
	for _, step := range d.Explanation {
		heading := ""
		if step.Stage != stage {
			stage, heading = step.Stage, string(step.Stage)
		}
		fmt.Fprintf(&b, "%-9s %s\n", heading, step.Text)
	}
	fmt.Fprintf(&b, "%-9s %s\n", "decision", Outcome(d))
	return b.String()
}

// Outcome returns what a decision comes to, in one line.
func Outcome(d routing.Decision) string {
	switch d.Action {
	case routing.Dial:
		var via []string
		for _, leg := range d.Legs {
			via = append(via, leg.Via)
		}
		what, between := "dial", ", then "
		if d.Emergency {
			what = "dial the emergency number"
		}
		if d.Hunt == plan.Parallel {
			between = " and "
		}
		return fmt.Sprintf("%s %s via %s", what, d.Destination, strings.Join(via, between))
	case routing.Service:
		return strings.TrimSpace("start the service " + d.Service + " " + d.Argument)
	case routing.Collect:
		return "give a second dial tone"
	case routing.AskPIN:
		return "ask for a PIN"
	case routing.Set:
		return "change a setting: " + d.Reason
	}
	return fmt.Sprintf("%s, cause %d: %s", d.Action, d.Cause, d.Reason)
}

// Count returns a number of things in words, such as "1 error" or "0 test calls".
func Count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprintf("%d %s", n, thing)
}

// Key returns a private or international number as the table numbers holds it.
func Key(n number.Number) string {
	if n.Kind() == number.International {
		return n.String()
	}
	return n.Digits()
}
