package bench

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"
	"time"

	"pinx/number"
	"pinx/routing"
	"pinx/store"
)

// BenchmarkRoute compares a whole decision with the query that a router on SQLite makes for each call.
func BenchmarkRoute(b *testing.B) {
	numbers := someNumbers()
	each := func(count int, do func(i int)) func() span {
		i := 0
		return func() span {
			began := time.Now()
			for range count {
				do(i % len(numbers))
				i++
			}
			return since(began) / span(count)
		}
	}
	few, many := router(b, tenth, numbers), router(b, full, numbers)
	took := inTurns(9,
		each(200_000, few), each(5000, querier(b, tenth, numbers)),
		each(200_000, many), each(5000, querier(b, full, numbers)))
	compare(fmt.Sprint("Route, ", tenth), took[0], took[1], timesLess(20))
	compare(fmt.Sprint("Route, ", full), took[2], took[3], timesLess(20))
	compare("Route at ten times the routes", took[2], took[0], atMostTimes(2))
	allocations := testing.AllocsPerRun(1000, func() { many(0) })
	results = append(results, result{what: "allocations in Route", pinx: fmt.Sprint(allocations), target: "4 at most", met: allocations <= 4})
}

// router returns a function that routes a phone's call to one of the numbers.
func router(b *testing.B, s size, numbers []string) func(i int) {
	b.Helper()
	p, err := store.Load(b.Context(), s.planFile(b))
	check(b, err)
	var dialled []number.Text
	for _, n := range numbers {
		dialled = append(dialled, number.Text(outside+n))
	}
	return func(i int) {
		if d := routing.Route(p, routing.Call{Exchange: hub, From: phone, Dialled: dialled[i]}); len(d.Legs) != carriers {
			b.Fatalf("%s: got %+v, want a leg for each carrier", dialled[i], d)
		}
	}
}

// querier returns a function that fetches the routes for one of the numbers as mod_lcr does: each
// of its prefixes in an IN list, against a covering index, the longest first.
func querier(b *testing.B, s size, numbers []string) func(i int) {
	b.Helper()
	db, err := sql.Open("sqlite3", b.TempDir()+"/lcr.db")
	check(b, err)
	b.Cleanup(func() { db.Close() })
	db.SetMaxOpenConns(1)
	_, err = db.Exec(`ATTACH ? AS plan;
		CREATE TABLE lcr (prefix TEXT, trunk TEXT, cost REAL, PRIMARY KEY (prefix, trunk)) WITHOUT ROWID;
		INSERT INTO lcr SELECT prefix, trunk, cost FROM routes WHERE plan = 'e164' AND trunk GLOB 'carrier?';
		DETACH plan`, s.planFile(b))
	check(b, err)
	prefixes := make([]any, len(numbers[0])+1)
	query, err := db.Prepare(`SELECT trunk, cost FROM lcr WHERE prefix IN (?` + strings.Repeat(", ?", len(prefixes)-1) + `) ORDER BY prefix DESC, cost`)
	check(b, err)
	return func(i int) {
		for length := range prefixes {
			prefixes[length] = numbers[i][:length]
		}
		rows, err := query.Query(prefixes...)
		if err != nil {
			b.Fatal(err)
		}
		defer rows.Close()
		var trunk string
		var cost float64
		for err == nil && rows.Next() {
			err = rows.Scan(&trunk, &cost)
		}
		if err != nil || rows.Err() != nil || trunk == "" {
			b.Fatalf("%s: no route: %v %v", numbers[i], err, rows.Err())
		}
	}
}
