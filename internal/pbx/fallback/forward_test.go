package fallback

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"pinx/number"
	"pinx/plan"
	"pinx/routing"
	"pinx/test/plantest"
)

// office has hours that begin within an hour, run over night, and differ on and after a holiday.
var office = large(5) + `
UPDATE exchanges SET time_zone = 'Europe/Berlin';
INSERT INTO schedules (name) VALUES ('open');
INSERT INTO schedule_windows (schedule, first_day, last_day, opens, closes) VALUES
  ('open', 'mon', 'thu', '09:00', '17:00'), ('open', 'fri', NULL, '08:37', '12:20'), ('open', 'sat', NULL, '22:00', '03:30'),
  ('open', 'holiday', NULL, '23:00', '00:45');
INSERT INTO holidays (exchange, day) VALUES ('campus', '2027-03-26'), ('campus', '2027-03-27'), ('campus', '2027-03-31');
INSERT INTO routes (trunk, plan) VALUES ('carrier', 'e164');
INSERT INTO forwards (number, reason, target, schedule, closed, caller) VALUES
  ('2000', 'always',     '+447700900123',         'always', 0, 'internal'),
  ('2000', 'always',     'service:closed',        'open',   1, ''),
  ('2001', 'always',     'busy',                  'always', 0, 'verstat-failed'),
  ('2001', 'busy',       '2002',                  'always', 0, '+4969'),
  ('2001', 'unanswered', 'service:leave-message', 'always', 0, '');`

func TestHoursAgreeWithThePlan(t *testing.T) {
	p := plantest.Compile(t, office)
	x := p.Exchanges[0]
	s := build(t, p, x)
	d, row := destinationOf(s, "2000"), x.Line("2000").Access.Default.Forwards[1]
	h, onFreeSWITCH := s.Hours[d.Forwards[0].Hours-1], regexp.MustCompile(withoutLookahead(s.freeswitchRow(d, d.Forwards[0]).Times))

	// Two weeks, with the holidays and a change of the clocks.
	random, start := rand.New(rand.NewPCG(1, 2)), time.Date(2027, time.March, 22, 0, 0, 0, 0, x.Zone)
	for at := start; at.Before(start.AddDate(0, 0, 14)); at = at.Add(time.Minute) {
		at := at.Add(time.Duration(random.IntN(60)) * time.Second)
		times, special := h.Dates[plan.DateOf(at)]
		if !special {
			times = h.Week[at.Weekday()]
		}
		got := false
		for start := range strings.SplitSeq(times, "|") {
			got = got || times != "" && strings.HasPrefix(at.Format("1504"), start)
		}
		if want := row.InHours(at); got != want {
			t.Fatalf("at %s the forward holds: %t, want %t", at, got, want)
		}
		text := fmt.Sprintf("%s-%d-%s", at.Format("20060102"), at.Weekday(), at.Format("1504"))
		if matched := onFreeSWITCH.MatchString(text); matched != got && (!special || got) {
			t.Fatalf("on FreeSWITCH at %s the forward holds: %t, want %t", at, matched, got)
		}
	}
}

// withoutLookahead leaves an expression that Go can compile, and that takes a holiday for its weekday too.
func withoutLookahead(expression string) string {
	return regexp.MustCompile(`\(\?![^)]*\)`).ReplaceAllString(expression, "")
}

func TestOnlyForwardsThatStayOnTheSiteAreKept(t *testing.T) {
	p := plantest.Compile(t, office)
	s := build(t, p, p.Exchanges[0])
	for key, want := range map[string][]forward{
		"2000": {{Reasons: "always", Hours: 1, Service: "closed"}},
		"2001": {{Reasons: "busy", Callers: "/[+]4969", Key: "2002", Unless: "2002"}, {Reasons: anyOutcome, Service: "leave-message"}},
	} {
		if got := destinationOf(s, key).Forwards; fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s:\n got %+v\nwant %+v", key, got, want)
		}
	}
}

func TestPhonesRingAsLongAsWithTheRouter(t *testing.T) {
	p := plantest.Compile(t, office)
	s := build(t, p, p.Exchanges[0])
	for _, key := range []string{"2001", "2002"} {
		d := destinationOf(s, key)
		want := routing.Route(p, routing.Call{Exchange: "campus", From: "2003", Dialled: number.Text(key)}).RingSeconds
		if got := cmp.Or(d.BriefSeconds, d.Steps[0].RingSeconds); got != want {
			t.Errorf("%s rings for %d s, want %d", key, got, want)
		}
	}
}
