package routing_test

import (
	"math/rand/v2"
	"regexp"
	"testing"

	"pinx/routing"
)

func TestAnExplanationIsInAnAdministratorsSentences(t *testing.T) {
	sentence := regexp.MustCompile(`^[^a-z ].* .*[^.]\.$`)
	jargon := regexp.MustCompile(`(?i)\b(access|accesses|presentation|restricted|entity|leg)\b|%!`)
	r, p := rand.New(rand.NewPCG(12, 155)), example(t, "")
	for range 2000 {
		call := randomCall(r, p).call
		call.Explain, call.Outcome = true, pick(r, "", "", routing.Busy)
		for _, step := range routing.Route(p, call).Explanation {
			if !sentence.MatchString(step.Text) || jargon.MatchString(step.Text) {
				t.Fatalf("%+v is explained by: %s", call, step.Text)
			}
		}
	}
}

func TestAWithheldCallerIsExplained(t *testing.T) {
	call := parseCall(t, `berlin/201 *31#202 "explain": true`)
	steps := routing.Route(example(t, ""), call).Explanation
	const want = "Phone 202 is called as 202. It is shown no caller ID, because the caller withholds it."
	if got := steps[len(steps)-1].Text; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
