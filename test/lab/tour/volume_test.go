package main

import (
	"strings"
	"testing"
)

// The calls themselves are tested by test/lab/run.

func TestPathFollowsTheLogs(t *testing.T) {
	for want, c := range map[string]struct {
		arrivals map[string]string
		from, to account
	}{
		"berlin":                {map[string]string{"201": "berlin", "munich": "london"}, accounts, sales},
		"munich berlin london":  {map[string]string{"201": "munich", "munich": "berlin", "berlin": "london"}, dispatch, trading},
		"berlin carrier munich": {map[string]string{"201": "berlin", "carrier": "munich"}, accounts, dispatch},
		"carrier munich":        {map[string]string{"carrier": "munich"}, customer, dispatch},
		"no router carrier":     {map[string]string{}, trading, emergency},
	} {
		if got := strings.Join(pathOf(c.arrivals, c.from, c.to), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
