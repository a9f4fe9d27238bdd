package sample_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pinx/internal/check/sample"
	"pinx/plan"
	"pinx/routing"
	"pinx/test/plantest"
)

func TestGroupsPartWhatRoutingTellsApart(t *testing.T) {
	p := plantest.Example(t, `WITH RECURSIVE n(i) AS (SELECT 10 UNION ALL SELECT i + 1 FROM n WHERE i < 99)
		INSERT INTO numbers (number, exchange) SELECT '4202' || i, 'london' FROM n;
		INSERT INTO routes (trunk, plan, prefix) VALUES ('ber-muc', 'pnp', '420242');
		UPDATE numbers SET e164 = '+441134960143' WHERE number = '420243';
		INSERT INTO aliases VALUES ('abbreviated:44', '420244');
		INSERT INTO dial_rules (dial_plan, prefix, means, target) VALUES ('gb', '245', 'service', 'echo')`)
	sizes, total := map[string]int{}, 0
	for _, g := range sample.Groups(p, 1) {
		sizes[g.Number.Digits()], total = g.Size, total+g.Size
	}
	for digits, want := range map[string]int{"420210": 86, "420242": 1, "420243": 1, "420244": 1, "420245": 1} {
		if sizes[digits] != want {
			t.Errorf("%s stands for %d numbers, want %d", digits, sizes[digits], want)
		}
	}
	if each := sample.Groups(p, 1000); total != len(p.Entities) || len(each) != total {
		t.Errorf("of %d numbers, few groups hold %d, and there are %d small ones", len(p.Entities), total, len(each))
	}
}

func TestNumbersUnderARouteTakeIt(t *testing.T) {
	p := plantest.Example(t, "")
	x := p.Exchange("berlin")
	for sort, prefixes := range map[plan.RoutePlan][]string{
		plan.RouteE164: {"", "4", "4917", "1242", "81"}, plan.RoutePNP: {"48915"}, plan.RouteShort: {"", "11"},
		plan.RouteEmergency: {"", "112"}, plan.RouteX121: {"", "2342"},
	} {
		for _, prefix := range prefixes {
			numbers := sample.Under(p, x, sort, prefix)
			if len(numbers) == 0 {
				t.Errorf("no %s number starts with %q", sort, prefix)
			}
			for _, n := range numbers {
				d := routing.Route(p, sample.Dial(p, x.Line("201"), n))
				if !strings.HasPrefix(n.Digits(), prefix) || d.Action != routing.Dial || d.Destination != n || d.Emergency != (sort == plan.RouteEmergency) {
					t.Errorf("%s %q: %s gets %+v", sort, prefix, n, d)
				}
			}
		}
	}
}

func TestEmergencyHasRulesToo(t *testing.T) {
	p := plantest.Example(t, `INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES ('de', '9', 'X9', 'emergency', '112')`)
	if got := fmt.Sprint(sample.Emergency(p.Exchange("berlin"))); got != "[112 110 919]" {
		t.Errorf("got %s", got)
	}
}

func TestOccasions(t *testing.T) {
	shift := func(closes string) *plan.Plan {
		return plantest.Example(t, `UPDATE exchanges SET time_zone = 'Europe/Berlin'; INSERT INTO schedules VALUES ('day');
			INSERT INTO schedule_windows VALUES ('day', 'mon', 'fri', '08:00', '`+closes+`');
			UPDATE routes SET schedule = 'day' WHERE trunk = 'ber-cheap'`)
	}
	for want, plans := range map[string][]*plan.Plan{
		"Mon 12:00":                     {plantest.Example(t, "")},
		"Mon 12:00 Mon 15:00":           {shift("16:00")},
		"Mon 12:00 Mon 15:00 Mon 16:00": {shift("16:00"), shift("17:00")},
	} {
		var got []string
		for _, o := range sample.Occasions(time.Date(2027, 1, 4, 12, 0, 0, 0, time.UTC), plans...) {
			got = append(got, o.At.Format("Mon 15:04"))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	weighted := sample.Occasions(time.Now(), plantest.Example(t, `UPDATE routes SET weight = 1`))
	if !slices.ContainsFunc(weighted, func(o sample.Occasion) bool { return o.Seed != 0 }) {
		t.Error("weighted ties get no further draws")
	}
}
