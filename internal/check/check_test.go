package check_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pinx/internal/check"
	"pinx/plan"
	"pinx/store"
)

// monday is noon on a working day.
var monday = time.Date(2027, 1, 4, 12, 0, 0, 0, time.UTC)

// The networks, none of which has a finding.
const (
	example  = "example"
	oneSite  = "one_site"
	oneLevel = "one_level"
	noPNP    = "no_pnp"
	star     = "star"
)

func read(t *testing.T, network string) string {
	t.Helper()
	if network == example {
		return store.ExampleSQL
	}
	data, err := os.ReadFile(filepath.Join("testdata", network+".sql"))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// compile returns a network with some more statements run on it.
func compile(t *testing.T, network, statements string) *plan.Plan {
	t.Helper()
	p, err := store.Compile(t.Context(), read(t, network)+statements)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// tables returns the same as a database.
func tables(t *testing.T, network, statements string) *sql.DB {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.db")
	if err := store.Create(t.Context(), path, "BEGIN;"+read(t, network)+statements+";COMMIT"); err != nil {
		t.Fatal(err)
	}
	db, err := sql.Open("sqlite3", path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

// checked returns a network's report, once it has seen that each finding names rows that exist.
func checked(t *testing.T, network, statements string) check.Report {
	t.Helper()
	p, db := compile(t, network, statements), tables(t, network, statements)
	report, err := check.Plan(t.Context(), p, monday)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range report.Findings {
		if len(f.Rows) == 0 || f.Mend == "" || f.Example == nil || p.Exchange(f.Example.Exchange).Line(f.Example.From) == nil {
			t.Errorf("a finding lacks its rows, its mend or an example from a line of the plan:\n%s", f)
		}
		for _, row := range f.Rows {
			var found bool
			query := fmt.Sprintf("SELECT EXISTS (SELECT 1 FROM %s WHERE %s)", row.Table, row.Key)
			if err := db.QueryRowContext(t.Context(), query).Scan(&found); err != nil || !found {
				t.Errorf("%s: %v, %v", query, found, err)
			}
		}
	}
	return report
}

// seeded is a fault, and what must be said of it.
type seeded struct {
	name, network, statements string
	says                      []string     // in one finding
	also                      []check.Kind // that follow from the same fault
}

// expect wants a finding of one kind for each fault, and no kind that the fault does not explain.
func expect(t *testing.T, severity check.Severity, kind check.Kind, faults ...seeded) {
	t.Helper()
	for _, fault := range faults {
		t.Run(fault.name, func(t *testing.T) {
			report := checked(t, fault.network, fault.statements)
			found := false
			for _, f := range report.Findings {
				unsaid := slices.ContainsFunc(fault.says, func(text string) bool { return !strings.Contains(f.String(), text) })
				found = found || f.Kind == kind && f.Severity == severity && !unsaid
				if f.Kind != kind && !slices.Contains(fault.also, f.Kind) {
					t.Errorf("a false alarm:\n%s", f)
				}
			}
			if !found {
				t.Errorf("no %s [%s] says %q:\n%s", severity, kind, fault.says, report)
			}
		})
	}
}

func TestNoFalseAlarms(t *testing.T) {
	for _, c := range []seeded{
		{name: "the example", network: example},
		{name: "one site", network: oneSite},
		{name: "one level", network: oneLevel},
		{name: "no private numbering plan", network: noPNP},
		{name: "many numbers", network: star},
		{name: "a tie is off, and the carrier takes over", network: noPNP, statements: `UPDATE trunks SET enabled = 0 WHERE kind = 'tie'`},
		{name: "ties of another format", network: oneLevel, statements: `UPDATE trunks SET format = 'explicit' WHERE kind = 'tie'`},
		{name: "carriers without ranges", network: example, statements: `DELETE FROM trunk_ranges`},
		{name: "each tie backs up the others", network: oneLevel, statements: `
			INSERT INTO routes (trunk, plan, priority) SELECT name, 'pnp', 2 FROM trunks WHERE kind = 'tie'`},
		{name: "a rate that starts next month", network: oneSite, statements: `
			INSERT INTO routes (trunk, prefix, valid_from) VALUES ('carrier', '44', ''), ('carrier', '44', '2027-02-01')`},
		{name: "a phone that only rings with another", network: oneSite, statements: `
			INSERT INTO accesses (name, exchange, class) VALUES ('bell', 'main', 'all'); INSERT INTO assignments VALUES ('201', 'bell', 2)`},
		{name: "a number that is dialled only by its abbreviation", network: example, statements: `
			INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('gb', '6', 'XX', 'abbreviated'), ('us', '6', 'XX', 'abbreviated');
			DELETE FROM dial_rules WHERE dial_plan = 'us' AND means = 'local'; UPDATE dial_rules SET pattern = '4X.' WHERE means = 'level2';
			UPDATE numbers SET e164 = NULL, service = 'echo' WHERE number = '12001'; DELETE FROM assignments WHERE number = '12001';
			INSERT INTO numbers (number, exchange, e164, service) VALUES ('12002', 'newyork', '+12125550102', 'echo'); INSERT INTO aliases VALUES ('abbreviated:12', '12002');
			UPDATE accesses SET default_number = '12002' WHERE name = 'nyc-2001'; UPDATE aliases SET number = '12002' WHERE alias = '+12125550100'`},
		{name: "an own number that is also a sample outside caller", network: oneSite, statements: `
			INSERT INTO numbers (number, exchange, service) VALUES ('299', 'main', 'echo')`},
		{name: "a numbering boundary inside an exchange", network: example, statements: `
			INSERT INTO regions VALUES ('annex', 'europe', 0, '31');
			INSERT INTO numbers (number, exchange, region, e164) VALUES ('431201', 'berlin', 'annex', '+493023125801');
			INSERT INTO accesses (name, exchange, region, class) VALUES ('annex', 'berlin', 'annex', 'staff');
			INSERT INTO assignments (number, access) VALUES ('431201', 'annex')`},
	} {
		t.Run(c.name, func(t *testing.T) {
			if report := checked(t, c.network, c.statements); len(report.Findings) > 0 {
				t.Error(report)
			}
		})
	}
}

func TestEmptyPlan(t *testing.T) {
	p, err := store.Compile(t.Context(), "")
	if err != nil {
		t.Fatal(err)
	}
	if report, err := check.Plan(t.Context(), p, monday); err != nil || report.String() != "0 errors, 0 warnings.\n" {
		t.Errorf("got %v, %v", report, err)
	}
}

func TestACancelledCheckGivesNoVerdict(t *testing.T) {
	p := compile(t, example, "")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := check.Plan(ctx, p, monday); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestSince(t *testing.T) {
	one := checked(t, oneSite, `UPDATE accesses SET class = NULL WHERE name = '200'`)
	more := checked(t, oneSite, `UPDATE accesses SET class = NULL; DELETE FROM routes WHERE plan = 'emergency'`)
	for want, report := range map[string]check.Report{"1 error, 1 warning": more.Since(one), "0 errors, 0 warnings": one.Since(more)} {
		if got := report.Summary(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAReaderIsShownOnlyTheFirstOfAKind(t *testing.T) {
	report := checked(t, star, `UPDATE accesses SET class = NULL`)
	text := report.String()
	if len(report.Findings) != 30 || strings.Count(text, "(And 99 more like it.)") != 20 || !strings.Contains(text, "10 more, which --json lists") {
		t.Error(text)
	}
}
