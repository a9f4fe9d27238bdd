package main

import (
	"strings"
	"testing"

	"pinx/internal/callfmt"
	"pinx/internal/check/trace"
	"pinx/routing"
)

func TestRouteExplainsEachStage(t *testing.T) {
	o := planctl(t, "", "route", "--from", "201", "*31#006990009123").want(t, 0, "identify  Phone 201", "\nresolve ", "\nselect ",
		"ber-lon is not used", "\npresent ", "\ndecision  dial +496990009123 via carrier-b, then carrier-a\n")
	if !strings.Contains(o.errors, "built-in example") {
		t.Errorf("it does not say which plan it used: %q", o.errors)
	}
}

func TestRoutePassesItsFlagsOn(t *testing.T) {
	for line, want := range map[string]string{
		"--from lobby 006990009123":                                  `"action":"reject","cause":21`,
		"--exchange london --from 201 201":                           `"destination":"level2:420201"`,
		"--from 202 --caller 203 201":                                `"caller":"203"`,
		"--from 201 --presentation restricted 202":                   `"called":"202","presentation":"restricted"`,
		"--from 201 --forwarded-by lobby 006990009123":               `"cause":21`,
		"--from 201 --answered-by 202 --connected 203 202":           `"connected":{"number":"203"`,
		"--from carrier-a --caller +496990009123 +493023125201":      `"caller":"006990009123"`,
		"--from 201 --at 2027-01-04T09:00 350":                       `"action":"dial"`,
		"--from 201 --at 2027-01-04T08:59 350":                       `"service":"closed"`,
		"--from 201 --at 2027-01-04T09:00 --switch sales-night 350":  `"service":"closed"`,
		"--from 201 --at 2027-01-04T09:00 --outcome busy 350":        `"forwarded":[{"from":"level2:430350","reason":"busy"}]`,
		"--exchange london --from carrier --state dnd/201 201":       `"service":"leave-message"`,
		"--from carrier-a --from-menu 401":                           `"via":"lobby"`,
		"--from carrier-a --verstat tn-validation-failed 201":        `"verstat":"TN-Validation-Failed"`,
		"--from 201 --at 2027-01-04T07:30:00+01:00 --seed 1 7891201": `"via":"munich"`,
	} {
		o := planctl(t, "", append([]string{"route", "--json"}, strings.Fields(line)...)...).want(t, 0, want)
		if d := decoded[routing.Decision](t, o.out); d.Explanation != nil {
			t.Errorf("%s: %s", line, o.out)
		}
	}
}

func TestRouteRefusesBadUsage(t *testing.T) {
	path := examplePlan(t)
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"--from 201", 2, "needs --from and the digits"},
		{"--batch 202", 2, "takes no digits"},
		{"--from 201 --at noon 202", 2, "noon"},
		{"--from 201 --presentation secret 202", 2, "secret"},
		{"--plan PLAN --from 201 202", 2, "--exchange must name one of berlin, london"},
		{"--exchange paris --from 201 202", 1, `no exchange "paris"`},
		{"--plan PLAN.none --from 201 202", 1, "does not exist"},
		{"--save x --from 201 202", 2, "--save needs --plan"},
		{"--plan PLAN --save x --forwarded-by 202 --exchange berlin --from 201 202", 2, "forwarded-by"},
	} {
		args := strings.Fields("route " + c.line)
		for i := range args {
			args[i] = strings.ReplaceAll(args[i], "PLAN", path)
		}
		planctl(t, "", args...).want(t, c.status, c.want)
	}
}

func TestRouteBatchAnswersEveryLine(t *testing.T) {
	const good = `{"exchange": "berlin", "from": "201", "dialled": "812001"}` + "\n"
	o := planctl(t, good+"nonsense\n\n"+`{"exchange": "paris"}`+"\n"+good, "route", "--batch").want(t, 1, "2 lines held no call")
	lines := strings.Split(strings.TrimSpace(o.out), "\n")
	if len(lines) != 4 || lines[0] != lines[3] || decoded[routing.Decision](t, lines[0]).Action != routing.Dial ||
		decoded[callfmt.Failure](t, lines[1]).Line != 2 || decoded[callfmt.Failure](t, lines[2]).Line != 4 {
		t.Error(o.out)
	}
	planctl(t, good, "route", "--batch", "--follow").want(t, 0, `"exchange":"newyork"`, `"end":"answered"`)
}

func TestRouteFollow(t *testing.T) {
	t.Setenv("PINX_FOLLOW", "nats://127.0.0.1") // a router's setting, on the same host
	planctl(t, "", "route", "--from", "201", "202").want(t, 0)
	args := []string{"route", "--follow", "--exchange", "newyork", "--from", "2001", "84891201"}
	planctl(t, "", args...).want(t, 0, "At london,", "path      newyork -> london -> berlin -> munich: dial level2:4891201 via 201\n")
	path := decoded[trace.Path](t, planctl(t, "", append(args, "--json")...).want(t, 0).out)
	if len(path.Hops) != 4 || path.End != trace.Answered || path.Last().Taken().Caller.String() != "812001" {
		t.Errorf("got %+v", path)
	}
}
