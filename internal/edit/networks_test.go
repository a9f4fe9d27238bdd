package edit_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"pinx/number"
)

// alphabet is the only digits that a generated network's prefixes have after a calling code.
const alphabet = "23"

// smallWorld has every number that a generated network's prefixes can tell apart, and each side of its schedule.
func smallWorld() world {
	w := world{
		leads:   []string{"", "+", "0", "00", "000", "9", "90", "900", "8", "6", "*31#", "*31#00", "*31#90", "*9", "*2"},
		outside: []string{"112", "110", "999", "115", "8", "499001234567", "448001234567", "12025550123", "47301"},
		callers: []number.Text{"+33222345678", "+33332345678"},
		times:   []time.Time{monday, monday.Add(-4*time.Hour + 7*24*time.Hour), monday.Add(8 * time.Hour), monday.AddDate(0, 2, 1)},
	}
	for _, code := range []string{"33", "49"} {
		for _, a := range alphabet {
			for _, b := range alphabet {
				w.outside = append(w.outside, fmt.Sprintf("%s%c%c2345678", code, a, b))
			}
		}
	}
	return w
}

// generate returns a network of two or three sites in a row, with some of everything.
func generate(r *rand.Rand) string {
	var b strings.Builder
	add := func(format string, args ...any) { fmt.Fprintf(&b, format+";\n", args...) }
	one := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	prefix := func() string { return one("33", "49") + one("", "2", "3", "22", "23", "32", "33") }
	add(`INSERT INTO regions (name, level) VALUES ('all', 1)`)
	add(`INSERT INTO dial_plans VALUES ('DE'), ('GB')`)
	add(`INSERT INTO schedules VALUES ('day'); INSERT INTO schedule_windows VALUES ('day', 'mon', 'fri', '%s', '17:00')`, one("08:00", "10:00"))
	add(`INSERT INTO classes (name) VALUES ('open'), ('home'), ('none')`)
	add(`INSERT INTO class_rules (class, prefix, allow, kind) VALUES ('open', '', 1, ''), ('open', '', 0, 'premium'), ('home', '49', 1, '')`)
	for range 3 {
		add(`REPLACE INTO class_rules (class, prefix, allow) VALUES ('%s', '%s', %d)`, one("open", "home"), prefix(), r.IntN(2))
	}
	for _, rules := range [][2]string{{"DE", "0"}, {"GB", "9"}} {
		add(`INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES ('%s', '', '[23]XX', 'local', NULL), ('%[1]s', '8', 'X.', 'level1', NULL),
			('%[1]s', '%s', 'X.', 'public', NULL), ('%[1]s', '*31#', '.', 'hide', NULL), ('%[1]s', '*98', '', 'service', 'voicemail'), ('%[1]s', '6', 'X', 'abbreviated', NULL)`, rules[0], rules[1])
	}
	sites := []struct{ name, country, area, block string }{{"a", "DE", "30", "493023125"}, {"b", "GB", "20", "442079460"}, {"c", "DE", "89", "498999998"}}[:2+r.IntN(2)]
	var own []string
	for i, s := range sites {
		code := fmt.Sprint(41 + i)
		add(`INSERT INTO regions VALUES ('%s', 'all', 0, '%s')`, s.name, code)
		add(`INSERT INTO exchanges (name, region, country, area_code, dial_plan, emergency_caller, time_zone) VALUES ('%s', '%[1]s', '%s', '%s', '%[2]s', '+%[4]s200', '%[5]s')`,
			s.name, s.country, s.area, s.block, one("Europe/Berlin", "Europe/London"))
		add(`INSERT INTO ddi_ranges VALUES ('%s2', '+%s2', 2)`, code, s.block)
		for _, desk := range []string{"200", "201", "202", "301"}[:3+r.IntN(2)] { // 201 and 202 are often alike, so one may stand for both
			if own = append(own, code+desk); desk == "202" && r.IntN(3) > 0 {
				add(`INSERT INTO accesses (name, exchange, endpoint, class, clir, colr, override) SELECT '%s202', exchange, '202', class, clir, colr, override FROM accesses WHERE name = '%[1]s201'`, s.name)
			} else {
				add(`INSERT INTO accesses (name, exchange, endpoint, class, clir, colr, override) VALUES ('%s%s', '%[1]s', '%[2]s', '%s', '%s', '%s', %s)`, s.name, desk,
					one("open", "open", "home", "none"), one("allowed", "allowed", "restricted", "permanent"), one("allowed", "allowed", "permanent"), one("0", "0", "0", "1"))
			}
			add(`INSERT INTO numbers (number, exchange, name) VALUES ('%s%s', '%s', 'Desk'); INSERT INTO assignments (number, access) VALUES ('%[1]s%[2]s', '%[3]s%[2]s')`, code, desk, s.name)
		}
		add(`INSERT INTO trunks (name, exchange, endpoint, format, trusted, default_caller, attendant) VALUES ('%s-out', '%[1]s', 'out', '%s', %d, '+%s200', %s)`,
			s.name, one("e164", "national"), r.IntN(2), s.block, one("NULL", code+"200"))
		add(`INSERT INTO trunk_ranges VALUES ('%s-out', '+%s')`, s.name, s.block)
		add(`INSERT INTO routes (trunk, plan, prefix, priority) VALUES ('%s-out', 'emergency', '', 1), ('%[1]s-out', 'e164', '%s', 2), ('%[1]s-out', '%[3]s', '', 3)`, s.name, one("", "", "49"), one("short", "pnp"))
		if i > 0 {
			near, format, trusted := sites[i-1].name, one("complete", "explicit"), r.IntN(2)
			add(`INSERT INTO trunks (name, exchange, endpoint, kind, peer, format, trusted) VALUES ('%s-%s', '%[1]s', '%[2]s', 'tie', '%[2]s', '%s', %d), ('%[2]s-%[1]s', '%[2]s', '%[1]s', 'tie', '%[1]s', '%[3]s', %[4]d)`,
				s.name, near, format, trusted)
			add(`INSERT INTO routes (trunk, plan, prefix) VALUES ('%s-%s', 'pnp', '4'), ('%[2]s-%[1]s', 'pnp', '%[3]s'), ('%[2]s-%[1]s', 'pnp', '43%[4]s'), ('%[1]s-%[2]s', 'e164', '%[5]s')`,
				s.name, near, code, "2"[:i-1], prefix())
		}
	}
	add(`INSERT INTO trunks (name, exchange, endpoint, kind, trusted) VALUES ('a-old', 'a', 'old', 'tie', 0), ('a-cheap', 'a', 'cheap', 'public', 0)`)
	add(`INSERT INTO trunk_ranges VALUES ('a-cheap', '+493023125'); INSERT INTO routes (trunk, plan, prefix) VALUES ('a-old', 'pnp', '47')`)
	for range 3 {
		add(`REPLACE INTO routes (trunk, prefix, priority, cost, schedule, valid_to) VALUES ('a-cheap', '%s', 2, 0.%d, '%s', '%s')`,
			prefix(), r.IntN(3), one("always", "always", "day"), one("", "", "2027-02-15"))
	}
	add(`INSERT INTO aliases VALUES ('abbreviated:8', '+33222345678'); INSERT INTO blocked_callers (prefix) VALUES ('+3333')`)
	add(`INSERT INTO ported_numbers VALUES ('+%s', '%s')`, prefix()+"2", prefix())
	add(`INSERT INTO switches (name, exchange) VALUES ('night', 'a')`)
	add(`INSERT INTO forwards (number, reason, target) VALUES ('%s', '%s', 'service:leave-message')`, one(own...), one("busy", "unanswered"))
	add(`INSERT INTO forwards (number, target, schedule, closed) VALUES ('41200', '%s', 'day', 1)`, one("service:closed", "42201"))
	add(`INSERT INTO forwards (number, reason, target, switch, caller) VALUES ('41201', '%s', '%s', 'night', '%s')`,
		one("always", "no-answer"), one("+49222345678", "42200", "busy"), one("", "external", "anonymous", "+3322"))
	add(`INSERT INTO members (number, member) VALUES ('42200', '%s')`, one("41202", "42201", "+33232345678"))
	return b.String()
}
