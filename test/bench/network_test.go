package bench

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pinx/number"
	"pinx/routing"
	"pinx/store"
)

// A size is that of a generated network: a star of sites around the hub, which has the carriers.
type size struct{ sites, phonesPerSite, routes int }

var (
	full  = size{100, 500, 1_000_000}
	tenth = size{10, 500, 100_000}
	small = size{1, 500, 0}
	tiny  = size{2, 1, 0}
)

const (
	hub      = "site100"
	phone    = "2000" // one of the hub's
	carriers = 4
	outside  = "9011" // what a phone dials before a number abroad
	abroad   = "442079460999"
)

func (s size) String() string { return fmt.Sprintf("%d routes", s.routes) }

// planFiles holds the plans that have been written. Nothing may change them.
var planFiles = map[size]string{}

func (s size) planFile(b *testing.B) string {
	b.Helper()
	if planFiles[s] == "" {
		path := filepath.Join(scratch, fmt.Sprintf("plan-%d.db", len(planFiles)))
		check(b, store.Create(b.Context(), path, "BEGIN;"+s.sql()+"COMMIT;"))
		planFiles[s] = path
	}
	return planFiles[s]
}

// copyOfPlan returns a plan that may be changed.
func (s size) copyOfPlan(b *testing.B) string {
	b.Helper()
	original, err := os.ReadFile(s.planFile(b))
	check(b, err)
	path := filepath.Join(b.TempDir(), "plan.db")
	check(b, os.WriteFile(path, original, 0o644))
	return path
}

func (s size) sql() string {
	var w strings.Builder
	w.WriteString(`
		INSERT INTO regions (name, level) VALUES ('all', 1);
		INSERT INTO dial_plans VALUES ('us');
		INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES
			('us', '', '2XXX', 'local'), ('us', '8', 'X.', 'level1'), ('us', '9', 'X.', 'public'), ('us', '*67', '.', 'hide');
		INSERT INTO dial_rules (dial_plan, pattern, means) VALUES ('us', '3XXX', 'local');
		INSERT INTO schedules (name) VALUES ('office');
		INSERT INTO schedule_windows (schedule, first_day, last_day, opens, closes) VALUES ('office', 'mon', 'fri', '08:00', '18:00');
		INSERT INTO classes (name) VALUES ('staff');
		INSERT INTO class_rules (class, prefix, allow) VALUES ('staff', '', 1), ('staff', '1900', 0), ('staff', '449', 0);`)
	for site := range s.sites {
		s.writeSite(&w, site)
	}
	for c := range carriers {
		fmt.Fprintf(&w, `INSERT INTO trunks (name, exchange, format) VALUES ('carrier%d', '%s', '%s');
			INSERT INTO routes (trunk, plan, cost) VALUES ('carrier%[1]d', 'e164', 1), ('carrier%[1]d', 'emergency', 0);`,
			c, hub, []string{"e164", "national", "international", "e164"}[c])
		for chunk := range slices.Chunk(s.deck(c), 5000) {
			w.WriteString("INSERT INTO routes (trunk, prefix, cost) VALUES ")
			for i, r := range chunk {
				fmt.Fprintf(&w, "%s('carrier%d', '%s', %.5f)", ","[:min(i, 1)], c, r.prefix, r.cost)
			}
			w.WriteString(";")
		}
	}
	return w.String()
}

// writeSite gives each hundred phones the fictional block of an area code of their own.
func (s size) writeSite(w *strings.Builder, site int) {
	code, area := 100+site, 200+5*site
	fmt.Fprintf(w, `
		INSERT INTO regions VALUES ('site%d', 'all', 0, '%[1]d');
		INSERT INTO exchanges (name, region, country, area_code, dial_plan, emergency_caller, time_zone)
			VALUES ('site%[1]d', 'site%[1]d', 'US', '%[2]d', 'us', '+1%[2]d5550100', 'America/New_York');
		CREATE TEMP TABLE desks AS WITH RECURSIVE n(i) AS (SELECT 2000 UNION ALL SELECT i + 1 FROM n WHERE i < 1999 + %[3]d) SELECT i FROM n;
		INSERT INTO ddi_ranges SELECT DISTINCT '%[1]d' || (i / 100), '+1' || (%[2]d + i / 100 - 20) || '55501', 2 FROM desks;
		INSERT INTO numbers (number, exchange, name) SELECT '%[1]d' || i, 'site%[1]d', 'Desk ' || i FROM desks;
		INSERT INTO accesses (name, exchange, endpoint, class) SELECT 'desk%[1]d' || i, 'site%[1]d', i, 'staff' FROM desks;
		INSERT INTO assignments (number, access) SELECT '%[1]d' || i, 'desk%[1]d' || i FROM desks;
		`, code, area, s.phonesPerSite)
	writeCallHandling(w, code, area)
	w.WriteString("DROP TABLE desks;")
	if site > 0 {
		fmt.Fprintf(w, `
			INSERT INTO trunks (name, exchange, kind, peer, trusted) VALUES ('to%d', '%s', 'tie', 'site%[1]d', 1), ('from%[1]d', 'site%[1]d', 'tie', '%[2]s', 1);
			INSERT INTO routes (trunk, plan, prefix) VALUES ('to%[1]d', 'pnp', '%[1]d'), ('from%[1]d', 'pnp', ''), ('from%[1]d', 'e164', ''), ('from%[1]d', 'emergency', '');`,
			code, hub)
	}
}

// writeCallHandling gives the desks what an office has. Four in five have voicemail, and one in twenty is
// forwarded to a mobile. Each twenty have a ring group of five, with opening hours, a night switch and a mailbox.
func writeCallHandling(w *strings.Builder, code, area int) {
	fmt.Fprintf(w, `
		INSERT INTO forwards (number, reason, target) SELECT '%d' || i, 'unanswered', 'service:voicemail' FROM desks WHERE i %% 5 <> 0;
		INSERT INTO forwards (number, target) SELECT '%[1]d' || i, '+1%[2]d5550199' FROM desks WHERE i %% 20 = 10;
		INSERT INTO switches (name, exchange) VALUES ('night%[1]d', 'site%[1]d');
		INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES ('us', '*28%[1]d', '', 'switch', 'night%[1]d');
		CREATE TEMP TABLE teams AS SELECT '%[1]d' || (i + 1000) AS team, i FROM desks WHERE i %% 20 = 19;
		INSERT INTO numbers (number, exchange, name) SELECT team, 'site%[1]d', 'Team ' || i FROM teams;
		INSERT INTO members (number, member) SELECT team, '%[1]d' || desks.i FROM teams JOIN desks ON desks.i BETWEEN teams.i - 4 AND teams.i;
		INSERT INTO forwards (number, target, switch) SELECT team, 'service:voicemail', 'night%[1]d' FROM teams;
		INSERT INTO forwards (number, target, schedule, closed) SELECT team, 'service:voicemail', 'office', 1 FROM teams;
		INSERT INTO forwards (number, reason, target) SELECT team, 'unanswered', 'service:voicemail' FROM teams;
		DROP TABLE teams;`, code, area)
}

type rate struct {
	prefix string
	cost   float64
}

// deck returns a carrier's rates: prefixes of five to eight digits, with unrelated costs.
func (s size) deck(carrier int) []rate {
	r, prefixes := rand.New(rand.NewPCG(uint64(carrier), 164)), map[string]bool{}
	for len(prefixes) < s.routes/carriers {
		prefixes[someNumber(r)[:5+r.IntN(4)]] = true
	}
	var deck []rate
	for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
		deck = append(deck, rate{prefix, float64(100+r.IntN(30000)) / 1e5})
	}
	return deck
}

// someNumber returns twelve digits that are a whole international number. None is ever called.
func someNumber(r *rand.Rand) string {
	countries := []string{"44", "49", "52", "55", "57", "62", "81", "86", "90", "91", "92", "98"}
	return countries[r.IntN(len(countries))] + strconv.Itoa(1e9+r.IntN(8e9))
}

// someNumbers returns more than the processor's caches can hold the routes of.
func someNumbers() []string {
	r, numbers := rand.New(rand.NewPCG(1, 1)), make([]string, 1<<16)
	for i := range numbers {
		numbers[i] = someNumber(r)
	}
	return numbers
}

// The benchmarks are not run with the tests, so this keeps their network in step with the schema.
func TestNetwork(t *testing.T) {
	p, err := store.Compile(t.Context(), size{3, 500, 1000}.sql())
	check(t, err)
	monday := time.Date(2027, 1, 4, 17, 0, 0, 0, time.UTC)
	if d := routing.Route(p, routing.Call{Exchange: hub, From: phone, Dialled: "3019", At: monday}); len(d.Legs) != 5 {
		t.Errorf("got %+v, want a ring group of five", d)
	}
	for _, n := range append(someNumbers()[:100], abroad) {
		if d := routing.Route(p, routing.Call{Exchange: hub, From: phone, Dialled: number.Text(outside + n)}); len(d.Legs) != carriers {
			t.Errorf("%s: got %+v, want a leg for each carrier", n, d)
		}
	}
}
