package edit_test

import (
	"database/sql"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pinx/internal/callfmt"
	"pinx/internal/edit"
	"pinx/number"
	"pinx/plan"
	"pinx/store"
)

var (
	networks = flag.Int("networks", 3, "how many networks to generate")
	slips    = flag.Int("slips", 25, "how many slips to make in each network")
)

// wrongValues holds what a slip may put in a column, besides another row's value and a mistyped one.
var wrongValues = map[string]string{
	"clir": "allowed restricted permanent", "colr": "allowed restricted permanent", "identity": "fixed msn unscreened",
	"format": "dialled explicit complete e164 international national", "means": "local level1 public hide show", "hunt": "serial parallel",
	"reason": "always busy no-answer unanswered", "caller": "internal external anonymous", "country": "DE GB US AT", "kind": "premium mobile own tie public gateway",
	"opens": "07:00 09:30", "closes": "12:00 23:00", "valid_to": "2027-02-01", "valid_from": "2027-02-01", "tech_prefix": "55", "service": "echo",
	"pattern": "XXX 2XX [1-8]X. XXXXXXXXXX", "prepend": "0 2", "max_hops": "1", "second_stage": "dialled", "emergency_caller": "+493023125201",
}

// slipsIn returns statements that each delete one row or change one cell, in a random order.
func slipsIn(t *testing.T, r *rand.Rand, path string) (all []string) {
	t.Helper()
	db, err := sql.Open("sqlite3", path)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	list := func(query string, args ...any) []string {
		var text sql.NullString
		if err := db.QueryRowContext(t.Context(), "SELECT group_concat(x, char(10)) FROM ("+fmt.Sprintf(query, args...)+")").Scan(&text); err != nil {
			t.Fatal(err)
		}
		return strings.FieldsFunc(text.String, func(c rune) bool { return c == '\n' })
	}
	for _, table := range list(`SELECT name x FROM sqlite_master WHERE type = 'table' AND name NOT IN ('changes', 'change_columns', 'edits', 'sqlite_sequence')`) {
		key := strings.Join(list(`SELECT format('''"%%s" IS ''||quote("%%s")', name, name) x FROM pragma_table_info('%s') WHERE pk`, table), "||' AND '||")
		for _, row := range list(`SELECT %s x FROM %s`, key, table) {
			all = append(all, fmt.Sprintf("DELETE FROM %s WHERE %s", table, row))
			for _, column := range list(`SELECT name x FROM pragma_table_info('%s')`, table) {
				value := list(`SELECT quote("%s") x FROM %s WHERE %s`, column, table, row)[0]
				values := list(`SELECT DISTINCT quote("%s") x FROM %s`, column, table)
				values = []string{values[r.IntN(len(values))], map[string]string{"0": "1", "1": "0"}[value], "NULL"}
				if words := strings.Fields(wrongValues[column]); len(words) > 0 {
					values = append(values, "'"+words[r.IntN(len(words))]+"'")
				}
				if n := len(value); n > 2 && number.IsDigits(value[n-2:n-1]) && value[0] == '\'' {
					values = append(values, []string{value[:n-2], value[:n-2] + "3", value[:n-1] + "2"}[r.IntN(3)]+"'")
				}
				for _, v := range slices.Compact(values) {
					if v != "" && v != value {
						all = append(all, fmt.Sprintf(`UPDATE %s SET "%s" = %s WHERE %s`, table, column, v, row))
					}
				}
			}
		}
	}
	r.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}

// strictly tries a script so that nothing but a risk can refuse it. It returns no plan if SQLite or the compiler does.
func strictly(t *testing.T, path, script string) (edit.Result, *plan.Plan) {
	t.Helper()
	var edited *plan.Plan
	r, _ := edit.Make(t.Context(), path, edit.Options{Now: monday, DryRun: true, Force: true, Strict: true}, func(tx *store.Tx) (note string, err error) {
		if err = tx.Apply(t.Context(), script); err == nil {
			edited, err = tx.Plan(t.Context())
		}
		return "", err
	})
	return r, edited
}

// judgeSlips sets --strict beside the brute force. The world cannot hold every call, so a refusal is
// also right if the brute force, asked about the risk's example, finds that harmed.
func judgeSlips(t *testing.T, r *rand.Rand, network string, w world, count int) (verdicts map[string]int) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.db")
	if err := store.Create(t.Context(), path, "BEGIN;"+network+"COMMIT"); err != nil {
		t.Fatal(err)
	}
	old, err := store.Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	calls := w.calls(old)
	r.Shuffle(len(calls), func(i, j int) { calls[i], calls[j] = calls[j], calls[i] })
	fates := make([]*fate, len(calls))
	verdicts = map[string]int{}
	for _, slip := range slipsIn(t, r, path) {
		result, edited := strictly(t, path, slip)
		if edited == nil || result.Calls == nil {
			continue
		}
		for _, risk := range result.Risks {
			call := risk.Example
			if call.At.IsZero() {
				call.At = monday
			}
			if harm(old, edited, call, fateOf(old, call)) == "" {
				t.Errorf("%s\nis refused for a call that is not harmed: %s\n%s", slip, callfmt.Arguments(call), risk.Text)
				break
			}
		}
		if result.Status == edit.Refused {
			verdicts[string(result.Risks[0].Kind)]++
		} else {
			verdicts["harmless"]++
			for i, call := range calls {
				if fates[i] == nil {
					fates[i] = new(fateOf(old, call))
				}
				if kind := harm(old, edited, call, *fates[i]); kind != "" {
					t.Errorf("%s\nis let through, but this call is %s: %s\n%s", slip, kind, callfmt.Arguments(call), result)
					break
				}
			}
		}
		if count--; count == 0 {
			break
		}
	}
	t.Logf("%d calls: %v", len(calls), verdicts)
	return verdicts
}

func TestStrictRefusesJustTheHarmfulSlips(t *testing.T) {
	total := map[string]int{}
	for seed := range uint64(*networks) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 15))
			for kind, count := range judgeSlips(t, r, generate(r), smallWorld(), *slips) {
				total[kind] += count
			}
		})
	}
	if len(total) < 5 {
		t.Errorf("too few sorts of slip: %v", total)
	}
}

func TestStrictRefusesJustTheHarmfulSlipsInTheExample(t *testing.T) {
	judgeSlips(t, rand.New(rand.NewPCG(1, 15)), store.ExampleSQL, world{
		leads: []string{"", "+", "0", "00", "000", "9", "90", "900", "91", "9011", "7", "8", "6", "*7", "*9", "*31#", "*31#00", "#31#", "141", "*67"},
		outside: []string{"112", "110", "999", "911", "115", "8", "496990009123", "4917112345678", "499001234567", "447700900123", "449098790123",
			"12025550123", "33199001234", "4891555", "26245300099999"},
		callers: []number.Text{"+496990009123"},
		times:   []time.Time{monday, monday.Add(10 * time.Hour)},
	}, *slips)
}

func TestWhatIsOnlyNewIsNoRisk(t *testing.T) {
	const phone = `INSERT INTO numbers (number, exchange, name) VALUES ('41211', 'a', 'New'); INSERT INTO accesses (name, exchange, class, override) VALUES ('211', 'a', 'open', 1);
		INSERT INTO assignments (number, access) VALUES ('41211', '211');`
	for seed := range uint64(*networks) {
		path := filepath.Join(t.TempDir(), "plan.db")
		if err := store.Create(t.Context(), path, "BEGIN;"+generate(rand.New(rand.NewPCG(seed, 15)))+"COMMIT"); err != nil {
			t.Fatal(err)
		}
		for _, script := range []string{
			phone,
			phone + `INSERT INTO forwards (number, reason, target) VALUES ('41211', 'unanswered', 'service:leave-message')`,
			`INSERT INTO accesses (name, exchange, class) VALUES ('softphone', 'a', 'home'); INSERT INTO assignments (number, access) VALUES ('41202', 'softphone')`,
			`INSERT INTO aliases VALUES ('+493023125777', '41202'), ('abbreviated:7', '+33322345678')`,
			`UPDATE numbers SET name = 'Other'; UPDATE trunks SET name = name || '2'; UPDATE accesses SET name = name || '2' WHERE endpoint NOTNULL; UPDATE classes SET name = name || '2'`,
			`UPDATE routes SET cost = 1 - cost WHERE trunk = 'a-cheap'`,
			`INSERT INTO contacts VALUES ('+33222345678', 'Supplier')`,
		} {
			if r, edited := strictly(t, path, script); edited == nil || r.Status != edit.Tried {
				t.Errorf("seed %d: %s\n%s", seed, script, r)
			}
		}
	}
}
